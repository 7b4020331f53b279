"""The determinants and exemptions of BPDAMT (6.6.5), with a line for each Resource or train."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial

import numpy as np
from numpy.typing import NDArray

from core import market_time, text
from core.exact import Exact, from_scaled
from core.rulebook import catalog
from core.tables.data import Table
from metering.codec import GAP, Units
from metering.determinants import FREQUENCY, SCED, STATUSES, status_codes
from metering.runs import DayOfRuns
from registry.rules.classes import is_in_markets, is_irr
from registry.rules.terms import LOADS, Reliability
from settlement.charges import base_point_deviation as charge
from settlement.inputs import DayInputs, Unit, report
from settlement.worksheets.base import MICRO, Formula, Given, LineKey, Worksheet
from settlement.worksheets.prices import can_be_priced, price
from settlement.worksheets.sced import assumptions

Mask = NDArray[np.bool_]
NOMINAL = 60 * MICRO
IS_EXEMPT_STATUS = np.isin(np.arange(len(STATUSES)), status_codes(*charge.EXEMPT_STATUSES))


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    nprr285 = inputs.rules.in_force(catalog.NPRR285)
    dispatched = [
        (unit, reading)
        for unit in inputs.units
        if (reading := inputs.find(SCED.name, unit.code))
        and unit.kind not in LOADS
        and is_in_markets(kind=unit.kind, pricing=unit.pricing)
    ]
    irr = {
        unit.code
        for unit, _ in dispatched
        if is_irr(fuel=unit.fuel, run_of_river=unit.run_of_river)
    }
    # Before NPRR285 an IRR is never charged. The others come first, so that each kind is a slice.
    chosen = [pair for pair in dispatched if pair[0].code not in irr] + [
        pair for pair in dispatched if pair[0].code in irr and nprr285
    ]
    chosen = [
        (unit, reading)
        for unit, reading in chosen
        if (unit.settlement_point or not _is_exempt(unit))
        and can_be_priced(inputs, unit, "deviation")
    ]
    if not chosen:
        return
    day = _Day(
        inputs,
        [unit for unit, _ in chosen],
        DayOfRuns(SCED, inputs.day, [reading for _, reading in chosen], inputs.snapshot),
    )
    split = sum(unit.code not in irr for unit in day.units)
    general, intermittent = slice(0, split), slice(split, len(chosen))
    names = (
        catalog.K1,
        catalog.Q1,
        catalog.K2,
        catalog.Q2,
        catalog.KP,
        *(catalog.PR1, catalog.PR2) * nprr285,
    )
    yield day.worksheet(
        general,
        "6.6.5.1",
        partial(charge.bpdamt, nprr285=nprr285),
        names,
        day.general_exemptions(general),
    )
    yield day.worksheet(
        intermittent,
        "6.6.5.2",
        charge.irr_bpdamt,
        (catalog.KIRR, catalog.PR1),
        day.irr_exemptions(intermittent),
    )


class _Day:
    def __init__(self, inputs: DayInputs, units: list[Unit], runs: DayOfRuns) -> None:
        self.inputs, self.units, self.runs = inputs, units, runs
        base, output, regulation = (
            runs.column(name) for name in ("base_point", "output", "regulation")
        )
        # ERCOT's public file has no regulation instruction, which then counts as none.
        ramped = base + runs.previous(base) + 2 * np.where(regulation == GAP, 0, regulation)
        self.aabp, self.twtg = (
            runs.integral(ramped),
            runs.integral(np.where(output == GAP, 0, output)),
        )
        self.in_exempt_status = runs.any_run(IS_EXEMPT_STATUS[runs.column("status")])
        self.is_known = runs.is_covered & (self.in_exempt_status | ~runs.any_run(output == GAP))
        self.is_exempt_unit = np.array([_is_exempt(unit) for unit in units])[:, None]
        self._report_gaps(~self.is_known & ~self.is_exempt_unit, "SCED data", 0)
        for line, remark in assumptions(runs):
            inputs.findings.notes[units[line].qse_id].append(f"For {units[line].code}, {remark}")

    def _report_gaps(self, absent: Mask, what: str, first: int) -> None:
        for n in np.flatnonzero(absent.any(axis=1)).tolist():
            unit = self.units[first + n]
            report(self.inputs.findings.gaps[unit.qse_id], f"{what} for {unit.code}", absent[n])

    def worksheet(
        self,
        part: slice,
        section: str,
        formula: Formula,
        parameters: tuple[catalog.Parameter, ...],
        more: dict[str, Mask],
    ) -> Worksheet:
        inputs, units = self.inputs, self.units[part]
        is_charged = self.is_known[part] & ~self.is_exempt_unit[part]

        def sources(line: int) -> list[int]:
            return self.runs.sources[part.start + line]

        return Worksheet(
            "BPDAMT",
            section,
            [LineKey(unit.qse_id, unit.code, unit.resource_entity_id) for unit in units],
            {
                "RTSPP": price(
                    inputs, "RTSPP", [unit.settlement_point for unit in units], is_charged
                ),
                "AABP": Given(Exact(self.aabp[part], 2 * 900 * MICRO), "MW", sources),
                "TWTG": Given(Exact(self.twtg[part], 3600 * MICRO), "MWh", sources),
                **{each.name: Given(inputs.parameter(each), each.unit) for each in parameters},
            },
            formula,
            revisions=[catalog.NPRR285],
            exemptions={
                "Its SCED data does not cover this interval.": ~self.is_known[part],
                "RMR Units, DSRs, "
                "and Qualifying Facilities with no offer curve are exempt "
                "(6.6.5.3).": self.is_exempt_unit[part],
                "It was Off-Line, on test or starting up.": self.in_exempt_status[part],
                **more,
            },
            detail=lambda line, index: self._sced_intervals(part.start + line, index),
        )

    def general_exemptions(self, part: slice) -> dict[str, Mask]:
        deployed = np.isin(np.arange(self.inputs.intervals), self.inputs.basis.rrs_intervals)
        is_short = self.runs.any_run(self.runs.lengths < charge.SHORTEST_SCED_SECONDS)
        was_low, was_high = self._frequency_excursions(part)
        # TWTG less a quarter of AABP, over one denominator.
        excess = 2 * self.twtg[part] - self.aabp[part]
        return {
            "The deviation helped to correct frequency, "
            "which was off by more than 0.05 Hz (6.6.5.1(2)).": (was_low & (excess > 0))
            | (was_high & (excess < 0)),
            "RRS was deployed (6.6.5.1(3)).": deployed[None, :],
            "A SCED interval was shorter than four minutes (6.6.5.1(4)).": is_short[part],
        }

    def _frequency_excursions(self, part: slice) -> tuple[Mask, Mask]:
        reading = self.inputs.find(FREQUENCY.name, "ERCOT")
        if reading is None:
            self._note(
                part,
                "No frequency is stored for this day, "
                "so no deviation was excused under 6.6.5.1(2).",
            )
            return (np.zeros(self.inputs.intervals, bool),) * 2
        samples = reading.units.reshape(self.inputs.intervals, -1)
        highest = samples.max(axis=1)  # GAP is the lowest of integers.
        lowest = samples.min(axis=1, where=samples != GAP, initial=NOMINAL)
        if unsampled := (np.flatnonzero(highest == GAP) + 1).tolist():
            self._note(
                part,
                f"No frequency is stored for interval{'s' * (len(unsampled) > 1)} "
                f"{text.spans(unsampled)}, so no deviation there was excused under 6.6.5.1(2).",
            )
        band = charge.FREQUENCY_BAND_MICROHERTZ
        return lowest < NOMINAL - band, highest > NOMINAL + band

    def _note(self, part: slice, note: str) -> None:
        for qse_id in {unit.qse_id for unit in self.units[part]}:
            self.inputs.findings.notes[qse_id].append(note)

    def irr_exemptions(self, part: slice) -> dict[str, Mask]:
        hdl = self.runs.column("hdl")
        self._report_gaps(
            (self.runs.any_run(hdl == GAP) & ~self.in_exempt_status & ~self.is_exempt_unit)[part],
            "The HDL",
            part.start,
        )
        is_free = self.runs.any_run(self.runs.column("base_point") >= hdl)
        return {
            "Its Base Point was not below its HDL in every SCED interval (6.6.5.2(2)).": is_free[
                part
            ]
        }

    def _sced_intervals(self, line: int, index: int) -> Table:
        runs, midnight = self.runs, market_time.day_start(self.inputs.day)
        base = runs.column("base_point")
        figures: list[Units] = [
            runs.previous(base),
            base,
            *(runs.column(name) for name in ("regulation", "output", "hdl")),
        ]
        rows = [
            [
                market_time.iso(midnight + timedelta(seconds=int(runs.table[0, n]))),
                int(runs.lengths[n]),
                tlmp,
                *(None if each[n] == GAP else from_scaled(each[n], 6) for each in figures),
                STATUSES[runs.column("status")[n]],
            ]
            for n, tlmp in runs.overlapping(line, index)
        ]
        title = (
            "SCED intervals. AABP is the mean of each ramp plus regulation, "
            "and TWTG the sum of ATG, both weighted by TLMP"
        )
        return Table(
            title,
            [
                "Run",
                "Length, s",
                "TLMP, s",
                "Base Point before",
                "Base Point",
                "Regulation",
                "ATG",
                "HDL",
                "Status",
            ],
            rows,
        )


def _is_exempt(unit: Unit) -> bool:
    return bool(
        unit.reliability == Reliability.RMR
        or unit.is_dsr
        or (unit.is_qualifying_facility and not unit.submits_offer_curve)
    )
