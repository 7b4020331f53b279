"""The determinants of RTEIAMT (6.6.3.2), with a line for each QSE and Load Zone."""

from collections import defaultdict
from functools import partial

import numpy as np

from core.exact import Exact
from core.rulebook.catalog import ENERGY_WEIGHTED_PRICE, NPRR917, NPRR986
from metering.determinants import PRICES, QSE_QUANTITIES, RTMG
from registry.rules.obligations import settles_at_load_zone
from registry.rules.terms import PointType, Service
from settlement.charges import energy_imbalance as charge
from settlement.inputs import DayInputs, Reading
from settlement.worksheets.base import LineKey, Worksheet

ZONES = (PointType.LOAD_ZONE, PointType.DC_TIE)
# For each line and determinant, what should be there: a name, and its stored day if any.
Expected = dict[LineKey, dict[str, list[tuple[str, Reading | None]]]]


def build(inputs: DayInputs) -> Worksheet:
    weighted, nprr986, nprr917 = map(
        inputs.rules.in_force, (ENERGY_WEIGHTED_PRICE, NPRR986, NPRR917)
    )
    prices = ["RTSPP", "RTSPPEW"] if weighted else ["RTSPP"]
    quantities = [*charge.SCHEDULES, "RTAML", *["RTAMLESRNW"] * nprr986]
    kinds = {name: (PRICES | QSE_QUANTITIES)[name] for name in prices + quantities} | {
        "RTMGNM": RTMG
    }

    expected: Expected = defaultdict(lambda: defaultdict(list))
    _expect_quantities(inputs, quantities, expected)
    _expect_generation(inputs, nprr917, expected)
    lines = sorted(expected)
    matrices = {name: np.zeros((len(lines), inputs.intervals), np.int64) for name in kinds}
    for n, line in enumerate(lines):
        for name, parts in expected[line].items():
            for label, reading in parts:
                matrices[name][n] += inputs.quantity(reading, label, line.qse_id)
        for name in prices:
            matrices[name][n] = inputs.price(name, line.subject)
            expected[line][name].append((name, inputs.find(name, line.subject)))
    return Worksheet(
        "RTEIAMT",
        "Real-Time Energy Imbalance at a Load Zone",
        charge.SECTION,
        lines,
        {name: Exact(matrices[name], 10**kind.places) for name, kind in kinds.items()},
        {name: kind.unit for name, kind in kinds.items()} | {"LZIMBAL": "MWh"},
        partial(charge.rteiamt, energy_weighted=weighted, nprr986=nprr986),
        [
            {name: [r.id for _, r in parts if r] for name, parts in expected[line].items()}
            for line in lines
        ],
        revisions=(ENERGY_WEIGHTED_PRICE, NPRR986, NPRR917),
        by_products={"LZIMBAL": partial(charge.lzimbal, nprr986=nprr986)},
        renamed={"RTMGNM": "RTMGSOGZ"} if nprr917 else {},
    )


def _expect_quantities(inputs: DayInputs, names: list[str], expected: Expected) -> None:
    """A QSE with no series for a day has no such position. One that has any owes the whole day."""
    for name in names:
        for reading in inputs.all_of(name):
            assert reading.qse_id
            label = f"{name} at {reading.subject}"
            if reading.point_type in ZONES:
                expected[LineKey(reading.qse_id, reading.subject)][name].append((label, reading))
            else:
                inputs.findings.notes[reading.qse_id].append(
                    f"{label} is not settled here: 6.6.3.2 covers only Load Zones."
                )


def _expect_generation(inputs: DayInputs, nprr917: bool, expected: Expected) -> None:
    for version in inputs.registrations:
        reading = inputs.find(RTMG.name, version.code)
        is_zonal = settles_at_load_zone(version, day=inputs.day, nprr917=nprr917)
        if not is_zonal or (reading is None and version.service != Service.OPERATING):
            continue
        inputs.registrations_used.add(version.pk)
        if version.qse_id and version.load_zone:
            line = LineKey(version.qse_id, version.load_zone.code)
            expected[line]["RTMGNM"].append((f"Meter data for {version.code}", reading))
        elif reading:
            lacks = "Load Zone" if version.qse_id else "QSE"
            inputs.findings.gaps[version.qse_id].append(
                f"{version.code} has meter data but no {lacks}, so its energy is not settled."
            )
