"""How coordinators share out the queue, and the views of it that each has saved."""

from typing import Self

from django.db import models
from django.urls import reverse

from accounts.models import User
from outages.models.outages import Outage


class Assignment(models.Model):
    """One handing of an Outage to a coordinator, or to nobody. The latest holds.

    It is kept apart from the Outage, whose version and history the requester sees.
    """

    outage = models.ForeignKey(Outage, models.PROTECT, related_name="assignments")
    coordinator = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    assigned_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    assigned_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Assigned to {self.coordinator}" if self.coordinator else "Unassigned"


class SavedViewQuerySet(models.QuerySet["SavedView"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user=user)


class SavedView(models.Model):
    """A coordinator's name for some filters of the queue, and its order."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    name = models.CharField(max_length=40)
    query = models.CharField(
        max_length=1000, blank=True, help_text="The queue's query string, such as zone=North."
    )

    objects = SavedViewQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(name="one_saved_view", fields=["user", "name"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('outage-queue')}?{self.query}"
