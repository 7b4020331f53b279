"""Emailed links, which confirm an address and let its owner choose a password."""

from typing import Any

from django import forms
from django.contrib.auth.views import PasswordResetConfirmView
from django.http import HttpResponse
from django.shortcuts import render

from accounts import people
from core import limits
from core.web.pages import FormPage


class Confirm(PasswordResetConfirmView):
    template_name = "accounts/confirm.html"
    success_url = "/sign-in/?confirmed"


class EmailForm(forms.Form):
    email = forms.EmailField()


class Forgotten(FormPage):
    permission, form_class = None, EmailForm
    title, submit_label = "Choose a new password", "Email me a link"

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        limits.spend("mail", limits.address_of(self.request), now=self.now)
        limits.spend("mail", values["email"].lower(), now=self.now)
        people.send_password_link(values["email"], now=self.now)
        return render(self.request, "accounts/sent.html", {"title": "Check your email"})
