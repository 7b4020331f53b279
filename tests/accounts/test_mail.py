import smtplib

import pytest
from django.core.mail.backends import locmem

from accounts.services import notices
from core import market_time
from core.jobs import services as jobs
from core.jobs.models import Job


class Server(locmem.EmailBackend):
    """A mail server that may be down, or answer some addresses with an error code."""

    is_down = False
    codes = {}

    def open(self):
        if self.is_down:
            raise ConnectionRefusedError("Connection refused")

    def send_messages(self, messages):
        [address] = messages[0].to
        if address in self.codes:
            raise smtplib.SMTPRecipientsRefused({address: (self.codes[address], b"No")})
        return super().send_messages(messages)


@pytest.fixture
def job(world, settings):
    world.finish()
    settings.EMAIL_BACKEND = f"{__name__}.Server"
    companies = [world.users[name].organisation for name in ("entity", "qse", "tsp")]
    notices.notify(companies, "Hello", link="/", now=market_time.now())
    return Job.objects.unfinished().get()


def run(job):
    jobs.run(job.pk)
    job.refresh_from_db()


def copies(mailoutbox, *names):
    sent = [each.to[0] for each in mailoutbox if "Hello" in each.subject]
    return [sent.count(f"{name}@test.example") for name in names]


def test_a_refused_address_costs_the_others_nothing(job, mailoutbox, monkeypatch):
    monkeypatch.setattr(Server, "codes", {"qse@test.example": 550, "tsp@test.example": 451})
    run(job)
    assert (job.status, copies(mailoutbox, "entity", "qse", "tsp")) == ("queued", [1, 0, 0])
    monkeypatch.setattr(Server, "codes", {})
    run(job)
    assert (job.status, copies(mailoutbox, "entity", "qse", "tsp")) == ("succeeded", [1, 0, 1])
    assert "refused qse@test.example" in job.message


def test_mail_waits_for_a_server_that_is_down(job, mailoutbox, monkeypatch, clock):
    monkeypatch.setattr(Server, "is_down", True)
    for _ in range(2 * jobs.MAX_ATTEMPTS):
        run(job)
        assert job.pk not in jobs.sweep(now=market_time.now())
        clock.shift(3600)
        assert job.pk in jobs.sweep(now=market_time.now())
    assert "Connection refused" in job.message
    monkeypatch.setattr(Server, "is_down", False)
    run(job)
    assert copies(mailoutbox, "entity", "qse", "tsp") == [1, 1, 1]


def test_mail_fails_in_plain_sight_after_three_days(job, monkeypatch, clock):
    monkeypatch.setattr(Server, "is_down", True)
    clock.shift(3 * 86_400 + 60)
    run(job)
    assert job.status == "failed"
    assert "stopped trying" in job.message
