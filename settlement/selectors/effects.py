"""What a proposal would do to statements, as it was last priced."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypedDict

from django.db.models import Exists, F, OuterRef, Q

from accounts.models import User
from core.jobs.models import UNFINISHED, JobStatus
from metering.models import Proposal, ProposalQuerySet, SeriesDay
from metering.selectors import watermarks
from settlement.inputs.day import SETTLED_FROM
from settlement.permissions import SETTLE
from settlement.selectors import studies

NEEDS_GAPS = "The day would settle only with gaps allowed."


class StoredChange(TypedDict):
    """A `Change` as a `ProposalEffect` keeps it."""

    operating_day: str
    qse: str
    charge: str
    before: str
    after: str


class StoredRemark(TypedDict):
    """A remark as a `ProposalEffect` keeps it. `qse` is a code, or empty if it concerns no QSE."""

    qse: str
    text: str


@dataclass(frozen=True)
class Change(studies.Change):
    """One charge of one QSE on one day, without the proposal and with it."""

    operating_day: date


def out_of_date() -> ProposalQuerySet:
    """The open proposals that changed after they were priced, or whose day's data did."""
    newer = SeriesDay.objects.filter(
        watermarks.not_seen_by(OuterRef("effect__watermark"), OuterRef("effect__unseen")),
        operating_day=OuterRef("operating_day"),
        series__determinant__in=SETTLED_FROM,
    )
    priced = Proposal.objects.open().filter(effect__job__status=JobStatus.SUCCEEDED)
    return priced.filter(Exists(newer) | Q(version__gt=F("effect__version")))


def is_pending(proposal: Proposal) -> bool:
    """Whether a new figure is on its way."""
    if not proposal.is_open:
        return False
    return proposal.effect.job.status in UNFINISHED or out_of_date().filter(pk=proposal.pk).exists()


def explanation(proposal: Proposal) -> str:
    effect = proposal.effect
    if proposal.is_open and effect.job.status == JobStatus.FAILED:
        return f"It could not be priced. {effect.job.message}"
    if effect.priced_at:
        return effect.explanation
    return "It is being priced." if proposal.is_open else "It was closed before it was priced."


def changes(proposal: Proposal, user: User) -> list[Change]:
    """The charges that it would change. A participant sees only those of its own statements."""
    return [
        Change(
            operating_day=date.fromisoformat(each["operating_day"]),
            qse=each["qse"],
            charge=each["charge"],
            before=Decimal(each["before"]),
            after=Decimal(each["after"]),
        )
        for each in proposal.effect.changes
        if _may_see(user, each["qse"])
    ]


def remarks(proposal: Proposal, user: User) -> list[str]:
    """The gaps, warnings and notes that it would add to statements, and any missing prices."""
    qses = defaultdict(list)
    for each in proposal.effect.remarks:
        if _may_see(user, each["qse"]):
            qses[each["text"]].append(each["qse"])
    return [
        f"{', '.join(codes)}: {remark}" if all(codes) else remark for remark, codes in qses.items()
    ]


def leaves_gaps(proposal: Proposal) -> bool:
    return any(each["text"].endswith(NEEDS_GAPS) for each in proposal.effect.remarks)


def _may_see(user: User, qse: str) -> bool:
    return SETTLE.allows(user) or user.organisation.code == qse
