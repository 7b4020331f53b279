"""The steps that confirm and review a Private Use Network."""

from core.steps import Step
from registry.models import PrivateUseNetwork
from registry.permissions import REGISTER, REVIEW
from registry.services import networks

CONFIRM = Step(
    "confirm",
    "Confirm as current",
    "Completes the annual update when nothing has changed (3.10.7.3(2)).",
    REGISTER,
    networks.confirm,
    lambda network: True,
    tone="primary",
    is_theirs=PrivateUseNetwork.may_edit,
)
MARK_REVIEWED = Step(
    "review",
    "Mark as reviewed",
    "Records ERCOT's review of the modeling data (3.10.7.3(6)).",
    REVIEW,
    networks.review,
    lambda network: not network.reviewed_at,
    tone="primary",
)
