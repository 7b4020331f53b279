"""TOTP sign-in, which ERCOT's staff must use outside the demo."""

import base64
import secrets
from collections.abc import Callable
from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.utils import is_mfa_enabled
from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.crypto import salted_hmac

OPEN_MEANWHILE = ("mfa_activate_totp", "account_reauthenticate", "account_logout", "health")


def is_required(user: Any) -> bool:
    return bool(settings.STAFF_NEED_TWO_FACTORS and user.is_ercot and not user.is_demo)


class Adapter(DefaultMFAAdapter):
    """Stores TOTP secrets encrypted, so that a copy of the database gives no codes."""

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return _cipher().decrypt(encrypted_text).decode()
        except InvalidToken:  # The secret key has changed, so no code can be right.
            return base64.b32encode(secrets.token_bytes(20)).decode()

    def can_delete_authenticator(self, authenticator: Any) -> bool:
        return not is_required(authenticator.user)


def _cipher() -> Fernet:
    return Fernet(
        base64.urlsafe_b64encode(salted_hmac("two-factor", "", algorithm="sha256").digest())
    )


class Middleware:
    """Sends a user who needs a second factor, and has none, to set one up."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: Any, *args: Any) -> HttpResponse | None:
        # The API takes no session.
        if request.path.startswith("/api/") or request.resolver_match.url_name in OPEN_MEANWHILE:
            return None
        user = request.user
        if user.is_authenticated and is_required(user) and not is_mfa_enabled(user):
            return redirect("mfa_activate_totp")
        return None
