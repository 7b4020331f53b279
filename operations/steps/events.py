"""The step that ends a grid event."""

from core.api.fields import InstantField
from core.steps import ReasonForm, ReasonSerializer, Step
from core.web.forms import InstantInput
from operations.models.events import GridEvent
from operations.permissions import REPORT_EVENTS
from operations.services import events


class EndEventForm(ReasonForm):
    """Asks when the event ended, and why."""

    ended_at = InstantInput(label="Ended or recalled", required=False, help_text="Now, if empty.")
    field_order = ["ended_at"]


class EndEventSerializer(ReasonSerializer):
    ended_at = InstantField(required=False, allow_null=True, help_text="Now, if left out.")


END = Step(
    "end",
    "End or recall",
    "Records when the event ended.",
    REPORT_EVENTS,
    events.end,
    lambda event: not event.ended_at,
    tone="primary",
    form=EndEventForm,
    serializer=EndEventSerializer,
    is_theirs=GridEvent.may_edit,
)
