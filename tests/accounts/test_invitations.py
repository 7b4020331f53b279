"""An invitation reaches its user with or without mail, and opens no account that is in use."""

import re
from urllib.parse import urlsplit

import pytest
from allauth.socialaccount.models import SocialAccount
from django.test import Client
from django.urls import reverse

from accounts.models import User
from core.api.models import IdempotentReply
from tests.world import errors

PERSON = {"name": "First", "email": "first@test.example"}
NEW = {"name": "New", "email": "new@test.example", "role": "viewer"}


@pytest.fixture(autouse=True)
def no_mail_server(settings):
    settings.HAS_MAIL_SERVER = False


def shown_link(page):
    found = re.search(r'id="invitation-link">([^<]+)', page.text)
    return found and found[1]


def works(link):
    return 'name="new_password1"' in Client().get(urlsplit(link).path, follow=True).text


def accept(link):
    client = Client()
    form = client.get(urlsplit(link).path).url
    return client.post(form, {"new_password1": "a long new password"}, follow=True)


def test_staff_invite_the_first_user_who_then_invites_the_rest(world):
    registrar = world.api("registrar")
    sent = registrar.create(
        "organisations/QALPHA/invite/", PERSON, headers={"Idempotency-Key": "1"}
    )
    assert (sent["user"]["organisation"], sent["user"]["role"]) == ("QALPHA", "admin")
    assert not IdempotentReply.objects.exists()
    assert world.notices("qse") == [
        "ERCOT invited First (first@test.example) as your Security Administrator"
    ]

    home = accept(sent["link"])
    assert (home.request["PATH_INFO"], home.context["user"].email) == ("/", PERSON["email"])
    assert not works(sent["link"])
    assert works(shown_link(home.client.post("/users/new/", NEW)))

    other = {"name": "Other", "email": "other@test.example"}
    assert registrar.post("organisations/QALPHA/invite/", other).status_code == 409
    assert registrar.post("organisations/ERCOT/invite/", other).status_code == 409
    assert registrar.rows("invitations/") == []


def test_a_mistyped_first_invitation_is_replaced(world):
    registrar = world.api("registrar")
    wrong = registrar.create(
        "organisations/QALPHA/invite/", PERSON | {"email": "frist@test.example"}
    )
    right = registrar.create("organisations/QALPHA/invite/", PERSON)
    assert (works(wrong["link"]), works(right["link"])) == (False, True)
    assert [row["email"] for row in registrar.rows("invitations/")] == [PERSON["email"]]


@pytest.mark.parametrize("name", ["qse", "admin", "coordinator"])
def test_a_first_invitation_cannot_name_an_existing_account(world, name):
    taken = PERSON | {"email": f"{name}@test.example"}
    assert "email" in errors(world.api("registrar").post("organisations/QALPHA/invite/", taken))


def test_resending_ends_the_earlier_link(world):
    client = world.browser("admin")
    page = client.post("/users/new/", NEW)
    assert page["Cache-Control"] == "no-store"
    [row] = world.api("admin").rows("invitations/")
    again = world.api("admin").post(f"invitations/{row['id']}/resend/").json()
    assert (works(shown_link(page)), works(again["link"])) == (False, True)


def test_with_a_mail_server_only_the_email_has_the_link(world, settings, mailoutbox):
    settings.HAS_MAIL_SERVER = True
    assert "/confirm/" not in world.browser("admin").post("/users/new/", NEW, follow=True).text
    assert world.api("registrar").create("organisations/QALPHA/invite/", PERSON)["link"] is None
    world.finish()
    links = {each.to[0]: re.search(r"http\S+", each.body)[0] for each in mailoutbox}
    assert works(links[NEW["email"]]) and works(links[PERSON["email"]])


def test_an_administrator_gets_no_link_to_an_account_that_was_ever_used(world):
    admin = world.api("admin")
    client = world.browser("admin")
    viewer = world.users["viewer"]
    assert admin.post(f"invitations/{viewer.pk}/resend/").status_code == 404

    world.browser("viewer")
    admin.step(f"users/{viewer.pk}/", "remove")
    page = client.post("/users/new/", NEW | {"email": viewer.email})
    assert (shown_link(page), "has used this account before" in page.text) == (None, True)
    assert admin.post(f"invitations/{viewer.pk}/resend/").status_code == 404

    by_sign_on = admin.create("users/", NEW)["id"]
    SocialAccount.objects.create(user_id=by_sign_on, provider="company", uid="1")
    assert admin.post(f"invitations/{by_sign_on}/resend/").status_code == 404


def test_a_demo_account_gets_no_link_to_a_real_one(world, settings):
    settings.DEMO = True
    world.api("admin").create("users/", NEW)
    User.objects.filter(pk=world.users["admin"].pk).update(is_demo=True)
    assert world.api("admin").rows("invitations/") == []


def test_a_registrar_passes_an_applicant_its_link(world):
    who = {"company": "Newco", "name": "Founder", "email": "founder@test.example"}
    assert "no mail server" in Client().post(reverse("apply"), who).text
    registrar = world.browser("registrar")
    resend = re.search(r"/invitations/\d+/resend/", registrar.get("/invitations/").text)[0]
    version = registrar.get(resend).context["view"].version
    home = accept(shown_link(registrar.post(resend, {"version": version})))
    assert home.context["user"].organisation.name == "Newco"
