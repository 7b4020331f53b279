"""Settlement Points, and ERCOT's lists that place units at them."""

from django.db import models

from core.rulebook.models import SharedManager
from registry.rules.terms import PointType


class SettlementPoint(models.Model):
    """A Load Zone, Hub or Resource Node, at which energy is priced."""

    code = models.CharField(max_length=64, unique=True)
    type = models.CharField(max_length=20, choices=PointType.choices())

    objects = SharedManager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code


class Station(models.Model):
    """A substation in ERCOT's Settlement Points list, which gives its units their Load Zone."""

    code = models.CharField(max_length=64, unique=True)
    load_zone = models.ForeignKey(SettlementPoint, models.PROTECT, related_name="+")

    objects = SharedManager()

    def __str__(self) -> str:
        return self.code


class UnitNode(models.Model):
    """A unit in ERCOT's list of Resource Nodes, kept for when that unit is registered."""

    code = models.CharField(max_length=130, unique=True)
    station = models.CharField(max_length=64)
    node = models.CharField(max_length=64)
