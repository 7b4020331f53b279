"""What the server does for every form. tests/system/browser/test_forms.py checks the rest."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from html import unescape
from types import SimpleNamespace

import pytest
from django import forms
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client

from accounts.models import Token
from core import market_time
from core.errors import InvalidInput
from core.files.models import Upload
from core.files.views import NewUpload
from core.web import once
from core.web.models import Submission
from outages.forms import OutageForm
from outages.models import NatureOfWork, Outage
from outages.views.requests import OutageFormPage
from tests.world import World, outage_body

NEW = "/outages/new/"
PASSWORD = "a long enough phrase"


def hidden(page):
    return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text))


def filled(client, **changes):
    """A new drawing of the Outage form, filled in."""
    page = client.get(NEW)
    values = outage_body("2027-03-01T06:00", **changes)
    for name in ("resource", "nature_of_work"):
        field = page.context["form"].fields[name]
        values[name] = field.prepare_value(field.queryset.get(code=values[name]))
    return hidden(page) | values


def summary(page):
    """The summary's heading, and each error with the id that it links to."""
    box = re.search(r'id="errors".*?</ul>', page.text, re.DOTALL)[0]
    items = re.findall(r'<li>(?:<a href="#([^"]+)">)?([^<]+)', box)
    return re.search("<strong>(.*?)<", box)[1], [(to, unescape(said)) for to, said in items]


def sign_in(client, user, address="/sign-in/"):
    user.set_password(PASSWORD)
    user.save()
    return sign_in_again(client, user, address)


def sign_in_again(client, user, address="/sign-in/"):
    values = hidden(client.get(address)) | {"login": user.email, "password": PASSWORD}
    return client.post(address, values, follow=True)


@pytest.fixture
def entity(world):
    """A browser that signed in with its password, and has its CSRF tokens checked."""
    client = Client(enforce_csrf_checks=True)
    sign_in(client, world.users["entity"])
    return client


def marked(page):
    """The fields with a visible mark, and those that tell a screen reader."""
    seen = r'for="id_(\w+)"[^<]*<span class="asteriskField" aria-hidden="true">'
    spoken = r'name="(\w+)"[^>]* aria-required="true"'
    return re.findall(seen, page.text), re.findall(spoken, page.text)


@pytest.mark.parametrize(("kind", "is_needed"), [("planned", True), ("forced", False)])
def test_a_field_is_marked_only_for_the_kind_that_needs_it(world, monkeypatch, kind, is_needed):
    needed = {"planned_start": ("type", ["planned"]), "reference": None}
    monkeypatch.setattr(OutageForm, "needed", needed)
    page = world.browser("entity").post("/outages/new/", {"type": kind})
    for names in marked(page):
        assert "reference" in names
        assert ("planned_start" in names) is is_needed
    assert "are required." in page.text


def test_the_summary_lists_every_error_even_of_a_field_that_is_not_on_the_form(entity, monkeypatch):
    def refuse(self, values):
        problems = {"planned_end": ["Too late.", "Too <b>long."], "actual_end": ["Not yet."]}
        raise InvalidInput(problems)

    monkeypatch.setattr(OutageFormPage, "perform", refuse)
    assert summary(entity.post(NEW, filled(entity))) == (
        "Fix 3 errors",
        [
            ("", "Actual end: Not yet."),
            ("id_planned_end", "Planned end: Too late."),
            ("id_planned_end", "Planned end: Too <b>long."),
        ],
    )


def test_a_resent_form_stores_one_record_and_leads_to_its_page(entity):
    values = filled(entity)
    first = entity.post(NEW, values)
    second = entity.post(NEW, values)
    assert first.url == second.url == Outage.objects.get().get_absolute_url()
    assert "already submitted" in entity.get(second.url).text


def test_a_resent_step_is_not_refused_as_stale(world):
    address = f"/outages/{world.outage('2027-02-04T06:00')['id']}/"
    coordinator = world.browser("coordinator")
    values = hidden(coordinator.get(f"{address}approve/"))
    assert [coordinator.post(f"{address}approve/", values).url for _ in range(2)] == [address] * 2
    assert Outage.objects.get().version == int(values["version"]) + 1


def test_a_refused_form_may_be_sent_again_as_it_was(entity):
    values = filled(entity)
    nature = NatureOfWork.objects.filter(code="OV")
    nature.update(for_resources=False)
    assert entity.post(NEW, values).status_code == 400
    nature.update(for_resources=True)
    assert entity.post(NEW, values).url == Outage.objects.get().get_absolute_url()


@pytest.mark.parametrize(
    ("has_token", "second_file", "stored"), [(True, b"a", 1), (True, b"b", 2), (False, b"a", 2)]
)
def test_a_repeat_has_the_same_token_and_values(world, has_token, second_file, stored):
    client = world.browser("entity")
    values = hidden(client.get("/files/new/")) if has_token else {}
    for content in (b"a", second_file):
        client.post("/files/new/", values | {"file": SimpleUploadedFile("sent.csv", content)})
    assert Upload.objects.filter(name="sent.csv", original__size=1).count() == stored


def test_a_repeat_neither_makes_a_second_token_nor_keeps_its_secret(entity):
    address = "/tokens/new/"
    page = entity.get(address)
    defaults = {field.name: field.value() for field in page.context["form"] if field.value()}
    values = hidden(page) | defaults | {"name": "Twice"}
    secret = entity.post(address, values).context["secret"]
    repeat = entity.post(address, values)
    assert Token.objects.filter(name="Twice").count() == 1
    assert "shown only once" in repeat.text
    assert secret not in repeat.text + str(list(Submission.objects.values()))


@pytest.mark.parametrize("is_locked", [True, False], ids=["locked", "control"])
def test_two_racing_posts_of_one_form_run_its_service_once(
    transactional_db, clock, monkeypatch, is_locked
):
    world = World()
    clients = [world.browser("entity"), world.browser("entity")]
    values = filled(clients[0])
    barrier = threading.Barrier(2)
    perform = OutageFormPage.perform
    calls = []

    def meet_then_perform(self, values):
        calls.append(values)
        with suppress(threading.BrokenBarrierError):
            barrier.wait(1.5 if is_locked else 60)
        return perform(self, values)

    def send(client):
        client.raise_request_exception = False
        try:
            return client.post(NEW, values).get("Location")
        finally:
            connection.close()

    monkeypatch.setattr(OutageFormPage, "perform", meet_then_perform)
    if not is_locked:
        monkeypatch.setattr(once, "locks", SimpleNamespace(until_commit=lambda name: None))
    with ThreadPoolExecutor(2) as threads:
        pages = list(threads.map(send, clients))
    assert len(calls) == (1 if is_locked else 2)
    assert (pages == [Outage.objects.get().get_absolute_url()] * 2) is is_locked


@pytest.mark.parametrize(("days", "kept"), [(29, 1), (31, 0)])
def test_a_submission_is_forgotten_after_a_month(entity, days, kept):
    entity.post(NEW, filled(entity))
    once.forget_old(now=market_time.now() + timedelta(days=days))
    assert Submission.objects.count() == kept


@pytest.mark.parametrize("loses_cookies", [False, True])
def test_what_was_typed_comes_back_after_signing_in(world, entity, loses_cookies):
    values = filled(entity, reference="typed-1")
    Session.objects.all().delete()
    if loses_cookies:
        entity.cookies.clear()
    asked, _ = entity.post(NEW, values, follow=True).redirect_chain[-1]
    page = sign_in_again(entity, world.users["entity"], asked)
    assert page.context["form"]["reference"].value() == "typed-1"
    assert "nothing was submitted" in page.text
    assert not Outage.objects.exists()
    assert "typed-1" not in entity.get(NEW).text
    assert entity.post(NEW, values | hidden(page)).url == Outage.objects.get().get_absolute_url()


def test_a_half_done_form_outlasts_a_sign_in_in_another_tab(world, entity):
    values = hidden(entity.get(NEW)) | {"reference": "typed-1"}
    Session.objects.all().delete()
    sign_in_again(entity, world.users["entity"])
    page = entity.post(NEW, values, follow=True)
    assert 'value="typed-1"' in page.text
    assert "is-invalid" not in page.text


@pytest.mark.parametrize("posts_first", [True, False])
def test_another_user_never_gets_what_was_typed(world, entity, posts_first):
    values = filled(entity, reference="typed-1")
    Session.objects.all().delete()
    if posts_first:
        assert entity.post(NEW, values).status_code == 302
    sign_in(entity, world.users["qse"])
    if not posts_first:
        assert entity.post(NEW, values).status_code == 403
    assert "typed-1" not in entity.get(NEW).text
    assert "typed-1" not in str(dict(entity.session))


def test_a_password_is_never_kept(entity, monkeypatch):
    class Form(forms.Form):
        note = forms.CharField()
        pin = forms.CharField(widget=forms.PasswordInput)
        register_missing = forms.BooleanField()

    monkeypatch.setattr(NewUpload, "form_class", Form)
    values = hidden(entity.get("/files/new/"))
    Session.objects.all().delete()
    entity.post("/files/new/", values | {"note": "typed-1", "pin": "hush-1", "password": "hush-2"})
    kept = str(dict(entity.session))
    assert "typed-1" in kept
    assert "hush-" not in kept


def test_a_post_from_another_site_is_refused_and_not_kept(entity):
    values = filled(entity, reference="typed-1")
    assert entity.post(NEW, values, headers={"Origin": "https://other.example"}).status_code == 403
    assert "typed-1" not in entity.get(NEW).text


def test_a_restored_decision_is_still_refused_if_the_record_changed_meanwhile(world):
    number = world.outage("2027-02-04T06:00")["id"]
    address = f"/outages/{number}/approve/"
    coordinator = world.browser("coordinator")
    values = hidden(coordinator.get(address))
    Session.objects.all().delete()
    coordinator.post(address, values)
    world.api("entity").change(f"outages/{number}/", available_mw="50")
    coordinator.force_login(world.users["coordinator"])
    assert "has changed" in coordinator.post(address, hidden(coordinator.get(address))).text
    assert Outage.objects.get().status == "received"


def test_a_preview_or_a_refresh_is_told_of_the_expiry_and_gets_no_sign_in_page(world, entity):
    values = filled(entity)
    background = {"headers": {"HX-Request": "true"}}
    Session.objects.all().delete()
    replies = [entity.post(NEW, values, **background), entity.get("/outages/", **background)]
    sign_in_again(entity, world.users["entity"])
    replies.append(entity.post(NEW, values, **background))
    assert [reply.status_code for reply in replies] == [204] * 3
    assert all("signed-out" in reply["HX-Trigger"] for reply in replies)


def as_a_browser_sends(page):
    shown = {field.name: field.value() for field in page.context["form"]}
    return hidden(page) | {
        name: str(value).replace("\n", "\r\n")
        for name, value in shown.items()
        if value not in (None, False)
    }


def test_saving_again_after_a_stale_refusal_keeps_both_edits(world):
    number = world.outage("2027-03-01T06:00", description="Two\nlines")["id"]
    path = f"outages/{number}/"
    client = world.browser("entity")
    typed = as_a_browser_sends(client.get(f"/{path}change/")) | {"planned_end": "2027-03-02T06:00"}
    world.api("qse").change(path, description="QSE note 2")

    refusal = client.post(f"/{path}change/", typed)
    assert refusal.status_code == 400
    assert "lines → QSE note 2" in refusal.text
    assert "You both changed" not in refusal.text
    assert client.post(f"/{path}change/", as_a_browser_sends(refusal)).status_code == 302
    stored = world.api("qse").read(path)
    assert stored["description"] == "QSE note 2"
    assert stored["planned_end"].startswith("2027-03-02T06:00")


def test_a_field_that_both_changed_is_named_with_the_other_value(world):
    path = f"outages/{world.outage('2027-03-01T06:00')['id']}/"
    client = world.browser("entity")
    typed = as_a_browser_sends(client.get(f"/{path}change/"))
    typed |= {"group": "Mine", "nature_of_work": NatureOfWork.objects.get(code="BO").pk}
    world.api("qse").change(path, group="Theirs", nature_of_work="OT")
    for version in (typed["version"], "unknown"):
        refusal = client.post(f"/{path}change/", typed | {"version": version})
        clashes = {each.label: each.theirs for each in refusal.context["overtaken"].clashes}
        assert clashes["Nature of work"] == str(NatureOfWork.objects.get(code="OT"))
        assert "their value is “Theirs”" in refusal.text
        assert as_a_browser_sends(refusal)["group"] == "Mine"


def test_the_sign_in_page_says_that_what_was_typed_is_kept(world):
    typed = filled(world.browser("entity"))
    assert "Your sign-in expired" in Client().post(NEW, typed, follow=True).text
    assert "Your sign-in expired" not in Client().get(NEW, follow=True).text


def test_enter_sends_only_forms_that_decide_nothing(world):
    for user, address in (
        ("registrar", "/organisations/new/"),
        ("admin", "/users/new/"),
        ("entity", "/tokens/new/"),
    ):
        page = world.browser(user).get(address)
        assert (page.status_code, 'formmethod="dialog"' in page.text) == (200, False)
    assert 'formmethod="dialog"' in world.browser("entity").get(NEW).text


def test_an_empty_choice_is_in_words(world):
    for address in (NEW, "/registrations/new/", "/designations/new/", "/outages/", "/resources/"):
        assert "-----" not in world.browser("entity").get(address).text
    assert ">Select one</option>" in world.browser("entity").get(NEW).text


def test_a_steps_title_has_one_colon(world):
    number = world.outage("2027-02-04T06:00")["id"]
    page = world.browser("coordinator").get(f"/outages/{number}/approve/")
    assert page.context["title"] == f"Approve: Outage {number}, ALPHA_G1"
