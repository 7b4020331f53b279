"""A job, and the states that it passes through."""

from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse

from core.actor import Actor
from core.choices import Choice


class JobStatus(Choice):
    """How far a job has come."""

    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled", "Canceled"


STATUS_CHOICES = JobStatus.choices()
UNFINISHED = (JobStatus.QUEUED.value, JobStatus.RUNNING.value)


class JobQuerySet(models.QuerySet["Job"]):
    """Jobs, by who may see them and whether they have finished."""

    def visible_to(self, user: Actor) -> Self:
        return self if user.is_ercot else self.filter(actor__organisation=user.organisation_id)

    def unfinished(self) -> Self:
        return self.filter(status__in=UNFINISHED)


class Job(models.Model):
    """Work for Celery. The row is the truth, and the broker's message is only a nudge."""

    kind = models.CharField(max_length=40)
    title = models.TextField()
    arguments = models.JSONField(default=dict)
    key = models.TextField(unique=True, null=True, help_text="Makes scheduled work happen once.")
    link = models.TextField(blank=True, help_text="The page that shows the job's result.")
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=STATUS_CHOICES, default="queued")
    percent = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    ran_on = models.TextField(blank=True)
    created_at = models.DateTimeField()
    published_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(
                name="unfinished_jobs",
                fields=["published_at"],
                condition=models.Q(status__in=UNFINISHED),
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return self.link or reverse("jobs")

    @property
    def lock_name(self) -> str:
        """The lock that is held by whoever is doing the job."""
        return f"job {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED
