"""The determinants of RTEIAMT (6.6.3.2), with a line for each QSE and Load Zone."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from core.exact import Exact, from_scaled
from core.rulebook.catalog import ENERGY_WEIGHTED_PRICE, NPRR917, NPRR986
from metering.packing.codec import Units, pack
from metering.rules.determinants import QSE_QUANTITIES, RTMG, TRADES
from metering.selectors.snapshot import Reading
from registry.rules.obligations import settles_at_load_zone
from registry.rules.terms import Kind, Pricing, Service
from settlement.charges.amendments import ALL_DG_AT_LOAD_ZONE, INFLOW_IS_LOAD
from settlement.charges.catalog import RTEIAMT
from settlement.charges.energy_imbalance import SCHEDULES, lzimbal
from settlement.inputs.day import DayInputs, Unit
from settlement.inputs.trades import DayOfTrades
from settlement.worksheets import self_schedules
from settlement.worksheets.base import MICRO, Evidence, Given, LineKey, Worksheet
from settlement.worksheets.meters import note_inflow
from settlement.worksheets.prices import price

NAMED_UNITS = 10


class Part(NamedTuple):
    """One series that a line's determinant should have, with its stored day if there is one.

    A reported trade's reading holds the MW that were matched.
    """

    line: LineKey
    label: str
    reading: Reading | None


Parts = list[Part]


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    is_weighted = inputs.rules.in_force(ENERGY_WEIGHTED_PRICE)
    nprr986 = inputs.rules.in_force(NPRR986)
    names = [*SCHEDULES, "RTAML"]
    if nprr986:
        names.append("RTAMLESRNW")
    trades = DayOfTrades(inputs.day, [each for name in TRADES for each in inputs.all_of(name)])
    for trade in trades.unmatched():
        inputs.findings.warn(trade.qse_ids, str(trade))
    for qse_ids, warning in trades.doubled():
        inputs.findings.warn(qse_ids, warning)
    expected = {name: _at_zones(inputs, _positions(inputs, name, trades)) for name in names}
    expected["RTMGNM"] = _generation(inputs)
    lines = sorted({part.line for parts in expected.values() for part in parts})

    row_of = {line: row for row, line in enumerate(lines)}
    totals = {name: _summed(inputs, name, parts, row_of) for name, parts in expected.items()}
    given = _prices(inputs, lines, totals, is_weighted=is_weighted)
    for name, parts in expected.items():
        given[name] = _given(inputs, name, totals[name], parts, lines)
    yield Worksheet(
        RTEIAMT.code,
        RTEIAMT.section,
        lines,
        given,
        partial(RTEIAMT.formula, energy_weighted=is_weighted, nprr986=nprr986),
        revisions=(ENERGY_WEIGHTED_PRICE, NPRR986, NPRR917),
        by_products={"LZIMBAL": (partial(lzimbal, nprr986=nprr986), "MWh")},
        evidence=lambda row, index: _matched_trades(trades, lines[row], index),
    )


def _prices(
    inputs: DayInputs, lines: list[LineKey], totals: dict[str, Units], *, is_weighted: bool
) -> dict[str, Given]:
    """A price is needed only where it multiplies something, so a zero can never stop the day."""
    self_scheduled = totals["SSSK"] - totals["SSSR"]
    if canceling := self_schedules.canceling(inputs):
        for row, line in enumerate(lines):
            if (line.qse_id, line.subject) in canceling:
                self_scheduled[row, canceling[line.qse_id, line.subject]] = 0
    bought = totals["DAEP"] + totals["RTQQEP"] + self_scheduled
    is_scheduled = bought != totals["DAES"] + totals["RTQQES"]
    is_metered = np.any([totals[name] != 0 for name in totals if name not in SCHEDULES], axis=0)
    points = [line.subject for line in lines]
    if not is_weighted:
        return {"RTSPP": price(inputs, "RTSPP", points, is_scheduled | is_metered)}
    return {
        "RTSPP": price(inputs, "RTSPP", points, is_scheduled),
        "RTSPPEW": price(inputs, "RTSPPEW", points, is_metered),
    }


def _summed(inputs: DayInputs, name: str, parts: Parts, row_of: dict[LineKey, int]) -> Units:
    """A determinant with a row for each line, which is the sum of that line's parts."""
    total = np.zeros((len(row_of), inputs.intervals), np.int64)
    if not parts:
        return total
    readings = [part.reading for part in parts]
    labels = [(part.line.qse_id, part.label) for part in parts]
    # An interval that a Self-Schedule leaves out is 0 MW, and not a gap.
    owed = np.zeros(inputs.intervals, bool) if name in self_schedules.LEGS else None
    rows = inputs.quantities(readings, labels, owed)
    if name == "RTMGNM" and inputs.is_amended(INFLOW_IS_LOAD):
        note_inflow(inputs, readings, [part.line.qse_id for part in parts], rows)
        rows = np.maximum(rows, 0)
    places = [row_of[part.line] for part in parts]
    if len(set(places)) == len(places):
        total[places] = rows
    else:  # This is many times slower.
        np.add.at(total, places, rows)
    return total


def _given(inputs: DayInputs, name: str, total: Units, parts: Parts, lines: list[LineKey]) -> Given:
    is_generation = name == "RTMGNM"
    return Given(
        Exact(total, MICRO),
        QSE_QUANTITIES.get(name, RTMG).unit,
        lambda row: [part.reading.id for part in parts if part.reading and part.line == lines[row]],
        name="RTMGSOGZ" if is_generation and inputs.rules.in_force(NPRR917) else "",
    )


def _part(reading: Reading, point: str) -> Part:
    assert reading.qse_id
    return Part(LineKey(reading.qse_id, point), f"{reading.determinant} at {point}", reading)


def _positions(inputs: DayInputs, name: str, trades: DayOfTrades) -> Parts:
    """Every QSE's series of one determinant. A QSE that has none for a day has no such position."""
    if name not in TRADES:
        return [_part(reading, reading.subject) for reading in inputs.all_of(name)]
    confirmed = [side for side in trades.confirmed if side.reading.determinant == name]
    parts = [_part(side.reading, side.point) for side in confirmed]
    parts += [
        _part(match.side.reading._replace(packed=pack(match.settled)), match.side.point)
        for match in trades.matches
        if match.side.reading.determinant == name and match.settled.any()
    ]
    return parts


def _at_zones(inputs: DayInputs, parts: Parts) -> Parts:
    """The parts that are at a Load Zone. Each of the others gets a note."""
    zones = inputs.zones
    for part in parts:
        if part.line.subject not in zones:
            note = f"{part.label} is not settled here: 6.6.3.2 covers only Load Zones."
            if note not in inputs.findings.notes[part.line.qse_id]:
                inputs.findings.notes[part.line.qse_id].append(note)
    return [part for part in parts if part.line.subject in zones]


def _matched_trades(trades: DayOfTrades, line: LineKey, index: int) -> list[Evidence]:
    """What settles of each trade that the line's QSE reported, beside the MW that it reported."""
    return [
        Evidence(
            f"{match.side.reading.determinant} at {match.side.reading.subject}, as matched",
            from_scaled(match.settled[index], RTMG.places),
            "MW",
            [match.side.reading.id],
            index,
        )
        for match in trades.matches
        if match.side.reading.qse_id == line.qse_id and match.side.point == line.subject
    ]


def _is_paid_at_load_zone(inputs: DayInputs, unit: Unit, *, nprr917: bool) -> bool:
    if unit.kind == Kind.DISTRIBUTED:  # Only a Self-Serve Generator has an election (6.6.3.2(1)).
        return inputs.is_amended(ALL_DG_AT_LOAD_ZONE) or unit.pricing == Pricing.LOAD_ZONE
    return settles_at_load_zone(unit, day=inputs.day, nprr917=nprr917)


def _generation(inputs: DayInputs) -> Parts:
    """The meters of the generators that are paid at their Load Zone."""
    parts: Parts = []
    at_nodes = defaultdict(list)
    meters = {reading.subject: reading for reading in inputs.all_of(RTMG.name)}
    nprr917 = inputs.rules.in_force(NPRR917)
    for unit in inputs.units:
        reading = meters.get(unit.code)
        if not (reading or unit.service == Service.OPERATING):
            continue
        if not _is_paid_at_load_zone(inputs, unit, nprr917=nprr917):
            if reading and unit.kind in (Kind.GENERATION, Kind.STORAGE, Kind.SELF_SERVE):
                at_nodes[unit.qse_id].append(unit.code)
        elif unit.qse_id and unit.load_zone:
            line = LineKey(unit.qse_id, unit.load_zone)
            parts.append(Part(line, f"Meter data for {unit.code}", reading))
        elif reading:
            lacks = "Load Zone" if unit.qse_id else "QSE"
            inputs.findings.gaps[unit.qse_id].append(
                f"{unit.code} has meter data but no {lacks}, so its energy is not settled."
            )
    for qse_id, codes in at_nodes.items():
        named = ", ".join(codes[:NAMED_UNITS])
        if len(codes) > NAMED_UNITS:
            named += f" and {len(codes) - NAMED_UNITS:,} more"
        inputs.findings.notes[qse_id].append(
            f"The metered energy of {named} is not on this statement: "
            "Tieline does not settle energy at a Resource Node (6.6.3.1)."
        )
    return parts
