"""The log of grid events, over REST."""

from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, step_action, writes_need
from core.web.forms import field_names
from operations.filters import EventFilters
from operations.forms import EVENT_SECTIONS
from operations.models.events import GridEvent
from operations.permissions import REPORT_EVENTS
from operations.services import events
from operations.steps.events import END


class GridEventSerializer(ModelSerializer):
    class Meta:
        model = GridEvent
        fields = ("id", *field_names(EVENT_SECTIONS))


class EventEndpoint(EditableEndpoint):
    """Emergencies, deployments and other periods that scores and settlement allow for."""

    model = GridEvent
    serializer_class = GridEventSerializer
    filterset_class = EventFilters
    related = ("qse", "resource")
    save = events.save
    permissions = writes_need(REPORT_EVENTS)
    end = step_action(END)
