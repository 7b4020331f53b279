from datetime import date, datetime
from typing import Any, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from accounts.models import Organisation, User
from core import market_time
from core.files.models import Upload
from core.history import Tracked, keep_history
from core.rulebook.models import SharedManager
from outages.rules.decisions import Decision
from outages.rules.terms import CLOSED, COUNTED, DROPPED, Status, Type
from registry.models import Registration, Resource
from registry.models.fields import megawatts

STATUS_CHOICES = Status.choices()
TYPE_CHOICES = Type.choices()
# What a requester gives.
DETAILS = (
    *("resource", "type", "reference", "planned_start", "planned_end", "earliest_start"),
    *("latest_end", "actual_start", "available_mw", "nature_of_work", "primary_phone"),
    *("alternate_phone", "description"),
)


class NatureOfWork(models.Model):
    code = models.CharField(max_length=40, primary_key=True)
    name = models.CharField(max_length=100)

    objects = SharedManager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class OutageQuerySet(models.QuerySet["Outage"]):
    def visible_to(self, user: User) -> Self:
        """A participant sees the Outages that fall in its time with the Resource."""
        own = user.organisation_id
        shared = self.filter(~Q(status=Status.DRAFT) | Q(requester=own))
        if user.is_ercot:
            return shared
        involved = Registration.objects.involving(user).filter(resource=OuterRef("resource"))
        return shared.filter(
            Exists(involved.in_force_between(OuterRef("first_day"), OuterRef("last_day")))
        )

    def waiting(self) -> Self:
        """New requests and changes that a coordinator must answer."""
        return self.filter(answer_due_at__isnull=False)

    def overdue(self, now: datetime) -> Self:
        return self.filter(status=Status.ACTIVE, planned_end__lte=now)

    def counted_between(self, start: datetime, end: datetime, *, now: datetime) -> Self:
        """Those that keep capacity out at some time in the range. An overdue one counts on."""
        still_out = Q(ends_at__gt=start) | Q(status=Status.ACTIVE, planned_end__lte=now)
        return self.filter(still_out, status__in=COUNTED, starts_at__lt=end)


@keep_history(exclude=["starts_at", "ends_at", "first_day", "last_day"])
class Outage(Tracked):
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="outages")
    type = models.CharField(max_length=25, choices=TYPE_CHOICES)
    reference = models.CharField(
        max_length=100, blank=True, help_text="Your own id. A plan's entries are matched by it."
    )
    planned_start = models.DateTimeField(null=True, blank=True)
    planned_end = models.DateTimeField()
    earliest_start = models.DateTimeField(null=True, blank=True)
    latest_end = models.DateTimeField(null=True, blank=True)
    actual_start = models.DateTimeField(null=True, blank=True)
    actual_end = models.DateTimeField(null=True, blank=True)
    available_mw = megawatts("available, MW", help_text="0 for a full Outage. More is a derate.")
    nature_of_work = models.ForeignKey(
        NatureOfWork, models.PROTECT, related_name="+", db_index=False
    )
    primary_phone = models.CharField(max_length=40, blank=True)
    alternate_phone = models.CharField(max_length=40, blank=True)
    description = models.TextField(max_length=2000, blank=True)

    status = models.CharField(max_length=10, choices=STATUS_CHOICES, editable=False)
    decision_section = models.CharField(max_length=30, editable=False)
    decision_reason = models.TextField(editable=False)
    requested_change = models.JSONField(null=True, encoder=DjangoJSONEncoder, editable=False)
    requester = models.ForeignKey(Organisation, models.PROTECT, related_name="+", editable=False)
    received_at = models.DateTimeField("received", null=True, editable=False)
    answer_due_at = models.DateTimeField("answer due", null=True, editable=False)
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+", editable=False)

    # Derived in `stamp`, so that lists and reports can use an index.
    starts_at = models.DateTimeField("start", editable=False, db_index=True)
    ends_at = models.DateTimeField("end", editable=False, db_index=True)
    first_day = models.DateField(editable=False)
    last_day = models.DateField(editable=False)

    objects = OutageQuerySet.as_manager()

    class Meta:
        ordering = ["-starts_at", "-id"]
        indexes = [
            models.Index(
                name="outage_queue",
                fields=["answer_due_at"],
                condition=Q(answer_due_at__isnull=False),
            )
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_live_reference",
                fields=["resource", "reference"],
                condition=~Q(reference="") & ~Q(status__in=[each.value for each in DROPPED]),
            ),
            models.CheckConstraint(
                name="ends_after_start", condition=Q(ends_at__gt=models.F("starts_at"))
            ),
        ]

    def __str__(self) -> str:
        return f"Outage {self.pk}: {self.resource}"

    def get_absolute_url(self) -> str:
        return reverse("outage", args=[self.pk])

    def stamp(self, note: str, *, actor: User, now: datetime) -> Self:
        start = self.actual_start or self.planned_start
        assert start
        self.starts_at, self.ends_at = start, self.actual_end or self.planned_end
        self.first_day = market_time.operating_day(start)
        last_day = market_time.operating_day(market_time.just_before(self.ends_at))
        self.last_day = date.max if self.status == Status.ACTIVE else last_day
        return super().stamp(note, actor=actor, now=now)

    @property
    def is_open(self) -> bool:
        return self.status not in CLOSED

    def is_overdue(self, now: datetime) -> bool:
        return self.status == Status.ACTIVE and self.planned_end <= now

    def details(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DETAILS}

    def requested_details(self) -> dict[str, Any]:
        """The change that waits for a coordinator, as values for its fields."""
        values = {}
        for name, stored in (self.requested_change or {}).items():
            field: Any = self._meta.get_field(name)
            values[name] = (
                field.related_model.objects.get(pk=stored)
                if field.is_relation
                else field.to_python(stored)
            )
        return values

    def take(self, decision: Decision) -> None:
        self.status = decision.status
        self.explain(decision)

    def explain(self, decision: Decision) -> None:
        self.decision_section, self.decision_reason = decision.section, decision.reason
        self.answer_due_at = decision.answer_due_at


class OutagePlanQuerySet(models.QuerySet["OutagePlan"]):
    def visible_to(self, user: User) -> Self:
        return (
            self if user.is_ercot else self.filter(submitted_by__organisation=user.organisation_id)
        )


class OutagePlan(models.Model):
    """One submission of the rolling 12-month plan (3.1.3.2(1))."""

    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()
    outages = models.ManyToManyField(Outage, related_name="plans")

    objects = OutagePlanQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
