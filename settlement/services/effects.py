"""Prices a proposal: the engine settles its day with and without it, and nothing is published."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q

from accounts.models import Organisation, User
from core import market_time, text
from core.exact import dollars
from core.jobs import services as jobs
from core.jobs.models import UNFINISHED, Job, JobStatus
from metering.models import Proposal, ProposalEffect, ProposalQuerySet, SeriesDay
from metering.selectors import watermarks
from metering.selectors.snapshot import Snapshot
from metering.services import versions
from metering.services.upkeep import other_sides, queue_pricing
from settlement.inputs.day import SETTLED_FROM, Basis, DayInputs, Findings
from settlement.permissions import SETTLE
from settlement.selectors import calendar, proposals, studies
from settlement.services import proposed_values

NEEDS_GAPS = "The day would settle only with gaps allowed."


@dataclass(frozen=True)
class Change(studies.Change):
    """One charge of one QSE on one day, without the proposal and with it."""

    operating_day: date


@dataclass(frozen=True)
class Settled:
    """A day's cents by QSE id and charge, and what the engine found on the way."""

    cents: Counter[tuple[int, str]]
    findings: Findings


@dataclass
class Pricing:
    """What is kept in a `ProposalEffect`."""

    explanation: str
    amount: Decimal | None = None
    changes: list[dict[str, str]] = field(default_factory=list)
    remarks: list[dict[str, str]] = field(default_factory=list)


def run(job: Job, progress: jobs.Progress) -> str:
    with transaction.atomic():
        # Nothing is locked. Whatever is stored after this snapshot has it priced again.
        snapshot = Snapshot.now()
        proposal = Proposal.objects.get(pk=job.arguments["id"])
        pricing = _price(proposal, snapshot) if proposal.is_open else None
        transaction.set_rollback(True)
    if pricing is None:
        return f"{proposal} was closed before it was priced."
    ProposalEffect.objects.filter(proposal=proposal, job=job).update(
        priced_at=market_time.now(),
        version=proposal.version,
        watermark=snapshot.watermark,
        unseen=snapshot.unseen,
        **vars(pricing),
    )
    return f"{proposal} is priced." if pricing.amount is not None else pricing.explanation


def _price(proposal: Proposal, snapshot: Snapshot) -> Pricing:
    """It stores the proposal's values, so the caller must roll back."""
    day = proposal.operating_day
    if not proposals.is_read_by_settlement(proposal):
        return Pricing(
            "No charge reads this data. It can change only scores and reports.", Decimal("0.00")
        )
    nearby = {day, *(market_time.add_days(day, n) for n in (-1, 1)), market_time.month_end(day)}
    bases = {each: Basis.latest(each) for each in sorted(nearby) if proposals.has_prices(each)}
    if day not in bases:
        return Pricing(f"It cannot be priced yet, because no prices are stored for {day}.")
    proposed_values.store_series(proposal, is_trial=True)
    tried = versions.trial_ids(after=snapshot.watermark)
    results = {}
    for each, basis in bases.items():
        if SeriesDay.objects.filter(calendar.read_for(each), pk__in=tried).exists():
            results[each] = (
                _settle(each, basis.with_data_of(snapshot)),
                _settle(each, basis.with_data_of(snapshot.including(tried))),
            )
    pricing = _compare(proposal, results)
    if pricing.amount is not None and day in results:
        pricing.explanation += _with_other_sides(
            proposal, results[day][0], bases[day].with_data_of(snapshot)
        )
    return pricing


def _with_other_sides(proposal: Proposal, before: Settled, basis: Basis) -> str:
    """What a trade comes to once its other side is accepted too. The caller must roll back."""
    sides = list(other_sides(proposal).select_related("series", "proposal__upload"))
    if not sides:
        return ""
    for side in sides:
        proposed_values.store_entries(side.proposal, [side], is_trial=True)
    tried = basis.snapshot.including(versions.trial_ids(after=basis.watermark))
    after = _settle(proposal.operating_day, basis.with_data_of(tried))
    concerned = proposals.qses_concerned(proposal)
    total = sum(cents for (qse_id, _), cents in after.cents.items() if qse_id in concerned)
    total -= sum(cents for (qse_id, _), cents in before.cents.items() if qse_id in concerned)
    numbers = " and ".join(map(str, sorted({side.proposal_id for side in sides})))
    return (
        f" The other side of its trade is waiting in proposal {numbers}. "
        f"With both accepted, the effect is {text.money(dollars(total))}."
    )


def _settle(day: date, basis: Basis) -> Settled:
    inputs = DayInputs(day, basis)
    cents = Counter[tuple[int, str]]()
    for (qse_id, charge, _), amounts in studies.compute(inputs).items():
        cents[qse_id, charge] += int(amounts.sum())
    return Settled(cents, inputs.findings)


def _compare(proposal: Proposal, results: dict[date, tuple[Settled, Settled]]) -> Pricing:
    codes = dict(Organisation.objects.values_list("id", "code"))
    concerned = proposals.qses_concerned(proposal)
    pricing = Pricing("")
    total = 0
    for day, (before, after) in results.items():
        if missing := after.findings.missing_prices:
            if day == proposal.operating_day:
                remarks = [{"qse": "", "text": message} for message in missing]
                reason = f"It cannot be priced yet, because some prices for {day} are missing."
                return Pricing(reason, remarks=remarks)
            message = f"Its effect on {day} is left out, because prices are missing."
            pricing.remarks.append({"qse": "", "text": message})
            continue
        for qse_id, charge in sorted(before.cents.keys() | after.cents.keys()):
            old = before.cents[qse_id, charge]
            new = after.cents[qse_id, charge]
            if old == new:
                continue
            pricing.changes.append(
                {
                    "operating_day": day.isoformat(),
                    "qse": codes[qse_id],
                    "charge": charge,
                    "before": str(dollars(old)),
                    "after": str(dollars(new)),
                }
            )
            if qse_id in concerned:
                total += new - old
        pricing.remarks += [
            {"qse": codes[qse_id] if qse_id else "", "text": message}
            for qse_id, message in _new_findings(before.findings, after.findings)
        ]
    pricing.amount = dollars(total)
    pricing.explanation = _sentence(pricing.amount, sorted(codes[each] for each in concerned))
    return pricing


def _new_findings(before: Findings, after: Findings) -> Iterator[tuple[int | None, str]]:
    for qse_id, gaps in after.gaps.items():
        for gap in gaps:
            if gap not in before.gaps.get(qse_id, ()):
                yield qse_id, f"{gap} {NEEDS_GAPS}"
    for qse_id, warnings in after.warnings.items():
        for warning in warnings:
            if warning not in before.warnings.get(qse_id, ()):
                yield qse_id, warning
    for qse_id, notes in after.notes.items():
        for note in notes:
            if note not in before.notes.get(qse_id, ()):
                yield qse_id, note


def _sentence(amount: Decimal, qses: list[str]) -> str:
    whom = " and ".join(qses)
    if not qses:
        return "No QSE is settled for this data."
    if amount < 0:
        return f"Accepting it changes settlement by {text.money(-amount)} in favor of {whom}."
    if amount > 0:
        return f"Accepting it costs {whom} {text.money(amount)}."
    return f"Accepting it does not change the total for {whom}."


def out_of_date() -> ProposalQuerySet:
    """The open proposals that changed after they were priced, or whose day's data did."""
    newer = SeriesDay.objects.filter(
        watermarks.not_seen_by(OuterRef("effect__watermark"), OuterRef("effect__unseen")),
        operating_day=OuterRef("operating_day"),
        series__determinant__in=SETTLED_FROM,
    )
    priced = Proposal.objects.open().filter(effect__job__status=JobStatus.SUCCEEDED)
    return priced.filter(Exists(newer) | Q(version__gt=F("effect__version")))


def price_those_out_of_date(*, now: datetime) -> None:
    for proposal in out_of_date():
        queue_pricing(proposal, now=now)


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
    """A participant sees only those of its own statements."""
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
