"""What each Resource and Transmission Element is called in the network model."""

from decimal import Decimal
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse

from accounts.models import User
from core.history import Tracked, keep_history
from network.permissions import KEEP_MAPPINGS, READ_MODEL
from network.rules.names import split_names
from registry.models import Resource, TransmissionElement


class MappingQuerySet(models.QuerySet["Mapping"]):
    def visible_to(self, user: User) -> Self:
        """A TSP sees those of its own elements, and of the Resources that it may see."""
        if not READ_MODEL.allows(user):
            return self.none()
        if user.is_ercot:
            return self
        resources = Resource.objects.visible_to(user)
        return self.filter(Q(element__owner=user.organisation_id) | Q(resource__in=resources))


@keep_history()
class Mapping(Tracked):
    """The equipment of the model that a Resource or a Transmission Element stands for.

    It holds names, so it carries over to every later model that keeps them.
    """

    resource = models.OneToOneField(
        Resource, models.PROTECT, verbose_name="Resource", null=True, blank=True, related_name="+"
    )
    element = models.OneToOneField(
        TransmissionElement,
        models.PROTECT,
        verbose_name="Transmission Element",
        null=True,
        blank=True,
        related_name="+",
    )
    model_equipment = models.CharField(
        max_length=1000,
        blank=True,
        help_text="A unit or Load as bus-ID, or a branch as from-to-circuit. Separate several "
        "with commas. Leave it empty to remove the mapping.",
    )
    share_percent = models.DecimalField(
        "share of the unit, %",
        max_digits=7,
        decimal_places=4,
        default=Decimal(100),
        validators=[MinValueValidator(Decimal("0.0001")), MaxValueValidator(Decimal(100))],
        help_text="Under 100 only for a Split Generation Resource.",
    )
    is_load = models.BooleanField("mapped to a Load", default=False, editable=False)

    objects = MappingQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="maps_one_thing", condition=Q(resource=None) ^ Q(element=None)
            )
        ]

    def __str__(self) -> str:
        return f"Mapping of {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("network-mapping", args=[self.pk])

    @property
    def code(self) -> str:
        return str(self.resource or self.element)

    @property
    def names(self) -> list[str]:
        return split_names(self.model_equipment)

    def may_edit(self, user: User) -> bool:
        return KEEP_MAPPINGS.allows(user)
