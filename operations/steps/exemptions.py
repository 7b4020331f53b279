"""Wind exemptions, and the steps that can be taken on them."""

from core.steps import Step
from operations.permissions import OPERATE
from operations.services import exemptions

GRANT = Step(
    "grant",
    "Grant",
    "The exemption is permanent. Name any other measures that you require.",
    OPERATE,
    exemptions.grant,
    lambda each: not each.decided_on,
    "primary",
    needs_reason=True,
)
REFUSE = Step(
    "refuse",
    "Refuse",
    "The WGR then has 24 months to provide the response.",
    OPERATE,
    exemptions.refuse,
    lambda each: not each.decided_on,
    "outline-danger",
    needs_reason=True,
)
