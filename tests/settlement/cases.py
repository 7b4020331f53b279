"""Small days whose amounts can be worked out by hand, shared by several test files."""

from datetime import date, timedelta

from tests.settlement.drawn import real_time_prices, resources, stamped, table
from tests.world import PLAIN_DAY, central, meter

SCARCE_DAY = date(2023, 8, 17)
EVERY_RUN = range(0, 86_400, 300)


def sced(output, *, base_point=100, name="GAS", times=EVERY_RUN, day=PLAIN_DAY, **columns):
    """SCED runs with one Base Point and one output, or a function of the second for either."""
    return table(
        [
            stamped(day, at)
            | {"Resource Name": name, "Telemetered Resource Status": "ON", "HSL": 300, "HDL": 300}
            | {"Base Point": base_point(at) if callable(base_point) else base_point}
            | {"Telemetered Net Output": output(at) if callable(output) else output}
            | columns
            for at in times
        ]
    )


def gas_unit(world, day=PLAIN_DAY, **details):
    """A 300 MW unit at a node whose price is $1,000 all day."""
    world.load(resources(GAS={"capacity_mw": 300, **details}))
    world.load(real_time_prices(day, NODE={"RN": 1000}))


def instruct(world, start, end, mw, *, day=PLAIN_DAY, **changes):
    """Issues an Emergency Base Point by voice. Its times are seconds from the day's midnight."""
    midnight = central(f"{day}T00:00")
    begin = midnight + timedelta(seconds=start)
    asked = {"resource": "GAS", "action": "emergency_base_point", "target_mw": str(mw)}
    asked |= {"is_verbal": True, "receiving_operator": "Desk", "repeat_back": f"To {mw} MW."}
    asked |= {"current_state": "100 MW", "notified_at": begin, "begin_at": begin}
    asked |= {"complete_by": midnight + timedelta(seconds=end)}
    return world.api("operator").create("dispatch-instructions/", asked | changes)


def adders(day=SCARCE_DAY, times=EVERY_RUN, **columns):
    return table([stamped(day, at) | columns for at in times])


def lmps(price, day=SCARCE_DAY, times=EVERY_RUN):
    return table([stamped(day, at) | {"ElectricalBus": "NODE", "LMP": price} for at in times])


def scarce_site(world, day=SCARCE_DAY):
    """An SODG with 2 MWh in the first interval, at an LMP of $100. No adders are loaded."""
    world.load(resources(SITE={"kind": "sodg"}))
    world.load(real_time_prices(day, LZ_NORTH={"LZ": 1, "LZEW": 1}))
    world.load(meter(day, "SITE", [2] + [0] * 95))
    world.load(lmps(100, day))


def amounts(run_day, charge, qse="QALPHA"):
    """The dollars of the QSE's one line of this charge, by interval, with the zeros left out."""
    assert run_day.job.status == "succeeded", run_day.problems
    line = run_day.statements.get(qse__code=qse).lines.get(charge=charge)
    return {n: str(amount) for n, amount in enumerate(line.amounts, 1) if amount}


def readiness(world, day, kind):
    """The day's details of one kind: Missing, Changed, Warning or Proposed."""
    report = world.api("settlement").read(f"reports/readiness/?from={day}&to={day}")
    return [detail for _, found, detail in report["tables"][1]["rows"] if found == kind]
