"""Wind generators' exemptions from Primary Frequency Response (8.5.1.3)."""

from datetime import date, datetime
from functools import partial
from typing import Any

from django.db import transaction

from accounts.models import User
from accounts.services.notices import notify
from core import market_time
from core.access import Role
from core.errors import Conflict, Forbidden, Problems, require_reason
from operations.models import WindExemption
from operations.models.frequency import ExemptionStatus as Status
from operations.permissions import ATTEST, OPERATE
from registry.models import Registration
from registry.rules.terms import Fuel

LAST_AGREEMENT = date(2010, 1, 1)


@transaction.atomic
def save(
    exemption: WindExemption | None, values: dict[str, Any], *, actor: User, now: datetime
) -> WindExemption:
    ATTEST.require(actor)
    today = market_time.operating_day(now)
    problems = Problems()
    record = exemption or WindExemption(received_on=today)
    if not record.may_edit(actor):
        raise Conflict("It has been decided.")
    new = record.preview(values)
    version = Registration.objects.in_force(today).filter(resource=new.resource).first()
    if (
        not version
        or version.fuel != Fuel.WIND
        or not (actor.is_ercot or version.resource_entity_id == actor.organisation_id)
    ):
        problems.add("resource", "Choose one of your own wind generators.")
    elif (
        WindExemption.objects.filter(resource=new.resource)
        .exclude(pk=new.pk)
        .exclude(status=Status.REFUSED)
        .exists()
    ):
        problems.add("resource", "It already has an exemption, or has requested one.")
    if new.agreement_signed_on > LAST_AGREEMENT:
        problems.add(
            "agreement_signed_on",
            "A WGR whose SGIA is later than January 1, 2010 must provide the response (8.5.1.3).",
        )
    problems.raise_if_any()
    record.update(values, actor=actor, now=now)
    if not exemption:
        notify(
            Role.OPERATOR,
            f"To decide by {record.due_on}: {record}",
            link=record.get_absolute_url(),
            now=now,
        )
    return record


@transaction.atomic
def _decide(
    status: Status, exemption: WindExemption, *, actor: User, now: datetime, reason: str
) -> None:
    OPERATE.require(actor)
    exemption.lock()
    if exemption.status != Status.REQUESTED:
        raise Conflict("It has been decided.")
    if exemption.versions.filter(changed_by=actor).exists():  # type: ignore[attr-defined]
        raise Forbidden("You entered this attestation, so another operator must decide it.")
    require_reason(reason, "Give the reason, and any other measures that are required.")
    exemption.status = status
    exemption.decided_on = market_time.operating_day(now)
    exemption.record(f"{status.label}: {reason}", actor=actor, now=now)
    owners = (
        Registration.objects.in_force(exemption.decided_on)
        .filter(resource=exemption.resource)
        .values_list("resource_entity", flat=True)
    )
    notify(
        list(owners),
        f"{exemption}: {status.label.lower()}",
        reason,
        link=exemption.get_absolute_url(),
        now=now,
    )


grant = partial(_decide, Status.GRANTED)
refuse = partial(_decide, Status.REFUSED)
