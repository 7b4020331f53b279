"""Keeps the figures that staff enter for total capacity."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from accounts.models import User
from core import locks
from core.errors import Problems
from core.market_time import NODAL_MARKET_START
from core.tables.layout import FileContext
from registry.models.capacity import OF_A_SUBJECT, PERCENTAGES, CapacityFigure, Figure
from registry.permissions import REVIEW

KEY = ("name", "subject", "season", "from_year")


@transaction.atomic
def save(
    figure: CapacityFigure | None, values: dict[str, Any], *, actor: User, now: datetime
) -> CapacityFigure:
    REVIEW.require(actor)
    locks.until_commit("capacity figures")
    if "subject" in values:
        values = values | {"subject": values["subject"].upper()}
    new = (figure or CapacityFigure()).preview(values)
    problems = Problems()
    if bool(new.subject) != (new.name in OF_A_SUBJECT):
        problems.add(
            "subject",
            "Name a unit or a DC Tie for the figures that belong to one, and only for those.",
        )
    is_negative = new.value < 0 and new.name != Figure.PUN_ADJUSTMENT
    if is_negative or (new.name in PERCENTAGES and new.value > 100):
        problems.add("value", "It cannot be negative, nor a percentage over 100.")
    others = CapacityFigure.objects.exclude(pk=new.pk)
    if others.filter(**{name: getattr(new, name) for name in KEY}).exists():
        problems.add("from_year", "This figure has already been entered for that season. Edit it.")
    problems.raise_if_any()
    return (figure or CapacityFigure()).update(values, actor=actor, now=now)


def load(
    name: Figure, subject: str, season: str, year: int | None, value: Decimal, load: FileContext
) -> None:
    """Enter or update a figure that ERCOT's unit list gives."""
    key = {
        "name": name,
        "subject": subject.upper(),
        "season": season,
        "from_year": year or NODAL_MARKET_START.year,
    }
    existing = CapacityFigure.objects.filter(**key).first()
    save(existing, key | {"value": value}, actor=load.actor, now=load.now)
