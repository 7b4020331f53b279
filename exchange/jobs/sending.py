"""Posts one delivery to its webhook's listener."""

import base64
import hmac
import socket
import threading
from dataclasses import dataclass
from datetime import datetime
from http.client import HTTPException

import urllib3
from urllib3.connection import HTTPConnection, HTTPSConnection

from core import deadlines
from exchange.ews import notifications
from exchange.models import Delivery, Webhook
from exchange.selectors import hosts

TIMEOUT_SECONDS = 5
MAX_REPLY_BYTES = 64 * 1024


@dataclass(frozen=True)
class Attempt:
    """How one try at a delivery went. Its `result` is the sentence that the log shows."""

    succeeded: bool
    result: str


@dataclass(frozen=True)
class _Reply:
    status: int
    body: bytes


def send(webhook: Webhook, delivery: Delivery, *, now: datetime) -> Attempt:
    if not hosts.is_approved(webhook.url):
        return Attempt(succeeded=False, result="Not sent: its host is not approved.")
    try:
        reply = _post_signed(webhook, delivery, now=now)
    except (TimeoutError, urllib3.exceptions.ReadTimeoutError):
        return Attempt(succeeded=False, result=f"No answer within {TIMEOUT_SECONDS} seconds.")
    except (urllib3.exceptions.HTTPError, HTTPException, OSError, UnicodeError) as error:
        return Attempt(succeeded=False, result=f"No answer ({type(error).__name__}).")
    result = f"HTTP {reply.status}."
    if 300 <= reply.status < 400:
        return Attempt(succeeded=False, result=f"{result} Redirects are not followed.")
    if not 200 <= reply.status < 300:
        return Attempt(succeeded=False, result=result)
    if webhook.is_ercot_xml and (problem := notifications.problem_with(reply.body)):
        return Attempt(succeeded=False, result=f"{result} {problem}")
    return Attempt(succeeded=True, result=result)


def _post_signed(webhook: Webhook, delivery: Delivery, *, now: datetime) -> _Reply:
    if webhook.is_ercot_xml:
        body = notifications.notify(delivery.body, message_id=delivery.event, now=now)
        return _post(webhook.url, body, notifications.HEADERS, reads_reply=True)

    # Signed as the Standard Webhooks specification describes.
    stamp = str(int(now.timestamp()))
    signed = f"{delivery.event}.{stamp}.{delivery.body}".encode()
    signatures = [
        f"v1,{base64.b64encode(hmac.digest(key, signed, 'sha256')).decode()}"
        for key in webhook.keys_at(now)
    ]

    def post(signature: str) -> _Reply:
        headers = {
            "Content-Type": "application/json",
            "webhook-id": delivery.event,
            "webhook-timestamp": stamp,
            "webhook-signature": signature,
        }
        return _post(webhook.url, delivery.body.encode(), headers, reads_reply=False)

    reply = post(" ".join(signatures))
    if len(signatures) > 1:
        # A listener may compare the whole header with one signature, so each is offered alone.
        for signature in signatures:
            if reply.status >= 400:
                reply = post(signature)
    return reply


def _post(url: str, body: bytes, headers: dict[str, str], *, reads_reply: bool) -> _Reply:
    """Posts a body, with one deadline from looking up the host to the end of the reply."""
    address = urllib3.util.parse_url(url)
    connection_class = HTTPSConnection if address.scheme == "https" else HTTPConnection
    host = str(address.host).strip("[]")
    port = address.port or connection_class.default_port
    connection = connection_class(host, port, timeout=TIMEOUT_SECONDS)
    # Kept apart, because the connection forgets its socket while a reply is still being read.
    opened: list[socket.socket | None] = []
    is_over = threading.Event()

    def exchange() -> _Reply:
        try:
            connection.connect()
            opened.append(connection.sock)
            if is_over.is_set():
                raise TimeoutError
            connection.request("POST", address.request_uri, body, headers, preload_content=False)
            with connection.getresponse() as reply:
                return _Reply(reply.status, reply.read(MAX_REPLY_BYTES) if reads_reply else b"")
        finally:
            connection.close()

    try:
        return deadlines.within(TIMEOUT_SECONDS, exchange)
    finally:
        is_over.set()
        for each in opened:
            deadlines.hang_up(each)
