"""Hands a job's messages to the mail server, so that each person gets one copy and none is lost."""

import smtplib
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend

from core import deadlines, market_time, text
from core.jobs import services as jobs
from core.jobs.models import Job

KEEP_TRYING_FOR = timedelta(days=3)
SHORTEST_WAIT = timedelta(minutes=1)
LONGEST_WAIT = timedelta(minutes=30)
FIRST_PERMANENT_CODE = 500
# Together well inside the job's time limit, which would fail it and lose what is unsent.
LONGEST_STEP_SECONDS = 60
LONGEST_ROUND_SECONDS = 300


def deliver(job: Job, messages: Mapping[int, EmailMessage]) -> str:
    """Send the messages, which are keyed by an id, and remember in the job what became of each."""
    sent = job.arguments.setdefault("sent", [])
    refused = job.arguments.setdefault("refused", [])
    waiting = {key: each for key, each in messages.items() if key not in sent + refused}
    trouble: OSError | None = None
    server = get_connection()
    last_start = time.monotonic() + LONGEST_ROUND_SECONDS
    try:
        _in_time(server, server.open)
        for key, message in waiting.items():
            if time.monotonic() > last_start:
                raise TimeoutError("it is too slow")
            try:
                _in_time(server, partial(server.send_messages, [message]))
                sent.append(key)
            except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
                if _is_permanent(error):
                    refused.append(key)
                else:
                    trouble = error
    except OSError as error:
        trouble = error
    finally:
        with suppress(OSError):
            _in_time(server, server.close)
    said = f"Sent {text.count(len(sent), 'message')}."
    if addresses := [messages[key].to[0] for key in refused if key in messages]:
        said += f" The mail server refused {', '.join(addresses)}."
    if unsent := waiting.keys() - {*sent, *refused}:
        said += f" The mail server did not take {text.count(len(unsent), 'message')} ({trouble})."
        return _try_again(job, said)
    return jobs.Failed(said) if refused and not sent else said


def _in_time(server: BaseEmailBackend, step: Callable[[], object]) -> None:
    try:
        deadlines.within(LONGEST_STEP_SECONDS, step)
    except TimeoutError:
        if smtp := getattr(server, "connection", None):
            deadlines.hang_up(smtp.sock)
        raise


def _is_permanent(error: smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError) -> bool:
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= FIRST_PERMANENT_CODE
    return all(code >= FIRST_PERMANENT_CODE for code, _ in error.recipients.values())


def _try_again(job: Job, said: str) -> str:
    now = market_time.now()
    age = now - job.created_at
    if age > KEEP_TRYING_FOR:
        return jobs.Failed(f"{said} Tieline has stopped trying.")
    wait = min(max(age / 2, SHORTEST_WAIT), LONGEST_WAIT)
    return jobs.Postponed(f"{said} Tieline will try again.", until=now + wait)
