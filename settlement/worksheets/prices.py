from collections.abc import Sequence

from settlement.inputs.day import DayInputs, Needed, Unit
from settlement.worksheets.base import Given


def price(
    inputs: DayInputs, determinant: str, points: Sequence[str], needed: Needed = None
) -> Given:
    def sources(line: int) -> list[int]:
        return [reading.id for reading in [inputs.find(determinant, points[line])] if reading]

    return Given(inputs.prices(determinant, points, needed), "$/MWh", sources)


def can_be_priced(inputs: DayInputs, unit: Unit, what: str) -> bool:
    """A Resource is settled at its node, for its QSE. Lacking either is a gap."""
    lacks = "Settlement Point" if unit.qse_id else "QSE"
    if not (unit.qse_id and unit.settlement_point):
        inputs.findings.gaps[unit.qse_id].append(
            f"{unit.code} has no {lacks}, so its {what} is not settled."
        )
    return bool(unit.qse_id and unit.settlement_point)
