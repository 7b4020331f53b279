"""What a proposal bears on: other proposals, QSEs and statements."""

from datetime import date

from django.db.models import Exists, OuterRef, Q

from metering.models import Proposal, ProposalQuerySet, ProposedDay, SeriesDay
from registry.models import Registration
from settlement.inputs import publishing_lock
from settlement.inputs.day import SETTLED_FROM, Basis
from settlement.models import RunDay
from settlement.selectors.runs import latest_publication

RELATED = ("sender", "upload", "effect__job")


def has_statement(day: date, *, hold: bool = True) -> bool:
    """Whether the day is published. With `hold`, the answer stands until the transaction ends.

    Otherwise data could be let in while the first statement was being computed without it.
    """
    published = RunDay.objects.filter(operating_day=day, version__isnull=False)
    if published.exists():
        return True
    if not hold:
        return False
    publishing_lock.hold_off(day)
    return published.exists()


def has_prices(day: date) -> bool:
    prices = SeriesDay.objects.filter(operating_day=day, series__determinant__in=["RTSPP", "DASPP"])
    return prices.exists()


def is_read_by_settlement(proposal: Proposal) -> bool:
    return proposal.entries.standing().filter(series__determinant__in=SETTLED_FROM).exists()


def qses_concerned(proposal: Proposal) -> set[int]:
    """The QSEs whose quantities it gives, or that represent its Resources on the day."""
    entries = proposal.entries.standing()
    units = Registration.objects.in_force(proposal.operating_day).filter(
        resource__in=entries.filter(series__qse=None).values("series__resource")
    )
    found = [*entries.values_list("series__qse", flat=True), *units.values_list("qse", flat=True)]
    return {qse_id for qse_id in found if qse_id}


def others_of_file(proposal: Proposal) -> ProposalQuerySet:
    """The file's other Operating Days that still wait."""
    others = Proposal.objects.open().filter(upload=proposal.upload_id).exclude(pk=proposal.pk)
    return others.order_by("operating_day")


def overlapping(proposal: Proposal) -> ProposalQuerySet:
    """Other senders' open proposals for any of the same series on the same day."""
    own = proposal.entries.standing()
    same_point = own.filter(resource=OuterRef("resource"), point=OuterRef("point"))
    entries = ProposedDay.objects.waiting().filter(
        Q(series__in=own.exclude(series=None).values("series")) | Exists(same_point),
        proposal__operating_day=proposal.operating_day,
    )
    return Proposal.objects.filter(pk__in=entries.values("proposal")).exclude(pk=proposal.pk)


def settled_in(proposal: Proposal) -> int | None:
    """The first version of the day's statements that read an accepted proposal's values."""
    if proposal.watermark is None or not is_read_by_settlement(proposal):
        return None
    published = RunDay.objects.filter(
        operating_day=proposal.operating_day,
        version__isnull=False,
        basis__watermark__gte=proposal.watermark,
    )
    for version, basis in published.order_by("version").values_list("version", "basis"):
        if Basis(**basis).snapshot.sees(proposal.watermark):
            return version
    return None


def needs_resettlement(proposal: Proposal) -> bool:
    """Whether it is accepted, and the day's statements are from before that."""
    return (
        proposal.watermark is not None
        and is_read_by_settlement(proposal)
        and latest_publication(proposal.operating_day) is not None
        and settled_in(proposal) is None
    )
