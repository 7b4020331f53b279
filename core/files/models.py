"""Uploads, and the stored bytes of files."""

from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse

from core.access import Role
from core.actor import Actor
from core.jobs.models import Job, JobStatus


class Blob(models.Model):
    """A file's bytes, kept in the database so that every worker and every backup has them."""

    sha256 = models.CharField(max_length=64, unique=True)
    size = models.BigIntegerField()


class BlobChunk(models.Model):
    """One compressed piece of a `Blob`. The pieces are in the order of their ids."""

    blob = models.ForeignKey(Blob, models.CASCADE, related_name="chunks")
    compressed = models.BinaryField()


class UploadQuerySet(models.QuerySet["Upload"]):
    """Uploads, by who may see them."""

    def visible_to(self, user: Actor) -> Self:
        if user.is_ercot and user.role in (Role.SETTLEMENT, Role.SYSTEM):
            # One with no job is no file. It only names the source of stored days, such as e-Tags.
            return self.exclude(job=None)
        if user.is_ercot:
            # Other files may hold a participant's quantities, which only settlement staff see.
            return self.filter(actor__organisation=user.organisation_id, actor__role=user.role)
        return self.filter(actor__organisation=user.organisation_id)


class Upload(models.Model):
    """One attempt to load a file.

    The original is kept if the file was loaded, and for a few days if it passed a dry run.
    """

    name = models.TextField("file")
    original = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="uploads")
    resource = models.CharField(
        max_length=64,
        blank=True,
        help_text="The Resource's code, for a meter file that names none.",
    )
    register_missing = models.BooleanField(
        "register missing units",
        default=False,
        help_text="Create the units that the file names and the registry lacks.",
    )
    skip_unknown = models.BooleanField(
        "skip unknown Resources",
        default=False,
        db_default=False,
        help_text="Leave out the rows of Resources that are not registered, and name them.",
    )
    dry_run = models.BooleanField(
        default=False, help_text="Check the file and say what would change, but store nothing."
    )
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    layout = models.TextField(blank=True)
    problems = models.JSONField(default=list)
    tables = models.JSONField(default=list, db_default=[])
    loaded_as = models.OneToOneField(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="For a dry run, the upload that then loaded its file.",
    )

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def is_passed_dry_run(self) -> bool:
        return self.dry_run and self.job is not None and self.job.status == JobStatus.SUCCEEDED

    @property
    def options(self) -> dict[str, Any]:
        """How the sender asked for the file to be read."""
        return {
            "resource": self.resource,
            "register_missing": self.register_missing,
            "skip_unknown": self.skip_unknown,
        }
