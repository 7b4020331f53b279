"""Writes a proposal's values to the store, to accept it or to try it."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Max

from core.errors import Conflict
from core.tables.layout import Outcome
from metering.models import Key, Proposal, ProposedDay, SeriesDay
from metering.packing.codec import Units
from metering.packing.days import decode
from metering.rules.determinants import Determinant
from metering.selectors.snapshot import Snapshot
from metering.services import day_locks, tagged, versions
from operations.services import telemetry
from operations.telemetry.store import Samples


def lock(proposals: Iterable[Proposal]) -> None:
    """Lock the days that accepting them writes. As in a load, that comes before their own rows."""
    for proposal in sorted(proposals, key=lambda each: each.operating_day):
        keys = [entry.key for entry in proposal.entries.only("series", "resource", "point")]
        day = proposal.operating_day
        day_locks.lock_series(day, [key.series_id for key in keys if key.series_id])
        day_locks.lock_telemetry(day, [key.resource_id for key in keys if key.resource_id])


def last_stored_id(proposal: Proposal) -> int:
    """A statement that has this id has all of an accepted proposal's values."""
    stored = SeriesDay.objects.filter(upload=proposal.upload, operating_day=proposal.operating_day)
    return stored.aggregate(last=Max("id"))["last"] or Snapshot.now().watermark


def store_series(proposal: Proposal, *, is_trial: bool = False) -> dict[Key, bytes]:
    """Lay its series over what is stored now. Returns the new bytes of those that changed."""
    entries = proposal.entries.standing().select_related("series").defer("stored")
    return store_entries(proposal, entries, is_trial=is_trial)


def store_entries(
    proposal: Proposal, entries: Iterable[ProposedDay], *, is_trial: bool = False
) -> dict[Key, bytes]:
    """Lay these of its series over what is stored. Returns the new bytes of those that changed."""
    by_kind: dict[Determinant, dict[int, Units]] = defaultdict(dict)
    for entry in entries:
        if entry.series_id:
            by_kind[entry.kind][entry.series_id] = decode(entry.packed, entry.kind)
    stored: dict[Key, bytes] = {}
    for kind, offered in by_kind.items():
        ties = tagged.given_by_tags(proposal.operating_day, list(offered), hold=not is_trial)
        if ties and not is_trial:
            raise Conflict(
                f"e-Tags now give the schedules at {min(ties.values())} on "
                f"{proposal.operating_day} (4.4.4(10)), so this proposal cannot be accepted."
            )
        given = {series_id: units for series_id, units in offered.items() if series_id not in ties}
        written = versions.write(
            proposal.operating_day, kind, given, proposal.upload, Outcome(""), is_trial=is_trial
        )
        stored |= {Key(series_id): packed for series_id, packed in written.packed.items()}
    return stored


def store_telemetry(proposal: Proposal) -> dict[Key, bytes]:
    """Store its telemetry points. Returns the new bytes of those that changed."""
    stored = {}
    for entry in proposal.entries.standing().filter(series=None).defer("stored").iterator(50):
        assert entry.resource_id
        given = {entry.point: Samples.of_day(decode(entry.packed, entry.kind))}
        changed = telemetry.write(
            proposal.operating_day, entry.resource_id, given, proposal.upload, Outcome("")
        )
        if changed:
            stored[entry.key] = changed[entry.point]
    return stored


def store_configurations(proposal: Proposal) -> None:
    files = proposal.entries.standing().values_list("configurations", flat=True)
    for rows in files.exclude(configurations=None):
        from metering.services import trains  # Imports Polars, which must not precede a fork.

        trains.remember(bytes(rows or b""), proposal.operating_day)
