from datetime import timedelta

import pytest
from django.test import Client

from accounts.models import Token
from accounts.services import tokens
from core.api import idempotency
from core.api.models import IdempotentReply
from outages.models import Outage
from tests.world import NOW, Api, errors, outage_body
from tieline.urls import router

BODY = outage_body("2027-02-04T06:00")


def test_a_decision_needs_the_current_etag(world):
    api = world.api("coordinator")
    path = f"outages/{world.outage('2027-02-04T06:00')['id']}/"
    seen = api.get(path)["ETag"]
    assert api.post(f"{path}approve/").status_code == 428
    world.api("entity").change(path, description="Changed meanwhile")
    assert api.post(f"{path}approve/", headers={"If-Match": seen}).status_code == 412
    assert api.step(path, "approve").status_code == 200
    assert api.step(path, "approve").status_code == 409


def test_a_repeated_idempotency_key_gets_the_first_reply(world):
    api = world.api("entity")
    key = {"Idempotency-Key": "once"}
    first, second = (api.post("outages/", BODY, headers=key) for _ in range(2))
    assert (second.status_code, second.json(), second["ETag"]) == (201, first.json(), first["ETag"])
    assert api.post("outages/", BODY | {"available_mw": "5"}, headers=key).status_code == 409
    assert Outage.objects.count() == 1
    assert world.api("qse").post("outages/", BODY, headers=key).json()["id"] != first.json()["id"]


def test_a_refused_request_does_not_use_up_its_key(world):
    api = world.api("entity")
    key = {"Idempotency-Key": "once"}
    assert api.post("outages/", {}, headers=key).status_code == 400
    assert api.post("outages/", BODY, headers=key).status_code == 201


def test_lists_are_paged(world):
    page = world.api("registrar").read("resources/?page_size=3")
    rest = world.api("registrar").read(page["next"].removeprefix("http://testserver"))
    assert [len(page["results"]), len(rest["results"]), rest["next"]] == [3, 1, None]


@pytest.mark.parametrize("body", ["{", "[]", "null", '"text"', "[" * 100_000, b"\xff"])
def test_a_body_that_is_not_a_json_object_is_bad_input(world, body):
    assert errors(world.api("entity").post("outages/", body, content_type="application/json"))


def test_a_misspelled_field_is_refused(world):
    assert "refrence" in errors(world.api("entity").post("outages/", BODY | {"refrence": "A"}))


def test_an_unknown_route_answers_in_json(world):
    assert Api().get("nothing/").json()["errors"][0]["code"] == "not_found"


def test_a_token_is_stored_only_as_a_hash_and_can_end(world, clock):
    def status():
        return Api().get("users/me/", headers={"Authorization": f"Bearer {secret}"}).status_code

    ends = NOW + timedelta(hours=1)
    token, secret = tokens.issue_token(world.users["qse"], name="A", now=NOW, expires_at=ends)
    assert secret not in str(Token.objects.values().get(pk=token.pk))
    assert status() == 200
    clock.move_to(ends)
    assert status() == 401
    clock.move_to(NOW)
    tokens.revoke_token(token, now=NOW)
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


def test_a_record_says_when_it_changed_and_lists_filter_by_it(world, clock):
    earlier = world.outage("2027-06-01T06:00")
    clock.shift(timedelta(hours=1))
    later = world.outage("2027-07-01T06:00")
    api = world.api("qse")
    assert earlier["changed_at"] == "2027-02-01T09:00:00-06:00"
    assert [row["id"] for row in api.rows("outages/?changed_since=2027-02-01T10:00")] == [
        later["id"]
    ]
    assert len(api.rows("resources/?changed_since=2027-02-01T09:00")) == 3
    assert api.rows("registrations/?changed_since=2027-02-01T09:01&as_of=2027-02-01") == []
    assert errors(api.get("outages/?changed_since=Monday")).keys() == {"changed_since"}


@pytest.mark.parametrize("is_list", [False, True])
def test_an_unchanged_reply_is_not_sent_again(world, is_list):
    made = world.api("entity").post("outages/", BODY)
    api = world.api("qse")
    path = "outages/" if is_list else made["Location"]
    tag = api.get(path)["ETag"] if is_list else made["Body-Tag"]
    for held in (tag, f'"other", W/{tag}'):
        again = api.get(path, headers={"If-None-Match": held})
        assert (again.status_code, again.content, again["Body-Tag"]) == (304, b"", tag)
    api.change(made["Location"], description="Changed")
    assert api.get(path, headers={"If-None-Match": tag}).status_code == 200


def test_a_304_hides_neither_a_change_without_a_write_nor_a_refusal(world, clock):
    api = world.api("entity")
    path = f"outages/{world.outage(NOW, type='forced')['id']}/"
    before = api.change(path, available_mw="120", available_from="2027-02-01T12:00")
    held = {"If-None-Match": before["Body-Tag"]}
    assert api.get(path, headers=held).status_code == 304
    assert world.api("rival").get(path, headers=held).status_code == 404
    clock.shift(timedelta(hours=3))
    after = api.get(path, headers=held).json()
    assert before["ETag"] == api.get(path)["ETag"] == '"2"'
    assert api.get(path, headers={"If-None-Match": '"2"'}).status_code == 200
    assert (after["available_mw"], after["version"]) == ("120", before.json()["version"])
    # Nobody else has changed it, so the older ETag still allows a change.
    assert api.patch(path, {"description": "A"}, headers={"If-Match": before["ETag"]}).json()["id"]


def test_a_bare_version_still_serves_as_if_match(world):
    path = f"outages/{world.outage('2027-02-04T06:00')['id']}/"
    api = world.api("entity")
    replies = [api.patch(path, {"description": n}, headers={"If-Match": '"1"'}) for n in "AB"]
    assert [each.status_code for each in replies] == [200, 412]


def test_a_repeated_filter_lists_the_records_of_any_value(world):
    world.outage("2027-02-04T06:00", reference="waits")
    world.outage("2027-06-01T06:00", reference="accepted", resource="ALPHA_W1")
    world.outage(NOW, type="forced", reference="active", resource="ALPHA_R1")
    api = world.api("coordinator")

    def listed(path, field="reference"):
        return sorted(row[field] for row in api.rows(path))

    assert listed("outages/?status=received&status=active") == ["active", "waits"]
    assert listed("outages/?status=received&status=active&type=forced&type=") == ["active"]
    assert listed("outages/?resource=alpha_g1&resource=ALPHA_W1") == ["accepted", "waits"]
    assert listed("outages/?attention=waiting&attention=overdue") == ["waits"]
    assert listed("resources/?fuel=wind&fuel=coal", "code") == ["ALPHA_W1", "RIVAL_G1"]
    assert listed("organisations/?kind=tsp&kind=dsp", "code") == ["DPOLE", "TWIRE"]
    past = "registrations/?as_of=2027-02-01&code=ALPHA_G1&code=RIVAL_G1"
    assert listed(past, "code") == ["ALPHA_G1", "RIVAL_G1"]
    assert world.api("rival").rows("outages/?status=received&status=active") == []
    assert "done" in errors(api.get("outages/?status=done&status=active"))["status"]


def test_every_choice_filter_can_be_repeated(world):
    staff = [world.api(name) for name in ("settlement", "registrar", "operator", "coordinator")]
    tried = 0
    for prefix, view, _ in router.registry:
        filters = getattr(getattr(view, "filterset_class", None), "base_filters", {})
        for name, one in filters.items():
            if choices := one.extra.get("choices"):
                listed = choices() if callable(choices) else choices
                query = {name: [value for value, _ in listed] * 2}
                assert any(api.get(f"{prefix}/", query).status_code == 200 for api in staff), prefix
                tried += 1
    assert tried > 25


@pytest.mark.parametrize(
    ("path", "named"),
    [
        ("outages/?status=active&q=A&ordering=-id&page=1&page_size=5&changed_since=", None),
        ("outages/?stauts=active&limit=5", "stauts, limit"),
        ("outages/?ordering=size", "ordering"),
        ("outages/?a%0D%0Ab=1&%C3%A9=1", "a%0D%0Ab, %C3%A9"),
        ("jobs/?cursor=start&changed_since=2027-01-01", "cursor, changed_since"),
        ("reports/outage-capacity/?hours=1&zone=West", "zone"),
        ("reports/outage-statistics/?month=2027-01&year=2027", "year"),
    ],
)
def test_a_reply_names_the_parameters_that_it_ignored(world, path, named):
    reply = world.api("coordinator").get(path)
    assert (reply.status_code, reply.get("Unknown-Parameters")) == (200, named)
