"""The pages of organizations and their users."""

from typing import Any

from django import forms
from django.http import HttpResponse

from accounts import permissions, steps
from accounts.filters import OrganisationFilters, UserFilters
from accounts.forms import InviteForm, OrganisationForm
from accounts.models import ERCOT, Organisation, User
from accounts.permissions import KEEP_ORGANISATIONS
from accounts.selectors import needs_first_user, open_invitations
from accounts.services import invitations, organisations, people, users
from accounts.tables import OrganisationTable, UserTable
from accounts.views.invitations import hand_over, how_it_arrives
from core.web.forms import Section
from core.web.lists import ListPage
from core.web.pages import Button, FormPage, StepPage
from core.web.records import DetailPage


def offer_own_roles(form: forms.BaseForm, actor: User, blank: str = "") -> forms.BaseForm:
    if "role" in form.fields:
        roles = [(role.value, role.label) for role in users.roles_of(actor.organisation)]
        if blank:
            roles.insert(0, ("", blank))
        form.fields["role"].choices = roles  # type: ignore[attr-defined]
    return form


class OrganisationList(ListPage):
    """Every approved organization."""

    model = Organisation
    table_class = OrganisationTable
    filterset_class = OrganisationFilters
    title = "Organizations"
    lead = "ERCOT and the Market Participants."
    buttons = [Button("Add an organization", "organisation-new", KEEP_ORGANISATIONS)]


class OrganisationPage(DetailPage):
    """One organization, and for staff the invitation of its first user."""

    model = Organisation
    template_name = "accounts/organisation.html"
    sections = [Section("", ["code", "name", "kinds"])]

    def context(self) -> dict[str, Any]:
        may_invite = permissions.INVITE_FIRST.allows(self.actor)
        if not (may_invite and needs_first_user(self.record)):
            return {}
        invited = open_invitations(self.actor).filter(organisation=self.record)
        return {"needs_first_user": True, "invited": invited}


class OrganisationEditPage(FormPage):
    """Adds an organization or changes one."""

    model = Organisation
    permission = KEEP_ORGANISATIONS
    form_class = OrganisationForm
    title = "Add an organization"
    back = "organisations"
    submits_on_enter = True

    def context(self) -> dict[str, Any]:
        return {"title": f"Edit {self.record}"} if self.record else {}

    def initial(self) -> dict[str, Any]:
        if self.record:
            return {"name": self.record.name, "kinds": self.record.kinds}
        return {"kinds": [self.asked("kind")]}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        if self.record:
            del form.fields["code"]
            if self.record.code == ERCOT:
                del form.fields["kinds"]
        return form

    def perform(self, values: dict[str, Any]) -> Organisation:
        organisation = organisations.save(self.record, values, actor=self.actor, now=self.now)
        self.announce(f"Saved {organisation}.")
        return organisation


class UserList(ListPage):
    """The users of the actor's organization."""

    model = User
    table_class = UserTable
    filterset_class = UserFilters
    title = "Users"
    lead = "The people and programs that act for your organization."
    buttons = [Button("Invite a user", "user-new", permissions.ADMINISTER)]


class UserPage(DetailPage):
    """One user, with the steps that an administrator can take."""

    model = User
    steps = steps.STEPS
    template_name = "accounts/user.html"
    sections = [Section("", ["email", "role", "is_active"])]

    def context(self) -> dict[str, Any]:
        return {"is_invited": open_invitations(self.actor).filter(pk=self.record.pk).exists()}


class UserStep(StepPage):
    """Takes a step on a user."""

    model = User

    def build_form(self, **bound: Any) -> forms.BaseForm:
        return offer_own_roles(super().build_form(**bound), self.actor)


class InvitePage(FormPage):
    """Invites a person to the actor's organization."""

    permission = permissions.ADMINISTER
    form_class = InviteForm
    title = "Invite a user"
    submit_label = "Invite"
    back = "users"
    submits_on_enter = True

    def context(self) -> dict[str, Any]:
        return {"lead": how_it_arrives()}

    def initial(self) -> dict[str, Any]:
        return {"role": self.asked("role")}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        return offer_own_roles(super().build_form(**bound), self.actor)

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        user = people.invite(actor=self.actor, now=self.now, **values)
        return hand_over(self, invitations.of(user), next_url=user.get_absolute_url())
