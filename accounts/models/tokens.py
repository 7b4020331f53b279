"""API tokens."""

from typing import Self

from django.db import models

from accounts.models.directory import User
from core.access import Role


class TokenQuerySet(models.QuerySet["Token"]):
    """API tokens, which their user and the Security Administrators see."""

    def visible_to(self, user: User) -> Self:
        if user.role == Role.ADMIN:
            return self.filter(user__organisation=user.organisation_id)
        return self.filter(user=user)


class Token(models.Model):
    """An API token. Only its hash is kept, so a copy of the database holds no working token."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, help_text="What will use it, such as 'Outage planner'.")
    digest = models.CharField(max_length=64, unique=True)
    prefix = models.CharField("begins", max_length=12)
    created_at = models.DateTimeField("created")
    expires_at = models.DateTimeField("expires", null=True, blank=True)
    last_used_at = models.DateTimeField("last used", null=True)
    revoked_at = models.DateTimeField("revoked", null=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
