"""What an XML message may ask: periods, groups, notes, repeats, several errors and compression."""

import base64
import gzip
from datetime import timedelta
from importlib import import_module
from xml.etree.ElementTree import fromstring

from django.db import connection

from outages.models import Outage
from tests.exchange.test_ews import (
    RESOURCE_OUTAGE,
    forced,
    found,
    message,
    recurrence,
    send,
    update,
)
from tests.world import ELEMENT, central, errors, outage_body

__all__ = ["send"]


def request(verb, **fields):
    given = "".join(f"<{tag}>{value}</{tag}>" for tag, value in fields.items())
    return message(verb, request=f"<Request>{given}</Request>")


def with_nonce(body, nonce="1"):
    replay = f"<Nonce>{nonce}</Nonce><Created>2016-09-09T14:00:10-05:00</Created>"
    return body.replace("</Noun>", f"</Noun><ReplayDetection>{replay}</ReplayDetection>")


def test_start_and_end_time_bound_the_planned_times(world, send):
    send(forced())  # From 08:00 on February 1 to 08:00 on February 3.
    world.outage("2027-03-01T06:00", resource="ALPHA_W1")
    world.outage("2027-06-01T06:00", resource="ALPHA_R1")
    for times, expected in (
        ({}, "G1 W1 R1"),
        ({"StartTime": "2027-02-01T08:00:00"}, "G1 W1 R1"),
        ({"StartTime": "2027-02-01T14:00:01Z"}, "W1 R1"),
        ({"EndTime": "2027-03-03T06:00:00"}, "G1 W1"),
        ({"EndTime": "2027-03-03T05:59:59"}, "G1"),
        ({"StartTime": "2027-03-01T00:00:00", "EndTime": "2027-04-01T00:00:00"}, "W1"),
    ):
        names = found(send(request("get", **times)), "equipmentName")
        assert names == [f"ALPHA_{each}" for each in expected.split()], times
    assert "StartTime: Give a time" in found(send(request("get", StartTime="May")), "Error")[0]
    backward = request("get", StartTime="2027-05-01T00:00", EndTime="2027-04-01T00:00")
    assert "EndTime" in found(send(backward), "Error")[0]


def test_a_tokens_client_gets_and_cancels_a_group_by_name_and_what_has_begun_stands(
    world, send, clock
):
    made = send(RESOURCE_OUTAGE.format(kind="PL", name="ALPHA_G1", schedule=recurrence(5, 6, 7)))
    mrids = found(made, "mRID")
    name = found(made, "groupId")[0]
    entitys = world.outage("2027-09-01T06:00", group=name)
    clock.move_to(central("2027-05-01T07:00"))
    send(update(mrids[0], "<Schedule><actualStart>2027-05-01T06:00</actualStart></Schedule>"))
    assert found(send(request("get", ID=name)), "mRID")[:3] == mrids
    assert "no group" in found(send(request("get", ID=name), "rival"), "Error")[0]
    cancel = request("cancel", ID=f"{mrids[0]}.{name}.WCD")
    assert "no Outage" in found(send(cancel, "rival"), "Error")[0]
    assert found(send(cancel), "state") == ["Active", "Cancl", "Cancl"]
    assert Outage.objects.get(pk=entitys["id"]).status == "accepted"


def test_the_same_nonce_and_message_are_carried_out_once(world, send, clock):
    create = with_nonce(message("create", forced()))
    [mrid] = found(send(create), "mRID")
    [other] = found(send(with_nonce(message("create", forced("ALPHA_W1")))), "mRID")
    clock.shift(timedelta(days=1))
    assert found(send(create), "mRID") == [mrid] != [other]
    assert Outage.objects.count() == 2
    assert found(send(create, "rival"), "mRID") == []

    def due_back(day):
        schedule = f"<Schedule><plannedEnd>2027-02-0{day}T08:00:00</plannedEnd></Schedule>"
        reply = send(with_nonce(message("change", update(mrid, schedule))))
        return found(reply, "plannedEnd")[0][:10], *found(reply, "versionId")

    assert [due_back(day) for day in (5, 5, 6, 5)] == [
        ("2027-02-05", "2"),
        ("2027-02-05", "2"),
        ("2027-02-06", "3"),
        ("2027-02-05", "4"),
    ]


def test_switch_states_are_stored_and_outlast_a_plan_and_the_form(world, shared, send):
    tsp = world.api("tsp")
    tsp.create("transmission-elements/", ELEMENT | {"code": "ABC_123"})
    sample = (shared / "ews/create-single-request.xml").read_text().replace("2016-08", "2027-08")
    assert "outageState" in found(send(sample.replace(">O<", ">X<"), "tsp"), "Error")[0]
    reply = send(sample, "tsp")
    assert (found(reply, "normalState"), found(reply, "outageState")) == (["C"], ["O"])
    [outage] = tsp.rows("outages/")
    assert (outage["normal_state"], outage["outage_state"]) == ("closed", "open")
    names = "element type planned_start planned_end earliest_start latest_end nature_of_work"
    names += " available_mw primary_phone alternate_phone description"
    plan = tsp.create("outage-plans/", {"outages": [{n: outage[n] for n in names.split()}]})
    assert [(each["result"], each["outage_state"]) for each in plan["outages"]] == [
        ("unchanged", "open")
    ]
    browser = world.browser("tsp")
    assert "State during the Outage" in browser.get(f"/outages/{outage['id']}/").text
    assert '<option value="open" selected>' in browser.get(f"/outages/{outage['id']}/change/").text
    on_a_unit = outage_body("2027-03-01T06:00", outage_state="open")
    assert "outage_state" in errors(world.api("qse").post("outages/", on_a_unit))


def test_a_changes_notes_are_kept_whole_and_returned(world, send):
    [mrid] = found(send(forced()), "mRID")
    path = f"outages/{Outage.objects.get().pk}/"
    long = "Tube & header. " * 200 + "End."
    sections = {"RequestorNotes": long, "ReviewerNotes": "Approved.", "RASPSNotes": "Arm RAS 4."}
    notes = "".join(
        f"<{tag}><Note><createdBy>asmith</createdBy><company>ERCOT</company>"
        f"<comment>{text.replace('&', '&amp;')}</comment></Note></{tag}>"
        for tag, text in sections.items()
    )
    send(update(mrid, f"<OSNotes>{notes}</OSNotes>"))
    world.api("coordinator").step(path, "note", reason="Seen.")
    reply = send(request("get", ID=mrid))
    assert found(reply.find(".//{*}RequestorNotes"), "comment") == [long, "Approved."]
    assert found(reply.find(".//{*}RASPSNotes"), "company") == ["QALPHA"]
    assert found(reply.find(".//{*}ReviewerNotes"), "comment")[-1] == "Seen."
    shown = world.api("entity").read(path)["notes"]
    assert [(each["author"], each["section"], each["text"]) for each in shown] == [
        ("asmith", "requester", long),
        ("asmith", "requester", "Approved."),
        ("asmith", "remedial_action", "Arm RAS 4."),
        ("Coordinator", "reviewer", "Seen."),
    ]
    assert "header. End." in world.browser("viewer").get(f"/{path}").text


def test_the_migration_recovers_earlier_notes_from_the_history(world):
    path = f"outages/{world.outage('2027-03-01T06:00')['id']}/"
    world.api("coordinator").step(path, "note", reason="Which tube?")
    world.api("entity").step(path, "note", reason="Note: the third.")
    before = world.api("entity").read(path)
    Outage.objects.update(stored_notes=[])
    with connection.cursor() as cursor:
        migration = import_module("outages.migrations.0006_switching_notes_and_groups")
        cursor.execute(migration.COPY_NOTES)
    assert len(before["notes"]) == 2
    assert world.api("entity").read(path) == before
    assert len(world.api("entity").rows(f"{path}history/")) == 3


def test_every_bad_outage_of_a_message_is_reported_and_nothing_is_stored(world, send):
    outages = [
        forced("RIVAL_G1"),
        forced(),
        forced().replace(">FR<", ">XX<"),
        forced("ALPHA_W1").replace(">10<", ">ten<").replace(">UN<", ">U<"),
        forced("ALPHA_R1").replace("2027-02-03", "2027-01-03"),
        "<OutageSet><Outage><OutageInfo><outageType>PL</outageType></OutageInfo></Outage></OutageSet>",
    ]

    def subjects(body):
        return [each.partition(": ")[0] for each in found(send(body), "Error")]

    assert subjects(message("create", "".join(outages))) == [
        "Outage 1, equipmentName",
        "Outage 3, outageType",
        "Outage 4, LSL",
        "Outage 4, resourceType",
        "Outage 5, plannedEnd",
        "Outage 6, equipmentName",
    ]
    assert not Outage.objects.exists()
    [active] = found(send(forced()), "mRID")
    planned = f"ALPHA.OTG.PL.Resource.{world.outage('2027-03-01T06:00')['id']}"
    ids = "".join(f"<ID>{each}</ID>" for each in (f"{active}.WCD", f"{planned}.WCD", planned))
    assert subjects(message("cancel", request=f"<Request>{ids}</Request>")) == [
        f"{active}.WCD",
        f"{planned}, Request/ID",
    ]
    assert not Outage.objects.filter(status="cancelled").exists()
    early = "<Schedule><plannedEnd>2027-01-01T00:00</plannedEnd></Schedule>"
    changes = subjects(message("change", update(active, early) + update(planned, early)))
    assert {f"{active}, plannedEnd", f"{planned}, plannedEnd"} <= set(changes)


def compressed(document):
    return f"<Compressed>{base64.b64encode(gzip.compress(document.encode())).decode()}</Compressed>"


def test_compressed_requests_are_read_within_the_limits(send):
    gzipped = {"Content-Encoding": "gzip"}
    body = gzip.compress(message("create", compressed(forced())).encode())
    assert found(send(body, **gzipped), "state") == ["Active"]
    assert "cannot be decompressed" in found(send(body[:-9], **gzipped), "Error")[0]
    padded = forced().replace("<Outage>", " " * 6 * 2**20 + "<Outage>")
    assert "10 MB" in found(send(gzip.compress(2 * padded.encode()), **gzipped), "Error")[0]
    assert "10 MB" in found(send(message("create", 2 * compressed(padded))), "Error")[0]
    assert "namespace" in found(send(f'<OutageSet xmlns="{"a" * 301}"/>'), "Error")[0]
    assert Outage.objects.count() == 1


def test_a_large_reply_is_gzipped_for_a_client_that_accepts_it(world):
    world.outage("2027-03-01T06:00", 2, repeat_every_days=7, occurrences=20)

    def ask(accepted):
        headers = {"Accept-Encoding": accepted}
        return world.api("qse").generic("POST", "ews/", "<OutageQuery/>", headers=headers)

    plain = ask("gzip;q=0")
    packed = ask("deflate, gzip;q=0.5")
    assert len(found(fromstring(plain.content), "mRID")) == 20
    assert packed["Content-Encoding"] == "gzip"
    assert gzip.decompress(packed.content) == plain.content == ask("").content
    assert int(packed["Content-Length"]) == len(packed.content) < len(plain.content) / 10
