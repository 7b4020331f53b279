"""Fits django-allauth to a closed market: nobody signs up, and demo accounts need `--demo`."""

import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.auth_backends import AuthenticationBackend
from allauth.account.authentication import get_authentication_records
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.http import HttpRequest


class AccountAdapter(DefaultAccountAdapter):
    """Closes sign-up, and sets allauth's messages and when it asks for a password again."""

    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "The email address or password is incorrect.",
        "enter_current_password": "That is not your current password.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def is_reauthentication_required(self, *, app: str, **kwargs: Any) -> bool:
        """Signing in counts as confirming, so nobody is asked again right afterward."""
        user = self.request.user
        records = get_authentication_records(self.request, user)
        if records and time.time() - records[-1]["at"] < settings.ACCOUNT_REAUTHENTICATION_TIMEOUT:
            return False
        # Someone who has only ever used single sign-on has nothing to confirm with.
        has_means = user.has_usable_password() or is_mfa_enabled(user)
        if not has_means and user.socialaccount_set.exists():
            return False
        return bool(super().is_reauthentication_required(app=app, **kwargs))

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """The page already shows who is signed in."""


class SignInBackend(AuthenticationBackend):
    """Signs in by email and password, and refuses demo accounts outside the demo."""

    def _check_password(self, user: Any, password: str) -> Any:
        return _if_usable(super()._check_password(user, password))

    def get_user(self, user_id: Any) -> Any:
        return _if_usable(super().get_user(user_id))


def _if_usable(user: Any) -> Any:
    return user if user and (settings.DEMO or not user.is_demo) else None
