"""Stored telemetry, its revisions, and the scores computed from it."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models import Organisation
from core.files.models import Upload
from registry.models import Resource


class TelemetryDay(models.Model):
    """One point's samples for an Operating Day, with a place for each second.

    Batches arrive all day, so the row is rewritten and not versioned. Each batch's file is kept.
    """

    resource = models.ForeignKey(Resource, models.PROTECT, db_index=False, related_name="+")
    operating_day = models.DateField()
    point = models.CharField(max_length=40)
    packed = models.BinaryField()
    samples = models.PositiveIntegerField()
    last_at = models.DateTimeField()
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_telemetry_day", fields=["operating_day", "resource", "point"]
            )
        ]
        indexes = [
            models.Index(
                name="telemetry_of_resource", fields=["resource", "point", "operating_day"]
            )
        ]


class TelemetryRevision(models.Model):
    """The five-minute intervals in which a participant's file changed a point's stored samples."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    operating_day = models.DateField(db_index=True)
    point = models.CharField(max_length=40)
    intervals = ArrayField(models.SmallIntegerField())
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")


class ScoredDay(models.Model):
    """A day's scores as a worker left them.

    They are used only while `fingerprint` still matches.
    """

    operating_day = models.DateField(unique=True)
    fingerprint = models.CharField(max_length=64)


class SubjectDay(models.Model):
    """The five-minute scores of a Resource, an IRR Group or a DSR Portfolio."""

    day = models.ForeignKey(ScoredDay, models.CASCADE, related_name="subjects", db_constraint=False)
    name = models.CharField(max_length=300)
    kind = models.CharField(max_length=12)
    qse = models.ForeignKey(
        Organisation,
        models.PROTECT,
        null=True,
        related_name="+",
        db_constraint=False,
        db_index=False,
    )
    entity = models.ForeignKey(
        Organisation,
        models.PROTECT,
        null=True,
        related_name="+",
        db_constraint=False,
        db_index=False,
    )
    packed = models.BinaryField()
