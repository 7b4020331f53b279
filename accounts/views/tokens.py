"""The pages that list, create and revoke API tokens."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from accounts import permissions
from accounts.filters import TokenFilters
from accounts.forms import TokenForm
from accounts.models import Token
from accounts.services import people, tokens
from accounts.tables import TokenTable
from accounts.views.directory import offer_own_roles
from core.access import SIGNED_IN
from core.web.lists import ListPage
from core.web.pages import Button, FormPage


class TokenList(ListPage):
    """The tokens that the user may see."""

    model = Token
    table_class = TokenTable
    filterset_class = TokenFilters
    permission = SIGNED_IN
    related = ("user",)
    title = "API tokens"
    lead = "A token lets a program use the REST API. Send it as Authorization: Bearer TOKEN."
    empty = "No tokens yet. Create one to use the REST API."
    buttons = [Button("Create a token", "token-new", SIGNED_IN)]


class NewToken(FormPage):
    """Creates a token, and shows its secret once."""

    permission = SIGNED_IN
    form_class = TokenForm
    title = "Create an API token"
    submit_label = "Create"
    submits_on_enter = True
    back = "tokens"

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        if not permissions.ADMINISTER.allows(self.actor):
            del form.fields["role"]
        return offer_own_roles(form, self.actor, blank="Act as me")

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        token, secret = people.create_token(values, actor=self.actor, now=self.now)
        page = render(self.request, "accounts/token.html", {"title": token.name, "secret": secret})
        page["Cache-Control"] = "no-store"
        return page


class RevokeToken(FormPage):
    """Revokes a token."""

    model = Token
    permission = SIGNED_IN
    submit_label = "Revoke"
    submit_tone = "danger"
    back = "tokens"
    lead = "Programs that use this token will be refused from now on."

    def context(self) -> dict[str, Any]:
        return {"title": f"Revoke {self.record}"}

    def perform(self, values: dict[str, Any]) -> str:
        tokens.revoke_token(self.record, now=self.now)
        self.announce(f"Revoked {self.record}.")
        return "tokens"
