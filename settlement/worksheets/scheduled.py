"""The charges that have a line for each series of one QSE quantity: ties, transfers and paths."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from core.exact import Exact
from core.rulebook.catalog import CABLT, CAEDCT, NPRR1051, NPRR1054, Parameter
from metering.codec import GAP
from metering.determinants import QSE_QUANTITIES
from metering.snapshot import Reading
from settlement.charges import block_load_transfers, dc_ties, paths
from settlement.inputs import DayInputs
from settlement.worksheets.base import MICRO, Formula, Given, LineKey, Worksheet, from_readings
from settlement.worksheets.prices import price


class Driven:
    """The lines of one driving quantity, and whatever else their formula needs.

    A schedule owes every interval of its day. An instruction exists only where it was given, and
    then only those intervals need prices and costs.
    """

    def __init__(
        self,
        inputs: DayInputs,
        driver: str,
        *,
        is_instruction: bool = False,
        readings: list[Reading] | None = None,
    ) -> None:
        self.inputs, self.readings = inputs, inputs.all_of(driver) if readings is None else readings
        self.lines = [LineKey(each.qse_id or 0, each.subject) for each in self.readings]
        self.needed = inputs.matrix(self.readings) != GAP if is_instruction else None
        self.given: dict[str, Given] = {}
        self.quantity(driver)

    def quantity(self, name: str) -> "Driven":
        found = [self.inputs.find(name, line.subject, line.qse_id) for line in self.lines]
        rows = self.inputs.quantities(
            found, [(line.qse_id, f"{name} at {line.subject}") for line in self.lines], self.needed
        )
        return self.add(
            name, Given(Exact(rows, MICRO), QSE_QUANTITIES[name].unit, from_readings(found))
        )

    def price(self, name: str) -> "Driven":
        """At the line's Settlement Point, or at both ends of its path."""
        ends = [line.subject.partition("/")[0].split(">") for line in self.lines]
        # A position of zero needs no price, so one that was loaded by mistake can be undone.
        held = self.inputs.matrix(self.readings)
        is_held = (held != 0) & (held != GAP)
        for end, suffix in enumerate(["_source", "_sink"] if ends and len(ends[0]) == 2 else [""]):
            self.add(
                name + suffix,
                price(self.inputs, name, [points[end] for points in ends], is_held),
            )
        return self

    def parameter(self, parameter: Parameter) -> "Driven":
        return self.add(parameter.name, Given(self.inputs.parameter(parameter), parameter.unit))

    def add(self, name: str, given: Given) -> "Driven":
        self.given[name] = given
        return self

    def worksheet(self, charge: str, section: str, formula: Formula) -> Worksheet:
        exemptions = (
            {}
            if self.needed is None
            else {"Nothing was instructed or delivered in this interval.": ~self.needed}
        )
        return Worksheet(charge, section, self.lines, self.given, formula, exemptions=exemptions)


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    yield (
        Driven(inputs, "RTDCIMP")
        .price("RTSPP")
        .worksheet("RTDCIMPAMT", "6.6.3.4(1)", dc_ties.rtdcimpamt)
    )
    emergency = (
        Driven(inputs, "RTEDCIMP", is_instruction=True)
        .price("RTSPP")
        .quantity("VEEPDCTP")
        .parameter(CAEDCT)
    )
    yield emergency.worksheet("RTEDCIMPAMT", "6.6.3.4(2)", dc_ties.rtedcimpamt)
    if inputs.rules.in_force(NPRR1054):
        for reading in inputs.all_of("RTDCEXP"):
            inputs.findings.notes[reading.qse_id].append(
                f"RTDCEXP at {reading.subject} is not charged: since NPRR1054, "
                "an export is settled as RTAML."
            )
    else:
        exports = (
            Driven(inputs, "RTDCEXP")
            .price("RTSPP")
            .worksheet("RTDCEXPAMT", "6.6.3.6(1)", dc_ties.rtdcexpamt)
        )
        yield replace(exports, revisions=[NPRR1054])
    transfers = (
        Driven(inputs, "BLTR", is_instruction=True)
        .price("RTSPPEW")
        .quantity("VEEPBLTP")
        .parameter(CABLT)
    )
    yield transfers.worksheet("BLTRAMT", "6.6.3.5(1)", block_load_transfers.bltramt)
    yield Driven(inputs, "SSQ").price("RTSPP").worksheet("RTCCAMT", "6.6.4(1)", paths.rtccamt)

    within_the_hour = {
        "An hour's amount stands in its first interval.": (np.arange(inputs.intervals) % 4 > 0)[
            None, :
        ]
    }
    for driver, charge, section, formula in (
        ("RTOBL", "DARTOBLAMT", "4.6.3(1)", paths.dartoblamt),
        ("RTOBLLO", "DARTOBLLOAMT", "4.6.3(3)", paths.dartoblloamt),
    ):
        hourly = (
            Driven(inputs, driver)
            .price("DASPP")
            .worksheet(charge, section, partial(formula, nprr1051=inputs.rules.in_force(NPRR1051)))
        )
        yield replace(hourly, revisions=[NPRR1051], exemptions=within_the_hour)
