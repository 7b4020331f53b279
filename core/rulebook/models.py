"""The changes that staff have made to the rules and the holidays."""

from typing import Self

from django.conf import settings
from django.db import models

from core.actor import Actor
from core.history import frozen


class SharedQuerySet(models.QuerySet):
    """The rows of reference data, which the whole market sees."""

    def visible_to(self, user: Actor) -> Self:
        return self


SharedManager = models.Manager.from_queryset(SharedQuerySet)


class RuleChange(models.Model):
    """A rule's value from an Operating Day on. A later entry for the same day replaces it."""

    rule = models.CharField(max_length=40)
    effective_from = models.DateField()
    value = models.DecimalField(max_digits=18, decimal_places=6)
    reason = models.TextField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    objects = SharedManager()

    class Meta:
        ordering = ["id"]
        triggers = frozen()


class HolidayEdit(models.Model):
    """Adds a day to the standard holidays, or removes one. The last edit of a day holds."""

    day = models.DateField()
    is_holiday = models.BooleanField()
    name = models.CharField(max_length=100)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    objects = SharedManager()

    class Meta:
        ordering = ["id"]
        triggers = frozen()
