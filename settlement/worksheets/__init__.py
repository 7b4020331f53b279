"""Gathers each charge's determinants from a day's inputs, ready for its formula."""

from collections.abc import Callable

from settlement.inputs import DayInputs
from settlement.worksheets import energy_imbalance
from settlement.worksheets.base import Worksheet

BUILDERS: dict[str, Callable[[DayInputs], Worksheet]] = {"RTEIAMT": energy_imbalance.build}
