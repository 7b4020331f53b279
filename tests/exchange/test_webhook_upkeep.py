"""Secrets and addresses that no restore repeats, and finding and fixing a failing webhook."""

import base64
import json

from django.core.signing import Signer
from django.test import Client
from django.utils.crypto import salted_hmac

from exchange.models import Delivery, Feed, Webhook
from exchange.services import feeds, webhooks
from tests.exchange.test_outbound import deliver, receiver
from tests.world import NOW

__all__ = ["receiver"]


def test_the_same_id_never_gives_the_same_address_or_secret(world, receiver):
    acting = {"actor": world.users["qse"], "now": NOW}
    first, second = (feeds.save(None, {"name": "Desk"}, **acting) for _ in range(2))
    assert Client().get(first.address).status_code == 200
    # As if a restore had given the first one's id to the second.
    Feed.objects.filter(pk=first.pk).update(salt=second.salt)
    assert Client().get(first.address).status_code == 404

    values = {"url": receiver.origin, "outages": True}
    hooks = [webhooks.save(None, values, **acting) for _ in range(2)]
    assert Webhook(pk=hooks[0].pk, salt=hooks[1].salt).secret != hooks[0].secret
    before = Webhook.objects.values("salt", "rotations").get(pk=hooks[0].pk)
    rotated = webhooks.rotate_secret(hooks[0], **acting).secret
    Webhook.objects.filter(pk=hooks[0].pk).update(**before)
    assert webhooks.rotate_secret(Webhook.objects.get(pk=hooks[0].pk), **acting).secret != rotated


def test_what_the_first_release_issued_still_works(world, receiver):
    qse = world.api("qse")
    number = qse.create("feeds/", {"name": "Desk"})["id"]
    address = f"/calendar/{Signer(salt='calendar feed', sep='.').sign(str(number))}.ics"
    assert Client().get(address).status_code == 404
    Feed.objects.update(salt="")
    assert Client().get(address).status_code == 200

    number = qse.create("webhooks/", {"url": receiver.origin, "outages": True})["id"]
    Webhook.objects.update(salt="")
    key = salted_hmac("webhook", str(number), algorithm="sha256").digest()
    secret = qse.get(f"webhooks/{number}/").json()["secret"]
    assert secret == f"whsec_{base64.b64encode(key).decode()}"
    qse.step(f"webhooks/{number}/", "rotate-secret")
    assert Webhook.objects.get().keys_at(NOW)[0] == key


def test_a_failure_is_shown_until_a_retry_gets_through(world, clock, receiver):
    qse = world.api("qse")
    browser = world.browser("qse")
    hook = f"webhooks/{qse.create('webhooks/', {'url': receiver.origin, 'outages': True})['id']}/"
    outage = world.outage("2027-03-04T06:00")
    receiver.status = 500
    deliver(world, clock)
    page = browser.get(f"/{hook}").text
    for expected in ("failed. HTTP 500.", f"Outage {outage['id']}: ALPHA_G1", "outage.accepted"):
        assert expected in page
    assert "Failing" in browser.get("/webhooks/").text
    assert "Failing webhooks" in browser.get("/").text
    assert "Failing webhooks" not in world.browser("rival").get("/").text

    Delivery.objects.update(status="failed", due_at=None)
    receiver.status = 204
    assert qse.step(hook, "retry").status_code == qse.step(hook, "test").status_code == 200
    deliver(world, clock)
    sent = [json.loads(body)["type"] for _, _, body in receiver.calls]
    assert sent == ["outage.accepted", "outage.accepted", "webhook.test"]
    page = browser.get(f"/{hook}").text
    assert "Test message" in page
    assert "Failed deliveries" not in page
    assert qse.get(hook).json()["last_failure"] == ""


def test_a_removed_webhook_gets_nothing_more_and_frees_its_place(
    world, clock, receiver, monkeypatch
):
    monkeypatch.setattr(webhooks, "MAX_EACH", 1)
    qse = world.api("qse")
    values = {"url": receiver.origin, "outages": True}
    hook = f"webhooks/{qse.create('webhooks/', values)['id']}/"
    page = world.browser("qse").post(f"/{hook}test/", {"version": 1}, follow=True).text
    assert "A test message was queued." in page
    assert qse.step(hook, "remove").json()["is_removed"]
    world.outage("2027-03-04T06:00")
    deliver(world, clock)
    assert receiver.calls == []
    assert qse.step(hook, "retry").status_code == 409
    assert qse.change(hook, is_paused=True).status_code == 409
    assert qse.post("webhooks/", values).status_code == 201


def test_a_registrar_sees_an_awaited_host_until_it_is_decided(world):
    origin = "https://hooks.example"
    world.api("qse").create("webhooks/", {"url": f"{origin}/a", "outages": True, "is_paused": True})
    assert "QALPHA is waiting" in world.browser("registrar").get("/").text
    world.api("registrar").create("webhook-hosts/", {"origin": origin, "is_approved": False})
    assert "QALPHA is waiting" not in world.browser("registrar").get("/").text


def test_a_canceled_draft_stays_private_and_is_not_announced(world, clock, receiver):
    for who in ("entity", "qse", "coordinator"):
        for kind in ("json", "ercot_xml"):
            values = {"url": receiver.origin, "outages": True, "message_format": kind}
            world.api(who).create("webhooks/", values)
    path = f"outages/{world.outage('2027-04-01T06:00', draft=True)['id']}/"
    assert world.api("entity").step(path, "cancel").json()["status"] == "cancelled"
    deliver(world, clock)
    assert receiver.calls == []
    readers = ("entity", "qse", "tsp", "coordinator")
    assert [world.api(who).get(path).status_code for who in readers] == [200, 404, 404, 404]
