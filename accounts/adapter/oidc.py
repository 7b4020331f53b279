"""Sign-in through an OpenID Connect provider, for addresses that already have an account."""

import logging
import threading
from functools import partial
from typing import Any

import requests
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from accounts.models import User
from core import deadlines

logger = logging.getLogger(__name__)

DEADLINE_SECONDS = 5
# So that a provider that is slow cannot take all of a web process's threads.
_CALLS = threading.BoundedSemaphore(2)


class _Session(requests.Session):
    """Calls to the provider, each of which has one deadline for its whole reply."""

    def request(self, *args: Any, **kwargs: Any) -> requests.Response:
        kwargs.setdefault("timeout", DEADLINE_SECONDS)
        if not _CALLS.acquire(timeout=1):
            raise _unavailable()
        try:
            return deadlines.within(DEADLINE_SECONDS, partial(super().request, *args, **kwargs))
        except OSError as error:
            logger.warning("The sign-on provider cannot be reached (%s).", error)
            raise _unavailable() from error
        finally:
            _CALLS.release()


def _unavailable() -> ImmediateHttpResponse:
    context = {
        "heading": "Single sign-on is unavailable",
        "detail": "Your sign-on provider is not answering. Try again, or use your password.",
    }
    return ImmediateHttpResponse(HttpResponse(render_to_string("error.html", context), status=503))


class Adapter(DefaultSocialAccountAdapter):
    """Connects a provider's identity to the account with its verified address."""

    def get_requests_session(self) -> requests.Session:
        return _Session()

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.is_existing:
            return
        verified = [each.email.lower() for each in sociallogin.email_addresses if each.verified]
        user = User.objects.filter(email__in=verified, is_active=True, is_demo=False).first()
        if user is None:
            context = {
                "heading": "No account",
                "detail": "Your sign-on provider did not verify an address that has an account "
                "here. Ask your Security Administrator.",
            }
            raise ImmediateHttpResponse(render(request, "error.html", context, status=403))
        sociallogin.connect(request, user)
