"""Answers a repeated POST with the first reply, so that a client can retry safely."""

import hashlib
import json
from datetime import datetime, timedelta

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from core import locks
from core.actor import Actor
from core.api.models import IdempotentReply
from core.errors import Conflict, InvalidInput

HEADER = "Idempotency-Key"
KEPT = timedelta(days=30)


class Replay(Exception):
    """Ends a repeated request early, carrying the reply that it got the first time."""

    def __init__(self, reply: IdempotentReply) -> None:
        self.response = HttpResponse(
            bytes(reply.body),
            status=reply.status,
            headers={"Content-Type": "application/json"} | reply.headers,
        )
        self.response["Idempotent-Replayed"] = "true"


def claim(
    request: Request, user: Actor, *, query_asks_dry_run: bool = False
) -> IdempotentReply | None:
    """The reply to fill in for a new key. Raises `Replay` for one that was answered before."""
    key = request.headers.get(HEADER)
    if request.method != "POST" or not key:
        return None
    if len(key) > 255 or not key.isprintable():
        raise InvalidInput({HEADER: ["Use at most 255 printable characters."]})
    path = f"{request.path}?dry_run" if query_asks_dry_run else request.path
    content = json.dumps([path, request.data], sort_keys=True, default=_describe)
    fingerprint = hashlib.sha256(content.encode()).hexdigest()
    # Only once the body is read. The wait ends at `locks.REQUEST_WAIT`.
    locks.until_commit(f"idempotency {user.pk} {key}")
    earlier = IdempotentReply.objects.filter(user=user, key=key).first()
    if earlier is None:
        return IdempotentReply(user=user, key=key, fingerprint=fingerprint)
    if earlier.fingerprint != fingerprint:
        raise Conflict(f"This {HEADER} was already used for a different request.")
    raise Replay(earlier)


def keep(reply: IdempotentReply, response: Response) -> None:
    reply.status = response.status_code
    reply.body = response.rendered_content
    reply.headers = {
        name: response[name] for name in ("ETag", "Location", "Content-Type") if name in response
    }
    reply.save()


def forget_old(*, now: datetime) -> None:
    IdempotentReply.objects.filter(created_at__lt=now - KEPT).delete()


def _describe(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    return digest.hexdigest()
