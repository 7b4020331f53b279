"""Open invitations, and the page that hands over a link when there is no mail server."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts import permissions
from accounts.filters import InvitationFilters
from accounts.forms import PersonForm
from accounts.models import Organisation, User, UserQuerySet
from accounts.selectors import needs_first_user, open_invitations
from accounts.services import invitations
from accounts.services.invitations import Invitation
from accounts.tables import InvitationTable
from core.errors import Conflict
from core.web.lists import ListPage
from core.web.pages import FormPage


def how_it_arrives() -> str:
    if settings.HAS_MAIL_SERVER:
        return "They get an email with a link to choose a password."
    return "No mail server is set up, so you get a link to pass on to them."


def hand_over(page: FormPage, invitation: Invitation, *, next_url: str) -> HttpResponse:
    """Says that the email is on its way, or else shows the link once."""
    if settings.HAS_MAIL_SERVER:
        page.announce(f"An invitation is on its way to {invitation.user.email}.")
        return redirect(next_url)
    context = {
        "title": f"Invitation for {invitation.user}",
        "invitation": invitation,
        "next_url": next_url,
    }
    response = render(page.request, "accounts/invitation.html", context)
    response["Cache-Control"] = "no-store"
    return response


class InvitationList(ListPage):
    """The open invitations that the user may resend."""

    model = User
    table_class = InvitationTable
    filterset_class = InvitationFilters
    permission = permissions.RESEND
    title = "Invitations"
    lead = "People who have not chosen a password yet. Each link works for three days."
    empty = "There are no open invitations."

    def rows(self) -> UserQuerySet:
        return open_invitations(self.actor)


class ResendPage(FormPage):
    """Sends an invitation again."""

    permission = permissions.RESEND
    submit_label = "Resend invitation"
    back = "invitations"

    def rows(self) -> UserQuerySet:
        return open_invitations(self.actor)

    def context(self) -> dict[str, Any]:
        user = self.record
        return {
            "title": f"Resend the invitation to {user}",
            "lead": f"For {user.email} at {user.organisation}. {how_it_arrives()} "
            "Earlier links stop working.",
            # Staff cannot open the page of another organization's user.
            "back": reverse("invitations"),
        }

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        invitation = invitations.resend(self.record, actor=self.actor, now=self.now)
        return hand_over(self, invitation, next_url=reverse("invitations"))


class FirstUserPage(FormPage):
    """Invites an organization's first Security Administrator."""

    model = Organisation
    permission = permissions.INVITE_FIRST
    form_class = PersonForm
    submit_label = "Invite"
    submits_on_enter = True

    def context(self) -> dict[str, Any]:
        if not needs_first_user(self.record):
            raise Conflict(f"{self.record}'s own Security Administrator invites its users.")
        lead = "This person becomes its Security Administrator and invites the rest. "
        lead += how_it_arrives()
        earlier = open_invitations(self.actor).filter(organisation=self.record)
        if addresses := ", ".join(str(user.email) for user in earlier):
            lead += f" This replaces the invitation to {addresses}."
        return {"title": f"Invite the first user of {self.record}", "lead": lead}

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        invitation = invitations.invite_first(self.record, actor=self.actor, now=self.now, **values)
        return hand_over(self, invitation, next_url=self.record.get_absolute_url())
