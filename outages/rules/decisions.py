"""What ERCOT must do with an Outage request (3.1.6)."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta

from core import market_time
from outages.rules.terms import MAINTENANCE, Status, Type
from registry.rules.terms import Reliability

ANSWER_BY = time(18)


@dataclass(frozen=True)
class Decision:
    status: Status
    section: str
    reason: str
    answer_due_at: datetime | None = None


def decide(
    *,
    outage_type: str,
    start: datetime,
    received_at: datetime,
    reliability: str,
    notice_days: int,
    calendar: market_time.BusinessCalendar,
) -> Decision:
    if outage_type == Type.FORCED:
        return Decision(Status.ACCEPTED, "3.1.6(2)(a)", "ERCOT accepts every Forced Outage.")
    if outage_type == Type.UNAVOIDABLE_EXTENSION:
        reason = "An unavoidable extension is a Forced Outage, which ERCOT accepts."
        return Decision(Status.ACCEPTED, "3.1.4.6(1)", reason)
    if reliability:
        due = min(calendar.close_of_business(received_at, 5), max(start, received_at))
        if reliability == Reliability.MRA:
            reason = "ERCOT must approve any Outage of an MRA but a Forced one."
            return Decision(Status.RECEIVED, "3.14.4.1(18)", reason, due)
        reason = "A Reliability Resource is never accepted by rule, so a coordinator decides."
        return Decision(Status.RECEIVED, "3.1.6(1)", reason, due)
    if market_time.wall_clock_span(received_at, start) > timedelta(notice_days):
        reason = f"Received more than {notice_days} days before its start, so ERCOT accepts it."
        return Decision(Status.ACCEPTED, "3.1.6(1)", reason)
    if outage_type in MAINTENANCE:
        reason = "ERCOT accepts Levels I, II and III Maintenance Outages at any notice."
        return Decision(Status.ACCEPTED, "3.1.6(2)(a)", reason)
    reason = (
        f"It starts within {notice_days} days of receipt, so a coordinator reviews it. "
        "ERCOT may reject it only if it would impair reliability."
    )
    return Decision(Status.RECEIVED, "3.1.6(2)(b)", reason, answer_due(start, received_at))


def answer_due(start: datetime, received_at: datetime) -> datetime:
    """18:00 two days before the start on three days' lead, and three days before on more."""
    start_day = market_time.operating_day(start)
    lead = (start_day - market_time.operating_day(received_at)).days
    if lead < 3:
        return received_at
    return market_time.at(market_time.add_days(start_day, -2 if lead == 3 else -3), ANSWER_BY)
