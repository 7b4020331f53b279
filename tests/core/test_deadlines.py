"""Nothing waits without end for another server."""

import socket
import threading

from django.test import Client

from accounts.adapter import oidc
from accounts.services import mail, notices
from core import market_time
from core.jobs import services as jobs
from core.jobs.models import Job
from tests.listeners import trickling


def test_mail_waits_its_turn_again_when_the_server_never_finishes_an_answer(
    world, settings, monkeypatch
):
    def greet_and_then_trickle():
        with server.accept()[0] as client:
            client.sendall(b"220 Ready\r\n")
            client.recv(1000)
            client.settimeout(0.02)
            while not hung_up.is_set():
                try:
                    client.sendall(b"2")
                    if not client.recv(1000):
                        hung_up.set()
                except TimeoutError:
                    continue
                except OSError:
                    hung_up.set()

    world.finish()
    hung_up = threading.Event()
    monkeypatch.setattr(mail, "LONGEST_STEP_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=greet_and_then_trickle, daemon=True).start()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.getsockname()
        notices.invite(world.users["qse"], now=market_time.now())
        job = Job.objects.unfinished().get()
        jobs.run(job.pk)
        assert hung_up.wait(5)
    job.refresh_from_db()
    assert job.status == "queued"
    assert "no answer within 0.5 seconds" in job.message


def test_single_sign_on_gives_up_on_a_provider_that_never_finishes(db, settings, monkeypatch):
    monkeypatch.setattr(oidc, "DEADLINE_SECONDS", 0.3)
    with trickling() as (port, _):
        settings.OIDC_ISSUER = f"http://127.0.0.1:{port}"
        app = {"provider_id": "company", "client_id": "tieline", "secret": "s"}
        app["settings"] = {"server_url": settings.OIDC_ISSUER}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
        reply = Client().get("/oidc/company/")
    assert reply.status_code == 503
    assert "provider is not answering" in reply.text
