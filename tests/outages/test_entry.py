"""Entering an Outage by form, file and API. The clock stands at 09:00 on Monday 2027-02-01."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from outages.models import NatureOfWork, Outage
from registry.models import Resource
from tests.outages.test_requests import FAR, NEAR, path
from tests.world import central, outage_body

NO_WINDOW = {
    "resource": "ALPHA_G1",
    "type": "planned",
    "planned_start": FAR,
    "planned_end": "2027-03-03T06:00",
    "available_mw": "0",
    "nature_of_work": "OV",
    "primary_phone": "512-555-0100",
    "alternate_phone": "512-555-0101",
}


def as_file(*rows):
    lines = [["reference", *rows[0]], *(["", *row.values()] for row in rows)]
    return "\n".join(",".join(line) for line in lines)


def typed(form):
    """What a browser would send for the form as it opens."""
    values = {field.name: field.value() for field in form}
    return {name: value for name, value in values.items() if value is not None}


def fields_warned(outage):
    return [each["field"] for each in outage["warnings"]]


@pytest.mark.parametrize("way", ["form", "file", "api"])
def test_a_blank_window_stays_blank_and_moves_with_the_outage(world, way):
    if way == "form":
        world.browser("entity").post(
            "/outages/new/", NO_WINDOW | {"resource": Resource.objects.get(code="ALPHA_G1").pk}
        )
    elif way == "file":
        world.load(as_file(NO_WINDOW), by="entity")
    else:
        world.api("entity").create("outages/", NO_WINDOW)
    outage = Outage.objects.get()
    assert (outage.status, outage.earliest_start, outage.latest_end) == ("accepted", None, None)
    moved = (
        world.api("entity").change(f"outages/{outage.pk}/", planned_end="2027-03-09T06:00").json()
    )
    assert (moved["planned_end"][:10], moved["latest_end"]) == ("2027-03-09", None)


def test_a_window_that_was_stored_as_the_planned_times_does_not_block_a_move(world):
    url = f"/{path(world.outage(FAR))}change/"
    page = world.browser("entity")
    later = {"version": 1, "planned_start": "2027-04-01T06:00", "planned_end": "2027-04-03T06:00"}
    sent = typed(page.get(url).context["form"]) | later
    assert page.post(url, sent).status_code == 302
    assert Outage.objects.get().window == (central("2027-04-01T06:00"), central("2027-04-03T06:00"))


def test_plan_entries_with_no_reference_are_not_doubled(world, clock):
    def send(*entries):
        reply = world.api("entity").create("outage-plans/", {"outages": list(entries)})
        return [each["result"] for each in reply["outages"]]

    derate = NO_WINDOW | {"available_mw": "100", "planned_end": "2027-03-09T06:00"}
    assert send(NO_WINDOW, derate) == ["added", "added"]
    assert send(derate, outage_body(FAR)) == ["unchanged", "unchanged"]
    assert send(derate | {"available_mw": "120"}, NO_WINDOW) == ["changed", "unchanged"]
    clock.move_to(central("2027-03-01T09:00"))
    world.api("entity").step(f"outages/{Outage.objects.get(available_mw=0).pk}/", "start")
    assert "0 new, 0 changed, 1 unchanged" in world.load(as_file(NO_WINDOW), by="qse")
    assert Outage.objects.count() == 2


def test_a_loaded_plan_shows_each_rows_decision(world):
    near = NO_WINDOW | {"planned_start": NEAR, "planned_end": "2072-02-06T06:00"}
    upload = world.upload(as_file(NO_WINDOW, near | {"resource": "ALPHA_W1"}), by="entity")
    [table] = world.api("entity").read(f"uploads/{upload.pk}/")["tables"]
    rows = [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]
    assert [(row["Row"], row["Decision"], row["Why"].split(":")[0]) for row in rows] == [
        ("2", "Accepted", "3.1.6(1)"),
        ("3", "Waiting for ERCOT", "3.1.6(2)(b)"),
    ]
    assert "2072" in rows[1]["Warnings"]
    assert "Waiting for ERCOT" in world.browser("entity").get(upload.get_absolute_url()).text


def test_an_outage_that_ends_in_2072_warns_its_sender_and_its_reviewer(world):
    body = NO_WINDOW | {"planned_start": NEAR, "planned_end": "2072-02-06T06:00"}
    api = world.api("entity")
    assert fields_warned(api.post("outages/check/", body).json()) == ["planned_end"]
    outage = api.create("outages/", body)
    for url in (f"/{path(outage)}", f"/{path(outage)}approve/", "/outages/queue/"):
        assert "Check the year" in world.browser("coordinator").get(url).text
    assert api.change(path(outage), planned_end="2027-02-06T06:00").json()["warnings"] == []


def test_a_twin_of_an_open_outage_gets_a_warning(world):
    first = world.outage(FAR)
    assert first["warnings"] == []
    [warning] = world.outage(FAR, by="qse")["warnings"]
    assert f"Outage {first['id']} " in warning["message"]
    assert "same start" in world.outage(FAR, available_mw="100")["warnings"][0]["message"]
    assert world.outage("2027-03-02T06:00", 2, available_mw="50")["warnings"] == []
    assert world.outage("2027-03-03T06:00")["warnings"] == []


def test_a_trip_is_entered_with_the_defaults(world):
    page = world.browser("rival")
    page.post("/outages/trip/", typed(page.get("/outages/trip/").context["form"]))
    outage = Outage.objects.get()
    assert (outage.equipment, outage.type, outage.status) == ("RIVAL_G1", "forced", "active")
    assert (outage.actual_start, outage.planned_end) == (
        central("2027-02-01T09:00"),
        central("2027-02-02T09:00"),
    )
    assert (outage.nature_of_work.name, outage.available_mw) == ("Unit trip", 0)


def test_a_rejected_outage_is_copied_and_an_open_one_rescheduled(world):
    first = world.outage(NEAR, reference="A", description="Boiler wash")
    world.api("coordinator").step(path(first), "reject", reason="Reserves are short.")
    assert world.api("entity").step(path(first), "reschedule", planned_start=FAR).status_code == 409
    page = world.browser("entity")
    url = f"/outages/new/?copy={first['id']}"
    page.post(url, typed(page.get(url).context["form"]) | {"latest_end": "2027-02-08T06:00"})
    copy = Outage.objects.get(status="received")
    assert (copy.description, copy.reference) == ("Boiler wash", "")
    moved = (
        world.api("entity")
        .step(f"outages/{copy.pk}/", "reschedule", planned_start="2027-03-13T06:00")
        .json()
    )
    # The clocks change in between.
    assert (moved["status"], moved["planned_end"], moved["latest_end"]) == (
        "accepted",
        "2027-03-15T06:00:00-05:00",
        "2027-03-16T06:00:00-05:00",
    )
    assert "Boiler wash" not in world.browser("rival").get(url).text


def test_both_sides_attach_files_and_nobody_else_sees_them(world):
    outage = world.outage(NEAR)
    for who, reply in (("entity", 201), ("coordinator", 201), ("tsp", 403), ("rival", 404)):
        file = SimpleUploadedFile("scope.txt", b"The scope of work")
        body = {"record_type": "outage", "record_id": outage["id"], "file": file}
        assert world.api(who).post("attachments/", body, format="multipart").status_code == reply
    assert "scope.txt</a>" in world.browser("qse").get(f"/{path(outage)}").text
    assert world.api("rival").rows("attachments/") == []


def test_a_refused_bulk_decision_keeps_its_ticks(world):
    ticked, _ = (world.outage(NEAR)["id"] for _ in range(2))
    sent = {"chosen": [f"{ticked}:1"], "decision": "reject"}
    page = world.browser("coordinator").post("/outages/queue/", sent)
    assert page.status_code == 400
    assert page.text.count(" checked>") == 1
    assert f'aria-label="Select Outage {ticked}: ALPHA_G1" checked>' in page.text


def test_the_list_opens_on_what_is_current_and_home_gives_mw_and_time_left(world):
    done = world.outage("2027-02-01T01:00", type="forced")
    world.api("entity").step(path(done), "complete")
    coming = world.outage(FAR)
    out = world.outage("2027-02-01T08:00", 30, type="forced", available_mw="120")
    page = world.browser("entity")
    listed = [row.record.pk for row in page.get("/outages/").context["table"].rows]
    assert listed == [out["id"], coming["id"]]
    cards = {each.title: each.items for each in page.get("/").context["panels"]}
    cards |= {each.title: each.items for each in page.get("/").context["urgent"]}
    assert cards["Out now"][0].detail.startswith("Forced, 80 MW out. Due back in 1 day 5 hours,")
    assert cards["Next Outages"][0].detail.startswith("Planned, 200 MW out. Starts in 27 days,")


def test_a_nature_of_work_has_a_history(world):
    staff = world.api("coordinator")
    staff.create("natures-of-work/", {"code": "wx", "name": "Severe weather"})
    names = {each["name"] for each in staff.rows("natures-of-work/")}
    assert names >= {"Unit trip", "Electrical fault", "Controls", "Inverter", "Severe weather"}
    latest = NatureOfWork.objects.get(code="WX").versions.latest("pgh_id")
    assert (latest.name, latest.changed_by) == ("Severe weather", world.users["coordinator"])
