"""Registers BLT Points, and logs their uses (6.5.9.5)."""

from datetime import datetime
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Q

from accounts.models import User
from accounts.services.notices import notify
from core import locks, text
from core.access import Role
from core.errors import Conflict, Forbidden, InvalidInput, Problems, require_reason
from core.tables import cells
from operations.models import BltPoint, Transfer
from operations.models.transfers import AUTHORIZED
from operations.models.transfers import TransferStatus as Status
from operations.permissions import APPROVE_BLT_POINTS, OPERATE, TRANSFER_LOAD
from operations.rules.transfers import check_point
from registry.rules.terms import PointType

LOCK = "BLT Points"


@transaction.atomic
def save_point(
    point: BltPoint | None, values: dict[str, Any], *, actor: User, now: datetime
) -> BltPoint:
    """Register a BLT Point. Any change needs ERCOT's approval again."""
    TRANSFER_LOAD.require(actor)
    locks.until_commit(LOCK)
    if point and not point.may_edit(actor):
        raise Forbidden("Only its TSP or an operator may change a BLT Point.")
    values = values | {name: values[name].upper() for name in ("code", "loop") if name in values}
    if not point and not actor.is_ercot:
        values.setdefault("tsp", actor.organisation)
    record = point or BltPoint()
    _check_point(point, record.preview(values), actor).raise_if_any()
    if point:
        point.lock()
        if all(getattr(point, name) == value for name, value in values.items()):
            return point
    record.assign(values | {"status": Status.REQUESTED})
    record.record("Sent for ERCOT's approval (6.5.9.5(1)(a)(i)).", actor=actor, now=now)
    notify(Role.OPERATOR, f"BLT Point {record} to approve", link=record.get_absolute_url(), now=now)
    return record


def _check_point(old: BltPoint | None, new: BltPoint, actor: User) -> Problems:
    others = BltPoint.objects.exclude(pk=new.pk)
    loop = others.filter(loop=new.loop).exclude(status=Status.REJECTED) if new.loop else []
    problems = check_point(new, loop)
    if not cells.CODE.fullmatch(new.code):
        problems.add("code", cells.CODE_HELP)
    elif old and new.code != old.code:
        problems.add("code", "This cannot change.")
    elif others.filter(code=new.code).exists():
        problems.add("code", "Another BLT Point has this code.")
    if not new.tsp_id or "tsp" not in new.tsp.kinds:
        problems.add("tsp", "Name the TSP.")
    elif not new.may_edit(actor):
        problems.add("tsp", f"You can register points only for {actor.organisation.code}.")
    if new.load_zone.type != PointType.LOAD_ZONE:
        problems.add("load_zone", f"{new.load_zone} is not a Load Zone.")
    if (new.is_for_settlement and not new.qse) or (new.qse and "qse" not in new.qse.kinds):
        problems.add("qse", "Name the QSE that settles it.")
    return problems


@transaction.atomic
def _decide(
    status: Status, record: BltPoint | Transfer, *, actor: User, now: datetime, reason: str = ""
) -> None:
    point = record if isinstance(record, BltPoint) else record.point
    (APPROVE_BLT_POINTS if record is point else OPERATE).require(actor)
    locks.until_commit(LOCK)
    record.lock()
    if record.status != Status.REQUESTED:
        raise Conflict("It has been decided.")
    if status == Status.REJECTED:
        require_reason(reason, "Say why it is rejected.")
    elif record is not point and (refusal := _why_unusable(point)):
        raise Conflict(refusal)
    record.status = status
    record.record(f"{status.label} (6.5.9.5(1)(a)). {reason}".strip(), actor=actor, now=now)
    subject = f"BLT Point {point}" if record is point else str(record)
    link = record.get_absolute_url()
    notify([point.tsp_id, point.qse_id], f"{subject} was {status}", reason, link=link, now=now)


approve = partial(_decide, Status.APPROVED)
reject = partial(_decide, Status.REJECTED)


def _why_unusable(point: BltPoint) -> str:
    if point.status != Status.APPROVED:
        return f"ERCOT has not approved the registration of {point} (6.5.9.5(1)(a)(i))."
    if point.loop and BltPoint.objects.filter(loop=point.loop, status=Status.REQUESTED).exists():
        return f"Every point of the loop {point.loop} must be approved first (6.5.9.5(1)(b))."
    return ""


@transaction.atomic
def save_transfer(
    transfer: Transfer | None, values: dict[str, Any], *, actor: User, now: datetime
) -> Transfer:
    TRANSFER_LOAD.require(actor)
    locks.until_commit(LOCK)
    record = transfer or Transfer()
    new = record.preview(values)
    if not new.point.may_edit(actor) or (transfer and not transfer.point.may_edit(actor)):
        raise Forbidden("Only the point's TSP or an operator may log its use.")
    if transfer and transfer.status != Status.REQUESTED:
        raise Conflict("It has been decided.")
    problems = Problems()
    if not new.government_order and (refusal := _why_unusable(new.point)):
        problems.add("point", refusal)
    if new.ends_at and new.ends_at <= new.starts_at:
        problems.add("ends_at", "It must end after it starts.")
    elif _overlaps(new):
        problems.add("starts_at", "Another use of this point covers some of that time.")
    problems.raise_if_any()
    status = Status.ORDERED if new.government_order else Status.REQUESTED
    record.update(values | {"status": status}, actor=actor, now=now)
    what = "is ordered by a government" if new.government_order else "needs approval"
    body = f"{text.number(record.mw)} MW from {text.when(record.starts_at)}. {record.description}"
    notify(Role.OPERATOR, f"{record} {what}", body, link=record.get_absolute_url(), now=now)
    return record


def _overlaps(transfer: Transfer) -> bool:
    others = Transfer.objects.filter(
        Q(ends_at=None) | Q(ends_at__gt=transfer.starts_at), point=transfer.point
    )
    if transfer.ends_at:
        others = others.filter(starts_at__lt=transfer.ends_at)
    return others.exclude(pk=transfer.pk).exclude(status=Status.REJECTED).exists()


@transaction.atomic
def end(
    transfer: Transfer,
    *,
    actor: User,
    now: datetime,
    reason: str = "",
    ended_at: datetime | None = None,
) -> None:
    """Record a transfer's end, which can only bring it forward."""
    if not transfer.point.may_edit(actor):
        raise Forbidden("Only the point's TSP or an operator may end its use.")
    transfer.lock()
    if transfer.status not in AUTHORIZED:
        raise Conflict("It was not approved, so it has not started.")
    ended_at = ended_at or max(now, transfer.starts_at)
    if ended_at < transfer.starts_at:
        raise InvalidInput({"ended_at": ["It cannot end before it starts."]})
    if transfer.ends_at and ended_at > transfer.ends_at:
        planned = text.when(transfer.ends_at)
        raise InvalidInput({"ended_at": [f"It was to end by {planned}. More time is a new use."]})
    transfer.ends_at = ended_at
    transfer.record(f"Ended. {reason}".strip(), actor=actor, now=now)
    to = [transfer.point.tsp_id, transfer.point.qse_id] if actor.is_ercot else Role.OPERATOR
    notify(to, f"{transfer} has ended", reason, link=transfer.get_absolute_url(), now=now)
