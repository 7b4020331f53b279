from datetime import timedelta

import pytest
from django.test import Client

from accounts import services as accounts
from accounts.models import Token
from core.api import idempotency
from core.api.models import IdempotentReply
from outages.models import Outage
from tests.world import NOW, Api, errors, outage_body

BODY = outage_body("2027-02-04T06:00")


def test_a_decision_needs_the_current_etag(world):
    api, path = world.api("coordinator"), f"outages/{world.outage('2027-02-04T06:00')['id']}/"
    seen = api.get(path)["ETag"]
    assert api.post(f"{path}approve/").status_code == 428
    world.api("entity").change(path, description="Changed meanwhile")
    assert api.post(f"{path}approve/", headers={"If-Match": seen}).status_code == 412
    assert api.step(path, "approve").status_code == 200
    assert api.step(path, "approve").status_code == 409


def test_a_repeated_idempotency_key_gets_the_first_reply(world):
    api, key = world.api("entity"), {"Idempotency-Key": "once"}
    first, second = (api.post("outages/", BODY, headers=key) for _ in range(2))
    assert (second.status_code, second.json(), second["ETag"]) == (201, first.json(), first["ETag"])
    assert api.post("outages/", BODY | {"available_mw": "5"}, headers=key).status_code == 409
    assert Outage.objects.count() == 1
    assert world.api("qse").post("outages/", BODY, headers=key).json()["id"] != first.json()["id"]


def test_a_refused_request_does_not_use_up_its_key(world):
    api, key = world.api("entity"), {"Idempotency-Key": "once"}
    assert api.post("outages/", {}, headers=key).status_code == 400
    assert api.post("outages/", BODY, headers=key).status_code == 201


def test_lists_are_paged(world):
    page = world.api("registrar").read("resources/?page_size=3")
    rest = world.api("registrar").read(page["next"].removeprefix("http://testserver"))
    assert [len(page["results"]), len(rest["results"]), rest["next"]] == [3, 1, None]


@pytest.mark.parametrize("body", ["{", "[]", "null", '"text"', "[" * 100_000, b"\xff"])
def test_a_body_that_is_not_a_json_object_is_bad_input(world, body):
    assert errors(world.api("entity").post("outages/", body, content_type="application/json"))


def test_a_misspelt_field_is_refused(world):
    assert "refrence" in errors(world.api("entity").post("outages/", BODY | {"refrence": "A"}))


def test_an_unknown_route_answers_in_json(world):
    assert Api().get("nothing/").json()["errors"][0]["code"] == "not_found"


def test_a_token_is_stored_only_as_a_hash_and_can_end(world, clock):
    def status():
        return Api().get("users/me/", headers={"Authorization": f"Bearer {secret}"}).status_code

    ends = NOW + timedelta(hours=1)
    token, secret = accounts.issue_token(world.users["qse"], name="A", now=NOW, expires_at=ends)
    assert secret not in str(Token.objects.values().get(pk=token.pk))
    assert status() == 200
    clock.move_to(ends)
    assert status() == 401
    clock.move_to(NOW)
    accounts.revoke_token(token, now=NOW)
    assert status() == 401


@pytest.mark.parametrize("is_demo_mode", [True, False])
def test_demo_accounts_work_only_in_a_demo(world, settings, is_demo_mode):
    settings.DEMO = is_demo_mode
    world.users["qse"].is_demo = True
    world.users["qse"].save()
    form = {"login": "qse@test.example", "password": "a long test password"}
    assert (Client().post("/sign-in/", form).status_code == 302) is is_demo_mode
    assert (world.api("qse").get("users/me/").status_code == 200) is is_demo_mode


def test_a_bad_filter_has_an_error_code(world):
    [error] = world.api("entity").get("outages/?first_day=7573-01-11").json()["errors"]
    assert (error["code"], error["attr"]) == ("invalid", "first_day")


def test_a_stored_reply_is_deleted_after_30_days(world):
    body = outage_body("2027-03-01T06:00")
    world.api("entity").create("outages/", body, headers={"Idempotency-Key": "A"})
    for days, kept in ((30, 1), (31, 0)):
        idempotency.forget_old(now=NOW + timedelta(days))
        assert IdempotentReply.objects.count() == kept
