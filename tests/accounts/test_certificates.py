"""Registering, listing and revoking the certificates that sign XML."""

import hashlib
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Certificate
from tests.accounts.identities import identity
from tests.world import errors


def body(who=None, **changes):
    pem = (who or identity()).pem.decode()
    return {"name": "Planner", "role": "submitter", "certificate": pem} | changes


def test_an_administrator_registers_and_revokes_one_with_a_history(world):
    admin = world.api("admin")
    made = admin.create("certificates/", body())
    assert [made[name] for name in ("status", "role", "subject", "expires_at", "fingerprint")] == [
        "active",
        "submitter",
        "CN=Planner",
        "2028-02-01T09:00:00-06:00",
        hashlib.sha256(identity().der).hexdigest(),
    ]
    assert "already registered" in errors(admin.post("certificates/", body()))["certificate"]
    assert world.api("rival").rows("certificates/") == []
    path = f"certificates/{made['id']}/"
    assert admin.step(path, "revoke", reason="The key leaked.").json()["status"] == "revoked"
    assert admin.step(path, "revoke").status_code == 409
    assert [(each["actor"], each["note"]) for each in admin.rows(f"{path}history/")] == [
        ("Admin (ALPHA)", "Registered to act as Planner (Submitter)."),
        ("Admin (ALPHA)", "Revoked. The key leaked."),
    ]


def test_what_cannot_serve_is_refused_with_its_cause(world):
    admin = world.api("admin")
    for given, cause in (
        (body(certificate="Hello"), "not an X.509"),
        (body(certificate=identity().pem.decode().replace("MII", "AAA", 1)), "not an X.509"),
        (body(certificate=(identity().key + identity().pem).decode()), "private key"),
        (body(identity(last_day=-1)), "expired"),
        (body(identity(bits=1024)), "2,048 bits"),
    ):
        assert cause in errors(admin.post("certificates/", given))["certificate"]
    assert "role" in errors(admin.post("certificates/", body(role="coordinator")))
    assert not Certificate.objects.exists()


def test_the_page_takes_a_file_and_administrators_are_warned_once_of_expiry(world, clock):
    browser = world.browser("admin")

    def upload(content):
        form = {"name": "Planner", "role": "", "file": SimpleUploadedFile("a.cer", content)}
        return browser.post("/certificates/new/", form, follow=True)

    assert "not an X.509" in upload(b"\x30\x82").context["form"].errors["file"][0]
    assert browser.post("/certificates/new/", {"name": "Planner"}).status_code == 400
    page = upload(identity(last_day=31).der)
    assert "2027-03-04" in page.text and "Register its replacement" not in page.text
    assert Certificate.objects.get().user == world.users["admin"]

    def warnings(name):
        world.work()
        return [each for each in world.notices(name) if "certificate" in each]

    assert warnings("admin") == []
    clock.shift(timedelta(days=1))
    assert (len(warnings("admin")), warnings("entity")) == (1, [])
    assert "Register its replacement" in browser.get(page.request["PATH_INFO"]).text
    clock.shift(timedelta(days=31))
    assert "Expired" in world.browser("admin").get("/certificates/").text
