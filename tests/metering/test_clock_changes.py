"""The repeated hour and the skipped hour, which every layout reads in the same way."""

import pytest

from core.tables import notes
from metering.layouts.stamps import FLAG_IGNORED
from metering.packing.codec import GAP, unpack
from metering.services.updates import COPIES
from operations.models import TelemetryDay
from tests.metering.files import DAM, LMP, RETAIL, SMNE, TELEMETRY, archive, csv, day_of, stored
from tests.world import PRICE_HEADER, QUANTITY_HEADER

LONG = "11/05/2023"
SHORT = "03/12/2023"


def runs():
    day = day_of("RTLMP")
    return {f"{at:%H:%M}Z": value for at, value in zip(day.starts, day.values, strict=True)}


def test_a_row_flagged_n_is_never_taken_for_the_second_hour(world):
    row = f"{LONG},2,1,OAK_RN,RN,11.00,N"
    world.load(archive(csv(PRICE_HEADER, row), csv(PRICE_HEADER, row)))
    world.load(csv(PRICE_HEADER, row, row))
    assert stored("RTSPP") == {4: 11}
    [(_, _, message)] = world.refusal(csv(PRICE_HEADER, row, row.replace("11.00", "12.00")))
    assert "different value" in message


@pytest.mark.parametrize(
    ("header", "row", "determinant", "place"),
    [
        (DAM.removesuffix(",DSTFlag"), f"{LONG},2,OAK_RN,{{}}", "DASPP", (1, 2)),
        (SMNE, f"{LONG} 01:14:59,ALPHA_G1,{{}}", "RTMG", (4, 8)),
        (RETAIL, f"77,{LONG},01:00,{{}},Consumption", "CONSUMPTION", (4, 8)),
        ("timestamp,frequency_hz", f"{LONG} 01:00:00,{{}}", "FREQUENCY", (3600, 7200)),
    ],
    ids=["hourly", "meter", "retail", "samples"],
)
def test_with_no_flag_each_file_is_read_in_the_order_of_its_own_rows(
    world, header, row, determinant, place
):
    first, second = place
    once = csv(header, row.format(59))
    assert notes.REPEATED_HOUR in world.load(archive(once, once))
    assert stored(determinant) == {first: 59}
    assert "read as the second" in world.load(csv(header, row.format(60), row.format(61)))
    assert stored(determinant) == {first: 60, second: 61}


def test_a_blank_flag_does_not_unsettle_the_rows_that_have_one(world):
    world.load(
        csv(LMP, f"{LONG} 01:05:00,Y,B,2", f"{LONG} 01:05:00,N,B,1", f"{LONG} 01:55:00,Y,B,3")
        + csv(f"{LONG} 01:57:00,,OTHER,9")
    )
    day = day_of("RTLMP", "B")
    assert [f"{at:%H:%M}" for at in day.starts] == ["06:05", "07:05", "07:55"]
    assert day.values == [1, 2, 3]


def test_a_flag_places_a_meter_reading(world):
    world.load(
        csv(f"{SMNE},DSTFlag", f"{LONG} 01:14:59,ALPHA_G1,2,Y", f"{LONG} 01:14:59,ALPHA_G1,1,N")
    )
    assert stored("RTMG") == {4: 1, 8: 2}


@pytest.mark.parametrize(
    "hours",
    [
        [(2, "N"), (2, "Y"), (3, "N"), (24, "N")],
        [(2, "N"), (3, "Y"), (3, "N"), (24, "N")],
        [(2, "N"), (3, "N"), (4, "N"), (25, "N")],
        [(2, "N"), (3, "Y"), (4, "N"), (25, "N")],
        [(2, ""), (2, "Y"), (3, ""), (24, "")],
    ],
)
def test_each_way_to_name_the_long_days_hours(world, hours):
    rows = [f"{LONG},{hour},OAK_RN,{price},{flag}" for price, (hour, flag) in enumerate(hours)]
    world.load(csv(DAM, *rows))
    assert stored("DASPP") == {1: 0, 2: 1, 3: 2, 24: 3}


@pytest.mark.parametrize(
    ("hours", "expected", "note"),
    [
        ([1, 3, 4], {0: 1, 1: 3, 2: 4}, "read as its second hour"),
        ([1, 2, 3, 4], {0: 1, 1: 2, 2: 4}, "Left out, as rows for hour ending 3"),
    ],
)
def test_hour_ending_3_of_the_short_day(world, hours, expected, note):
    assert note in world.load(csv(DAM, *(f"{SHORT},{hour},OAK_RN,{hour},N" for hour in hours)))
    assert stored("DASPP") == expected


def test_a_qses_own_quantity_for_the_skipped_hour_is_a_mistake(world):
    rows = [f"DAEP,QALPHA,LZ_NORTH,2023-03-12,{hour},,N,5" for hour in (2, 3)]
    [(row, _, message)] = world.refusal(csv(QUANTITY_HEADER, *rows))
    assert (row, message) == (3, "Operating Day 2023-03-12 has no hour ending 3.")


def test_a_skipped_time_moves_an_hour_later_unless_a_row_is_already_there(world):
    times = {"02:00:15": 1, "02:05:15": 2, "03:05:15": 3}
    message = world.load(csv(LMP, *(f"{SHORT} {at},N,B,{lmp}" for at, lmp in times.items())))
    assert runs() == {"08:00Z": 1, "08:05Z": 3}
    assert f"{notes.SKIPPED_HOUR} (2 rows)." in message

    times = {"02:14:59": 1, "02:29:59": 2, "03:29:59": 3}
    world.load(csv(SMNE, *(f"{SHORT} {at},ALPHA_G1,{mwh}" for at, mwh in times.items())))
    assert stored("RTMG") == {8: 1, 9: 3}

    times = {"02:00": 1, "02:15": 2, "03:15": 3}
    world.load(csv(RETAIL, *(f"77,{SHORT},{at},{kwh},Consumption" for at, kwh in times.items())))
    assert stored("CONSUMPTION") == {8: 1, 9: 3}

    times = {"02:00:00": 1, "02:00:04": 2, "03:00:04": 3}
    world.load(csv(TELEMETRY, *(f"{SHORT} {at},ALPHA_G1,{mw},ON,9,0" for at, mw in times.items())))
    samples = unpack(TelemetryDay.objects.get(point="net_mw").packed)
    assert samples[7200:7205].tolist() == [1_000_000, GAP, GAP, GAP, 3_000_000]


@pytest.mark.parametrize(
    ("header", "row", "times", "determinant"),
    [
        (SMNE, f"{LONG} {{}},ALPHA_G1,{{}}", ("00:59:59", "01:14:59"), "RTMG"),
        (RETAIL, f"77,{LONG},{{}},{{}},Consumption", ("00:45", "01:00"), "CONSUMPTION"),
    ],
    ids=["meter", "retail"],
)
def test_rows_that_are_pasted_twice_invent_no_second_hour(world, header, row, times, determinant):
    before, within = times
    rows = [row.format(before, 1), row.format(within, 2)]
    assert COPIES in world.load(csv(header, *rows, *rows))
    assert stored(determinant) == {3: 1, 4: 2}
    rows.append(row.format(within, 2))
    world.load(csv(header, *rows, *rows))
    assert stored(determinant) == {3: 1, 4: 2, 8: 2}


def unflagged_lmps(times):
    rows = [f"{LONG} {at},B,{lmp}" for at, lmp in times]
    return csv("SCEDTimestamp,ElectricalBus,LMP", *rows)


RUNS = [("00:55:10", 0), ("01:00:11", 1), ("01:40:11", 2), ("01:00:12", 3), ("01:40:12", 4)]


def test_runs_that_are_pasted_twice_are_stored_once(world):
    world.load(unflagged_lmps(RUNS * 2))
    assert day_of("RTLMP").values == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("times", [RUNS, [*RUNS[:3], ("02:00:10", 5)]], ids=["both", "one pass"])
def test_unflagged_runs_that_come_newest_first_are_refused(world, times):
    [(_, _, message)] = world.refusal(unflagged_lmps(times[::-1]))
    assert "not in time order" in message


def test_a_flag_that_disagrees_with_the_time_is_noted(world):
    rows = ["2023-11-05T01:00:15-05:00,Y,B,1", "2023-11-05T01:05:15-06:00,N,B,2"]
    agreeing = ["2023-11-05T01:10:15-06:00,Y,B,3", f"{LONG} 03:00:15,N,B,4"]
    assert f"{FLAG_IGNORED} (2 rows)." in world.load(csv(LMP, *rows, *agreeing))
    assert runs() == {"06:00Z": 1, "07:05Z": 2, "07:10Z": 3, "09:00Z": 4}
    assert FLAG_IGNORED in world.load(csv(f"{SMNE},DSTFlag", "06/03/2023 01:14:59,ALPHA_G1,2,Y"))


def test_meter_readings_in_utc(world):
    header = SMNE.replace("Interval Time", "Interval Time (UTC)")
    world.load(csv(header, f"{LONG} 07:14:59,ALPHA_G1,2", f"{LONG} 06:14:59,ALPHA_G1,1"))
    assert stored("RTMG") == {4: 1, 8: 2}
