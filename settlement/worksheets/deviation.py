"""The determinants of BPDAMT (6.6.5), with a line for each Resource or train."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.exact import Exact, from_scaled
from core.rulebook import catalog
from metering.packing.codec import GAP, Units
from metering.rules.determinants import FREQUENCY, SCED
from metering.selectors.runs import DayOfRuns, Mask
from metering.selectors.snapshot import Reading
from registry.rules.classes import is_in_markets, is_irr
from registry.rules.terms import LOADS, Reliability
from settlement.charges import base_point_deviation as charge
from settlement.charges import deviation_exemptions as exemptions
from settlement.charges.catalog import BPDAMT
from settlement.inputs.day import DayInputs, Unit, name_intervals, report
from settlement.worksheets import dispatch
from settlement.worksheets.base import MICRO, Evidence, Formula, Given, LineKey, Worksheet
from settlement.worksheets.prices import can_be_priced, price
from settlement.worksheets.sced import assumptions


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    nprr285 = inputs.rules.in_force(catalog.NPRR285)
    others: list[tuple[Unit, Reading]] = []
    irrs: list[tuple[Unit, Reading]] = []
    for unit in inputs.units:
        reading = inputs.find(SCED.name, unit.code)
        if not reading or not _is_dispatched_generator(unit):
            continue
        is_intermittent = is_irr(fuel=unit.fuel, run_of_river=unit.run_of_river)
        if exemptions.is_never_charged(is_irr=is_intermittent, nprr285=nprr285):
            continue
        if not unit.settlement_point and _is_exempt(unit):
            continue  # It needs no price, so its lack of a Settlement Point is no gap.
        if not can_be_priced(inputs, unit, "deviation"):
            continue
        if is_intermittent:
            irrs.append((unit, reading))
        else:
            others.append((unit, reading))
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
        self._report_gaps(~self.measures.is_known & ~self.is_exempt_unit, "SCED data", first=0)
        for line, remark in assumptions(runs):
            inputs.findings.notes[units[line].qse_id].append(f"For {units[line].code}, {remark}")

    def _report_gaps(self, absent: Mask, what: str, *, first: int) -> None:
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
                exemptions.EXEMPT_RESOURCE: self.is_exempt_unit[part],
                exemptions.EXEMPT_STATUS: measures.in_exempt_status[part],
                **more_exemptions,
            },
            detail=lambda line, index: self.dispatch.table(part.start + line, index),
        )

    def general_exemptions(self, part: slice) -> dict[str, Mask]:
        lowest, highest = self._frequency_range(part)
        # TWTG less a quarter of AABP, over one denominator.
        excess = 2 * self.measures.twtg[part] - self.measures.aabp[part]
        helped = exemptions.helped_frequency(over_generation=excess, lowest=lowest, highest=highest)
        deployed = exemptions.is_rrs_deployed(
            intervals=self.inputs.intervals, deployed_in=self.inputs.basis.rrs_intervals
        )
        return {
            exemptions.HELPED_FREQUENCY: helped,
            exemptions.RRS_DEPLOYED: deployed[None, :],
            exemptions.SHORT_SCED_INTERVAL: self.measures.has_a_short_run[part],
        }

    def _frequency_range(self, part: slice) -> tuple[Units, Units]:
        """Each interval's lowest and highest frequency. One with no samples excuses nothing."""
        reading = self.inputs.find(FREQUENCY.name, "ERCOT")
        if reading is None:
            self._note(
                part,
                "No frequency is stored for this day, "
                "so no deviation was excused under 6.6.5.1(2).",
            )
            nominal = np.full(self.inputs.intervals, exemptions.NOMINAL_MICROHERTZ)
            return nominal, nominal
        samples = reading.units.reshape(self.inputs.intervals, -1)
        highest = samples.max(axis=1)  # GAP is the lowest of integers.
        lowest = samples.min(axis=1, where=samples != GAP, initial=exemptions.NOMINAL_MICROHERTZ)
        if (highest == GAP).any():
            self._note(
                part,
                f"No frequency is stored for {name_intervals(highest == GAP)}, "
                "so no deviation there was excused under 6.6.5.1(2).",
            )
        return lowest, highest

    def _note(self, part: slice, note: str) -> None:
        for qse_id in {unit.qse_id for unit in self.units[part]}:
            self.inputs.findings.notes[qse_id].append(note)

    def irr_exemptions(self, part: slice) -> dict[str, Mask]:
        lacking = self.measures.lacks_hdl & ~self.measures.in_exempt_status & ~self.is_exempt_unit
        self._report_gaps(lacking[part], "The HDL", first=part.start)
        return {exemptions.IRR_NOT_CURTAILED: self.measures.is_free[part]}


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


def _is_dispatched_generator(unit: Unit) -> bool:
    return unit.kind not in LOADS and is_in_markets(kind=unit.kind, pricing=unit.pricing)


def _is_exempt(unit: Unit) -> bool:
    return exemptions.is_exempt_resource(
        is_rmr=unit.reliability == Reliability.RMR,
        is_dsr=unit.is_dsr,
        is_qualifying_facility=unit.is_qualifying_facility,
        submits_offer_curve=unit.submits_offer_curve,
    )
