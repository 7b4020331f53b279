"""Emailed links, which confirm an address and let its owner choose a password."""

from typing import Any

from allauth.account.internal.flows.login import perform_password_login
from allauth.account.models import Login
from django.contrib.auth import logout
from django.contrib.auth.views import INTERNAL_RESET_SESSION_TOKEN, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.forms import EmailForm, NewPasswordForm
from accounts.models import User
from accounts.services import people
from core import limits, market_time
from core.errors import Conflict
from core.web.pages import FormPage


def sign_in(request: HttpRequest, user: User) -> HttpResponse:
    """Signs in someone who has just chosen a password. A second factor is still asked for."""
    logout(request)
    return perform_password_login(request, {"email": user.email}, Login(user=user))


class Confirm(PasswordResetConfirmView):
    """Sets a password from an emailed link, and signs the user in."""

    template_name = "accounts/confirm.html"
    form_class = NewPasswordForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(account=self.user, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        assert isinstance(self.user, User)
        try:
            user = people.set_password_by_link(
                self.user,
                token=self.request.session[INTERNAL_RESET_SESSION_TOKEN],
                password=form.cleaned_data["new_password1"],
                now=market_time.now(),
            )
        except Conflict:
            self.validlink = False
            return self.render_to_response(self.get_context_data())
        return sign_in(self.request, user)


class Forgotten(FormPage):
    """Emails a link that resets a password."""

    permission = None
    form_class = EmailForm
    title = "Reset your password"
    submit_label = "Email me a link"

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        limits.spend("mail", limits.address_of(self.request), now=self.now)
        limits.spend("mail", values["email"].lower(), now=self.now)
        people.send_password_link(values["email"], now=self.now)
        return render(self.request, "accounts/sent.html", {"title": "Check your email"})
