"""The MW at which Energy Trades settle: what both QSEs reported. This reading is Tieline's own.

Each function works on the sides at one Settlement Point, in one Settlement Interval.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(eq=False, kw_only=True)
class Claim:
    """One side of a trade, in millionths of a MW. `left` is what has not been matched."""

    qse_id: int
    is_purchase: bool
    mw: int
    counterparty_id: int | None = None
    # ERCOT's own figure. It settles in full, and is here only for other sides to match.
    is_confirmed: bool = False
    left: int = field(init=False)
    matched: int = field(init=False, default=0)

    def __post_init__(self) -> None:
        self.left = self.mw

    def take(self, mw: int) -> None:
        self.left -= mw
        self.matched += mw


def match(claims: Sequence[Claim]) -> None:
    """Sets each claim's `matched`. Of two that fit equally well, the earlier one is matched."""
    named = [each for each in claims if each.mw > 0 and each.counterparty_id]
    unnamed = [each for each in claims if each.mw > 0 and not each.counterparty_id]
    reported = [each for each in unnamed if not each.is_confirmed]
    confirmed = [each for each in unnamed if each.is_confirmed]
    _cancel_confirmed(confirmed)
    # A QSE must not be able to undo its own confirmed side by reporting the opposite one.
    opposed = {(each.qse_id, not each.is_purchase) for each in reported}
    unnamed = reported + [
        each for each in confirmed if (each.qse_id, each.is_purchase) not in opposed
    ]

    answers = _answers(unnamed, _match_named(named))
    # Sides that agree go first, so that a stray one cannot take any of their MW.
    for side, naming in answers.items():
        _match_equal_answers(side, naming)
    _match_agreeing(reported, unnamed)
    for side, naming in answers.items():
        _match_unequal_answers(side, naming)
    _match_agreeing(reported, unnamed)

    is_untouched = {side: not side.matched for side in unnamed}
    _cancel_own(reported)
    for pool in (reported, unnamed):
        if pair := _lone_pair([side for side in _open(pool) if is_untouched[side]]):
            _pair(*pair)
            return


def _open(sides: Sequence[Claim]) -> list[Claim]:
    return [side for side in sides if side.left]


def _pair(one: Claim, other: Claim) -> None:
    lower = min(one.left, other.left)
    one.take(lower)
    other.take(lower)


def _cancel_confirmed(confirmed: Sequence[Claim]) -> None:
    """Leaves only the MW of which ERCOT has confirmed one side and not the other."""
    _match_equal(confirmed)
    sales = [side for side in _open(confirmed) if not side.is_purchase]
    for purchase in (side for side in _open(confirmed) if side.is_purchase):
        for sale in _open(sales):
            _pair(purchase, sale)
    for side in confirmed:
        side.matched = 0  # What is left counts as a side of its own.


def _match_named(named: Sequence[Claim]) -> list[Claim]:
    """Matches the sides that name each other, and returns the rest."""
    by_parties = {(side.is_purchase, side.qse_id, side.counterparty_id): side for side in named}
    rest = []
    for side in named:
        assert side.counterparty_id
        if other := by_parties.get((not side.is_purchase, side.counterparty_id, side.qse_id)):
            _pair(side, other)
        else:
            rest.append(side)
    return rest


def _answers(unnamed: Sequence[Claim], named: Sequence[Claim]) -> dict[Claim, list[Claim]]:
    """For each unnamed side, the opposite sides that name its QSE."""
    naming = defaultdict(list)
    for side in named:
        naming[not side.is_purchase, side.counterparty_id].append(side)
    return {
        side: naming[side.is_purchase, side.qse_id]
        for side in unnamed
        if (side.is_purchase, side.qse_id) in naming
    }


def _match_equal_answers(side: Claim, naming: Sequence[Claim]) -> None:
    if equal := [each for each in naming if each.left == side.left]:
        _pair(side, equal[0])
    else:
        _match_if_balanced([side, *naming])


def _match_unequal_answers(side: Claim, naming: Sequence[Claim]) -> None:
    """The closest goes first. One that claims too much is paid only if it is the closest."""
    closest_first = sorted(_open(naming), key=lambda each: abs(each.left - side.left))
    for each in closest_first:
        if each is closest_first[0] or each.left <= side.left:
            _pair(side, each)


def _match_agreeing(reported: Sequence[Claim], unnamed: Sequence[Claim]) -> None:
    """Reported sides match each other before they match ERCOT's."""
    for pool in (reported, unnamed):
        _match_equal(pool)
        _match_if_balanced(pool)


def _match_equal(sides: Sequence[Claim]) -> None:
    sales = defaultdict(list)
    for side in _open(sides):
        if not side.is_purchase:
            sales[side.left].append(side)
    for purchase in (side for side in _open(sides) if side.is_purchase):
        others = (sale for sale in _open(sales[purchase.left]) if sale.qse_id != purchase.qse_id)
        if sale := next(others, None):
            _pair(purchase, sale)


def _match_if_balanced(sides: Sequence[Claim]) -> None:
    """Matches in full the sides that add up, or that would without those of one stray QSE."""
    net_bought = Counter[int]()
    for side in _open(sides):
        net_bought[side.qse_id] += side.left if side.is_purchase else -side.left
    stray = None
    if excess := net_bought.total():
        strays = [qse_id for qse_id, mw in net_bought.items() if mw == excess]
        if not strays:
            return
        stray = strays[-1]
    for side in sides:
        if side.qse_id != stray:
            side.take(side.left)


def _cancel_own(reported: Sequence[Claim]) -> None:
    sales = {side.qse_id: side for side in reported if not side.is_purchase}
    for side in reported:
        if side.is_purchase and side.qse_id in sales:
            _pair(side, sales[side.qse_id])


def _lone_pair(sides: Sequence[Claim]) -> tuple[Claim, Claim] | None:
    """The only buyer and the only seller.

    With more than one buyer or seller, nobody can tell who traded with whom.
    """
    purchases = [side for side in sides if side.is_purchase]
    sales = [side for side in sides if not side.is_purchase]
    if len(purchases) == len(sales) == 1:
        return purchases[0], sales[0]
    return None
