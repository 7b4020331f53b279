"""Submissions of the 12-month plan."""

from typing import Self

from django.db import models

from accounts.models import Organisation, User
from outages.models.outages import Outage


class OutagePlanQuerySet(models.QuerySet["OutagePlan"]):
    """Submitted plans, and who sees them."""

    def visible_to(self, user: User) -> Self:
        return (
            self if user.is_ercot else self.filter(submitted_by__organisation=user.organisation_id)
        )


class OutagePlan(models.Model):
    """One submission of the rolling 12-month plan (3.1.3.2(1))."""

    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()
    outages = models.ManyToManyField(Outage, related_name="plans")
    entities = models.ManyToManyField(Organisation, related_name="+", help_text="Whose plan it is.")
    is_unchanged = models.BooleanField("no changes this month", default=False)

    objects = OutagePlanQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
