"""The determinants of RTEIAMT (6.6.3.2), with a line for each QSE and Load Zone."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from core.exact import Exact
from core.rulebook.catalog import ENERGY_WEIGHTED_PRICE, NPRR917, NPRR986
from metering.determinants import QSE_QUANTITIES, RTMG
from metering.snapshot import Reading
from registry.models import SettlementPoint
from registry.rules.obligations import settles_at_load_zone
from registry.rules.terms import PointType, Service
from settlement.charges import energy_imbalance as charge
from settlement.inputs import DayInputs
from settlement.worksheets.base import MICRO, Given, LineKey, Worksheet
from settlement.worksheets.prices import price

# What should be there for a determinant: the line, a name, and its stored day if any.
Parts = list[tuple[LineKey, str, Reading | None]]


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    weighted, nprr986, nprr917 = map(
        inputs.rules.in_force, (ENERGY_WEIGHTED_PRICE, NPRR986, NPRR917)
    )
    zones = set(
        SettlementPoint.objects.filter(
            type__in=[PointType.LOAD_ZONE, PointType.DC_TIE]
        ).values_list("code", flat=True)
    )
    expected = {
        name: _quantities(inputs, name, zones)
        for name in (*charge.SCHEDULES, "RTAML", *["RTAMLESRNW"] * nprr986)
    }
    expected["RTMGNM"] = _generation(inputs, nprr917)
    lines = sorted({line for parts in expected.values() for line, _, _ in parts})
    row_of = {line: n for n, line in enumerate(lines)}

    def summed(name: str, parts: Parts) -> Given:
        rows = inputs.quantities(
            [reading for _, _, reading in parts], [(line.qse_id, label) for line, label, _ in parts]
        )
        total = np.zeros((len(lines), inputs.intervals), np.int64)
        np.add.at(total, [row_of[line] for line, _, _ in parts], rows)
        return Given(
            Exact(total, MICRO),
            QSE_QUANTITIES.get(name, RTMG).unit,
            lambda row: [
                reading.id for line, _, reading in parts if reading and line == lines[row]
            ],
            name="RTMGSOGZ" if nprr917 and name == "RTMGNM" else "",
        )

    prices = {
        name: price(inputs, name, [line.subject for line in lines])
        for name in ("RTSPP", *["RTSPPEW"] * weighted)
    }
    yield Worksheet(
        "RTEIAMT",
        charge.SECTION,
        lines,
        prices | {name: summed(name, parts) for name, parts in expected.items()},
        partial(charge.rteiamt, energy_weighted=weighted, nprr986=nprr986),
        revisions=(ENERGY_WEIGHTED_PRICE, NPRR986, NPRR917),
        by_products={"LZIMBAL": (partial(charge.lzimbal, nprr986=nprr986), "MWh")},
    )


def _quantities(inputs: DayInputs, name: str, zones: set[str]) -> Parts:
    """A QSE with no series for a day has no such position. One that has any owes the whole day."""
    parts: Parts = []
    for reading in inputs.all_of(name):
        assert reading.qse_id
        label = f"{name} at {reading.subject}"
        if reading.subject in zones:
            parts.append((LineKey(reading.qse_id, reading.subject), label, reading))
        else:
            inputs.findings.notes[reading.qse_id].append(
                f"{label} is not settled here: 6.6.3.2 covers only Load Zones."
            )
    return parts


def _generation(inputs: DayInputs, nprr917: bool) -> Parts:
    parts: Parts = []
    for unit in inputs.units:
        if not settles_at_load_zone(unit, day=inputs.day, nprr917=nprr917):
            continue
        reading = inputs.find(RTMG.name, unit.code)
        if unit.qse_id and unit.load_zone and (reading or unit.service == Service.OPERATING):
            parts.append(
                (LineKey(unit.qse_id, unit.load_zone), f"Meter data for {unit.code}", reading)
            )
        elif reading:
            lacks = "Load Zone" if unit.qse_id else "QSE"
            inputs.findings.gaps[unit.qse_id].append(
                f"{unit.code} has meter data but no {lacks}, so its energy is not settled."
            )
    return parts
