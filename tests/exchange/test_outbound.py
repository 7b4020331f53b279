"""Webhooks, against a receiver on loopback, and calendar feeds."""

import base64
import hmac
import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import icalendar
import pytest
from django.test import Client

from exchange.jobs import deliveries, sending
from exchange.selectors import calendars
from tests.listeners import trickling
from tests.world import NOW, PLAIN_DAY, central, errors, prices, quantities

EVERYTHING = {"outages": True, "registrations": True, "statements": True}


@pytest.fixture
def receiver(world):
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.calls.append(
                (self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"])))
            )
            self.send_response(server.judge(*server.calls[-1][1:]))
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(server.reply)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.status, server.origin = (
            [],
            204,
            f"http://127.0.0.1:{server.server_port}",
        )
        server.judge = lambda headers, body: server.status
        server.reply = b""
        server.host = world.api("registrar").create("webhook-hosts/", {"origin": server.origin})
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def deliver(world, clock, minutes=0):
    clock.shift(timedelta(minutes=minutes))
    deliveries.queue_due(now=deliveries.market_time.now())
    world.finish()


def test_events_are_signed_sent_once_and_only_to_those_who_may_see_them(world, clock, receiver):
    clock.shift(1)
    hooks = {
        who: world.api(who).create("webhooks/", EVERYTHING | {"url": f"{receiver.origin}/{who}"})
        for who in ("qse", "rival")
    }
    outage = world.outage("2027-02-04T06:00")
    world.api("coordinator").step(f"outages/{outage['id']}/", "approve")
    world.api("entity").create(
        "registrations/",
        {"code": "ALPHA_G1", "kind": "generation", "fuel": "gas", "capacity_mw": "205"},
    )
    world.load(prices(PLAIN_DAY, LZ=1, LZEW=1))
    world.load(quantities(PLAIN_DAY, RTAML=1))
    world.settle(PLAIN_DAY)
    deliver(world, clock)
    deliver(world, clock, 5)
    assert [(path, json.loads(body)["type"]) for path, _, body in receiver.calls] == [
        ("/qse", kind)
        for kind in (
            "outage.received",
            "outage.approved",
            "registration.submitted",
            "statement.published",
        )
    ]
    _, headers, body = receiver.calls[-1]
    key = base64.b64decode(hooks["qse"]["secret"].removeprefix("whsec_"))
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    assert (
        headers["webhook-signature"]
        == "v1," + base64.b64encode(hmac.digest(key, signed, "sha256")).decode()
    )
    assert json.loads(body)["data"]["total"] == "96.00"


def test_a_redirect_is_not_followed_and_retries_end(world, clock, receiver):
    receiver.status = 307
    qse = world.api("qse")
    hook = qse.create("webhooks/", {"url": f"{receiver.origin}/in", "outages": True})
    world.outage("2027-03-04T06:00")
    counts = []
    for minutes in (0, 0.5, 0.5, 5, 30, 120, 600, 1440, 1440):
        deliver(world, clock, minutes)
        counts.append(len(receiver.calls))
    assert counts == [1, 1, 2, 3, 4, 5, 6, 7, 7]
    assert {path for path, _, _ in receiver.calls} == {"/in"}
    [logged] = qse.rows(f"webhooks/{hook['id']}/deliveries/")
    assert (logged["status"], logged["attempts"][0]["result"]) == (
        "failed",
        "HTTP 307. Redirects are not followed.",
    )


def test_the_host_must_be_approved_when_saved_and_when_called(world, clock, receiver):
    qse = world.api("qse")
    for url in (
        f"{receiver.origin}0/",
        f"{receiver.origin}@other.example/",
        f"{receiver.origin}\\.example",
        "ftp://hooks.example/",
    ):
        assert "url" in errors(qse.post("webhooks/", {"url": url, "outages": True}))
    hook = qse.create("webhooks/", {"url": receiver.origin, "outages": True})
    world.api("registrar").change(f"webhook-hosts/{receiver.host['id']}/", is_approved=False)
    world.outage("2027-03-04T06:00")
    deliver(world, clock)
    assert receiver.calls == []
    assert "not approved" in world.browser("qse").get(f"/webhooks/{hook['id']}/").text


def test_a_listener_has_one_deadline_for_its_whole_answer(world, clock, monkeypatch):
    monkeypatch.setattr(sending, "TIMEOUT_SECONDS", 0.3)
    with trickling() as (port, hung_up):
        origin = f"http://127.0.0.1:{port}"
        world.api("registrar").create("webhook-hosts/", {"origin": origin})
        hook = world.api("qse").create("webhooks/", {"url": origin, "outages": True})
        world.outage("2027-03-04T06:00")
        deliver(world, clock)
        assert hung_up.wait(5)
    [logged] = world.api("qse").rows(f"webhooks/{hook['id']}/deliveries/")
    assert logged["status"] == "queued"
    assert logged["attempts"][0]["result"] == "No answer within 0.3 seconds."


def signature(secret, headers, body):
    key = base64.b64decode(secret.removeprefix("whsec_"))
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    return "v1," + base64.b64encode(hmac.digest(key, signed, "sha256")).decode()


def test_both_secrets_sign_until_the_overlap_ends(world, clock, receiver):
    qse = world.api("qse")
    old = qse.create("webhooks/", {"url": receiver.origin, "outages": True})
    new = qse.step(f"webhooks/{old['id']}/", "rotate-secret").json()
    assert new["secret"] != old["secret"]
    assert new["old_secret_expires_at"] == "2027-02-02T09:00:00-06:00"
    for month, minutes, signers in ((3, 24 * 60 - 1, [old, new]), (4, 1, [new])):
        world.outage(f"2027-0{month}-04T06:00")
        deliver(world, clock, minutes)
        _, headers, body = receiver.calls[-1]
        expected = [signature(each["secret"], headers, body) for each in signers]
        assert headers["webhook-signature"].split() == expected


@pytest.mark.parametrize("has_new_secret", [False, True])
def test_a_listener_that_knows_only_one_signature_works_through_the_overlap(
    world, clock, receiver, has_new_secret
):
    qse = world.api("qse")
    old = qse.create("webhooks/", {"url": receiver.origin, "outages": True})
    new = qse.step(f"webhooks/{old['id']}/", "rotate-secret").json()
    secret = (new if has_new_secret else old)["secret"]
    receiver.judge = lambda headers, body: (
        204 if headers["webhook-signature"] == signature(secret, headers, body) else 401
    )
    world.outage("2027-03-04T06:00")
    deliver(world, clock)
    assert [each["status"] for each in qse.rows(f"webhooks/{old['id']}/deliveries/")] == [
        "succeeded"
    ]


def test_a_leaked_secret_is_ended_at_once_from_the_page(world, clock, receiver):
    old = world.api("qse").create("webhooks/", {"url": receiver.origin, "outages": True})
    browser = world.browser("qse")
    address = f"/webhooks/{old['id']}/rotate-secret/"
    assert "Give 0 to 168 hours" in browser.post(address, {"overlap_hours": 169, "version": 1}).text
    page = browser.post(address, {"overlap_hours": 0, "version": 1}, follow=True).text
    new = world.api("qse").get(f"webhooks/{old['id']}/").json()
    assert new["secret"] in page and old["secret"] not in page
    world.outage("2027-03-04T06:00")
    deliver(world, clock)
    [(_, headers, body)] = receiver.calls
    assert headers["webhook-signature"] == signature(new["secret"], headers, body)


def test_a_feed_holds_its_owners_outages_until_it_is_revoked(world):
    world.outage("2027-03-13T06:00", description="Line one\nEND:VEVENT; two")
    world.outage("2027-03-13T06:00", by="rival", resource="RIVAL_G1")
    entity = world.api("entity")
    feed = entity.create("feeds/", {"name": "Plant"})
    [event] = icalendar.Calendar.from_ical(Client().get(feed["address"]).content).events
    assert (event.start, event.end, event["status"]) == (
        central("2027-03-13T06:00"),
        central("2027-03-15T07:00"),
        "CONFIRMED",
    )
    assert event["description"].endswith("Line one\nEND:VEVENT; two")
    assert event["dtstamp"].dt == NOW
    entity.step(f"feeds/{feed['id']}/", "revoke")
    assert Client().get(feed["address"]).status_code == 404


def test_a_feed_shows_an_overdue_outage_as_still_out(world):
    world.outage("2027-01-29T06:00", 24, type="forced")
    feed = world.api("entity").create("feeds/", {"name": "Plant"})
    [event] = icalendar.Calendar.from_ical(Client().get(feed["address"]).content).events
    assert event["summary"].endswith("overdue")
    assert event.end == central("2027-02-02T00:00")


def test_a_change_has_events_of_its_own(world, clock, receiver):
    clock.shift(1)
    entity = world.api("entity")
    staff = world.api("coordinator")
    entity.create("webhooks/", EVERYTHING | {"url": receiver.origin})
    outage = f"outages/{world.outage('2027-03-01T06:00')['id']}/"
    for who, answer in ((staff, "reject"), (entity, "take-back"), (staff, "approve")):
        entity.change(outage, planned_start="2027-02-05T06:00")
        who.step(outage, answer, reason="Studied")
    deliver(world, clock)
    events = [json.loads(body) for _, _, body in receiver.calls]
    assert [each["type"].removeprefix("outage.") for each in events] == [
        "accepted",
        *("change_requested", "change_rejected"),
        *("change_requested", "change_dropped"),
        *("change_requested", "change_approved"),
    ]
    assert events[0]["data"]["api_url"].endswith(f"/api/v1/{outage}")


def test_an_empty_feed_is_valid_and_a_full_one_says_what_it_drops(world, monkeypatch):
    address = world.api("entity").create("feeds/", {"name": "Plant"})["address"]
    assert icalendar.Calendar.from_ical(Client().get(address).content).subcomponents
    past = world.outage("2027-01-29T06:00", type="forced")
    world.api("entity").step(f"outages/{past['id']}/", "complete", at="2027-01-30T06:00")
    world.outage("2027-03-01T06:00")
    monkeypatch.setattr(calendars, "MAX_EVENTS", 1)
    events = icalendar.Calendar.from_ical(Client().get(address).content).events
    assert [each["summary"] for each in events] == [
        "This feed is full, and leaves out 1 Outage",
        "ALPHA_G1: Planned Outage, accepted",
    ]
