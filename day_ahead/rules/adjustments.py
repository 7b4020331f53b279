"""A Counter-Party's exposure adjustments e1 and e2, from its awards (4.4.10(6)(a) and (b))."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor

REVIEW_DAYS = 14


@dataclass(frozen=True)
class Cleared:
    """One day's awarded Energy Bids and energy offers, in MWh and at their DASPPs."""

    bid_mwh: Decimal = Decimal(0)
    bid_dollars: Decimal = Decimal(0)
    offer_mwh: Decimal = Decimal(0)
    offer_dollars: Decimal = Decimal(0)


def ratio_1(day: Cleared) -> Fraction:
    """The share of the value bought that sales did not offset."""
    if not day.bid_dollars:
        return Fraction(1)
    share = Fraction(day.bid_dollars - day.offer_dollars) / Fraction(day.bid_dollars)
    return min(Fraction(1), max(Fraction(0), share))


def ratio_2(day: Cleared) -> Fraction:
    """The share of the MWh sold that purchases offset."""
    if not day.offer_mwh:
        return Fraction(0)
    return 1 - max(Fraction(0), Fraction(day.offer_mwh - day.bid_mwh) / Fraction(day.offer_mwh))


def adjustment(ratios: Sequence[Fraction], rank: int) -> Decimal:
    """The percentile of the daily ratios, to the nearest hundredth."""
    ordered = sorted(ratios)
    place = Fraction(rank * (len(ordered) - 1), 100)
    low = ordered[floor(place)]
    high = ordered[min(floor(place) + 1, len(ordered) - 1)]
    return rounded(low + (high - low) * (place - floor(place)), places=2)


def rounded(ratio: Fraction, *, places: int) -> Decimal:
    return Decimal(floor(ratio * 10**places + Fraction(1, 2))).scaleb(-places)
