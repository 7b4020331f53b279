"""The routes of the pages and endpoints of operations."""

from django.urls import path

from core.web.records import record_routes
from operations.api.events import EventEndpoint
from operations.api.exemptions import ExemptionEndpoint
from operations.api.frequency import FrequencyEventEndpoint
from operations.api.instructions import InstructionEndpoint
from operations.views import events, exemptions, frequency, instructions

urlpatterns = [
    path("instructions/", instructions.InstructionList.as_view(), name="instructions"),
    path("instructions/new/", instructions.NewInstruction.as_view(), name="instruction-new"),
    path("instructions/<int:pk>/", instructions.InstructionPage.as_view(), name="instruction"),
    *instructions.InstructionStep.routes(
        "instructions/<int:pk>/", "instruction", instructions.InstructionPage.steps
    ),
    *record_routes(
        "grid-events/", "grid-event", events.EventList, events.EventPage, events.EditEvent
    ),
    *events.EventStep.routes("grid-events/<int:pk>/", "grid-event", events.EventPage.steps),
    *record_routes(
        "frequency-events/",
        "frequency-event",
        frequency.FrequencyEventList,
        frequency.FrequencyEventPage,
        frequency.EditFrequencyEvent,
    ),
    *frequency.FrequencyEventStep.routes(
        "frequency-events/<int:pk>/", "frequency-event", frequency.FrequencyEventPage.steps
    ),
    *record_routes(
        "wind-exemptions/",
        "wind-exemption",
        exemptions.ExemptionList,
        exemptions.ExemptionPage,
        exemptions.EditExemption,
    ),
    *exemptions.ExemptionStep.routes(
        "wind-exemptions/<int:pk>/", "wind-exemption", exemptions.ExemptionPage.steps
    ),
]
endpoints = {
    "dispatch-instructions": InstructionEndpoint,
    "grid-events": EventEndpoint,
    "frequency-events": FrequencyEventEndpoint,
    "wind-exemptions": ExemptionEndpoint,
}
