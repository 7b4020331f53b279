"""Which roles may do what in reports."""

from core.access import PARTICIPANT_ROLES, STAFF_ROLES, OrganisationKind, Permission, Role

READ_DRAFTS = Permission("read draft notices", staff=STAFF_ROLES)

READ_SHARES = Permission(
    "read Load Ratio Shares",
    [Role.SETTLEMENT, Role.OPERATOR],
    [OrganisationKind.QSE],
    PARTICIPANT_ROLES,
)
