"""Which roles may do what in the Outage Scheduler."""

from core.access import PARTICIPANT_ROLES, STAFF_ROLES, OrganisationKind, Permission, Role

REQUEST = Permission(
    "submit or change Outages",
    participants=[OrganisationKind.RESOURCE_ENTITY, OrganisationKind.QSE, OrganisationKind.TSP],
)
COORDINATE = Permission("coordinate Outages", staff=[Role.COORDINATOR])
WRITE_NOTES = Permission("write notes on Outages", [Role.COORDINATOR], REQUEST.participants)
CORRECT_RECORDS = Permission("correct Outages", [Role.COORDINATOR], REQUEST.participants)

READ_PLANS = Permission("read Outage plans", STAFF_ROLES, REQUEST.participants, PARTICIPANT_ROLES)
