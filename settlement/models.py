from decimal import Decimal
from typing import Self

import numpy as np
import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Exists, OuterRef
from django.urls import reverse
from numpy.typing import NDArray

from accounts.models import Organisation, User
from core.exact import dollars
from core.history import frozen
from core.jobs.models import Job, JobStatus
from metering.models import unpack
from settlement.permissions import SETTLE


class StaffQuerySet(models.QuerySet):
    def visible_to(self, user: User) -> Self:
        return self if SETTLE.allows(user) else self.none()


class Run(models.Model):
    first_day = models.DateField("first Operating Day")
    last_day = models.DateField("last Operating Day")
    allow_gaps = models.BooleanField(
        default=False,
        help_text="Count missing quantities as zero, and list them on the statement. "
        "A missing price always stops its day.",
    )
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    started_at = models.DateTimeField("started", editable=False)

    objects = StaffQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Run {self.pk}: {self.first_day} to {self.last_day}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def status(self) -> JobStatus:
        found = {day.job.status for day in self.days.all()}
        if found & {JobStatus.QUEUED, JobStatus.RUNNING}:
            return JobStatus.QUEUED if found == {JobStatus.QUEUED} else JobStatus.RUNNING
        return JobStatus.FAILED if JobStatus.FAILED in found else JobStatus.SUCCEEDED

    def get_status_display(self) -> str:
        return self.status.label

    @property
    def percent(self) -> int:
        days = self.days.all()
        return 100 * sum(day.job.is_finished for day in days) // len(days)


class RunDay(models.Model):
    """One Operating Day of a run. Once published, it names all that is needed to repeat it."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="days")
    operating_day = models.DateField("Operating Day")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    problems = models.JSONField(default=list)
    version = models.PositiveIntegerField(null=True, help_text="Counts this day's publications.")
    published_at = models.DateTimeField(null=True)
    rules = models.JSONField(default=dict)
    readings = ArrayField(models.BigIntegerField(), default=list)
    registrations = ArrayField(models.BigIntegerField(), default=list)

    objects = StaffQuerySet.as_manager()

    class Meta:
        ordering = ["operating_day", "id"]
        constraints = [
            models.UniqueConstraint(name="one_publication", fields=["operating_day", "version"])
        ]
        triggers = [
            pgtrigger.Protect(
                name="frozen_once_published",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__version__isnull=False),
            )
        ]


class StatementQuerySet(models.QuerySet["Statement"]):
    def visible_to(self, user: User) -> Self:
        return self if SETTLE.allows(user) else self.filter(qse=user.organisation_id)

    def newest(self) -> Self:
        """Those of each day's latest publication."""
        later = RunDay.objects.filter(
            operating_day=OuterRef("operating_day"), version__gt=OuterRef("version")
        )
        return self.filter(~Exists(later))


class Statement(models.Model):
    """A QSE's charges for one Operating Day. Positive is a charge to it, negative a payment."""

    run_day = models.ForeignKey(RunDay, models.PROTECT, related_name="statements")
    qse = models.ForeignKey(Organisation, models.PROTECT, verbose_name="QSE", related_name="+")
    operating_day = models.DateField("Operating Day")
    version = models.PositiveIntegerField()
    published_at = models.DateTimeField("published")
    total = models.DecimalField(max_digits=20, decimal_places=2)
    gaps = models.JSONField(default=list)
    notes = models.JSONField(default=list)

    objects = StatementQuerySet.as_manager()

    class Meta:
        ordering = ["-operating_day", "qse_id", "-version"]
        triggers = frozen()
        constraints = [
            models.UniqueConstraint(
                name="one_statement", fields=["operating_day", "version", "qse"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.qse.code} statement for {self.operating_day}"

    def get_absolute_url(self) -> str:
        return reverse("statement", args=[self.pk])


class ChargeLineQuerySet(models.QuerySet["ChargeLine"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(statement__in=Statement.objects.visible_to(user))


class ChargeLine(models.Model):
    """One charge at one Settlement Point or Resource: int64 cents for each interval of the day."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="lines")
    charge = models.CharField(max_length=20)
    subject = models.CharField(max_length=140)
    total = models.DecimalField(max_digits=20, decimal_places=2)
    packed = models.BinaryField()

    objects = ChargeLineQuerySet.as_manager()

    class Meta:
        ordering = ["charge", "subject"]
        triggers = frozen()

    def __str__(self) -> str:
        return f"{self.charge} at {self.subject}"

    @property
    def cents(self) -> NDArray[np.int64]:
        return unpack(self.packed)

    @property
    def amounts(self) -> list[Decimal]:
        return [dollars(cents) for cents in self.cents]
