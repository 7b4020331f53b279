from core.access import OrganisationKind, Permission, Role

REQUEST = Permission(
    "submit or change Outages",
    participants=[OrganisationKind.RESOURCE_ENTITY, OrganisationKind.QSE, OrganisationKind.TSP],
)
COORDINATE = Permission("coordinate Outages", staff=[Role.COORDINATOR])
