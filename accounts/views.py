from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from accounts import services
from accounts.models import Organisation, Token
from core.access import OrganisationKind
from core.web import columns
from core.web.forms import ModelForm
from core.web.lists import ChoiceFilter, Filters, ListPage
from core.web.pages import Button, FormPage


class OrganisationFilters(Filters):
    searched = ("code", "name")
    kind = ChoiceFilter(choices=OrganisationKind.choices(), label="Kind", method="of_kind")

    def of_kind(self, rows: Any, name: str, kind: str) -> QuerySet:
        return rows.of_kind(OrganisationKind(kind))


class OrganisationTable(columns.Table):
    code = columns.Code()
    name = tables.Column()
    kinds = columns.Term("Kind", accessor="get_kinds_display", order_by="kinds")


class OrganisationList(ListPage):
    model, table_class, filterset_class = Organisation, OrganisationTable, OrganisationFilters
    title = "Organisations"
    lead = "ERCOT and the Market Participants."


class TokenFilters(Filters):
    searched = ("name", "prefix")


class TokenTable(columns.Table):
    name = tables.Column()
    prefix = columns.Code()
    role = tables.Column("Role", accessor="user__role")
    created_at = columns.When()
    last_used_at = columns.When()
    expires_at = columns.When()
    revoked_at = columns.When()
    revoke = tables.TemplateColumn(
        template_name="accounts/revoke.html", orderable=False, exclude_from_export=True
    )


class TokenList(ListPage):
    model, table_class, filterset_class = Token, TokenTable, TokenFilters
    related = ("user",)
    title = "API tokens"
    lead = "A token lets a program act with your role. Send it as Authorization: Bearer TOKEN."
    empty = "No tokens yet. Create one to use the REST API."
    buttons = [Button("Create a token", "token-new")]


class TokenForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Token
        fields = ("name", "expires_at")


class NewToken(FormPage):
    form_class = TokenForm
    title, submit_label, back = "Create an API token", "Create", "tokens"

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        token, secret = services.issue_token(self.actor, now=self.now, **values)
        page = render(self.request, "accounts/token.html", {"title": token.name, "secret": secret})
        page["Cache-Control"] = "no-store"
        return page


class RevokeToken(FormPage):
    model = Token
    submit_label, submit_tone, back = "Revoke", "danger", "tokens"
    lead = "Programs that use this token will be refused from now on."

    def context(self) -> dict[str, Any]:
        return {"title": f"Revoke {self.record}"}

    def perform(self, values: dict[str, Any]) -> str:
        services.revoke_token(self.record, now=self.now)
        self.announce(f"{self.record} is revoked.")
        return "tokens"
