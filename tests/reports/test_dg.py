"""The clock stands at 2027-02-01, so the last quarter is 2026Q4."""

import io
from collections import Counter
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction
from django.test import Client
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from metering.models import SeriesDay
from registry.rules.threshold import new_threshold
from reports.models import MarketNotice, Posting
from tests.registry.test_classes import DG, approved
from tests.world import Api, central, errors

HEADER = "site,provider,load_zone,capacity_kw,fuel,in_service,out_of_service,meter"
SMT = "ESIID,USAGE_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,CONSUMPTION_SURPLUSGENERATION"
TRIGGERING = {"NORTH": {900: 5, 600: 6, 300: 10}, "WEST": {400: 19}}


def load_fleet(world, fleet, since="2026-01-01"):
    rows = [
        f"SECRET-{zone}-{kw}-{n},DPOLE,LZ_{zone},{kw},solar,{since},,"
        for zone, counts in fleet.items()
        for kw, count in counts.items()
        for n in range(count)
    ]
    return world.load("\n".join([HEADER, *rows]), by="dsp")


def figures(world, quarter="2026Q4"):
    return {
        row["load_zone"]: row
        for row in world.api("registrar").rows(f"reports/dg-quarter/?quarter={quarter}")
    }


def posted(api, kind):
    return api.read(f"postings/{api.rows(f'postings/?kind={kind}')[0]['id']}/")


@pytest.mark.parametrize(
    ("fleet", "proposed", "remark"),
    [
        (TRIGGERING, 399, "a threshold of 399 kW"),
        ({"NORTH": {40: 300}}, 50, "7 MW is out of reach in LZ_NORTH"),
        ({"NORTH": {1000: 10}}, None, "No Load Zone has more than 10 MW"),
        ({"NORTH": {1000: 10, "0.001": 1}}, 999, "over 10 MW in LZ_NORTH"),
        ({"NORTH": {1000: 7, "1000.001": 9}}, None, "No Load Zone has more than 10 MW"),
    ],
)
def test_the_threshold_examples(world, fleet, proposed, remark):
    load_fleet(world, fleet)
    assert figures(world)["LZ_NORTH"]["proposed_threshold_kw"] == proposed
    world.work()
    assert remark in " ".join(posted(Api(), "dg-quarter")["paragraphs"])


CAPACITIES = st.lists(st.tuples(st.integers(1, 12_000), st.integers(1, 25)), max_size=7)


@given(st.lists(CAPACITIES, min_size=1, max_size=3), st.integers(51, 1000))
def test_the_new_threshold_agrees_with_trying_every_kw(zones, present):
    sites = [
        [Decimal(tenths) / 10 for tenths, count in zone for _ in range(count)] for zone in zones
    ]

    def worst(threshold):
        return max(sum(kw for kw in zone if kw <= threshold) for zone in sites)

    fitting = (kw for kw in range(present, 49, -1) if worst(kw) <= 7000)
    expected = next(fitting, 50) if worst(present) > 10_000 else None
    assert (
        new_threshold({str(n): Counter(zone) for n, zone in enumerate(sites)}, present) == expected
    )


def test_only_unregistered_sites_in_service_on_the_last_day_count(world):
    rows = [
        "A,1,2026-12-31,,",
        "B,2,2027-01-01,,",
        "C,4,2026-01-01,2026-12-31,",
        "D,8,2026-01-01,2027-01-01,",
        "E,16,2026-01-01,,M5",
    ]
    lines = ["{},DPOLE,LZ_WEST,{},solar,{}".format(*row.split(",", 2)) for row in rows]
    world.load("\n".join([HEADER, *lines]))
    approved(world, **DG, effective_from="2026-12-01", meters=[{"meter": "m5", "type": "tdsp"}])
    assert (figures(world)["LZ_WEST"]["sites"], figures(world)["LZ_WEST"]["unregistered_kw"]) == (
        2,
        "9",
    )


def test_meter_data_shows_sites_that_export_too_much_and_meters_of_no_site(world):
    sites = [
        f"S{n},DPOLE,LZ_WEST,{kw},solar,2026-01-01,,100{n}"
        for n, kw in enumerate([8, 8, 1000, 8, 1200])
    ]
    world.load("\n".join([HEADER, *sites]), by="dsp")
    readings = {"1000": "2", "1001": "2.001", "1002": "250.25", "1008": ".145", "1009": "0"}
    rows = [
        f"'{meter},11/12/2026,12:00,12:15,{kwh},Surplus Generation"
        for meter, kwh in readings.items()
    ]
    world.load("\n".join([SMT, *rows, "'1000,11/12/2026,12:00,12:15,99,Consumption"]), by="dsp")
    world.work()
    report = posted(world.api("dsp"), "dg-quarter-sites")
    owing, exceeding, strays = (table["rows"] for table in report["tables"])
    assert [row[0] for row in owing] == ["S4"]
    assert [(row[0], row[4], row[6]) for row in exceeding] == [
        ("S1", "8.004", "its capacity"),
        ("S2", "1001", "its capacity and the threshold"),
    ]
    assert strays == [["1008", "0.58", "2026-11-12T12:00:00-06:00"]]
    assert "for 3 of the 5 sites" in report["paragraphs"][0]
    assert world.api("entity").rows("postings/?kind=dg-quarter-sites") == []


def test_smart_meter_rows_land_in_their_place_on_clock_change_days(world):
    def rows(day, clocks):
        return [f"'1000,{day},{start},{end},{kwh},Consumption" for start, end, kwh in clocks]

    long_day = [
        ("01:00", "01:15", 4),
        ("01:45", "02:00", 7),
        ("02:00", "01:15", 8),
        ("01:15", "01:30", 5),
    ]
    long_day += [("01:15", "01:30", 9), ("02:00", "02:15", 12), ("23:45", "00:00", 99)]
    short_day = [("01:45", "02:00", 7), ("02:00", "02:15", ""), ("03:00", "03:15", 8)]
    world.load("\n".join([SMT, *rows("11/01/2026", long_day), *rows("03/08/2026", short_day)]))
    found = [{n: kwh for n, kwh in enumerate(day.values) if kwh} for day in SeriesDay.objects.all()]
    assert found == [{n: n for n in (4, 5, 7, 8, 9, 12, 99)}, {7: 7, 8: 8}]


def test_an_id_that_a_spreadsheet_has_rounded_is_refused(world):
    assert (
        "rounded" in world.refusal(f"{SMT}\n1.04437E+16,11/12/2026,12:00,12:15,1,Consumption")[0][2]
    )


def test_a_notice_lowers_the_threshold_in_nine_months_and_is_not_announced_twice(world, clock):
    load_fleet(world, TRIGGERING)
    world.work()
    world.work()
    assert Posting.objects.filter(kind="dg-quarter").count() == 1
    assert Api().rows("market-notices/") == []
    path = f"market-notices/{MarketNotice.objects.get().pk}/"
    registrar = world.api("registrar")
    assert registrar.step(path, "issue").json()["effective_from"] == "2027-11-01"
    assert len(posted(world.api("dsp"), "dg-must-register")["tables"][0]["rows"]) == 30
    assert "The DG threshold falls to 399 kW on 2027-11-01" in world.notices("dsp")
    assert registrar.step(path, "brief", day="2027-02-01").json()["tac_briefed_on"] == "2027-02-01"

    clock.move_to(central("2027-10-02T09:00"))  # Beat was away for three quarter ends.
    world.work()
    assert [each["period"] for each in Api().rows("postings/?kind=dg-quarter")] == [
        "2027Q3",
        "2027Q2",
        "2027Q1",
        "2026Q4",
    ]
    assert MarketNotice.objects.count() == 1
    assert [figures(world, q)["LZ_NORTH"]["threshold_kw"] for q in ("2027Q3", "2027Q4")] == [
        1000,
        399,
    ]
    assert figures(world, "2027Q4")["LZ_NORTH"]["unregistered_kw"] == "3000"


def test_the_public_report_names_no_customer_and_never_changes(world):
    load_fleet(world, TRIGGERING)
    world.work()
    first = Posting.objects.get(kind="dg-quarter")
    for url in (
        "/dg-threshold/",
        "/postings/",
        first.get_absolute_url(),
        f"{first.get_absolute_url()}?export=csv",
    ):
        page = Client().get(url)
        assert (page.status_code, b"SECRET" in page.getvalue()) == (200, False)
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(Api().get(f"postings/{first.pk}/xlsx/").content)
    )
    assert ["LZ_NORTH", 21, 11_100, "Yes", 0] in book.get_sheet_by_index(0).to_python()
    with pytest.raises(DatabaseError), transaction.atomic():
        Posting.objects.update(title="Changed")

    load_fleet(world, {"SOUTH": {5: 1}})
    world.api("registrar").create("reports/dg-quarter/", {"quarter": "2026Q4"})
    world.work()
    assert posted(Api(), "dg-quarter")["version"] == 2


def test_a_dsp_loads_only_its_own_sites_and_its_export_loads_again(world):
    load_fleet(world, {"WEST": {"7.5": 2}})
    exported = world.browser("dsp").get("/dg-sites/?export=csv").getvalue()
    assert "0 new, 0 changed, 2 unchanged" in world.load(exported, by="dsp")
    world.load(f"{HEADER}\nX,DOTHER,LZ_WEST,5,solar,2026-01-01,,77")
    assert (
        world.refusal(f"{HEADER}\nX,DOTHER,LZ_WEST,6,solar,2026-01-01,,", by="dsp")[0][1]
        == "provider"
    )
    assert (
        "not one of yours"
        in world.refusal(f"{SMT}\n77,11/12/2026,12:00,12:15,1,Consumption", by="dsp")[0][2]
    )


def schedule_threshold(world, kw, day):
    change = {"rule": "DG_THRESHOLD_KW", "value": kw, "effective_from": day, "reason": "NPRR 1."}
    return world.api("registrar").post("rule-changes/", change)


def test_the_rulebook_lowers_the_threshold_only_with_nine_months_of_public_notice(world):
    load_fleet(world, TRIGGERING)
    world.work()
    for day in ("2026-01-01", "2027-02-02", "2027-10-31"):
        assert (
            "2027-11-01 or later" in errors(schedule_threshold(world, 350, day))["effective_from"]
        )
    form = {"value": "350", "effective_from": "2026-01-01", "reason": "A"}
    page = world.browser("registrar").post(reverse("rule-schedule", args=["DG_THRESHOLD_KW"]), form)
    assert list(page.context["form"].errors) == ["effective_from"]
    assert Api().rows("market-notices/") == []

    assert schedule_threshold(world, 350, "2027-11-01").status_code == 201
    assert "from 1,000 kW to 350 kW" in posted(Api(), "market-notice")["paragraphs"][0]
    assert "The DG threshold falls to 350 kW on 2027-11-01" in world.notices("dsp")
    assert MarketNotice.objects.get(threshold_kw=399).status == "superseded"


def test_undoing_a_notice_is_announced_too_and_cannot_be_backdated(world, clock):
    load_fleet(world, TRIGGERING)
    schedule_threshold(world, 350, "2027-11-01")
    clock.move_to(central("2027-06-01T09:00"))
    assert "effective_from" in errors(schedule_threshold(world, 1000, "2027-06-01"))
    assert schedule_threshold(world, 1000, "2027-11-01").status_code == 201
    assert "The DG threshold rises to 1,000 kW on 2027-11-01" in world.notices("dsp")
    assert figures(world, "2027Q2")["LZ_NORTH"]["proposed_threshold_kw"] == 399
