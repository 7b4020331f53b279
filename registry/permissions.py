from core.access import OrganisationKind, Permission, Role

REGISTER = Permission("register Resources", participants=[OrganisationKind.RESOURCE_ENTITY])
REVIEW = Permission("review registrations", staff=[Role.REGISTRAR])
LOAD_RESOURCES = Permission(
    "load a file of Resources", [Role.REGISTRAR], [OrganisationKind.RESOURCE_ENTITY]
)
LOAD_NETWORK_LISTS = Permission(
    "load ERCOT's network lists", staff=[Role.REGISTRAR, Role.COORDINATOR, Role.SETTLEMENT]
)
