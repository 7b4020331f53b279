"""The steps that an administrator takes on a certificate."""

from accounts.certificates import services
from core.steps import Step

REVOKE = Step(
    "revoke",
    "Revoke",
    "Messages signed with this certificate will be refused from now on.",
    services.KEEP_CERTIFICATES,
    services.revoke,
    lambda certificate: not certificate.revoked_at,
    tone="outline-danger",
)
STEPS = (REVOKE,)
