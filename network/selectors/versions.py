"""Which model holds on a day, its case, and its screen."""

import zlib
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING

from django.db import models
from django.db.models import QuerySet, Sum, Value, When

from network.engine.case import Case
from network.engine.terms import Rollover
from network.models import Mapping, ModelLoad, NetworkModel, StoredCase

if TYPE_CHECKING:
    from network.engine.screen import Screener

# An Outage may span a change of model, so each process keeps a few.
CASES_KEPT = 3


def model_in_force(day: date) -> NetworkModel | None:
    return NetworkModel.objects.usable().filter(effective_from__lte=day).first()


def latest_model() -> NetworkModel | None:
    """The one that was loaded last, whatever its date."""
    return NetworkModel.objects.usable().order_by("-id").first()


def models_from(day: date) -> list[NetworkModel]:
    """The model in force on the day, and then each that follows it."""
    later = NetworkModel.objects.usable().filter(effective_from__gt=day)
    following = later.order_by("effective_from", "-id").distinct("effective_from")
    return [model for model in (model_in_force(day), *following) if model]


def with_standing(rows: QuerySet[NetworkModel], today: date) -> QuerySet[NetworkModel]:
    """Adds `standing`, which says in words where each model stands."""
    ahead = [model.pk for model in models_from(today)]
    standing = models.Case(
        When(is_withdrawn=True, then=Value("Withdrawn")),
        When(pk__in=ahead, effective_from__lte=today, then=Value("In force")),
        When(pk__in=ahead, then=Value("Upcoming")),
        default=Value("Replaced"),
    )
    return rows.annotate(standing=standing)


def stamp() -> str:
    """Text that changes whenever a model, a mapping or a Model Load does.

    None of them is ever deleted, and each change raises a version, so no stamp comes back.
    """
    totals = (
        model.objects.aggregate(total=Sum("version", default=0))["total"]
        for model in (NetworkModel, Mapping, ModelLoad)
    )
    return ".".join(map(str, totals))


def case_of(model: NetworkModel) -> Case:
    return _case(model.stored_case_id)


@lru_cache(CASES_KEPT)
def _case(digest: str) -> Case:
    stored = StoredCase.objects.get(digest=digest)
    return Case.from_json(zlib.decompress(stored.compressed).decode())


@lru_cache(CASES_KEPT)
def islanded_buses(case: Case) -> frozenset[int]:
    """The buses that the case itself leaves off the grid, with nothing out."""
    from network.engine.grid import Grid  # Imports SciPy, which would slow every start.

    grid = Grid(case)
    return frozenset(grid.numbers[~grid.live_in_case].tolist())


def screener(model: NetworkModel) -> "Screener":
    """The model's screen, with the approved rollover plans. Its results outlast this call."""
    return _screener(model.stored_case_id, tuple(_rollovers(case_of(model))))


@lru_cache(CASES_KEPT)
def _screener(digest: str, rollovers: tuple[Rollover, ...]) -> "Screener":
    from network.engine.screen import Screener  # Imports SciPy, which would slow every start.

    return Screener(_case(digest), rollovers)


def _rollovers(case: Case) -> Iterator[Rollover]:
    """A plan that names anything which the case lacks moves nothing."""
    for model_load in ModelLoad.objects.approved().exclude(rollover_plans=[]):
        load = case.find_load(model_load.model_equipment)
        for plan in model_load.rollover_plans:
            primary = case.find_element(plan["primary"])
            to_bus = int(plan["to_bus"])
            if load and primary and to_bus in case.bus:
                yield Rollover(load.name, primary.name, to_bus, float(plan["percent"]) / 100)
