"""Outages that follow another: unavoidable extensions (3.1.4.6(1)) and Opportunity Outages."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import User
from core import text
from core.errors import Conflict, Problems
from outages.models import Outage
from outages.rules.checks import CLOCK_DRIFT
from outages.rules.decisions import Decision
from outages.rules.terms import BEGUN, DROPPED, MAINTENANCE, SCHEDULED, UNFORESEEN, Status, Type
from registry.models import Resource

OPPORTUNITY_WINDOW = timedelta(days=2)
HAND_OVER = timedelta(hours=1)


def _candidates(values: dict[str, Any], now: datetime) -> QuerySet[Outage]:
    own = Outage.objects.filter(resource=values.get("resource"), element=values.get("element"))
    own = own.filter(type__in=[Type.PLANNED, *MAINTENANCE, Type.OPPORTUNITY]).order_by("starts_at")
    if values["type"] == Type.OPPORTUNITY:
        return own.filter(
            status__in=SCHEDULED, starts_at__gt=now, starts_at__lte=now + OPPORTUNITY_WINDOW
        )
    under_way = Q(status=Status.ACTIVE) | Q(
        status__in=SCHEDULED, starts_at__lte=now, ends_at__gt=now - timedelta(days=7)
    )
    extended = (
        Outage.objects.exclude(status__in=[*DROPPED, Status.DRAFT])
        .exclude(follows=None)
        .filter(type=Type.UNAVOIDABLE_EXTENSION)
        .values("follows")
    )
    return own.filter(under_way).exclude(pk__in=extended).order_by("-starts_at")


def resolve(values: dict[str, Any], *, now: datetime) -> dict[str, Any]:
    """Find the Outage that this one follows, if the request does not name it."""
    if values["type"] not in (Type.UNAVOIDABLE_EXTENSION, Type.OPPORTUNITY):
        return values
    if values["type"] == Type.OPPORTUNITY and values["element"]:
        return values
    follows = values["follows"] or _candidates(values, now).first()
    if follows and values["type"] == Type.UNAVOIDABLE_EXTENSION and not values["actual_start"]:
        start = "actual_start" if follows.planned_end <= now else "planned_start"
        values = values | {start: follows.planned_end}
    if follows and not values["unit"] and values["available_mw"] == follows.available_mw:
        values = values | {"unit": follows.unit}
    return values | {"follows": follows}


def check(values: dict[str, Any], *, now: datetime, old: Outage | None = None) -> Problems:
    """Whether it may follow the Outage that it names. `old` is what it changes, if anything."""
    kind = values.get("type")
    follows = values.get("follows")
    is_linked = bool(old and old.status != Status.DRAFT and old.follows_id)
    if kind == Type.OPPORTUNITY and values.get("element"):
        # It takes the chance of some Resource's Outage, and replaces none of its own.
        if follows:
            return Problems(follows=["A Transmission Opportunity Outage follows no other."])
    elif kind == Type.OPPORTUNITY and "follows" in values:
        if not is_forced_off(values.get("resource"), now=now):
            return Problems(type=["An Opportunity Outage is for a Resource that is forced off."])
        if not follows or not (is_linked or follows in _candidates(values, now)):
            return Problems(
                follows=["The Resource has no such accepted Outage due within two days."]
            )
        if values.get("planned_start") and values["planned_start"] >= follows.starts_at:
            return Problems(
                planned_start=["An Opportunity Outage starts before the one that it replaces."]
            )
    elif is_linked and kind == Type.UNAVOIDABLE_EXTENSION:
        return Problems(planned_start=["An extension starts when the Outage before it runs out."])
    elif follows and not is_linked and not _may_extend(values, now):
        message = "Only a Planned or Maintenance Outage under way can be extended, and only once."
        return Problems(follows=[message])
    elif follows and values.get("actual_start") and values["actual_start"] <= follows.starts_at:
        return Problems(actual_start=["An extension starts after the Outage that it extends."])
    return Problems()


def _may_extend(values: dict[str, Any], now: datetime) -> bool:
    is_extension = values.get("type") == Type.UNAVOIDABLE_EXTENSION
    return is_extension and values["follows"] in _candidates(values, now)


def is_forced_off(resource: Resource | None, *, now: datetime) -> bool:
    forced = Outage.objects.filter(resource=resource, status=Status.ACTIVE, type__in=UNFORESEEN)
    return resource is not None and any(not each.available_at(now) for each in forced)


def check_bounds(values: dict[str, Any], old: Outage | None = None) -> Problems:
    """An Opportunity Outage is the Outage that it starts early: no deeper, and ending no later.

    An extension that is sent ahead is no deeper either. A value that `old` has already passes.
    """
    problems = Problems()
    follows = values.get("follows")
    is_opportunity = values.get("type") == Type.OPPORTUNITY
    is_sent_ahead = values.get("type") in UNFORESEEN and not values.get("actual_start")
    if not follows or not (is_opportunity or is_sent_ahead):
        return problems
    stands = old if old and old.status != Status.DRAFT else follows
    limits = {"latest_end": max(follows.window[1], stands.window[1])} if is_opportunity else {}
    if is_opportunity and not values.get("actual_start"):  # Under way, it may use its window.
        limits["planned_end"] = max(follows.planned_end, stands.planned_end)
    for name, limit in limits.items():
        if values.get(name) and values[name] > limit:
            message = "An Opportunity Outage ends no later than the one that it replaces"
            problems.add(name, f"{message}: {text.when(limit)}.")
    least_mw = min(span.available_mw for each in (follows, stands) for span in each.spans())
    if values.get("available_mw", least_mw) < least_mw:
        problems.add(
            "available_mw",
            f"It may go no deeper than Outage {follows.pk}, which leaves {text.number(least_mw)} "
            "MW available. Enter any more as a Forced Outage when it happens.",
        )
    return problems


def take_over(outage: Outage, *, actor: User, now: datetime) -> None:
    """Once an Outage that follows another takes effect, the earlier one ends."""
    if not outage.follows_id:
        return
    earlier = Outage.objects.select_for_update(no_key=True).get(pk=outage.follows_id)
    if outage.type == Type.OPPORTUNITY:
        if outage.status in SCHEDULED and earlier.status in SCHEDULED:
            decision = Decision(Status.CANCELLED, "3.1.6(1)", f"Started early, as {outage}.")
            earlier.conclude("Canceled", decision, actor=actor, now=now)
    elif outage.type in UNFORESEEN and outage.status == Status.ACTIVE:
        if earlier.status in SCHEDULED:
            earlier.actual_start = earlier.starts_at
            earlier.drop_change()
            earlier.become(Status.ACTIVE)
            earlier.record("Taken to have started as planned.", actor=actor, now=now)
        if earlier.status == Status.ACTIVE:
            earlier.end(max(outage.starts_at, earlier.starts_at + timedelta(minutes=1)))
            note = f"Extended by Outage {outage.pk} under 3.1.4.6(1)."
            earlier.record(note, actor=actor, now=now)


def _has_something_to_extend(extension: Outage, now: datetime) -> bool:
    earlier = extension.follows
    if earlier is None or earlier.status == Status.ACTIVE:
        return True
    return earlier.status in SCHEDULED and earlier.starts_at <= now


def require_grounds_to_start(outage: Outage, *, at: datetime, now: datetime) -> None:
    """An extension needs an Outage to extend, and an Opportunity Outage a Forced one."""
    follows = outage.follows
    if outage.type == Type.UNAVOIDABLE_EXTENSION and not _has_something_to_extend(outage, now):
        raise Conflict(f"Outage {outage.follows_id} is not under way, so it cannot be extended.")
    is_early = outage.type == Type.OPPORTUNITY and follows and at < follows.starts_at - CLOCK_DRIFT
    if follows and is_early and outage.status == Status.ACCEPTED and not forced_off_at(outage, at):
        raise Conflict(
            f"{outage.equipment} was not forced off at that time, so this Outage may not start "
            f"before {text.when(follows.starts_at)}."
        )


def forced_off_at(outage: Outage, at: datetime) -> list[Outage]:
    """The full Forced Outages of its Resource that lasted until then, to within an hour."""
    forced = Outage.objects.filter(resource=outage.resource, type__in=UNFORESEEN, status__in=BEGUN)
    return [
        each
        for each in forced.filter(Q(status=Status.ACTIVE) | Q(ends_at__gte=at - HAND_OVER))
        if each.starts_at <= at + CLOCK_DRIFT
        and not min(each.available_at(at), each.available_at(at - HAND_OVER))
    ]


def begin_extensions(*, now: datetime) -> None:
    """An extension that was sent in good time begins when the Outage that it extends runs out."""
    due = Outage.objects.filter(
        type=Type.UNAVOIDABLE_EXTENSION, status__in=SCHEDULED, starts_at__lte=now
    )
    for outage in due.select_for_update(no_key=True):
        system = User.objects.system()
        if not _has_something_to_extend(outage, now):
            _cancel_extension(outage, actor=system, now=now)
            continue
        outage.actual_start = outage.planned_start
        outage.become(Status.ACTIVE)
        outage.record("The extension has begun.", actor=system, now=now)
        take_over(outage, actor=system, now=now)


def _unused_extensions(outage: Outage) -> QuerySet[Outage]:
    unused = Outage.objects.filter(
        follows=outage, type=Type.UNAVOIDABLE_EXTENSION, status__in=SCHEDULED
    )
    return unused.select_for_update(no_key=True)


def drop_extension(outage: Outage, *, actor: User, now: datetime) -> None:
    """An Outage that ends in time after all, or never happens, needs none."""
    for extension in _unused_extensions(outage):
        _cancel_extension(extension, actor=actor, now=now)


def move_extension(outage: Outage, *, actor: User, now: datetime) -> None:
    """An extension that has not begun follows its Outage's new schedule, or is no longer needed."""
    if outage.version == 1:
        return
    for extension in _unused_extensions(outage):
        if outage.starts_at > now + CLOCK_DRIFT or outage.planned_end >= extension.planned_end:
            _cancel_extension(extension, actor=actor, now=now)
        elif extension.planned_start != outage.planned_end:
            extension.planned_start = extension.cleared_from = outage.planned_end
            extension.earliest_start = None
            extension.record(f"Moved with the end of Outage {outage.pk}.", actor=actor, now=now)


def _cancel_extension(extension: Outage, *, actor: User, now: datetime) -> None:
    reason = f"Outage {extension.follows_id} did not need it."
    decision = Decision(Status.CANCELLED, "3.1.4.6(1)", reason)
    extension.conclude("Canceled", decision, actor=actor, now=now)
