"""Organizations and their users."""

from datetime import datetime
from typing import Any, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from accounts.permissions import KEEP_ORGANISATIONS
from core import market_time
from core.access import OrganisationKind, Role
from core.history import Tracked, keep_history

ERCOT = "ERCOT"


class OrganisationQuerySet(models.QuerySet["Organisation"]):
    """Organizations, by who may see them and by kind."""

    def visible_to(self, user: "User") -> Self:
        """Who takes part in the market is public. What each one owns is not."""
        return self.filter(is_approved=True)

    def of_kind(self, kind: OrganisationKind) -> Self:
        return self.filter(kinds__contains=[kind.value], is_approved=True)


def _kinds_display(organisation: Any) -> str:
    return ", ".join(OrganisationKind(kind).label for kind in organisation.kinds)


@keep_history(attrs={"get_kinds_display": _kinds_display})
class Organisation(Tracked):
    """ERCOT or a Market Participant. One company may be several kinds at once."""

    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=255)
    kinds = ArrayField(models.CharField(max_length=20, choices=OrganisationKind.choices()))

    is_approved = models.BooleanField(default=True, editable=False)
    # ERCOT itself is there before any user.
    changed_by = models.ForeignKey(  # type: ignore[assignment]
        "User", models.PROTECT, null=True, related_name="+", editable=False, db_index=False
    )

    objects = OrganisationQuerySet.as_manager()

    _is_stamped = False

    class Meta:
        ordering = ["code"]
        verbose_name = "organization"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("organisation", args=[self.code])

    def get_kinds_display(self) -> str:
        return _kinds_display(self)

    def stamp(self, note: str, *, actor: "User", now: datetime) -> Self:
        self._is_stamped = True
        return super().stamp(note, actor=actor, now=now)

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A change that names no actor is recorded as Tieline's, and not as the last actor's."""
        if not self._is_stamped:
            self.version += 1
            self.changed_at = market_time.now()
            self.changed_by = None
            self.change_note = "Changed." if self.pk else "Created."
        self._is_stamped = False
        super().save(*args, **kwargs)

    def may_edit(self, user: "User") -> bool:
        return KEEP_ORGANISATIONS.allows(user)


class UserQuerySet(models.QuerySet["User"]):
    """Users, by who may see them and whether they have accepted an invitation."""

    def visible_to(self, user: "User") -> Self:
        return self.filter(organisation=user.organisation_id).exclude(role=Role.SYSTEM)

    def people(self) -> Self:
        """The active users who are not programs."""
        return self.filter(is_active=True).exclude(email=None)

    def invited(self) -> Self:
        """The people who have no password and have never signed in by any means."""
        return self.people().filter(
            last_login=None, password__startswith=UNUSABLE_PASSWORD_PREFIX, socialaccount=None
        )


class UserManager(BaseUserManager["User"]):
    """Fetches each user with the organization, which every permission check reads."""

    def get_queryset(self) -> UserQuerySet:
        return UserQuerySet(self.model).select_related("organisation")

    def visible_to(self, user: "User") -> UserQuerySet:
        return self.get_queryset().visible_to(user)

    def people(self) -> UserQuerySet:
        return self.get_queryset().people()

    def invited(self) -> UserQuerySet:
        return self.get_queryset().invited()

    def system(self) -> "User":
        """The actor behind the command line and scheduled work. It cannot sign in."""
        return self.get(role=Role.SYSTEM)


@keep_history(exclude=["password", "last_login"])
class User(AbstractBaseUser, Tracked):
    """A person, or with no email address a program that holds a token."""

    email = models.EmailField(unique=True, null=True)
    name = models.CharField(max_length=150)
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, related_name="users", verbose_name="organization"
    )
    role = models.CharField(max_length=20, choices=Role.choices())
    is_active = models.BooleanField("active", default=True)
    is_demo = models.BooleanField(default=False, editable=False)
    # The first user of all has nobody to be made by.
    changed_by = models.ForeignKey(  # type: ignore[assignment]
        "self", models.PROTECT, null=True, related_name="+", editable=False, db_index=False
    )

    objects = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.pk])

    def may_edit(self, user: "User") -> bool:
        return False  # An administrator's steps change a user.

    @property
    def is_ercot(self) -> bool:
        return OrganisationKind.ERCOT in self.organisation.kinds

    @property
    def signature(self) -> str:
        return f"{self.name} ({self.organisation.code})"

    def has_perm(self, *args: Any) -> bool:
        return False  # Django's model permissions are not used: see core.access.


class SetupLink(models.Model):
    """The hash of the one link that makes the first administrator. There is at most one row."""

    digest = models.CharField(max_length=64)
