"""Keeps the TSPs' peak Loads (6.5.9.4(9))."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import locks
from core.errors import Problems
from operations.models import TspPeak
from operations.permissions import OPERATE


@transaction.atomic
def save(peak: TspPeak | None, values: dict[str, Any], *, actor: User, now: datetime) -> TspPeak:
    OPERATE.require(actor)
    locks.until_commit("TSP peak Loads")
    record = peak or TspPeak()
    new = record.preview(values)
    problems = Problems()
    if "tsp" not in new.tsp.kinds:
        problems.add("tsp", f"{new.tsp.code} is not a TSP.")
    if TspPeak.objects.filter(tsp=new.tsp, peak_year=new.peak_year).exclude(pk=new.pk).exists():
        problems.add(
            "peak_year", f"{new.tsp.code} already has a peak for this year. Edit that one."
        )
    problems.raise_if_any()
    return record.update(values, actor=actor, now=now)
