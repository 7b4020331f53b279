"""Gathers each charge's determinants from a day's inputs, ready for its formula."""

from settlement import completeness
from settlement.inputs import DayInputs
from settlement.worksheets import (
    deviation,
    energy_imbalance,
    monthly,
    scheduled,
    settlement_only,
    voltage_support,
)
from settlement.worksheets.base import Worksheet

BUILDERS = (
    energy_imbalance.build,
    deviation.build,
    settlement_only.build,
    scheduled.build,
    voltage_support.build,
    monthly.build,
)


def worksheets(inputs: DayInputs) -> list[Worksheet]:
    """Every charge that has a line. What is missing is left in `inputs.findings`."""
    found = [sheet for build in BUILDERS for sheet in build(inputs) if sheet.lines]
    completeness.check_day(inputs)
    return found
