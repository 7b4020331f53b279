"""The TSPs' peak Loads, by which Load shed is shared."""

from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from core.history import Tracked, keep_history
from core.market_time import YEARS
from operations.permissions import OPERATE
from registry.models.fields import number


class TspPeakQuerySet(models.QuerySet["TspPeak"]):
    """Peak Loads, by who may see them."""

    def visible_to(self, user: User) -> Self:
        return self if user.is_ercot else self.filter(tsp=user.organisation_id)


@keep_history()
class TspPeak(Tracked):
    """A TSP's peak Load in one year, as reported to ERCOT (6.5.9.4(9))."""

    tsp = models.ForeignKey(
        Organisation,
        models.PROTECT,
        verbose_name="TSP",
        related_name="+",
        limit_choices_to={"kinds__contains": ["tsp"], "is_approved": True},
    )
    peak_year = models.PositiveSmallIntegerField(
        "year", validators=[MinValueValidator(YEARS[0]), MaxValueValidator(YEARS[-1])]
    )
    mw = number("peak Load, MW", 0, 200_000, null=False, blank=False)

    objects = TspPeakQuerySet.as_manager()

    class Meta:
        ordering = ["-peak_year", "-mw", "id"]
        verbose_name = "TSP peak Load"
        constraints = [models.UniqueConstraint(name="one_tsp_peak", fields=["tsp", "peak_year"])]

    def __str__(self) -> str:
        return f"Peak Load of {self.tsp.code} in {self.peak_year}"

    def get_absolute_url(self) -> str:
        return reverse("tsp-peak", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return OPERATE.allows(user)
