from core.access import OrganisationKind as Kind
from core.access import Permission, Role

OPERATE = Permission("operate the grid", staff=[Role.OPERATOR])
REPORT_EVENTS = Permission("log grid events", [Role.OPERATOR], [Kind.QSE])
