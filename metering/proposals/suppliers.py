"""Who supplies what: which of a participant's values are in force at once, and which wait."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from metering import determinants as kinds
from metering.codec import GAP, Units
from metering.proposals.models import Ground, Key
from metering.proposals.offers import Offer
from registry.models import SettlementPoint
from registry.rules.terms import PointType

SELF_SCHEDULES = ("SSSK", "SSSR", "SSQ")
# Telemetry is the participant's own too. Whatever is not listed is ERCOT's.
PARTICIPANTS_OWN = (
    kinds.COP.name,
    kinds.SURPLUS.name,
    kinds.CONSUMPTION.name,
    *kinds.TRADES,
    *SELF_SCHEDULES,
)


def grounds(offers: Sequence[Offer], *, has_statement: bool) -> dict[Key, Ground]:
    """Why each of one sender's offers for a day must wait. Those left out need not."""
    is_balanced = balances([each for each in offers if each.kind.name in SELF_SCHEDULES])
    found = {}
    for offer in offers:
        name = offer.kind.name
        if not (offer.key.point or name in PARTICIPANTS_OWN):
            found[offer.key] = Ground.ERCOT_SUPPLIES
        elif has_statement:
            found[offer.key] = Ground.AFTER_STATEMENT
        elif name in kinds.TRADES and _is_confirmed(offer):
            found[offer.key] = Ground.CONFIRMED_TRADE
        elif name in SELF_SCHEDULES and not is_balanced:
            found[offer.key] = Ground.UNBALANCED
    return found


def _is_confirmed(trade: Offer) -> bool:
    """A side that names its counterparty always needs a match, whoever loaded it."""
    names_counterparty = "/" in trade.subject
    return trade.stored is not None and not (trade.is_reported or names_counterparty)


def balances(legs: Sequence[Offer]) -> bool:
    """Whether the legs change each path's source and sink by as much as the path.

    Then the energy imbalance (6.6.3.2) and the congestion (6.6.4) cancel at any prices. A leg
    without the others would be paid for energy that nobody recorded. So would a path to a point
    whose imbalance is not settled.
    """
    left: dict[tuple[str, str], Units] = defaultdict(lambda: np.zeros(1, np.int64))
    points = set()
    for leg in legs:
        change = _change(leg)
        if not change.any():
            continue
        if leg.kind.name == "SSQ":
            source, _, sink = leg.subject.partition(">")
            left["SSSR", source] = left["SSSR", source] - change
            left["SSSK", sink] = left["SSSK", sink] - change
        else:
            left[leg.kind.name, leg.subject] = left[leg.kind.name, leg.subject] + change
            points.add(leg.subject)
    if any(megawatts.any() for megawatts in left.values()):
        return False
    unsettled = SettlementPoint.objects.exclude(type__in=[PointType.LOAD_ZONE, PointType.DC_TIE])
    return not unsettled.filter(code__in=points).exists()


def _change(leg: Offer) -> Units:
    aligned = leg.aligned()
    before = np.where(aligned.stored == GAP, 0, aligned.stored)
    after = np.where(aligned.proposed == GAP, 0, aligned.proposed)
    return (after - before).ravel()
