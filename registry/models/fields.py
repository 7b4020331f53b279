"""Short ways to declare the registry's many optional fields."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accounts.models import Organisation

MAX_MW = 10_000


def number(label: str, least: int | str, most: int | str, **options: Any) -> Any:
    limits = [MinValueValidator(Decimal(least)), MaxValueValidator(Decimal(most))]
    options = {"null": True, "blank": True} | options
    return models.DecimalField(label, max_digits=12, decimal_places=6, validators=limits, **options)


def megawatts(label: str, **options: Any) -> Any:
    return number(label, 0, MAX_MW, **{"null": False, "blank": False} | options)


def flag(label: str, **options: Any) -> Any:
    return models.BooleanField(label, default=False, **options)


def words(label: str, **options: Any) -> Any:
    return models.CharField(label, max_length=200, blank=True, **options)


def day(label: str, **options: Any) -> Any:
    return models.DateField(label, null=True, blank=True, **options)


def moment(label: str) -> Any:
    """A time that a service sets."""
    return models.DateTimeField(label, null=True, editable=False)


def optional_organisation(kind: str, label: str, **options: Any) -> Any:
    return models.ForeignKey(
        Organisation,
        models.PROTECT,
        verbose_name=label,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kinds__contains": [kind], "is_approved": True},
        **options,
    )


def owner(label: str) -> Any:
    return models.ForeignKey(
        Organisation, models.PROTECT, verbose_name=label, related_name="+", editable=False
    )
