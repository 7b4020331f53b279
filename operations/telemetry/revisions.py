"""Keeps track of the stored telemetry that a participant has changed.

Telemetry is the participant's own, and so are the scores that rest on it. A change is therefore
taken, and shown to ERCOT. Filling a gap is not a change.
"""

from collections import defaultdict
from datetime import date

from operations.models import TelemetryRevision
from operations.rules.ramp import INTERVAL
from operations.telemetry import store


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
