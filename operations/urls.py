from core.web.records import record_routes
from operations import event_views as events

urlpatterns = [
    *record_routes(
        "grid-events/", "grid-event", events.EventList, events.EventPage, events.EditEvent
    ),
    *events.EventStep.routes("grid-events/<int:pk>/", "grid-event", events.EventPage.steps),
]
endpoints = {"grid-events": events.EventEndpoint}
