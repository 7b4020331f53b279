"""The records of accounts."""

from accounts.models.certificates import (
    CERTIFICATE_STATUSES,
    WARN_BEFORE_EXPIRY,
    Certificate,
    CertificateQuerySet,
    Nonce,
    Status,
)
from accounts.models.directory import (
    ERCOT,
    Organisation,
    OrganisationQuerySet,
    SetupLink,
    User,
    UserManager,
    UserQuerySet,
)
from accounts.models.notices import Notice, NoticeQuerySet
from accounts.models.tokens import Token, TokenQuerySet

__all__ = [
    "CERTIFICATE_STATUSES",
    "ERCOT",
    "WARN_BEFORE_EXPIRY",
    "Certificate",
    "CertificateQuerySet",
    "Nonce",
    "Notice",
    "NoticeQuerySet",
    "Organisation",
    "OrganisationQuerySet",
    "SetupLink",
    "Status",
    "Token",
    "TokenQuerySet",
    "User",
    "UserManager",
    "UserQuerySet",
]
