"""The fleet is 200 + 300 MW of gas, 500 of coal and 100 of wind. The clock stands at 2027-02-01."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from outages.models import Outage
from tests.operations.samples import telemetry
from tests.outages.test_requests import FAR, path
from tests.outages.test_rules import add, set_rule
from tests.settlement.drawn import resources
from tests.world import Api, central, errors, outage_body, quantities

TODAY = date(2027, 2, 1)


def forecast(world, peaks=None, days=50):
    rows = [
        f"{day},{hour},{(peaks or {}).get(str(day), 600)}"
        for day in (TODAY + timedelta(n) for n in range(days))
        for hour in range(1, 25)
        if (day, hour) != (date(2027, 3, 14), 3)
    ]
    world.load("\n".join(["DeliveryDate,HourEnding,SystemTotal", *rows]), by="coordinator")


def cop(resource, day, hours, status, hsl):
    row = {"Delivery Date": day, "Resource Name": resource, "Status": status, "HSL": hsl, "LSL": 0}
    return [row | {"Hour Ending": f"{hour}:00"} for hour in hours]


def table(world, report, query="", number=0):
    found = world.api("viewer").read(f"reports/{report}/?{query}")["tables"][number]
    return [dict(zip(found["columns"], row, strict=True)) for row in found["rows"]]


def test_entries_left_out_are_listed_and_cancelled_only_on_request(world):
    api = world.api("entity")
    kept = outage_body(FAR, reference="a")
    dropped = outage_body("2027-04-01T06:00", reference="b")
    api.create("outage-plans/", {"outages": [kept, dropped]})
    for cancel, status in ((False, "accepted"), (True, "cancelled")):
        reply = api.create("outage-plans/", {"outages": [kept], "cancel_left_out": cancel})
        assert [(each["reference"], each["status"]) for each in reply["left_out"]] == [
            ("b", status)
        ]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_template_holds_the_plan_and_loads_again(world, kind):
    world.outage(FAR, reference="a", description="=cmd")
    world.outage(central("2027-11-07T01:30"))
    template = world.browser("entity").get(f"/outages/plan/?export={kind}").getvalue()
    assert "0 new, 0 changed, 2 unchanged" in world.load(template, by="entity")
    if kind == "csv":
        assert "2 changed" in world.load(template.replace(b",OV,", b",Tube leak,"), by="qse")
        assert world.refusal(template.replace(b"03-03 06", b"02-03 06", 1), by="entity")[0][:2] == (
            2,
            "planned_end",
        )


def test_only_modeled_resources_owe_a_plan_and_the_late_are_reminded(world, clock):
    def due():
        return {
            each["entity"]: (each["resources"], each["is_late"])
            for each in world.api("coordinator").rows("outage-plans/due/")
        }

    add(world, "isolated,gas,90,LZ_WEST")
    assert due() == {"ALPHA": (3, True), "RIVAL": (1, True)}
    world.browser("entity").post("/outages/plan/")
    for day, is_late, reminders in (
        ("02-23", False, 0),
        ("02-24", False, 1),
        ("03-01", False, 1),
        ("03-02", True, 2),
    ):
        clock.move_to(central(f"2027-{day}T09:00"))
        world.work()
        assert due()["ALPHA"][1] is is_late
        assert sum("12-month" in subject for subject in world.notices("entity")) == reminders


def test_the_check_gives_the_margin_and_the_nearest_windows_with_more_room(world):
    forecast(world, {"2027-03-01": 900, "2027-03-02": 850, "2027-02-28": 950})
    other = world.outage("2027-03-01T00:00", 24, available_mw="150")
    body = outage_body("2027-03-01T06:00", 6)
    checked = world.api("entity").post("outages/check/", body).json()
    assert (checked["status"], [each["id"] for each in checked["overlaps"]]) == (
        "accepted",
        [other["id"]],
    )
    # 1,000 MW of thermal and a quarter of the wind, less the 50 MW derate and 900 MW of Demand.
    assert (
        checked["margin"]["tightest"]["without_mw"],
        checked["margin"]["tightest"]["with_mw"],
    ) == ("75", "-75")
    windows = [
        (each["start"][5:10], each["lowest_margin_mw"]) for each in checked["margin"]["windows"]
    ]
    assert windows == [("03-02", "-25"), ("02-27", "225"), ("03-03", "225")]
    assert Outage.objects.count() == 1
    beyond = (
        world.api("entity").post("outages/check/", outage_body("2027-08-01T06:00")).json()["margin"]
    )
    assert (beyond["tightest"], "No load forecast" in beyond["summary"]) == (None, True)


def test_the_hours_where_the_cop_and_the_scheduler_disagree(world):
    world.outage("2027-02-03T02:00", 2, type="maintenance_2")
    world.outage(
        "2027-02-03T00:00", 2, type="maintenance_2", resource="ALPHA_W1", available_mw="40"
    )
    rows = cop("ALPHA_G1", "2027-02-03", [1, 2, 3], "ON", 200) + cop(
        "ALPHA_G1", "2027-02-03", [4, 5, 6], "OUT", 0
    )
    rows += cop("ALPHA_W1", "2027-02-03", [1], "ON", 40) + cop(
        "ALPHA_W1", "2027-02-03", [2], "ON", 41
    )
    world.api("qse").create("batches/", {"rows": rows})
    found = [
        (r["resource"], r["start"][11:13], r["end"][11:13], r["cop"], r["scheduler"])
        for r in world.api("entity").rows("cop-differences/")
    ]
    assert found == [
        ("ALPHA_W1", "01", "02", "ON, HSL 41 MW", "Derated to 40 MW"),
        ("ALPHA_G1", "02", "03", "ON", "Out"),
        ("ALPHA_G1", "04", "06", "OUT", "No Outage"),
    ]
    assert world.api("rival").rows("cop-differences/") == []
    assert "rows.0.Resource Name" in errors(world.api("rival").post("batches/", {"rows": rows[:1]}))


@pytest.mark.parametrize("is_revised", [True, False])
def test_the_adequacy_report_on_both_sides_of_its_grey_box(world, is_revised):
    set_rule(world, "NPRR1048", str(int(is_revised)))
    forecast(world, days=2)
    for day in ("2027-02-01", "2027-02-02"):
        rows = cop("ALPHA_G1", day, [12], "ON", 190) + cop("ALPHA_R1", day, [12], "OFFNS", 280)
        rows += cop("RIVAL_G1", day, [12], "OFF", 450) + cop("ALPHA_W1", day, [12], "ON", 60)
        world.api("coordinator").create("batches/", {"rows": rows})
    today, unplanned, *_, tomorrow = table(world, "adequacy", "start=2027-02-01T11:00&hours=25")
    assert (today["On-Line, MW"], unplanned["On-Line, MW"]) == ("250", None)
    assert today["Off-Line available, MW"] == ("450" if is_revised else "730")
    if is_revised:
        assert (today["Margin, MW"], tomorrow["Margin, MW"]) == ("100", "460")
        assert (
            table(world, "adequacy", "start=2027-02-01T11:00&hours=1", 1)[0]["On-Line North, MW"]
            == "190"
        )
    else:
        assert "Margin, MW" not in today


def test_off_line_capacity_counts_once_it_can_be_started(world, clock):
    set_rule(world, "NPRR1048", "1")
    world.load(resources(COLD_G1={"start_up_hours": "2.5"}))
    rows = cop("COLD_G1", "2027-02-02", range(1, 7), "OFF", 70)
    world.api("coordinator").create("batches/", {"rows": rows})
    for now, counted in (("01:30", [1, 0, 0, 0, 1, 1]), ("01:31", [1, 0, 0, 0, 0, 1])):
        clock.move_to(central(f"2027-02-02T{now}"))
        hours = table(world, "adequacy", "start=2027-02-02T00:00&hours=6")
        assert [row["Off-Line available, MW"] for row in hours] == [str(70 * n) for n in counted]
        least = Decimal(hours[1]["Available, MW"])
        assert [Decimal(row["Available, MW"]) - least for row in hours] == [70 * n for n in counted]


def test_capacity_that_is_on_line_against_its_cop(world):
    def uncommitted():
        rows = table(world, "adequacy", "hours=1", 3)
        return {row["Forecast Zone"]: row["On-Line, MW"] for row in rows}

    rows = cop("ALPHA_G1", TODAY.isoformat(), range(10, 25), "OFF", 190)
    rows += cop("ALPHA_R1", TODAY.isoformat(), range(10, 25), "EMR", 280)
    rows += cop("RIVAL_G1", TODAY.isoformat(), range(10, 24), "OUT", 0)
    rows += cop("RIVAL_G1", TODAY.isoformat(), [24], "ON", 450)
    world.api("coordinator").create("batches/", {"rows": rows})
    assert uncommitted()["All"] is None
    for code, status in (("ALPHA_G1", "ON"), ("ALPHA_R1", "SHUTDOWN"), ("RIVAL_G1", "ON")):
        world.load(telemetry(code, [9 * 3600 - 4], TODAY, status=status, hsl="180.5"))
    assert uncommitted() == {
        "North": "180.5",
        "South": "0",
        "West": "0",
        "Houston": "0",
        "All": "180.5",
    }


def test_each_dc_ties_net_schedule_by_interval(world):
    imports = [0] * 36 + [100, 30, 10, None] + [0] * 56
    world.load(quantities(TODAY, point="DC_E", RTDCIMP=imports))
    world.load(quantities(TODAY, "RIVAL", "DC_E", RTDCEXP=30))
    rows = table(world, "adequacy", "hours=1", 4)
    assert [(row["Interval start"][11:16], row["Net, MW"], row["Direction"]) for row in rows] == [
        ("09:00", "70", "Import"),
        ("09:30", "20", "Export"),
        ("09:45", None, "Lacks data"),
    ]


def test_an_opportunity_outage_counts_as_planned(world, clock):
    world.outage("2027-02-20T06:00", 48)
    clock.move_to(central("2027-02-19T06:00"))
    world.outage("2027-02-19T05:00", 2, type="forced")
    world.outage("2027-02-19T07:00", 10, type="opportunity")
    total = table(world, "outage-statistics", "month=2027-02")[-1]
    assert (total["Planned"], total["Planned, MWh"], total["Forced"]) == ("1", "2000", "1")


def test_beat_posts_the_hourly_and_monthly_reports_without_naming_a_resource(world, clock):
    api = world.api("entity")
    outage = path(world.outage("2027-02-20T06:00", 48))
    world.outage("2027-02-24T06:00", 10, resource="ALPHA_W1")
    for moment, step in (("2027-02-20T06:00", "start"), ("2027-02-21T18:00", "complete")):
        clock.move_to(central(moment))
        api.step(outage, step)
    clock.move_to(central("2027-03-01T00:05"))
    world.work()
    public = {each["kind"]: each["id"] for each in Api().rows("postings/")}
    assert set(public) == {"outage-capacity", "adequacy"}
    assert all("ALPHA" not in Api().get(f"postings/{number}/").text for number in public.values())
    [statistics] = world.api("rival").rows("postings/?kind=outage-statistics")
    rows = world.api("rival").read(f"postings/{statistics['id']}/")["tables"][0]["rows"]
    assert rows[-1] == ["All", "2", "1", "1", "0", "0", "0", "10600", "7200", "0"]


@pytest.mark.parametrize(
    "url", ["/outages/", "/outages/queue/", "/outages/timeline/", "/outages/timeline/?view=table"]
)
def test_a_list_makes_the_same_queries_however_long_it_is(world, url):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert "ALPHA_G1" in page.get(url).text
        return len(made)

    page = world.browser("coordinator")
    world.outage("2027-02-05T06:00")
    queries()  # The first also builds what is kept between requests.
    world.outage("2027-02-05T06:00", 4)  # The queue keeps its rows' figures until one changes.
    few = queries()
    world.api("entity").create(
        "outage-plans/", {"outages": [outage_body("2027-02-05T06:00", resource="ALPHA_R1")] * 20}
    )
    assert queries() == few
