"""Settlement Point Prices, as determinants of a worksheet."""

from collections.abc import Sequence

from settlement.inputs.day import DayInputs, Needed, Unit
from settlement.worksheets.base import Given


def price(
    inputs: DayInputs, determinant: str, points: Sequence[str], needed: Needed = None
) -> Given:
    """A price with a row for each point. One that is `needed` and missing stops the day."""

    def sources(line: int) -> list[int]:
        reading = inputs.find(determinant, points[line])
        return [reading.id] if reading else []

    return Given(inputs.prices(determinant, points, needed), "$/MWh", sources)


def can_be_priced(inputs: DayInputs, unit: Unit, what: str) -> bool:
    """Whether the Resource has a QSE and a node to be settled at. Lacking either is a gap."""
    if unit.qse_id and unit.settlement_point:
        return True
    lacks = "Settlement Point" if unit.qse_id else "QSE"
    inputs.findings.gaps[unit.qse_id].append(
        f"{unit.code} has no {lacks}, so its {what} is not settled."
    )
    return False
