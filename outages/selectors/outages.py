"""Which Outages are an actor's to act on, and which belong in its 12-month plan."""

from datetime import datetime

from django.db.models import Q

from accounts.models import User
from core import market_time
from outages.models import Outage, OutagePlan, OutageQuerySet
from outages.rules.terms import MAINTENANCE, SCHEDULED, WAITING, Type
from registry.models import Registration
from registry.selectors.versions import Timeline

# What lists of Outages read along with each row.
RELATED = ("resource", "element", "nature_of_work", "requester")


def may_act_on(
    outage: Outage, actor: User, now: datetime, timeline: Timeline | None = None
) -> bool:
    """Whether the actor runs the Resource on the Outage's first day, or today if that is past."""
    return outage.is_run_by(actor, now, timeline)


def current_entries(actor: User, now: datetime) -> OutageQuerySet:
    """The actor's Planned and Maintenance Outages that are still to come."""
    own = actor.organisation_id
    run = Registration.objects.live().filter(Q(resource_entity=own) | Q(qse=own))
    rows = Outage.objects.visible_to(actor).filter(
        Q(resource__in=run.values("resource")) | Q(element__owner=own)
    )
    rows = rows.filter(
        type__in=[Type.PLANNED, *MAINTENANCE], status__in=[*WAITING, *SCHEDULED], starts_at__gt=now
    )
    return rows.select_related(*RELATED).order_by("starts_at", "id")


def left_out_of_latest(actor: User, now: datetime) -> list[Outage]:
    """The scheduled Outages that the organization's latest plan did not repeat."""
    sent = OutagePlan.objects.filter(submitted_by__organisation=actor.organisation_id)
    plan = sent.filter(is_unchanged=False).first()
    if plan is None:
        return []
    missing = left_out_of(plan, set(plan.entities.values_list("pk", flat=True)), actor, now)
    return [each for each in missing if each.received_at and each.received_at <= plan.submitted_at]


def left_out_of(
    plan: OutagePlan, entities: set[int | None], actor: User, now: datetime
) -> list[Outage]:
    """The next 12 months' Outages of these Resource Entities that the plan does not repeat."""
    covered = Registration.objects.live().filter(resource_entity__in=entities)
    horizon = market_time.add_months(market_time.operating_day(now), 12)
    rows = current_entries(actor, now).filter(
        Q(resource__in=covered.values("resource")) | Q(resource=None)
    )
    missing = list(rows.filter(first_day__lte=horizon).exclude(plans=plan))
    timeline = Timeline(each.equipment for each in missing)
    return [each for each in missing if each.is_run_by(actor, now, timeline)]
