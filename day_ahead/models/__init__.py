from day_ahead.models.bids import BID_KINDS, BID_STATUSES, Bid, BidStatus, CreditBasis
from day_ahead.models.counter_parties import CRR, CRR_KINDS, CounterParty, CRRDays, CRRKind
from day_ahead.models.results import (
    AWARD_KINDS,
    INVESTIGATION_STATUSES,
    MARKETS,
    Award,
    Investigation,
    InvestigationStatus,
)

__all__ = [
    "AWARD_KINDS",
    "BID_KINDS",
    "BID_STATUSES",
    "CRR",
    "CRR_KINDS",
    "INVESTIGATION_STATUSES",
    "MARKETS",
    "Award",
    "Bid",
    "BidStatus",
    "CRRDays",
    "CRRKind",
    "CounterParty",
    "CreditBasis",
    "Investigation",
    "InvestigationStatus",
]
