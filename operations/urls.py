from django.urls import path

from core.web.records import record_routes
from operations import event_views as events
from operations.dispatch import views as dispatch
from operations.frequency import exemption_views as wind
from operations.frequency import views as fme

urlpatterns = [
    path("instructions/", dispatch.InstructionList.as_view(), name="instructions"),
    path("instructions/new/", dispatch.NewInstruction.as_view(), name="instruction-new"),
    path("instructions/<int:pk>/", dispatch.InstructionPage.as_view(), name="instruction"),
    *dispatch.InstructionStep.routes(
        "instructions/<int:pk>/", "instruction", dispatch.InstructionPage.steps
    ),
    *record_routes(
        "grid-events/", "grid-event", events.EventList, events.EventPage, events.EditEvent
    ),
    *events.EventStep.routes("grid-events/<int:pk>/", "grid-event", events.EventPage.steps),
    *record_routes(
        "frequency-events/",
        "frequency-event",
        fme.FrequencyEventList,
        fme.FrequencyEventPage,
        fme.EditFrequencyEvent,
    ),
    *fme.FrequencyEventStep.routes(
        "frequency-events/<int:pk>/", "frequency-event", fme.FrequencyEventPage.steps
    ),
    *record_routes(
        "wind-exemptions/",
        "wind-exemption",
        wind.ExemptionList,
        wind.ExemptionPage,
        wind.EditExemption,
    ),
    *wind.ExemptionStep.routes(
        "wind-exemptions/<int:pk>/", "wind-exemption", wind.ExemptionPage.steps
    ),
]
endpoints = {
    "dispatch-instructions": dispatch.InstructionEndpoint,
    "grid-events": events.EventEndpoint,
    "frequency-events": fme.FrequencyEventEndpoint,
    "wind-exemptions": wind.ExemptionEndpoint,
}
