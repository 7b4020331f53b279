"""Every interval's charges, from each Operating Day's latest published run."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import partial

import numpy as np
from django.db.models import QuerySet

from accounts.models import User
from core import market_time
from core.exact import dollars
from metering.packing.codec import unpack
from reports.selectors.definition import REQUIRED_DAYS, Option, Report, Result
from reports.selectors.long_tables import LongRows, LongTable, Part, Row, key_for
from settlement.models import ChargeLine, RunDay
from settlement.permissions import READ_STATEMENTS, SETTLE

COLUMNS = ["Operating Day", "Interval", "QSE", "Charge", "Subject", "Amount, $"]
MAX_DAYS_NAMED = 10
SUBJECT = Option("subject", "code", lambda now: "", "only this Resource or Settlement Point")
CHARGE = Option("charge", "code", lambda now: "", "only this charge, such as RTEIAMT")


def produce(
    first: date, last: date, subject: str = "", charge: str = "", *, user: User, now: datetime
) -> Result:
    published = RunDay.objects.filter(operating_day__range=(first, last)).exclude(version=None)
    latest = published.order_by("operating_day", "-version").distinct("operating_day")
    days = list(latest.only("operating_day", "version"))
    table = LongTable(
        "Charges", COLUMNS, LongRows([_part(day, user, subject, charge) for day in days])
    )
    settled = {day.operating_day for day in days}
    absent = [day for day in market_time.days(first, last) if day not in settled]
    return Result([table], [_not_settled(absent)] if absent else [])


def _not_settled(days: list[date]) -> str:
    named = ", ".join(map(str, days[:MAX_DAYS_NAMED]))
    if len(days) > MAX_DAYS_NAMED:
        named += f" and {len(days) - MAX_DAYS_NAMED} more"
    return f"Not settled, and so not listed: {named}."


def _part(day: RunDay, user: User, subject: str, charge: str) -> Part:
    lines = ChargeLine.objects.visible_to(user).filter(statement__run_day=day)
    if subject:
        lines = lines.filter(subject__iexact=subject)
    if charge:
        lines = lines.filter(charge=charge)
    reader = "all" if SETTLE.allows(user) else user.organisation_id
    return Part(
        name=f"{day.operating_day} version {day.version}",
        key=f"charges:{day.pk}:{reader}:{key_for(subject, charge)}",
        count=partial(_count, lines),
        rows_from=partial(_rows, day.operating_day, lines),
    )


def _count(lines: QuerySet[ChargeLine]) -> int:
    packed_days = lines.order_by().values_list("packed", flat=True).iterator(2000)
    return sum(int(np.count_nonzero(unpack(packed))) for packed in packed_days)


def _rows(day: date, lines: QuerySet[ChargeLine], skip: int) -> Iterator[Row]:
    """A row for each interval whose amount is not zero, after the first `skip` of them."""
    names = ("statement__qse__code", "charge", "subject")
    for qse, charge, subject, packed in lines.order_by(*names, "pk").values_list(*names, "packed"):
        cents = unpack(packed)
        charged = np.flatnonzero(cents)
        for index in charged[skip:].tolist():
            yield [day, index + 1, qse, charge, subject, dollars(cents[index])]
        skip = max(skip - len(charged), 0)


REPORT = Report(
    "charges",
    "Charges by interval",
    "6.6",
    "Each Operating Day's latest published amounts. Positive is a charge to the QSE, and negative "
    "a payment. Amounts of zero are left out.",
    [*REQUIRED_DAYS, SUBJECT, CHARGE],
    produce,
    READ_STATEMENTS,
    has_one_table=True,
    max_days=366,
)
