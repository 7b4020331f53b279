"""Wind exemptions, over REST."""

from core.api.fields import DayField, ModelSerializer
from core.api.views import EditableEndpoint, step_action, writes_need
from core.web.forms import field_names
from operations.filters import ExemptionFilters
from operations.forms import EXEMPTION_SECTIONS
from operations.models.frequency import WindExemption
from operations.permissions import ATTEST, READ_SCORES
from operations.services import exemptions
from operations.steps.exemptions import GRANT, REFUSE


class WindExemptionSerializer(ModelSerializer):
    due_on = DayField(
        read_only=True,
        allow_null=True,
        help_text="Of ERCOT's decision, or after a refusal of the retrofit.",
    )

    class Meta:
        model = WindExemption
        fields = (
            "id",
            "status",
            *field_names(EXEMPTION_SECTIONS),
            "received_on",
            "decided_on",
            "due_on",
        )


class ExemptionEndpoint(EditableEndpoint):
    """Wind generators' exemptions from Primary Frequency Response (8.5.1.3)."""

    model = WindExemption
    serializer_class = WindExemptionSerializer
    filterset_class = ExemptionFilters
    related = ("resource",)
    save = exemptions.save
    permission = READ_SCORES
    permissions = writes_need(ATTEST)
    grant = step_action(GRANT)
    refuse = step_action(REFUSE)
