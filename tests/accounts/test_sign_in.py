"""Two factors, single sign-on, rate limits, and what is logged."""

import base64
import hmac
import json
import logging
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest
from allauth.mfa.models import Authenticator
from django.db import DatabaseError, connection, transaction
from django.test import Client

from core.observing import JsonFormatter
from tests.world import NOW, PLAIN_DAY, prices, quantities

PASSWORD = "a long test password"


def code(secret, step=0):
    """RFC 6238."""
    digest = hmac.digest(
        base64.b32decode(secret), (int(NOW.timestamp()) // 30 + step).to_bytes(8), "sha1"
    )
    return f"{(int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def sign_in(name, password=PASSWORD):
    client = Client()
    return client, client.post(
        "/sign-in/", {"login": f"{name}@test.example", "password": password}, follow=True
    )


def test_staff_must_set_up_and_then_use_a_second_factor(world, settings):
    settings.STAFF_NEED_TWO_FACTORS = True
    assert sign_in("entity")[1].request["PATH_INFO"] == "/"
    client, page = sign_in("coordinator")
    assert client.get("/outages/").url == "/two-factor/totp/activate/"

    secret = re.search(r'id="key">(\w+)', page.text)[1]
    assert (
        "Recovery codes"
        in client.post("/two-factor/totp/activate/", {"code": code(secret)}, follow=True).text
    )
    assert client.get("/outages/").status_code == 200
    client.post("/two-factor/totp/deactivate/")
    assert secret not in str(Authenticator.objects.get(type="totp").data)

    client, _ = sign_in("coordinator")
    for typed, is_in in ((code(secret, 5), False), (code(secret, 1), True)):
        client.post("/two-factor/authenticate/", {"code": typed})
        assert (client.get("/outages/").status_code == 200) == is_in


def test_the_password_is_asked_for_again_only_once_the_sign_in_is_old(world, clock):
    client, _ = sign_in("entity")
    clock.shift(14 * 60)
    assert client.get("/two-factor/totp/activate/").status_code == 200
    clock.shift(2 * 60)
    assert client.get("/two-factor/totp/activate/").url.startswith("/sign-in/again/")


def reset(world, mailoutbox, name, client):
    client.post("/password/forgotten/", {"email": f"{name}@test.example"})
    world.finish()
    assert mailoutbox[-1].subject == "[Tieline] Choose a new password"
    form = client.get(re.search(r"/confirm/\S+", mailoutbox[-1].body)[0], follow=True)
    assert form.text.count('type="password"') == 1
    new = {"new_password1": "another long password"}
    return client.post(form.request["PATH_INFO"], new, follow=True)


def test_a_reset_signs_in_its_owner_whoever_was_signed_in_before(world, mailoutbox):
    page = reset(world, mailoutbox, "entity", world.browser("qse"))
    assert (page.request["PATH_INFO"], page.context["user"]) == ("/", world.users["entity"])


def test_a_reset_does_not_skip_the_second_factor(world, mailoutbox):
    client, _ = sign_in("entity")
    secret = re.search(r'id="key">(\w+)', client.get("/two-factor/totp/activate/").text)[1]
    client.post("/two-factor/totp/activate/", {"code": code(secret)})

    client = Client()
    page = reset(world, mailoutbox, "entity", client)
    assert page.request["PATH_INFO"] == "/two-factor/authenticate/"
    assert client.get("/outages/").status_code == 302
    client.post("/two-factor/authenticate/", {"code": code(secret, 1)})
    assert client.get("/outages/").status_code == 200


def test_a_changed_password_is_typed_once_and_checked(world):
    client = world.browser("entity")
    assert "password2" not in client.get("/password/").text
    assert (
        "too short"
        in client.post("/password/", {"oldpassword": PASSWORD, "password1": "short"}).text
    )
    client.post("/password/", {"oldpassword": PASSWORD, "password1": "another long password"})
    assert sign_in("entity", "another long password")[1].request["PATH_INFO"] == "/"


def test_guessing_passwords_is_stopped(world):
    for _ in range(5):
        sign_in("entity", "wrong")
    assert "Too many failed login attempts" in sign_in("entity")[1].text


def test_each_token_has_its_own_rate_limit(world, settings, clock):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"api": (2, 60)}
    one = world.api("entity")
    other = world.api("qse")
    replies = [
        one.get("users/me/"),
        one.post("outages/", {}),
        one.get("users/me/"),
        other.get("users/me/"),
    ]
    assert [each.status_code for each in replies] == [200, 400, 429, 200]
    clock.shift(int(replies[2]["Retry-After"]))
    assert one.get("users/me/").status_code == 200


@pytest.fixture
def provider(settings):
    """A mock OpenID Connect provider on loopback."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            names = ("authorization", "token", "userinfo")
            found = {f"{name}_endpoint": f"{origin}/{name}" for name in names} | {
                "issuer": origin,
                "jwks_uri": f"{origin}/keys",
            }
            claims = server.claims | {"iss": origin, "aud": "tieline", "exp": NOW.timestamp() + 60}
            body = {
                "/token": {"access_token": "a", "id_token": jwt.encode(claims, "k" * 32)},
                "/userinfo": server.claims,
            }.get(self.path, found)
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.do_GET()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        origin = settings.OIDC_ISSUER = f"http://127.0.0.1:{server.server_port}"
        app = {
            "provider_id": "company",
            "name": "Mock",
            "client_id": "tieline",
            "secret": "s",
            "settings": {"server_url": origin},
        }
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def single_sign_on(provider, name, is_verified=True):
    provider.claims = {"sub": "1", "email": f"{name}@test.example", "email_verified": is_verified}
    client = Client()
    assert "/oidc/company/" in client.get("/sign-in/").text
    [state] = parse_qs(urlsplit(client.get("/oidc/company/").url).query)["state"]
    client.get("/oidc/company/callback/", {"code": "c", "state": state})
    return client


@pytest.mark.parametrize(
    ("name", "is_verified", "is_in"),
    [("entity", True, True), ("entity", False, False), ("stranger", True, False)],
)
def test_single_sign_on_opens_only_an_existing_account(world, provider, name, is_verified, is_in):
    client = single_sign_on(provider, name, is_verified)
    assert (client.get("/outages/").status_code == 200) == is_in


def test_a_trusted_issuer_need_not_say_that_an_address_is_verified(world, provider, settings):
    [app] = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]["APPS"]
    app["settings"]["verified_email"] = True
    assert single_sign_on(provider, "entity", None).get("/outages/").status_code == 200


@pytest.mark.parametrize("has_password", [False, True])
def test_staff_with_single_sign_on_can_set_up_a_second_factor(
    world, provider, settings, has_password
):
    settings.STAFF_NEED_TWO_FACTORS = True
    user = world.users["operator"]
    user.set_password(PASSWORD if has_password else None)
    user.save()
    client = single_sign_on(provider, "operator")
    page = client.get("/outages/", follow=True)
    secret = re.search(r'id="key">(\w+)', page.text)[1]
    page = client.post("/two-factor/totp/activate/", {"code": code(secret)}, follow=True)
    assert "Recovery codes" in page.text
    assert client.get("/outages/").status_code == 200

    client = single_sign_on(provider, "operator")
    assert client.get("/outages/").status_code == 302
    client.post("/two-factor/authenticate/", {"code": code(secret, 1)})
    assert client.get("/outages/").status_code == 200


def test_nobody_approves_their_own_request(world):
    operator = world.api("operator")
    staff = world.api("settlement")
    asked = operator.create(
        "wind-exemptions/",
        {"resource": "ALPHA_W1", "agreement_signed_on": "2009-01-01", "explanation": "A"},
    )
    assert operator.step(f"wind-exemptions/{asked['id']}/", "grant", reason="A").status_code == 403
    for price in (1, 2):
        world.load(prices(PLAIN_DAY, LZ=price), by="settlement")
    assert (
        staff.step(
            f"price-corrections/{staff.rows('price-corrections/')[0]['id']}/", "uphold", reason="A"
        ).status_code
        == 403
    )


def test_the_audit_log_is_searched_and_cannot_be_edited(world):
    outage = world.outage("2027-02-04T06:00")
    world.outage("2027-02-04T06:00", draft=True)
    world.api("coordinator").step(
        f"outages/{outage['id']}/", "reject", reason="A cold snap is due."
    )
    world.load(prices(PLAIN_DAY, LZ=1, LZEW=1))
    world.load(quantities(PLAIN_DAY, RTAML=1))
    world.settle(PLAIN_DAY)

    def search(words):
        return world.api("operator").read(f"reports/audit-log/?search={words}")["tables"][0]["rows"]

    assert [row[1:3] for row in search("COLD snap")] == [["Coordinator (ERCOT)", "Outage"]]
    assert search("draft") == []
    tables = [
        name
        for name in connection.introspection.table_names()
        if name
        in (
            "outages_outageevent",
            "accounts_userevent",
            "settlement_statement",
            "settlement_chargeline",
        )
    ]
    assert len(tables) == 4
    for table in tables:
        for statement in (f"DELETE FROM {table}", f"UPDATE {table} SET id = -id"):
            with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
                connection.cursor().execute(statement)


def test_requests_are_logged_with_an_id_and_counted(world, caplog):
    with caplog.at_level(logging.INFO, "tieline.requests"):
        assert (
            Client().get("/calendar/1.secret.ics", headers={"X-Request-ID": "abc"})["X-Request-ID"]
            == "abc"
        )
    line = json.loads(JsonFormatter().format(caplog.records[0]))
    assert (line["request_id"], line["route"], line["status"], "secret" in str(line)) == (
        "abc",
        "calendar",
        404,
        False,
    )
    assert world.api("qse").get("/metrics").status_code == 401
    shown = world.api("operator").get("/metrics").text
    assert 'tieline_jobs{kind="ingest",status="succeeded"} 1.0' in shown
    assert 'tieline_request_seconds_count{route="calendar",status="4xx"}' in shown
