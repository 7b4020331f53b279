"""Which invitations are open, and which organizations still need their first user."""

from django.db.models import Q

from accounts.models import ERCOT, Organisation, User, UserQuerySet
from accounts.permissions import INVITE_FIRST
from core.access import Role


def open_invitations(actor: User) -> UserQuerySet:
    """A Security Administrator's own invitations, and for staff each organization's first."""
    theirs = Q(pk=None)
    if actor.role == Role.ADMIN:
        theirs |= Q(organisation=actor.organisation_id)
    if INVITE_FIRST.allows(actor):
        administered = _administrators().values("organisation")
        theirs |= (
            Q(role=Role.ADMIN) & ~Q(organisation__in=administered) & ~Q(organisation__code=ERCOT)
        )
    rows = User.objects.invited().filter(theirs)
    if actor.is_demo:
        # The demo's password must not open an account that outlives the demo. Anyone may apply.
        return rows.filter(Q(is_demo=True) | Q(organisation__is_approved=False))
    return rows


def needs_first_user(organisation: Organisation) -> bool:
    is_administered = _administrators().filter(organisation=organisation).exists()
    return organisation.code != ERCOT and not is_administered


def _administrators() -> UserQuerySet:
    """The Security Administrators who have accepted."""
    invited = User.objects.invited().values("pk")
    return User.objects.people().filter(role=Role.ADMIN).exclude(pk__in=invited)
