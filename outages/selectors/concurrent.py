"""Cuts the hours of some requests into the distinct sets of what is out with them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core import market_time
from network.engine.terms import Out
from network.models import NetworkModel
from network.selectors import Placement, Placements
from network.selectors.versions import models_from
from outages.models import Outage
from outages.rules.spans import Span, clipped
from outages.selectors import trains
from outages.selectors.bases import horizon, is_held_closed, load_shares, out_between
from outages.selectors.results import Named
from outages.selectors.stamps import Stamps
from registry.selectors.versions import Timeline

READ_OF_OTHERS = (
    *("resource", "element", "equipment", "unit", "status", "starts_at", "ends_at"),
    *("planned_end", "presumed_end", "available_mw", "earlier_mw"),
    *("normal_state", "outage_state"),
)
# A Resource whose units in the model have less than this share of its HSL is only partly studied.
LEAST_SHARE_MODELED = 0.9
TOO_FAR_AHEAD = "Its hours are too far ahead to study."
CLOSES = "It closes a switch that is normally open, which is not studied."


class Piece(NamedTuple):
    """What one Outage takes out of the model over a stretch of time."""

    outage: Named
    out: Out
    is_request: bool


def joined(pieces: Iterable[Piece]) -> Out:
    outs = [each.out for each in pieces]
    return Out(
        branches=frozenset(name for each in outs for name in each.branches),
        derates=frozenset(derate for each in outs for derate in each.derates),
    )


def _beside(request: Out, others: Iterable[Piece]) -> list[Piece]:
    """The others without the request's own branches, such as the line that a breaker opens."""
    kept = []
    for each in others:
        if out := replace(each.out, branches=each.out.branches - request.branches):
            kept.append(each._replace(out=out))
    return kept


@dataclass(frozen=True)
class ConcurrentSet:
    """What is out together, and the hour of highest Demand in which it is."""

    model: NetworkModel
    requests: list[Piece]
    others: list[Piece]
    hour_start: datetime
    load_share: float | None

    @property
    def load_scale(self) -> float:
        """The share of the case's Load to study.

        With no Demand known, the case is studied as it is.
        """
        return 1.0 if self.load_share is None else self.load_share


@dataclass
class Sets:
    """The sets, with the highest Demand first, and what they leave out."""

    sets: list[ConcurrentSet] = field(default_factory=list)
    concurrent: set[Named] = field(default_factory=set)
    unmapped: set[Named] = field(default_factory=set)
    undersized: set[Named] = field(default_factory=set)
    # Whether a request is a switch that stays closed, as the model has it.
    has_held_closed: bool = False
    # Why a request has no place in a model.
    reason: str = ""
    has_hours_without_model: bool = False


def _note_held_closed(
    outage: Outage, placement: Placement, found: Sets, *, is_request: bool
) -> None:
    """It takes nothing out, but the screen cannot close what is normally open."""
    closes = outage.normal_state == "open" or (placement.is_mapped and placement.not_studied)
    if closes or (is_request and placement.not_studied):
        found.unmapped.add(Named(outage.pk, outage.equipment))
        if is_request:
            found.reason = CLOSES if closes else placement.not_studied
    elif is_request:
        found.has_held_closed = True


class Concurrency:
    """Reads the models and mappings once, for any number of requests."""

    def __init__(self, stamps: Stamps, *, now: datetime) -> None:
        self.stamps = stamps
        self.now = now
        self.models = models_from(stamps.today) if stamps.network else []
        self._placements: dict[int, Placements] = {}
        self._timelines: dict[str, Timeline] = {}

    def placement(self, outage: Outage, model: NetworkModel) -> Placement:
        if model.pk not in self._placements:
            self._placements[model.pk] = Placements(model)
        if outage.element_id:
            return self._placements[model.pk].of_element(outage.element_id)
        return self._placements[model.pk].of_resource(outage.resource_id or 0)

    def sets_of(self, requests: Sequence[Outage]) -> Sets:
        """The requests are taken as they are given, in place of their stored schedules."""
        start = max(min(each.starts_at for each in requests), self.now)
        end = max(each.ends_at for each in requests)
        limit = horizon(self.now)
        edges = [market_time.day_start(each.effective_from) for each in self.models]
        edges = [min(each, limit) for each in (*edges, limit)]
        found = Sets(has_hours_without_model=start < edges[0] or end > limit)
        if not self.models:
            return found
        if start >= limit:
            found.reason = TOO_FAR_AHEAD
            return found
        placements = [self.placement(each, model) for each in requests for model in self.models]
        if all(each.not_studied for each in placements):
            found.reason = placements[0].not_studied
            return found
        own, others = self._spans(requests, start, end)
        self._read_registrations(outage for outage, _ in (*own, *others))
        for model, (since, until) in zip(self.models, pairwise(edges), strict=True):
            within = max(start, since), min(end, until)
            timed = list(self._pieces(own, model, within, found, is_request=True))
            if timed:
                timed += self._pieces(others, model, within, found, is_request=False)
                found.sets += self._distinct(model, timed)
        found.sets.sort(key=lambda each: -each.load_scale)
        return found

    def _read_registrations(self, outages: Iterable[Outage]) -> None:
        codes = {each.equipment for each in outages if each.resource_id} - self._timelines.keys()
        if codes:
            self._timelines |= dict.fromkeys(codes, Timeline(codes))

    def _share_modeled(self, outage: Outage, placement: Placement, start: datetime) -> float:
        """How much of a Resource's Seasonal HSL its units have in the model, up to all of it."""
        if not outage.resource_id:
            return 1.0
        day = market_time.operating_day(start)
        version = self._timelines[outage.equipment].on(outage.equipment, day)
        hsl_mw = float(version.seasonal_hsl(day)) if version else 0.0
        return max(min(placement.max_mw / hsl_mw, 1.0), 0.0) if hsl_mw else 1.0

    def _spans(
        self, requests: Sequence[Outage], start: datetime, end: datetime
    ) -> tuple[list[tuple[Outage, Span]], list[tuple[Outage, Span]]]:
        """The requests' spans, and those of the other Outages.

        Another Outage of the same equipment is left out, or each would hide what the other does.
        """
        numbers = [each.pk for each in requests]
        equipment = {(each.resource_id, each.element_id) for each in requests}
        asked = [(each, each.spans()) for each in requests]
        alike = []
        others = []
        rows = out_between(start, end, now=self.now).exclude(pk__in=numbers)
        for other in rows.only(*READ_OF_OTHERS).order_by("pk"):
            if (other.resource_id, other.element_id) in equipment:
                alike.append((other, other.counted_spans(self.now)))
            else:
                others.append((other, other.counted_spans(self.now)))
        own = [(outage, span) for outage, spans in asked for span in spans]
        own += [each for each in trains.combined([*alike, *asked]) if each[0].pk in numbers]
        beside = [(outage, span) for outage, spans in others for span in spans]
        return own, [*beside, *trains.combined(others)]

    def _pieces(
        self,
        spans: Iterable[tuple[Outage, Span]],
        model: NetworkModel,
        within: tuple[datetime, datetime],
        found: Sets,
        *,
        is_request: bool,
    ) -> Iterator[tuple[Span, Piece]]:
        """Those that the model has a place for. The rest are noted in `found`."""
        for outage, whole in spans:
            for span in clipped([whole], *within):
                named = Named(outage.pk, outage.equipment)
                placement = self.placement(outage, model)
                if is_held_closed(outage):
                    _note_held_closed(outage, placement, found, is_request=is_request)
                elif not placement.not_studied:
                    if not is_request:
                        found.concurrent.add(named)
                    share = self._share_modeled(outage, placement, span.start)
                    if share < LEAST_SHARE_MODELED:
                        found.undersized.add(named)
                    out = placement.out(float(span.available_mw) * share)
                    yield span, Piece(named, out, is_request)
                elif is_request:
                    found.reason = placement.not_studied
                    found.unmapped.add(named)
                elif not placement.is_mapped:
                    found.unmapped.add(named)

    def _distinct(
        self, model: NetworkModel, timed: Sequence[tuple[Span, Piece]]
    ) -> Iterable[ConcurrentSet]:
        starting = defaultdict(set)
        ending = defaultdict(set)
        for number, (span, _) in enumerate(timed):
            starting[span.start].add(number)
            ending[span.end].add(number)
        highest: dict[tuple[Out, Out], ConcurrentSet] = {}
        out_now: set[int] = set()
        for start, end in pairwise(sorted({*starting, *ending})):
            out_now = (out_now | starting[start]) - ending[start]
            pieces = [piece for _, piece in map(timed.__getitem__, sorted(out_now))]
            requests = [each for each in pieces if each.is_request]
            if not requests:
                continue
            others = _beside(joined(requests), [each for each in pieces if not each.is_request])
            found = ConcurrentSet(model, requests, others, *self._peak(start, end))
            key = joined(requests), joined(others)
            if key not in highest or found.load_scale > highest[key].load_scale:
                highest[key] = found
        return highest.values()

    def _peak(self, start: datetime, end: datetime) -> tuple[datetime, float | None]:
        """The hour of highest Demand. One whose Demand is not known may be the highest."""
        shares = load_shares(start, end, self.stamps)
        place = int(np.nan_to_num(shares, nan=2.0).argmax())
        hour_start = start.replace(minute=0, second=0, microsecond=0) + place * market_time.HOUR
        return hour_start, None if np.isnan(shares[place]) else float(shares[place])
