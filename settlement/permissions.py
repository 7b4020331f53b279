from core.access import PARTICIPANT_ROLES, OrganisationKind, Permission, Role

SETTLE = Permission("run settlement", staff=[Role.SETTLEMENT])
READ_STATEMENTS = Permission(
    "read statements",
    [Role.SETTLEMENT],
    [OrganisationKind.QSE, OrganisationKind.RESOURCE_ENTITY],
    PARTICIPANT_ROLES,
)
