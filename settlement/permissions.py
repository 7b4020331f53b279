"""Which roles may do what in settlement."""

from core.access import PARTICIPANT_ROLES, PARTICIPANTS, OrganisationKind, Permission, Role

SETTLE = Permission("run settlement", staff=[Role.SETTLEMENT])
DECIDE_PROPOSALS = Permission("decide on proposed data", staff=[Role.SETTLEMENT])
WITHDRAW_PROPOSALS = Permission("withdraw proposed data", participants=PARTICIPANTS)
READ_PROPOSALS = Permission("read proposals", [Role.SETTLEMENT], PARTICIPANTS, PARTICIPANT_ROLES)
READ_STATEMENTS = Permission(
    "read statements",
    [Role.SETTLEMENT],
    [OrganisationKind.QSE, OrganisationKind.RESOURCE_ENTITY],
    PARTICIPANT_ROLES,
)
READ_TRADES = Permission(
    "read unmatched trades", [Role.SETTLEMENT], [OrganisationKind.QSE], PARTICIPANT_ROLES
)

SEND_TRADES = Permission("upload trades", [Role.SETTLEMENT], [OrganisationKind.QSE])
