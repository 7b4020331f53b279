"""What a Combined Cycle Train can still give with some of its units out."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

Rows = Sequence[Mapping[str, str]]


def available_without(
    out: Collection[str], *, units: Rows, configurations: Rows, hsl_mw: Decimal
) -> Decimal:
    """The HSL of its largest configuration that needs none of them.

    With no configurations, or where that would not be under the Seasonal HSL, it is the Seasonal
    HSL less the units' own MW.
    """
    names = {name.upper() for name in out}
    ratings = {unit["unit"].upper(): Decimal(unit["mw"]) for unit in units}
    usable = [
        Decimal(each["hsl_mw"])
        for each in configurations
        if not names & {name.strip().upper() for name in each["units"].split(",")}
    ]
    best = max(usable, default=Decimal(0))
    if configurations and best < hsl_mw:
        return best
    lost = sum((mw for name, mw in ratings.items() if name in names), Decimal(0))
    return max(hsl_mw - lost, Decimal(0))
