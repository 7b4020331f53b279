"""A day on which QALPHA has Load, a 5 MW generator and one deviation, all recorded by ERCOT."""

import pytest

from metering.models import Proposal
from settlement.models import ChargeLine
from tests.settlement.drawn import quantity_rows, real_time_prices, resources, stamped, table
from tests.world import PLAIN_DAY, meter, quantities

DAY = PLAIN_DAY
PRICES = {
    "LZ_NORTH": {"LZ": 50, "LZEW": 50},
    "LZ_WEST": {"LZ": -20, "LZEW": -20},
    "DC_E": {"LZ_DC": 1100, "LZ_DCEW": 1100},
    "NODE": {"RN": 1000},
}
# 10 MWh of Load less 1 MWh generated, at $50 for 96 intervals. The deviation is 150 MW against a
# Base Point of 100 for one interval: (150 - 105) / 4 MWh at $1,000.
RECORDED = {"RTEIAMT": 43_200, "BPDAMT": 11_250}


def only(index, value):
    return [value if n == index else None for n in range(96)]


def sced_run(second, status="ON", output=100, resource="BIG"):
    return stamped(DAY, second) | {
        "Resource Name": resource,
        "Telemetered Resource Status": status,
        "Base Point": 100,
        "Telemetered Net Output": output,
        "HSL": 200,
        "HDL": 200,
    }


def legs(mw, source="LZ_NORTH", sink="LZ_WEST"):
    """The rows of a Self-Schedule, by determinant."""
    return {
        "SSSR": quantity_rows(DAY, {"settlement_point": source}, SSSR=mw),
        "SSSK": quantity_rows(DAY, {"settlement_point": sink}, SSSK=mw),
        "SSQ": quantity_rows(DAY, {"settlement_point": source, "sink": sink}, SSQ=mw),
    }


def self_schedule(*args, **ends):
    return table([row for rows in legs(*args, **ends).values() for row in rows])


@pytest.fixture
def market(world):
    world.load(real_time_prices(DAY, **PRICES))
    world.load(resources(BIG={"capacity_mw": 200}, SMALL={"kind": "distributed", "capacity_mw": 5}))
    world.load(meter(DAY, "SMALL", 1))
    world.load(quantities(DAY, RTAML=10))
    outputs = dict.fromkeys(range(0, 86400, 300), 100) | dict.fromkeys((900, 1200, 1500), 150)
    world.load(table([sced_run(second, output=mw) for second, mw in outputs.items()]))
    return world


def settled(world):
    """Settle the day, and return QALPHA's dollars for each charge that is not zero."""
    day = world.settle(DAY, allow_gaps=True)
    assert day.version, day.problems
    totals = {}
    for line in ChargeLine.objects.filter(statement__run_day=day, statement__qse__code="QALPHA"):
        totals[line.charge] = totals.get(line.charge, 0) + line.total
    return {charge: total for charge, total in totals.items() if total}


def propose(world, content, *args, by="qse"):
    """Send a file that makes one proposal, and return that proposal's API path."""
    upload = world.upload(content, *args, by=by)
    assert "proposed" in upload.job.message, (upload.job.message, upload.problems)
    return f"proposals/{Proposal.objects.get(upload=upload).pk}/"


def priced(world, path, reader="settlement"):
    world.finish()
    return world.api(reader).read(path)


def decide(world, path, step, by="settlement", **body):
    response = world.api(by).step(path, step, **{"reason": "Checked."} | body)
    assert response.status_code == 200, response.content
    return response.json()


def values(world, path):
    rows = world.api("settlement").rows(f"{path}values/")
    return [(row["field"], row["starts"][11:19], row["stored"], row["proposed"]) for row in rows]
