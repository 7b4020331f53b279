"""Posts a month of GREDP and CLREDP (8.1.1.4.1)."""

from datetime import datetime

from accounts.models import Organisation, User
from core import market_time
from operations.selectors import months
from reports.models import Posting
from reports.selectors.performance import GREDP, deployments, for_review, month_tables
from reports.services.postings import post

NON_COMPLIANCE = "non-compliance"


def post_month(period: str, *, actor: User, now: datetime) -> None:
    """Post each QSE its own scores, and ERCOT the list for the reliability monitor."""
    month = market_time.parse_month(period)
    tallies = months.tallies(month, user=actor, now=now)
    qses = {each.qse_id for each in tallies} | Posting.objects.recipients(GREDP.name, period)
    for qse in Organisation.objects.filter(pk__in=qses):
        post(
            GREDP.name,
            period,
            title=f"{GREDP.title}, {period}",
            section=GREDP.section,
            to=qse,
            tables=month_tables(month, [each for each in tallies if each.qse_id == qse.pk]),
            actor=actor,
            now=now,
        )
    _, breaches, *_ = month_tables(month, tallies)
    [rrs] = deployments(month, user=actor, now=now).tables
    if tallies or rrs.rows or Posting.objects.recipients(NON_COMPLIANCE, period):
        post(
            NON_COMPLIANCE,
            period,
            title=f"For the reliability monitor, {period}",
            section=GREDP.section,
            to=actor.organisation,
            tables=[breaches, rrs, *for_review(tallies)],
            actor=actor,
            now=now,
        )
