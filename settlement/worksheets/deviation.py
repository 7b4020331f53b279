"""The determinants and exemptions of BPDAMT (6.6.5), with a line for each Resource or train."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core import market_time, text
from core.exact import Exact, from_scaled
from core.rulebook import catalog
from core.tables.data import Table
from metering.codec import GAP
from metering.determinants import FREQUENCY, SCED, STATUSES, status_codes
from metering.runs import Cohort, DayOfRuns, Mask, previous
from metering.snapshot import Reading
from registry.rules.classes import is_in_markets, is_irr
from registry.rules.terms import LOADS, Reliability
from settlement.charges import base_point_deviation as charge
from settlement.inputs import DayInputs, Unit, report
from settlement.worksheets.base import MICRO, Evidence, Formula, Given, LineKey, Worksheet
from settlement.worksheets.prices import can_be_priced, price
from settlement.worksheets.sced import assumptions

NOMINAL = 60 * MICRO
IS_EXEMPT_STATUS = np.isin(np.arange(len(STATUSES)), status_codes(*charge.EXEMPT_STATUSES))


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    nprr285 = inputs.rules.in_force(catalog.NPRR285)
    others: list[tuple[Unit, Reading]] = []
    irrs: list[tuple[Unit, Reading]] = []
    for unit in inputs.units:
        reading = inputs.find(SCED.name, unit.code)
        if (
            reading
            and unit.kind not in LOADS
            and is_in_markets(kind=unit.kind, pricing=unit.pricing)
        ):
            is_intermittent = is_irr(fuel=unit.fuel, run_of_river=unit.run_of_river)
            if is_intermittent and not nprr285:  # Before NPRR285 an IRR is never charged.
                continue
            if (unit.settlement_point or not _is_exempt(unit)) and can_be_priced(
                inputs, unit, "deviation"
            ):
                (irrs if is_intermittent else others).append((unit, reading))
    chosen = others + irrs
    if not chosen:
        return
    day = _Day(
        inputs,
        [unit for unit, _ in chosen],
        DayOfRuns(SCED, inputs.day, [reading for _, reading in chosen], inputs.snapshot),
    )
    general, intermittent = slice(0, len(others)), slice(len(others), len(chosen))
    names = (
        catalog.K1,
        catalog.Q1,
        catalog.K2,
        catalog.Q2,
        catalog.KP,
        *(catalog.PR1, catalog.PR2) * nprr285,
    )
    sheet = day.worksheet(
        general,
        "6.6.5.1",
        partial(charge.bpdamt, nprr285=nprr285),
        names,
        day.general_exemptions(general),
    )
    yield replace(sheet, evidence=lambda line, index: _frequency_extremes(inputs, index))
    yield day.worksheet(
        intermittent,
        "6.6.5.2",
        charge.irr_bpdamt,
        (catalog.KIRR, catalog.PR1),
        day.irr_exemptions(intermittent),
    )


def _measures(cohort: Cohort) -> list[NDArray[Any]]:
    timing = cohort.timing
    base, output, regulation, hdl, status = map(
        cohort.column, ("base_point", "output", "regulation", "hdl", "status")
    )
    # ERCOT's public file has no regulation instruction, which then counts as none.
    regulation[regulation == GAP] = 0
    output[no_output := output == GAP] = 0
    in_exempt_status = timing.any_run(IS_EXEMPT_STATUS.take(status))
    return [
        timing.integral(base + previous(base) + 2 * regulation),
        timing.integral(output),
        in_exempt_status,
        timing.is_covered[:, None] & (in_exempt_status | ~timing.any_run(no_output)),
        timing.any_run(timing.lengths[:, None] < charge.SHORTEST_SCED_SECONDS),
        timing.any_run(hdl == GAP),
        timing.any_run(base >= hdl),
    ]


class _Day:
    def __init__(self, inputs: DayInputs, units: list[Unit], runs: DayOfRuns) -> None:
        self.inputs, self.units, self.runs = inputs, units, runs
        (
            self.aabp,
            self.twtg,
            self.in_exempt_status,
            self.is_known,
            self.has_a_short_run,
            self.lacks_hdl,
            self.is_free,
        ) = runs.by_interval(_measures)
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
            return self.runs.sources(part.start + line)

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

        was_low, was_high = self._frequency_excursions(part)
        # TWTG less a quarter of AABP, over one denominator.
        excess = 2 * self.twtg[part] - self.aabp[part]
        return {
            "The deviation helped to correct frequency, "
            "which was off by more than 0.05 Hz (6.6.5.1(2)).": (was_low & (excess > 0))
            | (was_high & (excess < 0)),
            "RRS was deployed (6.6.5.1(3)).": deployed[None, :],
            "A SCED interval was shorter than four minutes (6.6.5.1(4)).": self.has_a_short_run[
                part
            ],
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
        lacking = self.lacks_hdl & ~self.in_exempt_status & ~self.is_exempt_unit
        self._report_gaps(lacking[part], "The HDL", part.start)
        reason = "Its Base Point was not below its HDL in every SCED interval (6.6.5.2(2))."
        return {reason: self.is_free[part]}

    def _sced_intervals(self, line: int, index: int) -> Table:
        (cohort, at), midnight = self.runs.cohort_of(line), market_time.day_start(self.inputs.day)
        *figures, status = (
            cohort.column(name)[:, at]
            for name in ("base_point", "regulation", "output", "hdl", "status")
        )
        figures.insert(0, previous(figures[0]))
        rows = [
            [
                market_time.iso(midnight + timedelta(seconds=int(cohort.timing.seconds[n]))),
                int(cohort.timing.lengths[n]),
                tlmp,
                *(None if each[n] == GAP else from_scaled(each[n], 6) for each in figures),
                STATUSES[status[n]],
            ]
            for n, tlmp in cohort.timing.overlapping(index)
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


def _frequency_extremes(inputs: DayInputs, index: int) -> list[Evidence]:
    if not (reading := inputs.find(FREQUENCY.name, "ERCOT")):
        return []
    samples = reading.units.reshape(inputs.intervals, -1)[index]
    known = samples[samples != GAP]
    return [
        Evidence(f"{name} frequency", from_scaled(choose(known), 6), "Hz", [reading.id], index)
        for name, choose in (("Lowest", min), ("Highest", max))
        if len(known)
    ]


def _is_exempt(unit: Unit) -> bool:
    return bool(
        unit.reliability == Reliability.RMR
        or unit.is_dsr
        or (unit.is_qualifying_facility and not unit.submits_offer_curve)
    )
