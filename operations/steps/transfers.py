"""The steps that decide a BLT Point or its use, and the one that ends a use."""

from dataclasses import replace

from core.steps import Step
from operations.models.transfers import AUTHORIZED, TransferStatus
from operations.permissions import APPROVE_BLT_POINTS, OPERATE, TRANSFER_LOAD
from operations.services import transfers
from operations.steps.events import EndEventForm, EndEventSerializer

APPROVE_POINT = Step(
    "approve",
    "Approve",
    "Each use of the point still needs its own approval (6.5.9.5(1)(a)).",
    APPROVE_BLT_POINTS,
    transfers.approve,
    lambda record: record.status == TransferStatus.REQUESTED,
    tone="primary",
)
REJECT_POINT = Step(
    "reject",
    "Reject",
    "The TSP sees your reason, and may ask again.",
    APPROVE_BLT_POINTS,
    transfers.reject,
    lambda record: record.status == TransferStatus.REQUESTED,
    tone="outline-danger",
    needs_reason=True,
)
APPROVE_USE = replace(
    APPROVE_POINT,
    explanation="Approve it only if it will not jeopardize reliability (6.5.9.5(1)).",
    permission=OPERATE,
)
REJECT_USE = replace(REJECT_POINT, permission=OPERATE)
END_USE = Step(
    "end",
    "End",
    "Records when the Load was switched back.",
    TRANSFER_LOAD,
    transfers.end,
    lambda transfer: transfer.status in AUTHORIZED,
    form=EndEventForm,
    serializer=EndEventSerializer,
    is_theirs=lambda transfer, user: transfer.point.may_edit(user),
)
