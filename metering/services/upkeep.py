"""Keeps open proposals true to what is stored."""

from collections.abc import Mapping
from datetime import date, datetime

import numpy as np
from django.db.models import Exists, OuterRef

from accounts.models import User
from accounts.services.notices import notify
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import UNFINISHED
from metering.models import (
    Key,
    OvertakingRows,
    Proposal,
    ProposalEffect,
    ProposalStatus,
    ProposedDay,
)
from metering.packing.codec import GAP
from metering.packing.days import align, decode
from metering.selectors.trades import other_sides


def queue_pricing(proposal: Proposal, *, now: datetime) -> None:
    job = jobs.enqueue(
        "price_proposal",
        title="Price a proposal",
        actor=User.objects.system(),
        now=now,
        id=proposal.pk,
    )
    effect, _ = ProposalEffect.objects.update_or_create(proposal=proposal, defaults={"job": job})
    proposal.effect = effect


def price_other_sides(proposal: Proposal, *, now: datetime) -> None:
    """Their effects say what both sides would do together, so they change with this proposal."""
    for other in Proposal.objects.filter(pk__in=other_sides(proposal).values("proposal")):
        queue_pricing(other, now=now)


def note_stored(day: date, stored: Mapping[Key, bytes], *, now: datetime) -> None:
    """Compare open proposals with days that were just stored.

    One whose values are now all in force is superseded. One that would now replace other values
    gets a new version, so that a decision made on the old comparison is refused as stale.
    """
    if not stored:
        return
    waiting = ProposedDay.objects.waiting().filter(proposal__operating_day=day)
    entries = waiting.only("series", "resource", "point")
    touched = waiting.filter(pk__in=[entry.pk for entry in entries if entry.key in stored])
    proposals = Proposal.objects.open().filter(pk__in=touched.values("proposal")).order_by("id")
    for proposal in proposals.select_for_update(no_key=True):
        entries = touched.filter(proposal=proposal).select_related("series")
        changed = [entry for entry in entries if _compare_again(entry, stored[entry.key])]
        if changed:
            _note_change(proposal, changed[0], now)


def _compare_again(entry: ProposedDay, stored: bytes) -> bool:
    """Whether a value changed that the entry would replace."""
    given = decode(entry.packed, entry.kind)
    before = align(given, entry.stored, entry.kind)
    after = align(given, stored, entry.kind)
    entry.stored = stored
    entry.changes = after.changes
    entry.save(update_fields=["stored", "changes"])
    differs = before.stored != after.stored
    if not entry.kind.is_by_run:
        differs &= given.reshape(differs.shape) != GAP
    return bool(np.any(differs))


def _note_change(proposal: Proposal, entry: ProposedDay, now: datetime) -> None:
    system = User.objects.system()
    if proposal.entries.standing().filter(changes__gt=0).exists():
        proposal.stored_changed = True
        proposal.record(f"The stored values of {entry} changed.", actor=system, now=now)
        return
    proposal.status = ProposalStatus.SUPERSEDED
    proposal.record("Superseded: the same values are now in force.", actor=system, now=now)
    notify(
        [proposal.sender_id],
        f"{proposal} needs no decision",
        "The values that you proposed are now in force, from another file.",
        link=proposal.get_absolute_url(),
        now=now,
    )


def forget_overtaking_rows(*, now: datetime) -> None:
    """Drop the rows that no unfinished file was sent before."""
    unfinished = Upload.objects.filter(job__status__in=UNFINISHED, pk__lt=OuterRef("upload"))
    OvertakingRows.objects.filter(~Exists(unfinished)).delete()
