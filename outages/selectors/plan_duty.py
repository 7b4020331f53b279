"""Who owes a 12-month plan, and when its monthly update is due (3.1.3.2(1))."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max

from accounts.models import Organisation, User
from core import market_time
from outages.models import OutagePlan
from registry.models import Registration
from registry.selectors.obligations import Obligations


@dataclass(frozen=True)
class Duty:
    """A Resource Entity that owes a plan, and when its next update is due."""

    entity: Organisation
    resources: int
    last_submitted_at: datetime | None
    due_on: date
    is_late: bool


def duties(user: User, *, now: datetime) -> list[Duty]:
    """Who owes a plan, among those that the user may see.

    An update is due a month after the last. With none, a month after the first registration.
    """
    today = market_time.operating_day(now)
    obligations = Obligations(today)
    fleet = (
        Registration.objects.visible_to(user)
        .in_force(today)
        .exclude(resource_entity=None)
        .select_related("resource_entity")
    )
    owing = [
        each
        for each in fleet
        if obligations.owes_outage_plan(each) and (user.is_ercot or each.is_run_by(user))
    ]
    last = dict(OutagePlan.objects.order_by().values_list("entities").annotate(Max("submitted_at")))
    since = _first_owed({each.resource_entity_id for each in owing} - last.keys(), obligations)
    found = []
    for entity, count in Counter(each.resource_entity for each in owing).items():
        submitted_at = last.get(entity.pk)
        due_on = market_time.add_months(
            market_time.operating_day(submitted_at) if submitted_at else since[entity.pk], 1
        )
        found.append(Duty(entity, count, submitted_at, due_on, today > due_on))
    return sorted(found, key=lambda duty: (duty.due_on, duty.entity.code))


def _first_owed(entities: set[int | None], obligations: Obligations) -> dict[int | None, date]:
    """When each first had a Resource that owes a plan. A later version does not reset that."""
    versions = Registration.objects.live().filter(resource_entity__in=entities)
    return {
        each.resource_entity_id: each.effective_from
        for each in versions.order_by("-effective_from")
        if obligations.owes_outage_plan(each)
    }
