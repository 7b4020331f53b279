"""The steps that decide a wind exemption."""

from core.steps import Step
from operations.permissions import OPERATE
from operations.services import exemptions

GRANT = Step(
    "grant",
    "Grant",
    "The exemption is permanent. Name any other measures that you require.",
    OPERATE,
    exemptions.grant,
    lambda exemption: not exemption.decided_on,
    tone="primary",
    needs_reason=True,
)
REFUSE = Step(
    "refuse",
    "Refuse",
    "The WGR then has 24 months to provide the response.",
    OPERATE,
    exemptions.refuse,
    lambda exemption: not exemption.decided_on,
    tone="outline-danger",
    needs_reason=True,
)
