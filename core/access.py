"""Who may do what. Which rows they may do it to is each model's `visible_to`."""

from collections.abc import Collection
from dataclasses import dataclass

from core.actor import Actor
from core.choices import Choice
from core.errors import Forbidden


class OrganisationKind(Choice):
    """What an organization is in the market."""

    RESOURCE_ENTITY = "resource_entity", "Resource Entity"
    QSE = "qse", "QSE"
    TSP = "tsp", "TSP"
    DSP = "dsp", "DSP"
    ERCOT = "ercot", "ERCOT"


class Role(Choice):
    """What a user does for an organization, which decides the user's permissions."""

    VIEWER = "viewer"
    SUBMITTER = "submitter"
    ADMIN = "admin", "Security Administrator"
    REGISTRAR = "registrar"
    COORDINATOR = "coordinator", "Outage coordinator"
    OPERATOR = "operator"
    SETTLEMENT = "settlement", "Settlement analyst"
    SYSTEM = "system"


PARTICIPANTS = tuple(kind for kind in OrganisationKind if kind != OrganisationKind.ERCOT)
PARTICIPANT_ROLES = (Role.VIEWER, Role.SUBMITTER, Role.ADMIN)
STAFF_ROLES = (Role.REGISTRAR, Role.COORDINATOR, Role.OPERATOR, Role.SETTLEMENT, Role.ADMIN)


@dataclass(frozen=True)
class Permission:
    """The right to take an action.

    Held by these ERCOT roles, and by these roles at these kinds of Market Participant.
    """

    action: str
    staff: Collection[Role] = ()
    participants: Collection[OrganisationKind] = ()
    participant_roles: Collection[Role] = (Role.SUBMITTER, Role.ADMIN)
    # A company that is not yet approved holds only the permissions that say so.
    applicants: bool = False

    @classmethod
    def everyone(cls, action: str, *, applicants: bool = False) -> "Permission":
        return cls(action, STAFF_ROLES, PARTICIPANTS, PARTICIPANT_ROLES, applicants=applicants)

    def allows(self, user: Actor) -> bool:
        if user.is_ercot:
            return user.role == Role.SYSTEM or user.role in self.staff
        if not (user.organisation.is_approved or self.applicants):
            return False
        return user.role in self.participant_roles and any(
            kind in self.participants for kind in user.organisation.kinds
        )

    def require(self, user: Actor) -> None:
        if self.allows(user):
            return
        if not user.organisation.is_approved:
            raise Forbidden(f"{user.organisation} must be approved before it may {self.action}.")
        raise Forbidden(
            f"Your role ({user.get_role_display()} at {user.organisation.name}) "
            f"may not {self.action}."
        )


READ = Permission.everyone("read this")
SIGNED_IN = Permission.everyone("read this", applicants=True)
