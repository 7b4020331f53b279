"""The queue and the room calendar. The fleet gives 1,025 MW, and it is 2027-02-01 09:00."""

import csv

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.outages.test_outlook import native_load
from tests.outages.test_planning import forecast
from tests.outages.test_requests import path
from tests.outages.test_rules import line_outage, set_rule
from tests.settlement.drawn import resources
from tests.world import ELEMENT, central, errors

QUEUE = "/outages/queue/"


def listed(world, query=""):
    return [each["id"] for each in world.api("coordinator").rows(f"outage-queue/?{query}")]


def ticks(*outages):
    return [f"{each['id']}:{each['version']}" for each in outages]


def test_a_row_has_the_same_figures_on_the_page_in_the_export_and_over_rest(world, clock):
    forecast(world, {"2027-02-06": 800}, days=9)
    set_rule(world, "REQUIRED_RESERVE_MW", "100")
    other = world.outage("2027-02-06T00:00", 3, type="maintenance_2", available_mw="190")
    outage = world.outage("2027-02-05T06:00", available_mw="45")
    [row] = world.api("coordinator").rows("outage-queue/")
    assert (row["company"], row["zone"], row["mw_out"]) == ("ALPHA", "North", "155")
    assert (row["assessment"]["lowest_margin_mw"], row["assessment"]["hours_short"]) == ("70", 24)
    assert row["conflicts"] == [{"id": other["id"], "equipment": "ALPHA_G1"}]
    assert (row["due_at"], row["is_overdue"]) == (outage["answer_due_at"], False)
    browser = world.browser("coordinator")
    for words in (">70<", "Under reserve", "1 conflict", "1 day left"):
        assert words in browser.get(QUEUE).text
    export = browser.get(f"{QUEUE}?export=csv").getvalue().decode("utf-8-sig")
    [line] = csv.DictReader(export.splitlines())
    figures = [float(line[name]) for name in ("MW left", "MW out", "Lowest margin, MW")]
    assert figures == [45, 155, 70]
    assert "Required reserve" in browser.get(f"/{path(outage)}").text
    clock.move_to(central("2027-02-02T21:00"))
    assert "3 hours overdue" in browser.get(QUEUE).text


def test_second_looks_and_elements_are_queued_and_filtered(world):
    world.load(resources(NEAR_G1={"station": "BETA"}))
    world.api("tsp").create("transmission-elements/", ELEMENT | {"forecast_zone": "West"})
    doubted = world.outage("2027-02-12T06:00")["id"]
    forced = world.outage("2027-02-01T06:00", 400, type="forced")["id"]
    near = world.outage("2027-02-20T06:00", resource="NEAR_G1")["id"]
    line = line_outage(world, "2027-02-20T06:00").json()["id"]
    rival = world.outage("2027-02-02T06:00", resource="RIVAL_G1", by="rival")["id"]
    rows = world.api("coordinator").rows("outage-queue/")
    assert [(each["id"], each["needs"], each["causes"]) for each in rows] == [
        (rival, "request", []),
        (doubted, "second_look", [forced]),
        (line, "request", []),
    ]
    assert [each["id"] for each in rows[2]["conflicts"]] == [near]
    assert {each["assessment"]["lowest_margin_mw"] for each in rows} == {None}
    assert world.browser("coordinator").get(QUEUE).text.count("No Demand known") == 3
    for query, expected in {
        "needs=second_look": [doubted],
        "needs=request": [rival, line],
        "zone=West": [line],
        "zone=Houston": [rival],
        "company=twire": [line],
        "company=ALPHA": [doubted],
        "due=overdue": [rival],
    }.items():
        assert listed(world, query) == expected, query


def test_requests_that_pass_alone_fall_short_together(world):
    forecast(world, days=9)
    first = world.outage("2027-02-05T06:00")
    derate = world.outage("2027-02-05T06:00", available_mw="100")
    second = world.outage("2027-02-06T06:00", resource="ALPHA_R1")
    api = world.api("coordinator")
    assert {each["assessment"]["hours_short"] for each in api.rows("outage-queue/")} == {0}
    numbers = [each["id"] for each in (first, derate, second)]
    joint = api.post("outage-queue/together/", {"outages": numbers}).json()
    assert (joint["most_taken_mw"], joint["assessment"]["lowest_margin_mw"]) == ("500", "-75")
    assert joint["assessment"]["hours_short"] == 24
    page = world.browser("coordinator").get(f"{QUEUE}together/", {"chosen": ticks(first, second)})
    assert "-75 MW with these 2 Outages, and 425 MW without them" in page.text
    assert (
        "not in the queue"
        in errors(api.post("outage-queue/together/", {"outages": [0x7FFFFFF]}))["outages"]
    )


def test_an_assignment_tells_its_coordinator_and_not_the_requester(world):
    world.add_user("colleague", "ERCOT", "coordinator")
    colleague = world.users["colleague"]
    first, second = (world.outage("2027-02-05T06:00") for _ in range(2))
    api = world.api("coordinator")
    body = {"outages": [first["id"]], "coordinator": colleague.pk}
    for _ in range(2):
        assert api.post("outage-queue/assign/", body).status_code == 200
    assert world.notices("colleague").count(f"Assigned to you: Outage {first['id']}: ALPHA_G1") == 1
    assert world.api("entity").read(path(first))["version"] == first["version"]
    assert "Colleague" not in world.browser("entity").get(f"/{path(first)}").text
    browser = world.browser("coordinator")
    assert "Assigned to Colleague" in browser.get(f"/{path(first)}").text
    mine = {"chosen": ticks(second), "assign": "", "coordinator": world.users["coordinator"].pk}
    assert browser.post(f"{QUEUE}?zone=North", mine).url == f"{QUEUE}?zone=North"
    assert listed(world, "assigned=me") == [second["id"]]
    assert listed(world, f"assigned={colleague.pk}") == [first["id"]]
    outsider = body | {"coordinator": world.users["entity"].pk}
    assert "coordinator" in errors(api.post("outage-queue/assign/", outsider))
    colleague.update({"is_active": False}, actor=world.system, now=central("2027-02-01T09:00"))
    assert listed(world, "assigned=nobody") == [first["id"]]
    api.step(path(first), "approve")
    assert api.post("outage-queue/assign/", body | {"coordinator": None}).status_code == 409


def test_a_saved_view_is_its_owners_and_sets_the_next_request(world):
    world.add_user("colleague", "ERCOT", "coordinator")
    first, second, third = (world.outage(f"2027-02-0{n}T06:00") for n in (5, 6, 7))
    world.outage("2027-02-06T06:00", resource="ALPHA_W1")
    browser = world.browser("coordinator")
    address = browser.post(f"{QUEUE}views/?sort=-id&zone=North&page=2", {"name": "North"}).url
    assert address == f"{QUEUE}?zone=North&sort=-id"
    assert "Delete this view" in browser.get(address).text
    assert browser.get(f"{QUEUE}next/").url == f"/{path(third)}"
    for decided, then in (
        (second, f"/{path(first)}"),
        (first, f"/{path(third)}"),
        (third, address),
    ):
        assert browser.post(f"/{path(decided)}approve/", {"version": 1, "next": ""}).url == then
    api = world.api("coordinator")
    [view] = api.rows("outage-queue-views/")
    assert world.api("colleague").delete(f"outage-queue-views/{view['id']}/").status_code == 404
    for query in ("zone=Mars", "colour=red"):
        assert "query" in errors(api.post("outage-queue-views/", {"name": "A", "query": query}))
    browser.post(f"{QUEUE}views/", {"delete": view["id"]})
    assert api.rows("outage-queue-views/") == []


def test_the_queue_makes_the_same_queries_whatever_its_rows(world):
    def add_one_of_each(day):
        world.outage(f"2027-02-0{day}T06:00")
        line_outage(world, f"2027-03-0{day}T06:00")
        changed = world.outage(f"2027-05-0{day}T06:00", resource="ALPHA_W1")
        entity.change(path(changed), planned_start="2027-02-05T06:00", nature_of_work="TL")

    def queries():
        counts = []
        for client, url in ((browser, QUEUE), (browser, QUEUE), (api, "outage-queue/")):
            with CaptureQueriesContext(connection) as made:
                assert "LINE_1" in client.get(url).text
            counts.append(len(made))
        return counts[1:]  # The first may also build what is kept between requests.

    world.api("tsp").create("transmission-elements/", ELEMENT)
    entity = world.api("entity")
    api = world.api("coordinator")
    api.get("outage-queue/")
    browser = world.browser("coordinator")
    add_one_of_each(4)
    few = queries()
    for day in (5, 6, 7):
        add_one_of_each(day)
    assert len(listed(world)) == 12
    assert queries() == few
    assert max(few) <= 13


def test_a_kept_row_follows_every_change_that_bears_on_it(world):
    def lowest():
        [row] = world.api("coordinator").rows("outage-queue/")
        return row["assessment"]["lowest_margin_mw"]

    forecast(world, days=9)
    asked = world.outage("2027-02-05T06:00")
    assert lowest() == "225"
    other = world.outage("2027-02-06T06:00", 2, type="maintenance_2", available_mw="0")
    world.api("entity").change(path(asked), available_mw="50")
    assert lowest() == "225"  # The other takes the whole unit for two of its hours.
    world.api("entity").step(path(other), "cancel")
    assert lowest() == "275"
    forecast(world, {"2027-02-06": 700}, days=9)
    assert lowest() == "175"


def test_the_calendar_gives_each_days_room_and_names_no_outage(world):
    native_load(world, {"2026-03-05": 400})
    set_rule(world, "REQUIRED_RESERVE_MW", "100")
    world.outage("2027-03-02T23:00", 1, resource="ALPHA_R1", type="planned")
    world.api("coordinator").step(path(world.api("entity").rows("outages/")[0]), "approve")
    world.outage("2027-03-03T06:00", 4, resource="RIVAL_G1", by="rival")
    world.outage("2027-03-03T06:00", 4, available_mw="175")
    set_rule(world, "NPRR1108", "1")
    set_rule(world, "PLANNED_OUTAGE_LIMIT_MW", "350", "2027-03-04")
    days = {each["day"]: each for each in world.api("entity").rows("outage-room/?page_size=400")}
    assert (min(days), max(days)) == ("2027-02-01", "2028-02-29")
    march = [days[f"2027-03-{n:02}"] for n in (1, 2, 3, 4, 13)]
    assert [(each["room_mw"], each["status"]) for each in march] == [
        ("525", "open"),
        ("225", "tight"),
        ("0", "full"),
        ("350", "open"),
        (None, "unknown"),
    ]
    page = world.browser("rival").get("/outages/calendar/?size_mw=200").text
    assert "Tue Mar 2: Open. The lowest margin is estimated at 325 MW" in page
    assert "ALPHA_" not in page
    assert "size_mw" in errors(world.api("rival").get("outage-room/?size_mw=-1"))
