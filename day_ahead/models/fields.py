"""Fields that several Day-Ahead records have."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models


def between(least: int, most: int) -> list[Any]:
    return [MinValueValidator(least), MaxValueValidator(most)]


def hour(label: str, **options: Any) -> models.PositiveSmallIntegerField:
    return models.PositiveSmallIntegerField(label, validators=between(1, 24), **options)


def code(label: str, **options: Any) -> models.CharField:
    return models.CharField(label, max_length=64, blank=True, **options)
