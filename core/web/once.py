"""Carries out a form once, however often a double click or a reload sends it.

A repeat has the same token and the same values. Someone who goes back and changes a value means
something new, so that is carried out too. So is any POST that has no token.
"""

import hashlib
import json
from collections.abc import Callable
from datetime import datetime, timedelta

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.template.response import SimpleTemplateResponse
from django.utils.crypto import salted_hmac

from core import locks
from core.web import form_tokens
from core.web.models import Submission

REMEMBERED = timedelta(days=30)
REPEATED = "This form was already submitted, so nothing was stored a second time."


def carry_out(
    request: HttpRequest, respond: Callable[[], HttpResponse], *, now: datetime
) -> HttpResponse:
    """What `respond` gives, or what it gave the first time. A refusal is not remembered."""
    if not request.POST.get(form_tokens.FIELD):
        return respond()
    fingerprint = _fingerprint(request)
    with transaction.atomic():
        # A racing repeat waits here until the first has committed.
        locks.until_commit(f"form {fingerprint}")
        if earlier := Submission.objects.filter(fingerprint=fingerprint).first():
            return _repeat(request, earlier)
        response = respond()
        if response.status_code < 400 and not response.streaming:
            Submission.objects.create(
                fingerprint=fingerprint,
                location=response.get("Location", ""),
                page=_page_to_keep(response),
                submitted_at=now,
            )
        return response


def forget_old(*, now: datetime) -> None:
    Submission.objects.filter(submitted_at__lt=now - REMEMBERED).delete()


def _fingerprint(request: HttpRequest) -> str:
    """Keyed, since the values may include a password."""
    values = {name: each for name, each in request.POST.lists() if name != "csrfmiddlewaretoken"}
    files = {name: [_digest(file) for file in each] for name, each in request.FILES.lists()}
    content = json.dumps([request.user.pk, request.get_full_path(), values, files], sort_keys=True)
    return salted_hmac(form_tokens.SALT, content, algorithm="sha256").hexdigest()


def _digest(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return f"{file.name} {digest.hexdigest()}"


def _page_to_keep(response: HttpResponse) -> str:
    is_page = response.status_code == 200 and response["Content-Type"].startswith("text/html")
    if not is_page or "no-store" in response.get("Cache-Control", ""):
        return ""
    if isinstance(response, SimpleTemplateResponse):
        response.render()
    return response.text


def _repeat(request: HttpRequest, earlier: Submission) -> HttpResponse:
    if earlier.location:
        messages.info(request, REPEATED)
        return HttpResponseRedirect(earlier.location)
    if earlier.page:
        return HttpResponse(earlier.page)
    detail = f"{REPEATED} Its result is shown only once."
    return render(request, "error.html", {"heading": "Already submitted", "detail": detail})
