"""The clock stands at 09:00 on Monday 2027-02-01."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from accounts.models import User
from tests.world import PLAIN_DAY, Api, central, errors, outage_body

CONTACTS = [
    {"role": role, "name": "Desk", "email": f"{role}@newco.example", "phone": "512-555-0100"}
    for role in ("representative", "24x7", "security_administrator")
]
FILLED = {
    "duns": "123456789",
    "address": "1 Road",
    "contacts": CONTACTS,
    "qse": "QALPHA",
    "accepts_responsibility": True,
}
GENERATOR = {
    "code": "NEW_G1",
    "kind": "generation",
    "fuel": "gas",
    "capacity_mw": "50",
    "load_zone": "LZ_WEST",
}


def attach(api, path, name="agreement.pdf", content=b"%PDF-1.7"):
    body = {
        "record_type": "application",
        "record_id": path.split("/")[1],
        "file": SimpleUploadedFile(name, content),
    }
    return api.post("attachments/", body, format="multipart")


def acknowledge(world, by):
    [asked] = world.api(by).rows("designations/?status=requested")
    return world.api(by).step(f"designations/{asked['id']}/", "acknowledge")


@pytest.fixture
def submitted(world):
    path = world.add_applicant()
    api = world.api("applicant")
    api.change(path, **FILLED)
    attach(api, path)
    assert api.step(path, "submit").status_code == 200
    return path


def test_an_applicant_confirms_its_address_before_it_can_sign_in(world, mailoutbox):
    who = {"company": "Newco", "name": "A", "email": "A@newco.example"}
    assert Api().post("applications/", who).status_code == 202
    assert not User.objects.get(email="a@newco.example").has_usable_password()
    world.work()
    link = re.search(r"/confirm/\S+", mailoutbox[0].body)[0]
    browser = Client()
    password = "a long new password"
    browser.post(
        browser.get(link)["Location"], {"new_password1": password, "new_password2": password}
    )
    assert (
        browser.post("/sign-in/", {"login": who["email"], "password": password}).status_code == 302
    )
    assert "used or has expired" in Client().get(link).text


def test_applying_does_not_tell_whether_an_address_is_known_and_is_rate_limited(world):
    who = {"company": "Newco", "name": "A", "email": "entity@test.example"}
    assert [Api().post("applications/", who).status_code for _ in range(6)] == [202] * 5 + [429]
    assert User.objects.filter(email=who["email"]).get().organisation.code == "ALPHA"


def test_an_incomplete_application_is_told_all_that_it_lacks(world):
    path = world.add_applicant()
    api = world.api("applicant")
    lacking = set(errors(api.step(path, "submit")))
    assert lacking == {
        "duns",
        "address",
        "contacts",
        "attachments",
        "qse",
        "accepts_responsibility",
    }
    api.change(path, **FILLED | {"qse": None, "tsp": "TWIRE"})
    attach(api, path)
    assert set(errors(api.step(path, "submit"))) == {"tsp"}
    api.change(path, has_only_igrs=True)
    assert api.step(path, "submit").status_code == 200
    assert acknowledge(world, "tsp").json()["is_tsp"]


@pytest.mark.parametrize(
    ("name", "content"), [("a.exe", b"MZ"), ("a.pdf", b"<html>"), ("a.txt", b"\0")]
)
def test_an_attachment_must_be_what_it_says(world, name, content):
    path = world.add_applicant()
    assert "file" in errors(attach(world.api("applicant"), path, name, content))


def test_the_review_runs_on_business_days(world, submitted, clock):
    registrar = world.api("registrar")
    seen = registrar.read(submitted)
    assert (seen["receipt_due_at"][:16], seen["due_at"][:16]) == (
        "2027-02-04T17:00",
        "2027-02-15T17:00",
    )
    assert (
        registrar.step(submitted, "send-back", reason="Sign page 3.").json()["due_at"][:10]
        == "2027-02-08"
    )
    world.api("applicant").step(submitted, "submit")
    assert registrar.step(submitted, "find-complete").status_code == 409
    acknowledge(world, "qse")
    clock.move_to(central("2027-05-24T09:00"))  # Memorial Day falls in the ten days.
    assert registrar.step(submitted, "find-complete").json()["due_at"][:16] == "2027-06-08T17:00"
    for moment, status in (("2027-06-08T16:59", "complete"), ("2027-06-08T17:00", "approved")):
        clock.move_to(central(moment))
        world.work()
        assert registrar.read(submitted)["status"] == status


def test_approval_opens_the_market_with_the_designated_qse(world, submitted):
    api = world.api("applicant")
    assert api.post("registrations/", GENERATOR).status_code == 403
    acknowledge(world, "qse")
    world.api("registrar").step(submitted, "approve")
    assert "qse" in errors(api.post("registrations/", GENERATOR | {"qse": "RIVAL"}))
    assert api.create("registrations/", GENERATOR)["qse"] == "QALPHA"
    assert "security_administrator@newco.example" in {each["email"] for each in api.rows("users/")}
    assert "Your application: approved" in world.notices("applicant")


def test_a_change_of_qse_takes_effect_on_its_date_once_acknowledged(world, clock):
    def qse_on(day):
        return world.api("entity").read(f"resources/ALPHA_G1/?as_of={day}")["qse"]

    change = {"agent": "RIVAL", "effective_from": "2027-03-01"}
    assert "effective_from" in errors(
        world.api("entity").post("designations/", change | {"effective_from": "2027-02-01"})
    )
    assert "agent" in errors(world.api("entity").post("designations/", change | {"agent": "TWIRE"}))
    world.api("entity").create("designations/", change)
    assert qse_on("2027-03-01") == "QALPHA"
    acknowledge(world, "rival")
    assert [qse_on(day) for day in (PLAIN_DAY, "2027-02-28", "2027-03-01")] == [
        "QALPHA",
        "QALPHA",
        "RIVAL",
    ]

    new = world.api("entity").create("registrations/", GENERATOR | {"qse": "QALPHA"})
    world.api("registrar").step(f"registrations/{new['id']}/", "approve")
    clock.move_to(central("2027-03-01T00:00"))
    assert world.api("qse").rows("resources/") == []
    assert world.browser("qse").get("/resources/NEW_G1/").status_code == 404
    assert (
        world.api("rival")
        .post("outages/", outage_body("2027-04-01T00:00", resource="NEW_G1"))
        .status_code
        == 201
    )


def test_with_no_mail_server_the_registrar_is_asked_to_pass_on_the_link(world, settings):
    settings.HAS_MAIL_SERVER = False
    who = {"company": "Newco", "name": "A", "email": "a@newco.example"}
    assert "You will get an email" not in Client().get("/apply/").text
    assert "We have your application" in Client().post("/apply/", who).text
    assert world.notices("registrar") == ["Newco needs a link to continue its application"]
    assert "pass it on to a@newco.example" in world.browser("registrar").get("/").text


def test_what_an_application_lacks_is_named_and_linked_to_the_form(world):
    path = world.add_applicant()
    page = world.browser("applicant").post(f"/{path}submit/", {"version": "1"}).text
    assert f'<a href="/{path}edit/#id_duns">DUNS number: ' in page
    assert f'<a href="/{path}edit/#id_qse">QSE: ' in page
    assert re.search(r'<a href="/attach[^"]+">Attachments: ', page)


def test_a_duns_number_may_have_its_hyphens(world):
    path = world.add_applicant()
    api = world.api("applicant")
    assert api.change(path, duns="12-345-6789").json()["duns"] == "123456789"
    assert "duns" in errors(api.change(path, duns="12-345-678"))
    form = {"version": "2", "legal_name": "Newco", "duns": "98-765-4321 0001"}
    world.browser("applicant").post(f"/{path}edit/", form)
    assert api.read(path)["duns"] == "9876543210001"
