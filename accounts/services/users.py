"""Creates users, and says which roles an organization may have."""

from datetime import timedelta

from accounts.models import ERCOT, Organisation, User
from core import market_time
from core.access import PARTICIPANT_ROLES, STAFF_ROLES, Role
from core.errors import InvalidInput

LAST_USE_PRECISION = timedelta(minutes=1)


def roles_of(organisation: Organisation) -> tuple[Role, ...]:
    return STAFF_ROLES if organisation.code == ERCOT else PARTICIPANT_ROLES


def check_role(organisation: Organisation, role: str) -> None:
    if role not in roles_of(organisation):
        roles = ", ".join(roles_of(organisation))
        raise InvalidInput({"role": [f"The roles at {organisation.code} are {roles}."]})


def create_user(
    *,
    organisation: Organisation,
    role: str,
    name: str,
    email: str | None = None,
    password: str | None = None,
    is_demo: bool = False,
    by: User | None = None,
) -> User:
    check_role(organisation, role)
    email = email.lower() if email else None
    if email and User.objects.filter(email=email).exists():
        raise InvalidInput({"email": ["This address already has an account."]})
    user = User(organisation=organisation, role=role, name=name, email=email)
    user.set_password(password)
    # What a demo account creates is as much a part of the demo as it is.
    user.is_demo = is_demo or bool(by and by.is_demo)
    return user.record("Created.", actor=by or User.objects.system(), now=market_time.now())
