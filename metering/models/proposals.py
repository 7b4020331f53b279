"""Interval data that a participant sent, and that is in force only once ERCOT accepts it."""

from typing import NamedTuple, Self

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from core.access import Role
from core.choices import Choice
from core.files.models import Upload
from core.history import Tracked, keep_history
from core.jobs.models import Job
from metering.rules.determinants import Determinant, sampled
from registry.models import Resource


class ProposalStatus(Choice):
    """Where a proposal stands."""

    PROPOSED = "proposed"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"
    SUPERSEDED = "superseded"


class Ground(Choice):
    """Why a participant's values need review."""

    ERCOT_SUPPLIES = "ercot_supplies", "This kind of data is ERCOT's to supply"
    AFTER_STATEMENT = "after_statement", "The day already has a statement"
    CONFIRMED_TRADE = "confirmed_trade", "ERCOT has confirmed this trade"
    UNBALANCED = "unbalanced", "The Self-Schedule does not balance between Load Zones"


PROPOSAL_STATUSES = ProposalStatus.choices()
GROUNDS = Ground.choices()


class Key(NamedTuple):
    """A series, or else one telemetry point of a Resource."""

    series_id: int | None = None
    resource_id: int | None = None
    point: str = ""


class ProposalQuerySet(models.QuerySet["Proposal"]):
    """Proposals, which settlement staff and their sender may see."""

    def visible_to(self, user: User) -> Self:
        if user.is_ercot and user.role in (Role.SETTLEMENT, Role.SYSTEM):
            return self
        return self.filter(sender=user.organisation_id)

    def open(self) -> Self:
        return self.filter(status=ProposalStatus.PROPOSED)


@keep_history(exclude=["summary"])
class Proposal(Tracked):
    """What one file proposes for one Operating Day. It is accepted or declined whole."""

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+", editable=False)
    sender = models.ForeignKey(Organisation, models.PROTECT, related_name="+", editable=False)
    operating_day = models.DateField("Operating Day", db_index=True, editable=False)
    received_at = models.DateTimeField("received", editable=False)
    summary = models.TextField("data", editable=False)
    status = models.CharField(max_length=10, choices=PROPOSAL_STATUSES, editable=False)
    stored_changed = models.BooleanField(
        default=False,
        editable=False,
        help_text="Values that it would replace have changed since it was sent.",
    )
    watermark = models.BigIntegerField(
        null=True, editable=False, help_text="The highest id of the interval data that it stored."
    )

    objects = ProposalQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(name="one_proposal", fields=["upload", "operating_day"])
        ]

    def __str__(self) -> str:
        return f"Proposal {self.pk} for {self.operating_day}"

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status == ProposalStatus.PROPOSED


class ProposedDayQuerySet(models.QuerySet["ProposedDay"]):
    """The entries of proposals."""

    def standing(self) -> Self:
        return self.filter(is_replaced=False)

    def waiting(self) -> Self:
        return self.standing().filter(proposal__status=ProposalStatus.PROPOSED)


class ProposedDay(models.Model):
    """The values that a proposal gives for one series or telemetry point."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="entries")
    series = models.ForeignKey("metering.Series", models.PROTECT, null=True, related_name="+")
    resource = models.ForeignKey(Resource, models.PROTECT, null=True, related_name="+")
    point = models.CharField(max_length=40, blank=True)
    name = models.TextField()
    ground = models.CharField(max_length=20, choices=GROUNDS)
    packed = models.BinaryField(help_text="Only the values that were sent.")
    stored = models.BinaryField(
        null=True, help_text="The day that is in force, as of now or of the decision."
    )
    configurations = models.BinaryField(
        null=True, help_text="For a train, its configurations' rows, as in ConfigurationDay."
    )
    changes = models.PositiveIntegerField(help_text="How many values differ from those stored.")
    is_replaced = models.BooleanField(
        default=False, help_text="A later file from the same sender took this series over."
    )

    objects = ProposedDayQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def key(self) -> Key:
        return Key(self.series_id, self.resource_id, self.point)

    @property
    def kind(self) -> Determinant:
        return self.series.kind if self.series else sampled(self.point)


class ProposalEffect(models.Model):
    """What a proposal would do to statements. It is apart so that pricing changes no ETag."""

    proposal = models.OneToOneField(Proposal, models.PROTECT, related_name="effect")
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    priced_at = models.DateTimeField(null=True)
    # What it was priced from: the proposal's version, and a Snapshot of interval data.
    version = models.PositiveIntegerField(default=0)
    watermark = models.BigIntegerField(default=0)
    unseen = models.JSONField(default=list, db_default=[])
    amount = models.DecimalField(
        max_digits=20,
        decimal_places=2,
        null=True,
        help_text="For the QSEs whose data it is. Positive is a charge, and null is unknown.",
    )
    explanation = models.TextField(blank=True)
    changes = models.JSONField(default=list)
    remarks = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"The effect of {self.proposal}"
