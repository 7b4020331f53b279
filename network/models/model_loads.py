"""Model Loads and their rollover plans (3.10.7.2(6) and (9))."""

from typing import Self

from django import forms
from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from core import rows
from core.choices import Choice
from core.history import Tracked, keep_history
from network.permissions import SUBMIT_MODEL_LOADS
from registry.models import SettlementPoint
from registry.rules.terms import PointType


class ModelLoadStatus(Choice):
    SUBMITTED = "submitted", "In review"
    RETURNED = "returned", "Sent back"
    APPROVED = "approved"
    RETIRED = "retired"


MODEL_LOAD_STATUSES = ModelLoadStatus.choices()


class ModelLoadQuerySet(models.QuerySet["ModelLoad"]):
    def visible_to(self, user: User) -> Self:
        return self if user.is_ercot else self.filter(owner=user.organisation_id)

    def approved(self) -> Self:
        return self.filter(status=ModelLoadStatus.APPROVED)


@keep_history()
class ModelLoad(Tracked):
    """A TSP describes it, and ERCOT defines it by approving it."""

    owner = models.ForeignKey(
        Organisation, models.PROTECT, verbose_name="TSP", related_name="+", editable=False
    )
    code = models.CharField(max_length=64, unique=True)
    load_zone = models.ForeignKey(
        SettlementPoint,
        models.PROTECT,
        verbose_name="Load Zone",
        related_name="+",
        limit_choices_to={"type": PointType.LOAD_ZONE.value},
    )
    model_equipment = models.CharField(
        "Load in the model",
        max_length=64,
        blank=True,
        help_text="As bus-ID. Leave it empty if the model does not have this Load yet.",
    )
    load_connections = rows.Rows(
        "Load connections",
        columns={
            "name": rows.words("Connection"),
            "line": rows.words("Transmission line"),
            "load_zone": rows.words("Load Zone"),
            "peak_mw": rows.figure("Peak MW", required=False),
        },
    )
    rollover_plans = rows.Rows(
        "rollover plans",
        columns={
            "primary": rows.words("Primary element"),
            "event": rows.words("Triggering event"),
            "to_bus": forms.IntegerField(label="To bus", min_value=1, max_value=999_997),
            "percent": rows.figure("Percent moved", 0, 100),
        },
    )
    status = models.CharField(max_length=10, choices=MODEL_LOAD_STATUSES, editable=False)

    objects = ModelLoadQuerySet.as_manager()

    class Meta:
        verbose_name = "Model Load"
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("model-load", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return self.owner_id == user.organisation_id and SUBMIT_MODEL_LOADS.allows(user)
