"""What is in the coordinators' queue, and its rows in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Case, F, Func, IntegerField, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from accounts.models import ERCOT, User
from core.access import Role
from network.engine.terms import Finding
from outages.models import Assignment, Outage, OutageQuerySet, SecondLook, Study, WindowProposal
from outages.rules.terms import Status
from outages.rules.verdicts import Verdict
from outages.selectors.figures import Figures, figures_of
from outages.selectors.windows import why_lapsed

NEEDS = [("request", "New request"), ("change", "Change"), ("second_look", "Second look")]


@dataclass(frozen=True)
class Gravity:
    """How grave the last study of an unsafe Outage was."""

    gravest: Finding
    findings: int


@dataclass(frozen=True)
class QueueRow:
    outage: Outage
    figures: Figures
    verdict: Verdict
    # The window that waits for the requester's answer.
    proposal: WindowProposal | None
    # The Forced Outages that call for a second look at it.
    causes: list[int]
    due_at: datetime
    is_overdue: bool
    assigned_to: User | None
    # It is there if the last study found it unsafe, even if that study is stale.
    gravity: Gravity | None = None

    @property
    def needs(self) -> str:
        if self.outage.answer_due_at is None:
            return "second_look"
        return "change" if self.outage.requested_change else "request"


def coordinators() -> QuerySet[User]:
    return User.objects.filter(organisation__code=ERCOT, role=Role.COORDINATOR, is_active=True)


def queue(rows: OutageQuerySet, *, now: datetime) -> OutageQuerySet:
    """Those that need an answer or a second look, the most urgent first.

    A second look is due by the Outage's start. One who is no longer a coordinator holds nothing.
    """
    # Read first, so that the planner can use an index for each half.
    second_looks = list(Outage.objects.needing_a_second_look(now).values_list("pk", flat=True))
    holds = Q(coordinator__is_active=True, coordinator__role=Role.COORDINATOR)
    assignments = Assignment.objects.filter(outage=OuterRef("pk"))
    holder = assignments.values(holder=Case(When(holds, then="coordinator")))[:1]
    return (
        rows.filter(Q(answer_due_at__isnull=False) | Q(pk__in=second_looks))
        .annotate(due_at=Coalesce("answer_due_at", "starts_at"), assignee=Subquery(holder))
        .order_by("due_at", "pk")
    )


def following(order: Sequence[int], number: int | None) -> int | None:
    """The next in the order, going round to the first. It is never the same one."""
    place = order.index(number) + 1 if number in order else 0
    return next((each for each in (*order[place:], *order[:place]) if each != number), None)


def queue_rows(outages: Sequence[Outage], *, now: datetime) -> list[QueueRow]:
    """The outages must come from `queue`."""
    if not outages:
        return []
    numbers = [each.pk for each in outages]
    every = figures_of(outages, now=now)
    studies = {}
    if any(each.basis for each in every):
        studies = Study.objects.defer("result").in_bulk(numbers)
    gravities = _gravities([n for n, each in studies.items() if each.verdict == Verdict.UNSAFE])
    unanswered = WindowProposal.objects.filter(outage__in=numbers, answer="")
    proposals = {each.outage_id: each for each in unanswered}
    causes = _causes(numbers)
    holders = {each.pk: each.assignee for each in outages}  # type: ignore[attr-defined]
    people = coordinators().in_bulk() if any(holders.values()) else {}
    rows = []
    for outage, figures in zip(outages, every, strict=True):
        due_at = outage.answer_due_at or outage.starts_at
        proposal = proposals.get(outage.pk)
        if proposal and why_lapsed(proposal, outage, now=now):
            proposal = None
        rows.append(
            QueueRow(
                outage=outage,
                figures=figures,
                verdict=_verdict(studies.get(outage.pk), figures.basis),
                proposal=proposal,
                causes=causes[outage.pk],
                due_at=due_at,
                is_overdue=due_at <= now,
                assigned_to=people.get(holders[outage.pk]),
                gravity=gravities.get(outage.pk),
            )
        )
    return rows


def _verdict(study: Study | None, basis: str) -> Verdict:
    """A stale result is never shown as if it held."""
    if not basis:
        return Verdict.NOT_STUDIED
    return Verdict(study.verdict) if study and study.basis == basis else Verdict.PENDING


def _gravities(numbers: Sequence[int]) -> dict[int, Gravity]:
    """The database picks out the first finding, since whole results are slow to read."""
    listed = Func(F("result__findings"), function="jsonb_array_length", output_field=IntegerField())
    studies = Study.objects.filter(pk__in=numbers).annotate(listed=listed)
    rows = studies.values_list(
        "pk", "result__findings__0__finding", "listed", "result__findings_not_listed"
    )
    return {
        number: Gravity(Finding.from_stored(gravest), count + not_listed)
        for number, gravest, count, not_listed in rows
        if gravest
    }


def _causes(numbers: Sequence[int]) -> dict[int, list[int]]:
    looks = SecondLook.objects.filter(
        outage__in=numbers, cleared_at=None, cause__status=Status.ACTIVE
    )
    causes = defaultdict(list)
    for number, cause in looks.order_by("cause_id").values_list("outage", "cause"):
        causes[number].append(cause)
    return causes
