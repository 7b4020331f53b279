"""Keeps track of the stored telemetry that a participant has changed.

Telemetry is the participant's own, and so are the scores that rest on it. A change is therefore
taken, and shown to ERCOT. Filling a gap is not a change.
"""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

import numpy as np

from core.files.models import Upload
from metering.packing.codec import GAP, Units, unpack
from operations.models import TelemetryRevision
from operations.rules.ramp import INTERVAL, TICK
from operations.telemetry import store
from operations.telemetry.points import OPTIONAL_POINTS, SCORING_POINTS

SCORED_POINTS = {
    *("net_mw", "gross_mw", "status", "hsl", "lsl", "mpc", "lpc"),
    *OPTIONAL_POINTS,
    *SCORING_POINTS,
}


def record(day: date, resource: int, given: Mapping[str, store.Samples], upload: Upload) -> None:
    """Note what the samples will change. Call it before they are written."""
    points = SCORED_POINTS.intersection(given)
    known = store.packed_days(day, [resource], {*points, "net_mw"})[resource]
    for point in sorted(points):
        seconds = _changed_seconds(point, given[point], known)
        if len(seconds):
            TelemetryRevision.objects.create(
                resource_id=resource,
                operating_day=day,
                point=point,
                intervals=np.unique(seconds // INTERVAL).tolist(),
                upload=upload,
            )


def _changed_seconds(point: str, samples: store.Samples, known: Mapping[str, bytes]) -> Units:
    seconds = samples.seconds
    is_changed = np.zeros(len(seconds), bool)
    was_sampled = np.zeros(len(seconds), bool)
    if point in known:
        stored = unpack(known[point])
        was_sampled = _is_in_sampled_tick(stored, seconds)
        # A batch may end partway through four seconds, and the next one goes on from there.
        is_behind = seconds <= np.flatnonzero(stored != GAP)[-1]
        is_changed = was_sampled & is_behind & (stored[seconds] != samples.values)
    if point in OPTIONAL_POINTS and "net_mw" in known:
        # Scores have taken the point as zero wherever output came without it.
        has_output = _is_in_sampled_tick(unpack(known["net_mw"]), seconds)
        is_changed |= has_output & ~was_sampled & (samples.values != 0)
    return seconds[is_changed]


def _is_in_sampled_tick(stored: Units, seconds: Units) -> np.ndarray:
    return (stored != GAP).reshape(-1, TICK).any(axis=1)[seconds // TICK]


def intervals_of(day: date) -> dict[int, list[int]]:
    """By Resource, the day's five-minute intervals that have changed telemetry."""
    found: dict[int, list[int]] = defaultdict(list)
    revisions = TelemetryRevision.objects.filter(operating_day=day)
    for resource, intervals in revisions.values_list("resource", "intervals"):
        found[resource] += intervals
    return dict(found)


def newest_within(span: store.Span) -> dict[int, int]:
    """By Resource, the id of its last revision to a five-minute interval that the span touches."""
    found: dict[int, int] = {}
    for day, offset in span.offsets.items():
        touched = range(-offset // INTERVAL, (span.seconds - 1 - offset) // INTERVAL + 1)
        revisions = TelemetryRevision.objects.filter(
            operating_day=day, intervals__overlap=list(touched)
        )
        for resource, pk in revisions.values_list("resource", "id"):
            found[resource] = max(pk, found.get(resource, 0))
    return found
