"""Posts a month of GREDP and CLREDP (8.1.1.4.1)."""

from datetime import datetime
from typing import Any

from accounts.models import Organisation, User
from core import market_time
from operations.selectors import months
from reports.selectors.performance import GREDP, deployments, for_review, month_tables
from reports.services.postings import earlier_recipients, post

NON_COMPLIANCE = "non-compliance"


def post_month(period: str, *, actor: User, now: datetime) -> None:
    """Each QSE gets its own, and ERCOT the list for the reliability monitor."""
    month = market_time.parse_month(period)
    tallies = months.tallies(month, user=actor, now=now)
    shared: dict[str, Any] = {"section": GREDP.section, "actor": actor, "now": now}
    qses = {each.qse_id for each in tallies} | earlier_recipients(GREDP.name, period)
    for qse in Organisation.objects.filter(pk__in=qses):
        post(
            GREDP.name,
            period,
            title=f"{GREDP.title}, {period}",
            to=qse,
            tables=month_tables(month, [each for each in tallies if each.qse_id == qse.pk]),
            **shared,
        )
    _, breaches, *_ = month_tables(month, tallies)
    [rrs] = deployments(month, user=actor, now=now).tables
    if tallies or rrs.rows or earlier_recipients(NON_COMPLIANCE, period):
        post(
            NON_COMPLIANCE,
            period,
            title=f"For the reliability monitor, {period}",
            to=actor.organisation,
            tables=[breaches, rrs, *for_review(tallies)],
            **shared,
        )
