"""Which roles may do what in the Day-Ahead."""

from core.access import PARTICIPANT_ROLES, Permission, Role
from core.access import OrganisationKind as Kind

READ_CREDIT = Permission(
    "read Day-Ahead bids, awards and credit", [Role.SETTLEMENT], [Kind.QSE], PARTICIPANT_ROLES
)
SUBMIT_BIDS = Permission("submit Day-Ahead bids and offers", participants=[Kind.QSE])
KEEP_CREDIT = Permission("keep Counter-Parties and their CRRs", staff=[Role.SETTLEMENT])
LOAD_RESULTS = Permission("load Day-Ahead results", staff=[Role.SETTLEMENT])
INVESTIGATE_PRICES = Permission(
    "announce a price investigation", staff=[Role.SETTLEMENT, Role.OPERATOR]
)
