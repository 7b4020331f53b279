"""Load Ratio Shares, Ancillary Service Obligations, IGR exports and Self-Limiting Facilities."""

import random
from datetime import date
from fractions import Fraction

import pytest

from tests.world import (
    LONG_DAY,
    PLAIN_DAY,
    SHORT_DAY,
    interval_names,
    meter,
    prices,
    quantities,
)


def tables(api, path):
    return [table["rows"] for table in api.read(f"reports/{path}")["tables"]]


@pytest.mark.parametrize("day", [SHORT_DAY, PLAIN_DAY, LONG_DAY])
def test_shares_floor_negative_load_and_a_qse_sees_only_its_own(world, day):
    dice = random.Random(day.day)
    count = len(interval_names(day))
    loads = {
        "QALPHA": [dice.randint(-50, 400) for _ in range(count)],
        "RIVAL": [dice.randint(1, 900) for _ in range(count)],
    }
    for qse, values in loads.items():
        world.load(quantities(day, qse, RTAML=values))
    hours, intervals, [month] = tables(world.api("qse"), f"load-ratio-shares/?day={day}")

    def share(first, size):
        own, other = (max(0, sum(values[first : first + size])) for values in loads.values())
        return round(Fraction(own, own + other), 9)

    assert [Fraction(row[2]) for row in intervals] == [share(n, 1) for n in range(count)]
    assert [Fraction(row[2]) for row in hours] == [share(n, 4) for n in range(0, count, 4)]
    peak = max(range(count), key=lambda n: max(0, loads["QALPHA"][n]) + loads["RIVAL"][n])
    assert (month[0], Fraction(month[1])) == ("QALPHA", share(peak, 1))


def test_obligations_use_the_same_weekdays_first_settlement_and_add_up(world):
    earlier = date(2027, 1, 26)
    world.load(prices(earlier, LZ=1, LZEW=1))
    world.load(quantities(earlier, RTAML=1))
    world.load(quantities(earlier, "RIVAL", RTAML=2))
    world.settle(earlier)
    world.load(quantities(earlier, RTAML=50))
    world.settle(earlier)
    plan = [f"02/02/2027,{hour:02}:00,RRS,100,N" for hour in range(1, 25)]
    world.load("\n".join(["DeliveryDate,HourEnding,AncillaryType,Quantity,DSTFlag", *plan]))
    [rows] = tables(world.api("settlement"), "service-obligations/")
    assert {(row[1], row[4]) for row in rows} == {("QALPHA", "33.333333"), ("RIVAL", "66.666667")}
    world.work()
    assert world.notices("qse").count("Ancillary Service Obligations for 2027-02-02") == 1
    [posting] = [
        each for each in world.api("qse").rows("postings/") if each["kind"] == "service-obligations"
    ]
    assert {
        row[1] for row in world.api("qse").read(f"postings/{posting['id']}/")["tables"][0]["rows"]
    } == {"QALPHA"}


def test_igr_exports_and_self_limiting_exceedances(world):
    columns = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone"
    world.load(
        f"{columns},private_use_network,puct_registration,isolation_procedure\n"
        "ALPHA_I1,ALPHA,QALPHA,isolated,gas,20,LZ_NORTH,Works,P1,A relay"
    )
    world.load(
        f"{columns},self_limiting_facility,injection_limit_mw,withdrawal_limit_mw,voltage_kv\n"
        "ALPHA_S1,ALPHA,QALPHA,generation,solar,150,LZ_WEST,Farm,200,20,60\n"
        "ALPHA_B1,ALPHA,QALPHA,storage,battery,100,LZ_WEST,Farm,200,20,60"
    )
    # Distribution voltage is under 60 kV (2.1), so this facility is at transmission voltage.
    day = date(2027, 1, 12)
    world.load(meter(day, "ALPHA_I1", [0, "0.25", -3] + [0] * 93))
    # 200 MW, 206 MW, 206.004 MW, and 24 MW withdrawn. The greater of 5 MW and 3% is 6 MW.
    world.load(meter(day, "ALPHA_S1", [30, 30, 30, 0] + [0] * 92))
    world.load(meter(day, "ALPHA_B1", [20, "21.5", "21.501", -6] + [0] * 92))
    rule = {"rule": "NPRR1026", "effective_from": "2027-01-01", "value": "1", "reason": "Test"}
    world.api("settlement").create("rule-changes/", rule)
    exports, excesses, lacking = tables(world.api("entity"), "exceedances/?month=2027-01")
    assert exports == [["2027-01-12T00:15:00-06:00", "ALPHA_I1", "0.25"]]
    assert [(row[3], row[4], row[6][-9:]) for row in excesses] == [
        ("Injection", "206", ".8.8(3))."),
        ("Injection", "206.004", ".8.8(5))."),
        ("Withdrawal", "24", ".8.8(3))."),
    ]
    assert len(lacking) == 3 * 30
    assert tables(world.api("rival"), "exceedances/?month=2027-01") == [[], [], []]
