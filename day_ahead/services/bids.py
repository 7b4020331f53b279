"""A QSE submits, replaces and cancels Day-Ahead bids and offers (4.4.10)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.urls import reverse

from accounts.models import User
from accounts.services.notices import notify
from core import history, locks, text
from core.access import Role
from core.errors import Conflict, Forbidden, InvalidInput, Problems
from day_ahead.models import Bid, BidStatus, CounterParty
from day_ahead.permissions import SUBMIT_BIDS
from day_ahead.rules import ledger
from day_ahead.rules.terms import bidding_closes
from day_ahead.selectors.drafts import CODES, Drafts
from day_ahead.selectors.exposures import history_field
from day_ahead.services.decisions import Decisions, Pricing

# What a replacement keeps of the bid that it replaces.
KEPT = ("reference", "kind", "operating_day", "hour_ending", "repeated_hour", "service", *CODES)
MAX_REJECTIONS_NAMED = 10


class Key(NamedTuple):
    """What names a QSE's accepted bid within an Operating Day."""

    reference: str
    hour_ending: int
    repeated_hour: bool

    @classmethod
    def of(cls, bid: Bid) -> "Key":
        return cls(bid.reference, bid.hour_ending, bid.repeated_hour)


@dataclass
class Request:
    """One item of a submission. Afterwards, `bid` is the stored bid that answers it."""

    bid: Bid
    is_cancellation: bool = False
    # The accepted bid that it acts on. By default, the one with its reference, day and hour.
    earlier: Bid | None = None
    is_unchanged: bool = False


class SubmissionRefused(InvalidInput):
    """Its problems by each request's place in the submission."""

    def __init__(self, by_place: Mapping[int, Problems]) -> None:
        self.by_place = dict(sorted(by_place.items()))
        problems = Problems()
        for place, found in self.by_place.items():
            problems.include(found, prefix=f"bids.{place}.")
        super().__init__(problems)


def lock_credit(party: CounterParty) -> None:
    """All who use or change a Counter-Party's credit take turns, which is the order of receipt."""
    locks.until_commit(f"Day-Ahead credit of Counter-Party {party.pk}")


def _locked_party(actor: User) -> CounterParty:
    SUBMIT_BIDS.require(actor)
    own = CounterParty.objects.of(actor.organisation)
    while party := own.first():
        lock_credit(party)
        # Its limit or its QSEs may have changed during the wait.
        if current := own.filter(pk=party.pk).first():
            return current
    raise Conflict(
        f"{actor.organisation} has no Counter-Party, and so no credit limit (4.4.10(1)). "
        "ERCOT's settlement staff assign one."
    )


def closed_window(day: date, now: datetime) -> str:
    """Why the day takes no more bids, or nothing if it does."""
    closes = bidding_closes(day)
    return f"Bidding for {day} closed at {text.when(closes)} (4.4.10(4))." if now >= closes else ""


@transaction.atomic
def submit_all(requests: Sequence[Request], *, actor: User, now: datetime) -> None:
    """Decide them in order. If any is invalid, none is stored. A rejected bid is not invalid."""
    party = _locked_party(actor)
    by_day: dict[date, dict[int, Request]] = defaultdict(dict)
    for place, request in enumerate(requests):
        by_day[request.bid.operating_day][place] = request
    problems: dict[int, Problems] = defaultdict(Problems)
    for day, of_day in by_day.items():
        if cause := closed_window(day, now):
            for place in of_day:
                problems[place].add("operating_day", cause)
        else:
            _submit_day(Decisions(party, day, actor=actor, now=now), of_day, problems)
    if problems:
        raise SubmissionRefused(problems)
    _tell_of_rejections([each.bid for each in requests], actor=actor, now=now)


def _submit_day(
    decisions: Decisions, requests: Mapping[int, Request], problems: dict[int, Problems]
) -> None:
    _find_earlier(decisions, requests, problems)
    new = {place: each.bid for place, each in requests.items() if not each.is_cancellation}
    drafts = Drafts(list(new.values()), decisions.day, decisions.actor)
    for place, bid in new.items():
        if found := drafts.problems(bid):
            problems[place].include(found)
    valid = {place: bid for place, bid in new.items() if place not in problems}
    pricing = Pricing(decisions.party, decisions.day, list(valid.values()))
    for (place, bid), is_enough in zip(valid.items(), pricing.has_enough_history, strict=True):
        if not is_enough:
            problems[place].add(history_field(bid), pricing.shortfall(bid))
    if problems:
        return
    for place, request in requests.items():
        try:
            _carry_out(request, decisions, pricing)
        except Conflict as conflict:
            problems[place].add("reference", str(conflict))
    history.create_all([each.bid for each in requests.values() if each.bid.pk is None])
    _tell_if_flagged(decisions)


def _find_earlier(
    decisions: Decisions, requests: Mapping[int, Request], problems: dict[int, Problems]
) -> None:
    named = {place: each for place, each in requests.items() if each.bid.reference}
    own = Bid.objects.filter(
        qse=decisions.actor.organisation,
        operating_day=decisions.day,
        reference__in={each.bid.reference for each in named.values()},
    )
    # The accepted bid of each key, or else its latest.
    stored = {Key.of(bid): bid for bid in sorted(own.order_by("id"), key=is_accepted)}
    seen = set()
    for place, request in named.items():
        key = Key.of(request.bid)
        if key in seen:
            problems[place].add("reference", f"{key.reference} comes twice for this hour.")
        seen.add(key)
        request.earlier = request.earlier or stored.get(key)
        if request.is_cancellation and request.earlier is None:
            problems[place].add("reference", f"You have no bid {key.reference} for this hour.")


def _carry_out(request: Request, decisions: Decisions, pricing: Pricing) -> None:
    bid = request.bid
    earlier = request.earlier
    standing = earlier if earlier and is_accepted(earlier) else None
    if earlier and request.is_cancellation:
        request.bid = earlier
        request.is_unchanged = standing is None
        if standing:
            decisions.cancel(standing)
    elif standing and _has_same_terms(bid, standing):
        request.bid = standing
        request.is_unchanged = True
    else:
        bid.qse = decisions.actor.organisation
        bid.counter_party = decisions.party
        bid.received_at = decisions.now
        decisions.decide(bid, pricing, replacing=standing)


def _has_same_terms(bid: Bid, other: Bid) -> bool:
    is_alike = all(getattr(bid, name) == getattr(other, name) for name in KEPT)
    return is_alike and bid.terms.blocks == other.terms.blocks


def _submit_one(request: Request, *, actor: User, now: datetime) -> Bid:
    try:
        submit_all([request], actor=actor, now=now)
    except SubmissionRefused as refused:
        raise InvalidInput(refused.by_place[0]) from None
    return request.bid


def submit(values: dict[str, Any], *, actor: User, now: datetime) -> Bid:
    return _submit_one(Request(Bid(**values)), actor=actor, now=now)


def is_accepted(bid: Bid) -> bool:
    return bid.status == BidStatus.ACCEPTED


def _begin_change(bid: Bid, *, actor: User, now: datetime) -> CounterParty:
    SUBMIT_BIDS.require(actor)
    if bid.qse_id != actor.organisation_id:
        raise Forbidden("Only the QSE that submitted a bid can change it.")
    if cause := closed_window(bid.operating_day, now):
        raise Conflict(cause)
    party = _locked_party(actor)
    bid.lock()
    if not is_accepted(bid):
        raise Conflict("Only an accepted bid can be replaced or canceled. Submit a new one.")
    return party


@transaction.atomic
def replace(bid: Bid, *, blocks: list[dict[str, str]], actor: User, now: datetime) -> Bid:
    """Returns the new bid, which may have been rejected."""
    _begin_change(bid, actor=actor, now=now)
    new = Bid(**{name: getattr(bid, name) for name in KEPT}, blocks=blocks)
    return _submit_one(Request(new, earlier=bid), actor=actor, now=now)


@transaction.atomic
def cancel(bid: Bid, *, reason: str = "", actor: User, now: datetime) -> None:
    party = _begin_change(bid, actor=actor, now=now)
    decisions = Decisions(party, bid.operating_day, actor=actor, now=now)
    decisions.cancel(bid, reason=reason)
    _tell_if_flagged(decisions)


def _tell_of_rejections(bids: Sequence[Bid], *, actor: User, now: datetime) -> None:
    """One notice for a submission, to the QSE that sent it (4.4.10(3))."""
    rejected = [bid for bid in bids if bid.status == BidStatus.REJECTED and bid.received_at == now]
    if not rejected:
        return
    lines = [
        f"{bid}, {bid.operating_day}, hour ending {bid.hour}: {bid.decision_reason}"
        for bid in rejected[:MAX_REJECTIONS_NAMED]
    ]
    subject = f"ERCOT rejected {text.count(len(rejected), 'Day-Ahead bid')}"
    link = reverse("day-ahead-bids", query={"status": BidStatus.REJECTED})
    notify([actor.organisation], subject, "\n".join(lines), link=link, now=now)


def _tell_if_flagged(decisions: Decisions) -> None:
    tell_if_flagged(decisions.party, decisions.day, used=decisions.ledger.used, now=decisions.now)


def tell_if_flagged(party: CounterParty, day: date, *, used: Decimal, now: datetime) -> None:
    """Once for each Operating Day and limit."""
    if not ledger.is_flagged(used=used, limit=party.credit_limit):
        return
    subject = f"{party} has used over {ledger.FLAGGED_PERCENT}% of its Day-Ahead credit for {day}"
    body = (
        f"Its exposure is {text.money(used)}, and its limit is {text.money(party.credit_limit)}. "
        "ERCOT must re-examine its credit parameters now (4.4.10(6)(h))."
    )
    link = reverse("day-ahead-credit", query={"operating_day": day.isoformat()})
    key = f"credit flag {party.pk} {day} {party.credit_limit:.2f}"
    notify(Role.SETTLEMENT, subject, body, link=link, now=now, key=f"{key} staff")
    notify(list(party.members), subject, body, link=link, now=now, key=f"{key} QSEs")
