"""Postings and Market Notices."""

from typing import Any, Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from accounts.models import Organisation, User
from core.choices import Choice
from core.history import Tracked, frozen, keep_history
from core.tables.data import DataTable


class Audience(Choice):
    """The area in which a report is posted, which decides who may read it."""

    PUBLIC = "public"
    SECURE = "secure"
    CERTIFIED = "certified"


class NoticeStatus(Choice):
    """Where a Market Notice stands."""

    DRAFT = "draft"
    ISSUED = "issued"
    SUPERSEDED = "superseded"


NOTICE_STATUSES = NoticeStatus.choices()
# Each hour's report is a new version of one posting, so the list shows only the latest.
ROLLING = "next 168 hours"


class PostingQuerySet(models.QuerySet["Posting"]):
    """Queries of postings, and who may see them."""

    def visible_to(self, user: Any) -> Self:
        if not (user.is_authenticated and user.organisation.is_approved):
            return self.filter(audience=Audience.PUBLIC)
        if user.is_ercot:
            return self
        return self.filter(~Q(audience=Audience.CERTIFIED) | Q(organisation=user.organisation_id))

    def newest(self) -> Self:
        later = Posting.objects.filter(subject=OuterRef("subject"), version__gt=OuterRef("version"))
        return self.filter(~Exists(later))

    def recipients(self, kind: str, period: object) -> set[int | None]:
        """The organizations that have a version of the posting. None stands for a wider audience.

        They are owed a new version even when nothing is left to report.
        """
        posted = self.filter(kind=kind, period=str(period))
        return set(posted.values_list("organisation", flat=True))


class Posting(models.Model):
    """A report as it was published: to all (Public), participants (Secure) or one (Certified)."""

    kind = models.CharField(max_length=40)
    period = models.CharField(max_length=40)
    audience = models.CharField(max_length=10, choices=Audience.choices())
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    subject = models.TextField(help_text="What the versions of one posting have in common.")
    version = models.PositiveIntegerField()
    title = models.TextField()
    section = models.CharField(max_length=40)
    paragraphs = models.JSONField()
    content = models.JSONField()
    posted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    posted_at = models.DateTimeField("posted", db_index=True)

    objects = PostingQuerySet.as_manager()

    class Meta:
        ordering = ["-posted_at", "-id"]
        triggers = frozen()
        constraints = [
            models.UniqueConstraint(name="one_posting", fields=["subject", "version"]),
            models.CheckConstraint(
                name="certified_to_one",
                condition=Q(audience="certified", organisation__isnull=False)
                | (~Q(audience="certified") & Q(organisation__isnull=True)),
            ),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("posting", args=[self.pk])

    @property
    def tables(self) -> list[DataTable]:
        return [DataTable.from_stored(stored) for stored in self.content]


class MarketNoticeQuerySet(models.QuerySet["MarketNotice"]):
    """Queries of Market Notices, and who may see them."""

    def visible_to(self, user: Any) -> Self:
        is_staff = user.is_authenticated and user.is_ercot
        return self if is_staff else self.filter(status=NoticeStatus.ISSUED)


@keep_history()
class MarketNotice(Tracked):
    """A Market Notice of a new DG registration threshold, with TAC's briefing (16.5(2), (3))."""

    quarter = models.CharField(max_length=6, editable=False)
    old_threshold_kw = models.PositiveIntegerField("threshold before, kW", editable=False)
    threshold_kw = models.PositiveIntegerField("new threshold, kW", editable=False)
    wording = models.TextField(editable=False)
    status = models.CharField(max_length=10, choices=NOTICE_STATUSES, editable=False)
    issued_on = models.DateField(null=True, editable=False)
    effective_from = models.DateField(null=True, editable=False)
    tac_briefed_on = models.DateField("TAC subcommittee briefed on", null=True, editable=False)

    objects = MarketNoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Market Notice: DG threshold of {self.threshold_kw:,} kW"

    def get_absolute_url(self) -> str:
        return reverse("market-notice", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return False  # Its figures come from the report.
