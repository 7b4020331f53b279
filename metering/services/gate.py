"""The gate that a participant's interval data passes on its way to the store.

What may not go straight into force is kept as a proposal. It is in tables of its own, so nothing
that reads stored data can see it. The caller has locked the days that it offers.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from django.conf import settings
from django.db.models import Count, Min
from django.urls import reverse
from django.utils.module_loading import import_string

from accounts.services.notices import notify
from core import market_time, text
from core.access import Role
from core.tables.data import DataTable, Link
from core.tables.layout import FileContext, Outcome
from metering.models import Ground, Key, Proposal, ProposalStatus, ProposedDay
from metering.packing.days import decode, encode, laid_over
from metering.selectors import suppliers
from metering.selectors.offers import Offer
from metering.services.upkeep import price_other_sides, queue_pricing

PROPOSED = "proposed"


class Gate:
    """The gate for one file and one Operating Day."""

    def __init__(
        self, day: date, load: FileContext, outcome: Outcome, *, delays_statement: bool = True
    ) -> None:
        """Data that no charge reads need not delay the day's first statement, nor wait for it."""
        self.delays_statement = delays_statement
        self.day = day
        self.load = load
        self.outcome = outcome
        self.sender = load.actor.organisation

    @cached_property
    def has_statement(self) -> bool:
        return bool(import_string(settings.HAS_STATEMENT)(self.day, hold=self.delays_statement))

    def admit(self, offers: Sequence[Offer]) -> list[Offer]:
        """Propose the offers that need review, and return the others.

        A sender has at most one proposal waiting for a series and day. A later file is laid over
        that proposal's values, and takes the series over from it.
        """
        waiting = self._waiting(offers)
        offers = [_continued(offer, waiting.get(offer.key)) for offer in offers]
        offers += self._completed_legs(offers, waiting)
        grounds = suppliers.grounds(offers, day=self.day, has_statement=self.has_statement)
        admitted = []
        new = []
        replaced = []
        for offer in offers:
            earlier = waiting.get(offer.key)
            if offer.key not in grounds:
                admitted.append(offer)
            elif not (entry := _entry(offer, grounds[offer.key])).changes:
                self.outcome.counts["unchanged"] += 1
            elif earlier and earlier.packed == entry.packed:
                self.outcome.counts[PROPOSED] += 1
                earlier.configurations = entry.configurations
                earlier.save(update_fields=["configurations"])
                continue
            else:
                self.outcome.counts[PROPOSED] += 1
                new.append(entry)
            if earlier:
                replaced.append(earlier)
        if new:
            self._propose(new)
        self._replace(replaced)
        return admitted

    def _waiting(self, offers: Sequence[Offer]) -> dict[Key, ProposedDay]:
        """The sender's entries that the offers may bear on, locked against any decision."""
        proposals = Proposal.objects.open().filter(sender=self.sender, operating_day=self.day)
        held = proposals.order_by("id").select_for_update(no_key=True)
        locked = list(held.values_list("id", flat=True))
        entries = ProposedDay.objects.standing().filter(proposal__in=locked)
        given = entries.filter(series__in={offer.key.series_id for offer in offers} - {None})
        given |= entries.filter(resource__in={offer.key.resource_id for offer in offers} - {None})
        given |= entries.filter(ground=Ground.UNBALANCED)
        return {entry.key: entry for entry in given.select_related("series")}

    def _completed_legs(self, offers: list[Offer], waiting: dict[Key, ProposedDay]) -> list[Offer]:
        """The legs of a Self-Schedule from earlier files, if this file makes them balance."""
        legs = [offer for offer in offers if offer.kind.name in suppliers.SELF_SCHEDULES]
        if not legs or self.has_statement:
            return []
        given = {leg.key for leg in legs}
        earlier = [
            Offer(
                entry.key,
                entry.name,
                entry.kind,
                decode(entry.packed, entry.kind),
                entry.stored,
                subject=entry.series.subject,
            )
            for entry in waiting.values()
            if entry.series and entry.ground == Ground.UNBALANCED and entry.key not in given
        ]
        still_waiting = suppliers.unbalanced(legs + earlier)
        return [leg for leg in earlier if leg.key not in still_waiting]

    def _propose(self, entries: list[ProposedDay]) -> None:
        upload = self.load.upload
        proposal = Proposal.objects.filter(upload=upload, operating_day=self.day).first()
        if proposal is None:
            proposal = Proposal(
                upload=upload,
                sender=self.sender,
                operating_day=self.day,
                received_at=self.load.now,
                status=ProposalStatus.PROPOSED,
            )
            proposal.record(f"Proposed in {upload}.", actor=self.load.actor, now=self.load.now)
            queue_pricing(proposal, now=self.load.now)
        elif not proposal.is_open:  # One sheet of the file undid another.
            proposal.status = ProposalStatus.PROPOSED
            proposal.record(f"Proposed in {upload}.", actor=self.load.actor, now=self.load.now)
        for entry in entries:
            entry.proposal = proposal
        ProposedDay.objects.bulk_create(entries, batch_size=500)
        _summarize(proposal)
        price_other_sides(proposal, now=self.load.now)

    def _replace(self, entries: list[ProposedDay]) -> None:
        ProposedDay.objects.filter(pk__in=[each.pk for each in entries]).update(is_replaced=True)
        upload = self.load.upload
        for proposal in Proposal.objects.filter(pk__in={each.proposal_id for each in entries}):
            if proposal.entries.standing().filter(changes__gt=0).exists():
                _summarize(proposal)
                if proposal.upload_id == upload.pk:  # Two sheets of this file gave one series.
                    continue
                note = f"{upload} took over part of it. The rest is still proposed."
            else:
                proposal.status = ProposalStatus.SUPERSEDED
                note = f"Superseded by {upload}."
            proposal.record(note, actor=self.load.actor, now=self.load.now)


def _continued(offer: Offer, earlier: ProposedDay | None) -> Offer:
    if earlier is None:
        return offer
    return replace(
        offer,
        values=laid_over(earlier.packed, offer.values, offer.kind),
        configurations=offer.configurations or earlier.configurations,
    )


def _entry(offer: Offer, ground: Ground) -> ProposedDay:
    return ProposedDay(
        series_id=offer.key.series_id,
        resource_id=offer.key.resource_id,
        point=offer.key.point,
        name=offer.name,
        ground=ground,
        packed=encode(offer.values, offer.kind),
        stored=offer.stored,
        configurations=offer.configurations,
        changes=offer.aligned().changes,
    )


def _summarize(proposal: Proposal) -> None:
    found = proposal.entries.standing().aggregate(first=Min("name"), count=Count("id"))
    proposal.summary = found["first"]
    if found["count"] > 1:
        proposal.summary += f" and {found['count'] - 1:,} more"
    proposal.save(update_fields=["summary"])


def waiting_configurations(day: date, series: Iterable[int], load: FileContext) -> dict[int, bytes]:
    """The rows that the sender's open proposals give for these trains' configurations."""
    entries = ProposedDay.objects.waiting().filter(
        proposal__sender=load.actor.organisation_id, proposal__operating_day=day, series__in=series
    )
    found = entries.values_list("series", "configurations")
    return {series_id: bytes(rows) for series_id, rows in found if rows}


def announce(load: FileContext, outcome: Outcome) -> None:
    """Tell the sender what was only proposed, and tell settlement staff once for each file."""
    if not (count := outcome.counts[PROPOSED]):
        return
    upload = load.upload
    verb = "is" if count == 1 else "are"
    if upload.dry_run:
        verb = "would be"
    outcome.notes.append(
        f"{text.count(count, outcome.noun)} {verb} proposed. Proposed data is not used by "
        "settlement, scores or reports until ERCOT accepts it. See Proposals."
    )
    made = Proposal.objects.open().filter(upload=upload, operating_day__in=outcome.days)
    if not (proposals := list(made.order_by("operating_day"))):
        outcome.notes.append("An earlier file proposed the same values, so nothing was added.")
        return
    _note_future_days(proposals, load, outcome)
    outcome.tables.append(_table(proposals, is_dry_run=upload.dry_run))
    notify(
        Role.SETTLEMENT,
        f"{load.actor.organisation.code} proposed interval data",
        f"{upload} has data that waits for your decision, starting with {proposals[0].summary} "
        f"on {proposals[0].operating_day}.",
        link=reverse("proposals", query={"upload": upload.pk}),
        now=load.now,
        key=f"proposals of upload {upload.pk}",
    )


def _note_future_days(proposals: list[Proposal], load: FileContext, outcome: Outcome) -> None:
    """Awards and tie schedules are known a day ahead, but nothing of ERCOT's is known sooner."""
    tomorrow = market_time.add_days(market_time.operating_day(load.now), 1)
    if later := [each.operating_day for each in proposals if each.operating_day > tomorrow]:
        entries = ProposedDay.objects.filter(proposal__in=proposals, ground=Ground.ERCOT_SUPPLIES)
        if entries.filter(proposal__operating_day__in=later).exists():
            outcome.notes.append(
                f"{later[-1]} has not happened yet. "
                "If that date is a mistake, withdraw the proposal."
            )


def _table(proposals: list[Proposal], *, is_dry_run: bool) -> DataTable:
    entries = ProposedDay.objects.standing().filter(proposal__in=proposals).order_by("ground")
    reasons: dict[int, list[str]] = {proposal.pk: [] for proposal in proposals}
    for proposal_id, ground in entries.values_list("proposal", "ground").distinct():
        reasons[proposal_id].append(f"{Ground(ground).label}.")
    rows = [
        [
            proposal.operating_day,
            proposal.summary,
            " ".join(reasons[proposal.pk]),
            "" if is_dry_run else Link(f"Proposal {proposal.pk}", proposal.get_absolute_url()),
        ]
        for proposal in proposals
    ]
    return DataTable("Proposed data", ["Operating Day", "Data", "Why it waits", "Proposal"], rows)
