"""Private Use Networks, over REST."""

from core.api.views import EditableEndpoint, step_action, writes_need
from core.web.forms import field_names
from registry.api.warned import WarnedSerializer
from registry.filters import NetworkFilters
from registry.forms import NETWORK_SECTIONS
from registry.models import PrivateUseNetwork
from registry.permissions import REGISTER
from registry.services import networks
from registry.steps.networks import CONFIRM, MARK_REVIEWED


class NetworkSerializer(WarnedSerializer):
    class Meta:
        model = PrivateUseNetwork
        fields = (
            "id",
            "owner",
            "update_due_on",
            "reviewed_at",
            *field_names(NETWORK_SECTIONS),
            "warnings",
        )


class NetworkEndpoint(EditableEndpoint):
    """Private Use Networks (3.10.7.3). A unit joins one by naming it in its registration."""

    model = PrivateUseNetwork
    serializer_class = NetworkSerializer
    filterset_class = NetworkFilters
    related = ("owner",)
    save = networks.save
    permissions = writes_need(REGISTER)

    confirm = step_action(CONFIRM)
    review = step_action(MARK_REVIEWED)
