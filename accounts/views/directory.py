"""Organisations and their users."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet

from accounts import people, services, steps
from accounts.models import Organisation, User
from core.access import OrganisationKind
from core.web import columns
from core.web.forms import Section
from core.web.lists import ChoiceFilter, Filters, ListPage
from core.web.pages import Button, FormPage, StepPage
from core.web.records import AsOfFilters, DetailPage


def offer_own_roles(form: forms.BaseForm, actor: User, blank: str = "") -> forms.BaseForm:
    if "role" in form.fields:
        roles = [(role.value, role.label) for role in services.roles_of(actor.organisation)]
        form.fields["role"].choices = [("", blank)] * bool(blank) + roles  # type: ignore[attr-defined]
    return form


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


class UserFilters(AsOfFilters):
    searched = ("name", "email")


class UserTable(columns.Table):
    name = columns.Link("user")
    email = tables.Column(default="A program")
    role = tables.Column()
    is_active = columns.Typed()


class UserList(ListPage):
    model, table_class, filterset_class = User, UserTable, UserFilters
    title, lead = "Users", "The people and programs that act for your organisation."
    buttons = [Button("Invite a user", "user-new", people.ADMINISTER)]


class UserPage(DetailPage):
    model, steps = User, steps.STEPS
    sections = [Section("", ["email", "role", "is_active"])]


class UserStep(StepPage):
    model = User

    def build_form(self, **bound: Any) -> forms.BaseForm:
        return offer_own_roles(super().build_form(**bound), self.actor)


class InviteForm(steps.RoleForm):
    name = forms.CharField(max_length=150)
    email = forms.EmailField(max_length=254)
    field_order = ["name", "email", "role"]


class InvitePage(FormPage):
    permission, form_class = people.ADMINISTER, InviteForm
    title, submit_label, back = "Invite a user", "Send the invitation", "users"
    lead = "They get an email with a link for choosing a password."

    def build_form(self, **bound: Any) -> forms.BaseForm:
        return offer_own_roles(super().build_form(**bound), self.actor)

    def perform(self, values: dict[str, Any]) -> User:
        user = people.invite(actor=self.actor, now=self.now, **values)
        self.announce(f"An invitation is on its way to {user.email}.")
        return user
