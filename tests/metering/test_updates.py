"""Several versions of one interval, in whatever files they come."""

import json
from itertools import permutations

import pytest
from django.db import transaction

from metering.models import ProposedDay, SeriesDay
from metering.packing.codec import unpack
from operations.models import TelemetryDay
from tests.metering.files import (
    COP,
    LMP,
    RETAIL,
    SCED,
    SMNE,
    TELEMETRY,
    archive,
    csv,
    everything,
    stored,
)
from tests.settlement.drawn import resources
from tests.world import PLAIN_DAY, PRICE_HEADER, prices

UPDATES = f"{COP},Cancel Flag,Update Time"


def update(hsl, day_of_may, name="ALPHA_G1", status="ON", cancel="N", day="06/03/2023", hour=1):
    return f"{day},{name},{hour}:00,{status},{hsl},0,{cancel},05/{day_of_may}/2023 09:00:00"


def packagings(header, rows):
    """The rows as one file, as one archive and as a file each."""
    files = [csv(header, row) for row in rows]
    return [[csv(header, *rows)], [archive(*files)], files]


def results(world, uploads, read):
    with transaction.atomic():
        for upload in uploads:
            world.load(upload)
        found = read()
        transaction.set_rollback(True)
    return found


@pytest.mark.parametrize(
    ("header", "row", "determinant", "field"),
    [
        (UPDATES, "06/03/2023,ALPHA_G1,1:00,ON,{},0,N,{}", "COP", "hsl"),
        (
            "deliveryDate,hourEnding,systemTotal,postedDatetime",
            "2023-06-03,1:00,{},{}",
            "LOAD_FORECAST",
            "system",
        ),
        (
            f"{RETAIL},REVISION_DATE",
            "77,06/03/2023,00:00,{},Consumption,{}",
            "CONSUMPTION",
            "value",
        ),
        (f"{LMP},Publish Time", "06/03/2023 00:00:15,N,B,{},{}", "RTLMP", "value"),
    ],
    ids=["COP", "forecast", "retail", "LMP"],
)
def test_the_latest_update_holds_in_any_order_and_packaging(world, header, row, determinant, field):
    versions = {150: "05/28/2023 09:00:00", 180: "06/02/2023 09:00:00", 120: "05/30/2023 09:00:00"}
    rows = [row.format(value, at) for value, at in versions.items()]
    for ordered in (rows, rows[::-1]):
        for uploads in packagings(header, ordered):
            assert results(world, uploads, lambda: stored(determinant, field=field)) == {0: 180}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (PRICE_HEADER, "06/03/2023,1,1,OAK_RN,RN,{},N"),
        (LMP, "06/03/2023 00:00:15,N,B,{}"),
        (SCED, "06/03/2023 00:00:15,N,ALPHA_G1,200,ON,{},49"),
        (SMNE, "06/03/2023 00:14:59,ALPHA_G1,{}"),
    ],
    ids=["prices", "LMP", "SCED", "meter"],
)
def test_a_later_member_replaces_an_earlier_one_in_one_version(world, header, row):
    message = world.load(archive(csv(header, row.format(1)), csv(header, row.format(2))))
    assert SeriesDay.objects.get().values[0] == 2
    assert "Replaced by a later version of the same interval (1 row)." in message
    clash = csv(header, row.format(3), row.format(4))
    [(line, _, problem)] = world.refusal(archive(clash, csv(header, row.format(5))))
    assert (line, problem) == (3, "Row 2 gives a different value for the same interval.")


def test_a_later_member_replaces_a_telemetry_sample(world):
    row = "2023-06-03T00:00:00,ALPHA_G1,{},ON,9,0"
    world.load(archive(csv(TELEMETRY, row.format(1)), csv(TELEMETRY, row.format(2))))
    assert unpack(TelemetryDay.objects.get(point="net_mw").packed)[0] == 2_000_000


def test_a_blank_in_a_later_version_keeps_the_earlier_value(world):
    rows = [f"{update(150, 28)},7", f"{update(180, 29)},"]
    found = [results(world, each, everything) for each in packagings(f"{UPDATES},ECRS", rows)]
    assert found[0] == found[1] == found[2]
    [(_, columns)] = found[0].values()
    assert (columns["hsl"][0], columns["ecrs"][0]) == (180, 7)


def test_a_canceled_version_is_left_out(world):
    message = world.load(csv(UPDATES, update(150, 28), update("", 29, status="", cancel="Y")))
    assert stored("COP", field="hsl") == {0: 150}
    assert "Left out, as canceled (1 row)." in message


def test_the_submit_time_and_then_the_row_breaks_a_tie(world):
    header = f"{UPDATES},Submit Time"
    late = f"{update(180, 28)},05/28/2023 08:00:00"
    assert "same update time" not in world.load(
        csv(header, late, f"{update(150, 28)},05/27/2023 08:00:00")
    )
    assert stored("COP", field="hsl") == {0: 180}
    assert "same update time" in world.load(csv(header, late, late.replace("180", "170")))
    assert stored("COP", field="hsl") == {0: 170}


def test_two_versions_of_the_long_days_second_hour_are_not_its_two_passes(world):
    hour = {"day": "11/05/2023", "hour": 2}
    world.load(csv(UPDATES, update(150, 28, **hour), update(180, 29, **hour)))
    assert stored("COP", field="hsl") == {1: 180}
    world.load(csv(UPDATES, update(1, 30, **hour), update(2, 30, **hour), update(3, 29, **hour)))
    assert stored("COP", field="hsl") == {1: 1, 2: 2}


def test_a_row_with_no_time_always_replaces(world):
    world.load(csv(UPDATES, update(180, 29)))
    assert "older than rows that were loaded" in world.load(csv(UPDATES, update(150, 28)))
    world.load(csv(COP, "06/03/2023,ALPHA_G1,1,ON,90,0"))
    assert stored("COP", field="hsl") == {0: 90}


def test_neither_a_dry_run_nor_a_participants_time_holds_back_ercots_rows(world):
    world.load(csv(UPDATES, update(170, 31)), dry_run=True)
    world.load(csv(UPDATES, update(180, 31)), by="qse")
    world.load(csv(UPDATES, update(150, 28)))
    assert stored("COP", field="hsl") == {0: 150}


def test_a_participants_updates_still_wait_for_review(world):
    world.load(prices(PLAIN_DAY, LZ=1))
    header = f"{SMNE},Update Time"
    rows = [f"06/15/2021 00:14:59,ALPHA_G1,{mwh},06/{mwh}/2021 08:00" for mwh in (20, 18)]
    world.load(archive(csv(header, *rows), csv(header, rows[1])), by="qse")
    assert not SeriesDay.objects.filter(series__determinant="RTMG").exists()
    assert unpack(ProposedDay.objects.get().packed)[0] == 20_000_000


@pytest.fixture
def train(world):
    listed = [{"code": code, "units": "GT, ST", "lsl_mw": 1, "hsl_mw": 9} for code in "AB"]
    world.load(resources(TRAIN={"is_combined_cycle": "Y", "configurations": json.dumps(listed)}))


def test_the_configuration_that_was_last_put_on_line_speaks(world, train):
    for rows in permutations([update(9, 28, "A"), update(4, 29, "B")]):
        for uploads in packagings(UPDATES, rows):
            assert results(world, uploads, lambda: stored("COP", field="hsl")) == {0: 4}


@pytest.mark.parametrize(
    ("later", "hsl"), [("B,1,ON,4", 4), ("B,1,OFF,4", 9), ("TRAIN,1,OUT,0", 0)]
)
def test_an_archive_gives_a_train_what_its_members_would(world, train, later, hsl):
    rows = ["06/03/2023,A,1,ON,9,0", f"06/03/2023,{later},0"]
    for uploads in packagings(COP, rows)[1:]:
        assert results(world, uploads, lambda: stored("COP", field="hsl")) == {0: hsl}
