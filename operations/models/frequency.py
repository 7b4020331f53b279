"""Frequency Measurable Events, units' responses to them, and wind exemptions."""

from datetime import date
from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from accounts.models import Organisation, User
from core import market_time, text
from core.choices import Choice
from core.history import Tracked, keep_history
from operations.permissions import ATTEST, OPERATE
from registry.models import Resource
from registry.models.fields import day, number


class FrequencyEventStatus(Choice):
    """Whether an operator has found an event to be an FME."""

    CANDIDATE = "candidate"
    CONFIRMED = "confirmed"
    DISMISSED = "dismissed"


class ExemptionStatus(Choice):
    """Where a wind exemption stands."""

    REQUESTED = "requested"
    GRANTED = "granted"
    REFUSED = "refused"


FREQUENCY_EVENT_STATUSES = FrequencyEventStatus.choices()
EXEMPTION_STATUSES = ExemptionStatus.choices()


class FrequencyEventQuerySet(models.QuerySet["FrequencyEvent"]):
    """Queries of frequency events, and who may see them."""

    def visible_to(self, user: User) -> Self:
        return self if user.is_ercot else self.confirmed()

    def confirmed(self) -> Self:
        return self.filter(status=FrequencyEventStatus.CONFIRMED)


@keep_history()
class FrequencyEvent(Tracked):
    """A Frequency Measurable Event (2.1), or a candidate for one."""

    began_at = models.DateTimeField("t(0)", unique=True)
    mw_change = number("generation or Load lost, MW", 0, 100_000)
    description = models.TextField(
        max_length=2000, blank=True, help_text="This is posted publicly, so name no Resource."
    )
    hz_before = number("Hz before", 50, 70, editable=False)
    hz_after = number("Hz after", 50, 70, editable=False)
    status = models.CharField(
        max_length=10, choices=FREQUENCY_EVENT_STATUSES, default="candidate", editable=False
    )

    objects = FrequencyEventQuerySet.as_manager()

    class Meta:
        ordering = ["-began_at"]

    def __str__(self) -> str:
        return f"Frequency event of {text.when(self.began_at)}"

    def get_absolute_url(self) -> str:
        return reverse("frequency-event", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return OPERATE.allows(user) and self.status != FrequencyEventStatus.CONFIRMED

    @property
    def post_by(self) -> date:
        return market_time.add_days(market_time.operating_day(self.began_at), 14)

    @property
    def system_response(self) -> Decimal | None:
        """The system's frequency response, in MW for each 0.1 Hz."""
        if not self.mw_change or self.hz_before is None or self.hz_before == self.hz_after:
            return None
        return round(self.mw_change / abs(self.hz_after - self.hz_before) / 10, 1)


class UnitResponseQuerySet(models.QuerySet["UnitResponse"]):
    """Queries of units' responses, and who may see them."""

    def visible_to(self, user: User) -> Self:
        own = user.organisation_id
        return self if user.is_ercot else self.filter(Q(qse=own) | Q(entity=own))


class UnitResponse(models.Model):
    """A unit's actual over expected response to an event. With no scores, `note` says why."""

    event = models.ForeignKey(FrequencyEvent, models.PROTECT, related_name="responses")
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    qse = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    entity = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    initial = models.DecimalField(max_digits=24, decimal_places=6, null=True)
    sustained = models.DecimalField(max_digits=24, decimal_places=6, null=True)
    note = models.CharField(max_length=200)
    # The id of the last TelemetryRevision that the scores take in, or zero.
    last_revision = models.BigIntegerField(default=0)

    objects = UnitResponseQuerySet.as_manager()

    class Meta:
        ordering = ["resource__code"]


class WindExemptionQuerySet(models.QuerySet["WindExemption"]):
    """Queries of wind exemptions, and who may see them."""

    def visible_to(self, user: User) -> Self:
        return (
            self if user.is_ercot else self.filter(resource__in=Resource.objects.run_today_by(user))
        )


@keep_history()
class WindExemption(Tracked):
    """An attestation that a WGR cannot be fitted for Primary Frequency Response (8.5.1.3)."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    agreement_signed_on = models.DateField("SGIA executed")
    explanation = models.TextField("why it is technically infeasible", max_length=5000)
    received_on = models.DateField("attestation received", editable=False)
    decided_on = day("decided", editable=False)
    status = models.CharField(
        max_length=10, choices=EXEMPTION_STATUSES, default="requested", editable=False
    )

    objects = WindExemptionQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Frequency response exemption of {self.resource}"

    def get_absolute_url(self) -> str:
        return reverse("wind-exemption", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return ATTEST.allows(user) and self.status == ExemptionStatus.REQUESTED

    @property
    def due_on(self) -> date | None:
        """The next deadline: 180 days to decide, or 24 months to refit after a refusal."""
        if self.status == ExemptionStatus.REQUESTED:
            return market_time.add_days(self.received_on, 180)
        if self.status == ExemptionStatus.REFUSED:
            return market_time.add_months(self.decided_on, 24)
        return None
