"""Writes a proposal's values to the store, to accept it or to try it."""

from collections import defaultdict
from collections.abc import Iterable

from core.tables.layout import Outcome
from metering import versions
from metering.codec import Units
from metering.determinants import Determinant
from metering.proposals.models import Key, Proposal, ProposedDay
from operations.telemetry import store as telemetry


def store_series(proposal: Proposal) -> dict[Key, bytes]:
    """Lay its series over what is stored now. Returns the new bytes of those that changed."""
    entries = proposal.entries.standing().select_related("series").defer("stored")
    return store_entries(proposal, entries)


def store_entries(proposal: Proposal, entries: Iterable[ProposedDay]) -> dict[Key, bytes]:
    """Likewise for only these of its series."""
    by_kind: dict[Determinant, dict[int, Units]] = defaultdict(dict)
    for entry in entries:
        if entry.series_id:
            by_kind[entry.kind][entry.series_id] = versions.decode(entry.packed, entry.kind)
    stored: dict[Key, bytes] = {}
    for kind, given in by_kind.items():
        written = versions.write(proposal.operating_day, kind, given, proposal.upload, Outcome(""))
        stored |= {Key(series_id): packed for series_id, packed in written.packed.items()}
    return stored


def store_telemetry(proposal: Proposal) -> dict[Key, bytes]:
    """Likewise for its telemetry points."""
    stored = {}
    for entry in proposal.entries.standing().filter(series=None).defer("stored").iterator(50):
        assert entry.resource_id
        given = {entry.point: telemetry.Samples.of_day(versions.decode(entry.packed, entry.kind))}
        changed = telemetry.write(
            proposal.operating_day, entry.resource_id, given, proposal.upload, Outcome("")
        )
        if changed:
            stored[entry.key] = changed[entry.point]
    return stored


def store_configurations(proposal: Proposal) -> None:
    files = proposal.entries.standing().values_list("configurations", flat=True)
    for rows in files.exclude(configurations=None):
        from metering import trains  # Imports Polars, which must not precede a fork.

        trains.remember(bytes(rows or b""), proposal.operating_day)
