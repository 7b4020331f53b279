"""Who has agreed to represent a Resource on a day (16.5.1.1).

Charges follow the QSE, so a request may name only a QSE that already answers for the Resource
Entity. Only a designation that the new QSE acknowledges, or ERCOT's own file, brings in another.
"""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

from django.db.models import Min, QuerySet

from accounts.models import Organisation
from core import market_time
from core.errors import Problems
from registry.models import Designation, Registration
from registry.rules.terms import Kind, Service

HOW_TO_CHANGE = "To change your QSE, use Designate a QSE. The new QSE must acknowledge (16.5.1.1)."


@dataclass(frozen=True)
class Agents:
    """The QSEs that a request may name, or the TSP that is designated in place of one."""

    qses: list[Organisation] = field(default_factory=list)
    tsp: Organisation | None = None
    # The Resource already has this QSE on the day.
    is_registered: bool = False
    is_designated: bool = False
    # Set if the day is before the entity had any representative: the day that it got its first.
    only_since: date | None = None


def agents_on(entity_id: int, code: str, day: date, *, today: date) -> Agents:
    """Who may represent the entity's Resource of this code, new or registered, from the day on."""
    represented = Registration.objects.live().filter(resource_entity=entity_id).exclude(qse=None)
    standing = list(Designation.objects.standing(entity_id).select_related("agent"))
    begun = [each for each in standing if each.effective_from <= day]
    version = represented.in_force(day).filter(code=code).first()
    if version and version.qse:
        return Agents([version.qse], is_registered=True, is_designated=bool(begun))
    if begun and begun[-1].is_tsp:
        return Agents(tsp=begun[-1].agent, is_designated=True)
    if begun:
        return Agents([begun[-1].agent], is_designated=True)

    starts = [each.effective_from for each in standing]
    first_version = represented.aggregate(day=Min("effective_from"))["day"]
    first_day = min([*starts, first_version or date.max])
    if day < first_day <= today:
        return replace(agents_on(entity_id, code, first_day, today=today), only_since=first_day)

    # A migrated entity has the QSEs of ERCOT's file. A new Resource stays with its QSE until the
    # next designation, so one that ERCOT's file replaces before then cannot take it.
    last_day = market_time.add_days(starts[0], -1) if starts else date.max
    staying = _qses(represented.in_force(day)) & _qses(represented.in_force(last_day))
    return Agents(list(Organisation.objects.filter(pk__in=staying).order_by("code")))


def _qses(versions: QuerySet) -> set[int]:
    """The QSEs of these versions. A retired Resource's counts only if all are retired."""
    in_service = set(versions.exclude(service=Service.RETIRED).values_list("qse", flat=True))
    return in_service or set(versions.values_list("qse", flat=True))


def known_qses(entity_id: int) -> QuerySet[Organisation]:
    """Every QSE that represents the entity on some day."""
    versions = Registration.objects.live().filter(resource_entity=entity_id)
    designated = Designation.objects.standing(entity_id).filter(is_tsp=False)
    ids = {*versions.values_list("qse", flat=True), *designated.values_list("agent", flat=True)}
    return Organisation.objects.filter(pk__in=ids - {None})


def defaults(values: dict[str, Any], *, entity_id: int, today: date) -> dict[str, Any]:
    """The QSE or TSP for a request that names no QSE."""
    if values.get("qse"):
        return {}
    agents = _agents_for(values, entity_id, today)
    if agents.tsp:
        return {"qse": None, "tsp": agents.tsp}
    if agents.is_registered or agents.is_designated:
        return {"qse": agents.qses[0]}
    names_its_tsp = values.get("kind") == Kind.ISOLATED and values.get("tsp")
    if len(agents.qses) == 1 and "qse" not in values and not names_its_tsp:
        return {"qse": agents.qses[0]}
    return {}


def check(values: dict[str, Any], *, entity_id: int, today: date) -> Problems:
    """Refuses a request that names a QSE without its consent, or that drops one."""
    problems = Problems()
    agents = _agents_for(values, entity_id, today)
    day = values.get("effective_from") or today
    named = values.get("qse")
    if named and named not in agents.qses:
        problems.add("qse", _refusal(named, agents, day))
    elif agents.is_registered and not values.get("qse", True):
        problems.add("qse", f"{agents.qses[0]} represents this Resource on {day}. {HOW_TO_CHANGE}")
    if agents.tsp and values.get("tsp", agents.tsp) != agents.tsp:
        problems.add("tsp", f"You have designated {agents.tsp}. Designate another TSP first.")

    last = Designation.objects.standing(entity_id).last()
    if last and last.is_tsp and values.get("kind", Kind.ISOLATED) not in (Kind.ISOLATED, ""):
        problems.add(
            "kind",
            f"You have designated a TSP from {last.effective_from}, and a TSP can represent only "
            "IGRs. Designate a QSE first (16.5.1.1(3)).",
        )
    return problems


def unacknowledged_tsp(
    values: dict[str, Any], *, entity_id: int, today: date
) -> Organisation | None:
    """The TSP that would start to act for an IGR, if no designation shows that it agrees."""
    tsp: Organisation | None = values.get("tsp")
    if not tsp or values.get("kind") != Kind.ISOLATED or values.get("qse"):
        return None
    agents = _agents_for(values, entity_id, today)
    has_qse = agents.qses and (agents.is_registered or agents.is_designated)
    if has_qse or (agents.tsp == tsp and not agents.only_since):
        return None
    acting = Registration.objects.in_force(values.get("effective_from") or today).filter(
        code=values.get("code", "").upper(), kind=Kind.ISOLATED, qse=None, tsp=tsp
    )
    return None if acting.exists() else tsp


def tsp_to_confirm(request: Registration, *, today: date) -> Organisation | None:
    """The TSP whose acknowledgment a registrar must have before approving (16.5.1.1(3))."""
    if not request.resource_entity_id:
        return None
    values = request.details() | {"effective_from": request.effective_from}
    return unacknowledged_tsp(values, entity_id=request.resource_entity_id, today=today)


def check_tsp_backdating(values: dict[str, Any], *, entity_id: int, asked_on: date) -> Problems:
    """A TSP cannot have coordinated an IGR's reliability on days before it was asked to."""
    problems = Problems()
    is_backdated = (values.get("effective_from") or asked_on) < asked_on
    if is_backdated and (tsp := unacknowledged_tsp(values, entity_id=entity_id, today=asked_on)):
        problems.add(
            "effective_from",
            f"{tsp} did not act for this IGR on that day, and that cannot be backdated. "
            f"Choose {asked_on} or later (16.5.1.1(3)).",
        )
    return problems


def day_qse_was_left(request: Registration, *, today: date) -> date | None:
    """When the entity left the request's QSE, if the request gives that QSE new, past days."""
    if not (request.qse_id and request.resource_entity_id and request.effective_from < today):
        return None
    later = Designation.objects.standing(request.resource_entity_id).filter(
        effective_from__gt=request.effective_from, effective_from__lte=today
    )
    successor = later.exclude(agent=request.qse_id).first()
    known = Registration.objects.in_force(request.effective_from).filter(
        code=request.code.upper(), qse=request.qse_id
    )
    return successor.effective_from if successor and not known.exists() else None


def _agents_for(values: dict[str, Any], entity_id: int, today: date) -> Agents:
    day = values.get("effective_from") or today
    return agents_on(entity_id, values.get("code", "").upper(), day, today=today)


def _refusal(named: Organisation, agents: Agents, day: date) -> str:
    if not agents.qses:
        return (
            f"{named} has not agreed to represent you from {day} on. Use Designate a QSE, or "
            "choose a later effective date (16.5.1.1(1))."
        )
    whom = "this Resource" if agents.is_registered else "you"
    names = " or ".join(map(str, agents.qses))
    return f"On {day}, {names} represents {whom}, and {named} does not. {HOW_TO_CHANGE}"


def earliest_start(entity: Organisation, *, now: datetime) -> date:
    """The first day on which a new designation can take effect.

    A day that has begun keeps the QSE that began it, so only a first QSE can start today.
    """
    today = market_time.operating_day(now)
    has_resources = Registration.objects.filter(resource_entity=entity).in_force(today).exists()
    if has_resources or Designation.objects.standing(entity).filter(effective_from__lte=today):
        return market_time.add_days(today, 1)
    return today
