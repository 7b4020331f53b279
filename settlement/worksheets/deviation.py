"""The determinants and exemptions of BPDAMT (6.6.5), with a line for each Resource or train."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.exact import Exact, from_scaled
from core.rulebook import catalog
from metering.packing.codec import GAP
from metering.rules.determinants import FREQUENCY, SCED
from metering.selectors.runs import DayOfRuns, Mask
from metering.selectors.snapshot import Reading
from registry.rules.classes import is_in_markets, is_irr
from registry.rules.terms import LOADS, Reliability
from settlement.charges import base_point_deviation as charge
from settlement.charges.catalog import BPDAMT
from settlement.inputs.day import DayInputs, Unit, name_intervals, report
from settlement.worksheets import dispatch
from settlement.worksheets.base import MICRO, Evidence, Formula, Given, LineKey, Worksheet
from settlement.worksheets.prices import can_be_priced, price
from settlement.worksheets.sced import assumptions

NOMINAL = 60 * MICRO
IS_EXEMPT_STATUS = dispatch.IS_EXEMPT_STATUS  # Release 0.1.0 had it here.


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
    dispatched = others + irrs
    if not dispatched:
        return
    runs = DayOfRuns(SCED, inputs.day, [reading for _, reading in dispatched], inputs.snapshot)
    day = _Day(inputs, [unit for unit, _ in dispatched], runs)

    general = slice(0, len(others))
    parameters = [catalog.K1, catalog.Q1, catalog.K2, catalog.Q2, catalog.KP]
    if nprr285:
        parameters += [catalog.PR1, catalog.PR2]
    sheet = day.worksheet(
        general,
        BPDAMT.section,
        partial(BPDAMT.formula, nprr285=nprr285),
        parameters,
        day.general_exemptions(general),
    )
    yield replace(sheet, evidence=lambda line, index: _frequency_extremes(inputs, index))

    intermittent = slice(len(others), len(dispatched))
    yield day.worksheet(
        intermittent,
        "6.6.5.2",
        charge.irr_bpdamt,
        [catalog.KIRR, catalog.PR1],
        day.irr_exemptions(intermittent),
    )


class _Day:
    """The day's dispatched units. A `part` is the slice of them that one formula covers."""

    def __init__(self, inputs: DayInputs, units: list[Unit], runs: DayOfRuns) -> None:
        self.inputs = inputs
        self.units = units
        self.dispatch = dispatch.Dispatch(runs, inputs.basis.emergency_base_points)
        self.measures = self.dispatch.measures()
        self.is_exempt_unit = np.array([_is_exempt(unit) for unit in units])[:, None]
        self._report_gaps(~self.measures.is_known & ~self.is_exempt_unit, "SCED data", 0)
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
        parameters: Sequence[catalog.Parameter],
        more_exemptions: dict[str, Mask],
    ) -> Worksheet:
        inputs = self.inputs
        units = self.units[part]
        measures = self.measures
        is_charged = measures.is_known[part] & ~self.is_exempt_unit[part]

        def sources(line: int) -> list[int]:
            return self.dispatch.runs.sources(part.start + line)

        return Worksheet(
            BPDAMT.code,
            section,
            [LineKey(unit.qse_id, unit.code, unit.resource_entity_id) for unit in units],
            {
                "RTSPP": price(
                    inputs, "RTSPP", [unit.settlement_point for unit in units], is_charged
                ),
                "AABP": Given(Exact(measures.aabp[part], 2 * 900 * MICRO), "MW", sources),
                "TWTG": Given(Exact(measures.twtg[part], 3600 * MICRO), "MWh", sources),
                **{each.name: Given(inputs.parameter(each), each.unit) for each in parameters},
            },
            formula,
            revisions=[catalog.NPRR285],
            by_products={"ATG": (charge.average_output, "MW")},
            exemptions={
                "Its SCED data does not cover this interval.": ~measures.is_known[part],
                "RMR Units, DSRs, and Qualifying Facilities with no offer curve are exempt "
                "(6.6.5.3).": self.is_exempt_unit[part],
                "It was Off-Line, on test or starting up.": measures.in_exempt_status[part],
                **more_exemptions,
            },
            detail=lambda line, index: self.dispatch.table(part.start + line, index),
        )

    def general_exemptions(self, part: slice) -> dict[str, Mask]:
        deployed = np.isin(np.arange(self.inputs.intervals), self.inputs.basis.rrs_intervals)
        was_low, was_high = self._frequency_excursions(part)
        # TWTG less a quarter of AABP, over one denominator.
        excess = 2 * self.measures.twtg[part] - self.measures.aabp[part]
        helped = (was_low & (excess > 0)) | (was_high & (excess < 0))
        has_a_short_run = self.measures.has_a_short_run[part]
        return {
            "The deviation helped to correct frequency, "
            "which was off by more than 0.05 Hz (6.6.5.1(2)).": helped,
            "RRS was deployed (6.6.5.1(3)).": deployed[None, :],
            "A SCED interval was shorter than four minutes (6.6.5.1(4)).": has_a_short_run,
        }

    def _frequency_excursions(self, part: slice) -> tuple[Mask, Mask]:
        """The intervals in which frequency was below its band, and those in which it was above."""
        reading = self.inputs.find(FREQUENCY.name, "ERCOT")
        if reading is None:
            self._note(
                part,
                "No frequency is stored for this day, "
                "so no deviation was excused under 6.6.5.1(2).",
            )
            never = np.zeros(self.inputs.intervals, bool)
            return never, never
        samples = reading.units.reshape(self.inputs.intervals, -1)
        highest = samples.max(axis=1)  # GAP is the lowest of integers.
        lowest = samples.min(axis=1, where=samples != GAP, initial=NOMINAL)
        if (highest == GAP).any():
            self._note(
                part,
                f"No frequency is stored for {name_intervals(highest == GAP)}, "
                "so no deviation there was excused under 6.6.5.1(2).",
            )
        band = charge.FREQUENCY_BAND_MICROHERTZ
        return lowest < NOMINAL - band, highest > NOMINAL + band

    def _note(self, part: slice, note: str) -> None:
        for qse_id in {unit.qse_id for unit in self.units[part]}:
            self.inputs.findings.notes[qse_id].append(note)

    def irr_exemptions(self, part: slice) -> dict[str, Mask]:
        lacking = self.measures.lacks_hdl & ~self.measures.in_exempt_status & ~self.is_exempt_unit
        self._report_gaps(lacking[part], "The HDL", part.start)
        reason = "Its Base Point was not below its HDL in every SCED interval (6.6.5.2(2))."
        return {reason: self.measures.is_free[part]}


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
