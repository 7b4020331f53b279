"""The dated versions of the network model, and where its buses are."""

from typing import Self

from django.db import models
from django.urls import reverse

from accounts.models import User
from core.history import Tracked, frozen, keep_history
from network.permissions import KEEP_MODELS, READ_MODEL


class StoredCase(models.Model):
    """A case as compressed JSON, named by its SHA-256. It never changes."""

    digest = models.CharField(max_length=64, primary_key=True)
    compressed = models.BinaryField()

    class Meta:
        triggers = frozen()


class NetworkModelQuerySet(models.QuerySet["NetworkModel"]):
    def visible_to(self, user: User) -> Self:
        return self if READ_MODEL.allows(user) else self.none()

    def usable(self) -> Self:
        return self.filter(is_withdrawn=False)


@keep_history()
class NetworkModel(Tracked):
    """A dated version of the power flow case.

    It is in force from its date until a later one. Of two with one date, the newer holds.
    """

    name = models.CharField(max_length=200)
    effective_from = models.DateField("in force from")
    is_withdrawn = models.BooleanField(
        "withdrawn", default=False, help_text="A withdrawn model is kept, but never used."
    )
    stored_case = models.ForeignKey(StoredCase, models.PROTECT, editable=False, related_name="+")
    title = models.TextField("title in the file", blank=True, editable=False)
    raw_version = models.PositiveSmallIntegerField("PSS/E version", editable=False)
    bus_count = models.PositiveIntegerField("buses", editable=False)
    element_count = models.PositiveIntegerField("lines, transformers and switches", editable=False)
    unit_count = models.PositiveIntegerField("units", editable=False)
    load_mw = models.DecimalField("Load, MW", max_digits=18, decimal_places=3, editable=False)
    cautions = models.JSONField(default=list, editable=False)

    objects = NetworkModelQuerySet.as_manager()

    class Meta:
        ordering = ["-effective_from", "-id"]

    def __str__(self) -> str:
        return f"Model {self.pk}, {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("network-model", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return KEEP_MODELS.allows(user)


class BusLocation(models.Model):
    """A bus's coordinates, which serve every model that has a bus of this number."""

    bus = models.PositiveIntegerField(unique=True)
    latitude = models.DecimalField(max_digits=9, decimal_places=6)
    longitude = models.DecimalField(max_digits=9, decimal_places=6)
