"""Whether a price correction is significant, and whether it goes to the Board (4.5.3, 6.3)."""

from collections.abc import Sequence
from decimal import Decimal

BOARD_NOTICE_DAYS = 30
# For each market: its section, the hour at which its prices are final, and how many may change.
MARKETS = {"real_time": ("6.3", 16, 50), "day_ahead": ("4.5.3", 10, 10)}
METERED_ENERGY_DOLLARS = 500


def significance(
    market: str, node_changes: Sequence[int], zone_changes: Sequence[int]
) -> list[str]:
    """The tests that are met, given each changed price's difference in cents."""
    section, _, most = MARKETS[market]
    count = len(node_changes) + len(zone_changes)
    tests = {
        "a": (
            max(map(abs, node_changes), default=0) > 5,
            "A Resource Node's price changes by more than $0.05.",
        ),
        "b": (count > most, f"{count:,} prices change, which is more than {most}."),
        "c": (
            max(map(abs, zone_changes), default=0) > 2,
            "A Load Zone's or Hub's price changes by more than $0.02.",
        ),
    }
    return [
        f"{wording} ({section}(5)({item}))" for item, (is_met, wording) in tests.items() if is_met
    ]


def needs_board_review(*, original: Decimal, corrected: Decimal) -> bool:
    """For one Counter-Party's statements of one Operating Day."""
    impact, base = abs(corrected - original), abs(original)
    return (impact > 20_000 and impact * 100 > base * 2) or (
        impact > 2_000 and impact * 100 > base * 20
    )
