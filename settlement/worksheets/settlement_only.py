"""The determinants of RTESOGSAMT (6.6.3.9), with a line for each SODG or SOTG at a nodal price."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from core.exact import Exact
from core.rulebook.catalog import NPRR917
from metering.determinants import RTLMP, RTMG, RTRDPA, Determinant
from metering.runs import DayOfRuns
from metering.snapshot import Reading
from registry.rules.obligations import settles_at_load_zone
from registry.rules.terms import Kind, Service
from settlement.charges import settlement_only as charge
from settlement.inputs import DayInputs, Unit, report
from settlement.worksheets.base import MICRO, Given, LineKey, Worksheet, from_readings
from settlement.worksheets.prices import can_be_priced, price
from settlement.worksheets.sced import assumptions


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    nprr917 = inputs.rules.in_force(NPRR917)
    units = [
        unit
        for unit in inputs.units
        if unit.kind in (Kind.SODG, Kind.SOTG)
        and not settles_at_load_zone(unit, day=inputs.day, nprr917=nprr917)
        and (unit.service == Service.OPERATING or inputs.find(RTMG.name, unit.code))
        and can_be_priced(inputs, unit, "energy")
    ]
    if not units:
        return
    buses = {unit.settlement_point for unit in units}
    lmps = {
        reading.subject: reading
        for reading in inputs.snapshot.read([RTLMP.name], inputs.day, subjects=buses)
    }
    if by_lmp := [unit for unit in units if unit.settlement_point in lmps]:
        adder = inputs.find(RTRDPA.name, "ERCOT")
        if adder is None:
            report(inputs.findings.missing_prices, RTRDPA.name, np.ones(inputs.intervals, bool))
        else:
            lmp = _time_weighted(
                inputs, RTLMP, by_lmp, [lmps[unit.settlement_point] for unit in by_lmp]
            )
            yield _worksheet(
                inputs, by_lmp, lmp, _time_weighted(inputs, RTRDPA, by_lmp, [adder] * len(by_lmp))
            )
    # A Resource Node's RTSPP is already its time-weighted LMP with the adder.
    by_node = [unit for unit in units if unit.settlement_point not in lmps]
    for unit in by_node:
        inputs.findings.notes[unit.qse_id].append(
            f"No LMPs are stored for {unit.settlement_point}, so {unit.code} is paid at its RTSPP."
        )
    at_node = price(inputs, "RTSPP", [unit.settlement_point for unit in by_node])
    yield _worksheet(
        inputs,
        by_node,
        Given(at_node.values, at_node.unit, at_node.sources, name="RTSPP"),
        Given(Exact.of(0), "$/MWh, already in RTSPP"),
    )


def _time_weighted(
    inputs: DayInputs, kind: Determinant, units: list[Unit], readings: Sequence[Reading]
) -> Given:
    """`readings` has one for each unit, and units may share one."""
    distinct = list({reading.id: reading for reading in readings}.values())
    row_of = {reading.id: n for n, reading in enumerate(distinct)}
    rows = [row_of[reading.id] for reading in readings]
    runs = DayOfRuns(kind, inputs.day, distinct, inputs.snapshot)
    qses = defaultdict(set)
    for unit, row in zip(units, rows, strict=True):
        qses[row].add(unit.qse_id)
    for row, remark in assumptions(runs):
        for qse_id in qses[row]:
            inputs.findings.notes[qse_id].append(
                f"For {kind.name} at {distinct[row].subject}, {remark}"
            )
    weighted, covered = runs.by_interval(
        lambda each: (each.timing.integral(each.column("value")), each.timing.is_covered)
    )
    for reading, is_covered in zip(distinct, covered, strict=True):
        if not is_covered.all():
            report(inputs.findings.missing_prices, f"{kind.name} at {reading.subject}", ~is_covered)
    return Given(
        Exact(weighted[rows], 100 * 900),
        "$/MWh",
        lambda line: runs.sources(rows[line]),
    )


def _worksheet(inputs: DayInputs, units: list[Unit], lmp: Given, adder: Given) -> Worksheet:
    meters = [inputs.find(RTMG.name, unit.code) for unit in units]
    outflow = inputs.quantities(
        meters, [(unit.qse_id, f"Meter data for {unit.code}") for unit in units]
    )
    return Worksheet(
        "RTESOGSAMT",
        "6.6.3.9(3)",
        [LineKey(unit.qse_id, unit.code, unit.resource_entity_id) for unit in units],
        {
            "RTLMP": lmp,
            "RTRDP": adder,
            "OFSOG": Given(Exact(outflow, MICRO), "MWh", from_readings(meters)),
        },
        charge.rtesogsamt,
        revisions=[NPRR917],
        by_products={"RTESOGPR": (charge.rtesogpr, "$/MWh")},
    )
