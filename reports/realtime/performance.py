"""A month of GREDP and CLREDP (8.1.1.4.1(5), (7) to (9)), and of RRS deployments (8.1.1.4.2)."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.models import Organisation, User
from core import market_time
from core.tables.data import Link, Table
from operations.models import GridEvent
from operations.models.events import EventKind
from operations.performance import months, reserves
from operations.permissions import READ_SCORES
from operations.rules import criteria
from reports.definition import THIS_MONTH, Report, Result
from reports.postings.services import post

BANDS = [
    f"{when}{band} {unit}"
    for when in ("", "Regulating, ")
    for unit in ("%", "MW")
    for band in ("under 2.5", "2.5 to 5", "over 5")
]
RESULTS = {True: "Pass", False: "Fail", None: "Not tested"}
SECTIONS = {criteria.IRR: "8.1.1.4.1(8)", criteria.LOAD: "8.1.1.4.1(9)"}


def _percent(part: int, whole: int) -> Decimal | None:
    return round(Decimal(100 * int(part)) / int(whole), 2) if whole else None


def _tables(month: date, tallies: list[months.Tally]) -> list[Table]:
    last = market_time.month_end(month)
    in_month = 3 * sum(map(market_time.interval_count, market_time.days(month, last)))
    codes = dict(
        Organisation.objects.filter(pk__in={each.qse_id for each in tallies}).values_list(
            "id", "code"
        )
    )
    results, bands, alerts, breaches = ([] for _ in range(4))  # type: list[Any], list[Any], list[Any], list[Any]
    for each in tallies:
        name = Link(
            each.name,
            reverse(
                "report-gredp-intervals",
                query={"resource": each.name, "from": str(month), "to": str(last)},
            ),
        )
        who, counts, section = (
            [name, codes.get(each.qse_id or 0)],
            each.counts,
            SECTIONS.get(each.kind, "8.1.1.4.1(7)"),
        )
        passing = _percent(counts["tested"] - counts["failed"], counts["tested"])
        results.append(
            [
                *who,
                RESULTS[each.passes],
                passing,
                counts["tested"],
                counts["failed"],
                counts["lacking"],
            ]
        )
        shares = [_percent(count, row.sum()) for row in each.bands for count in row]
        bands.append(
            [
                name,
                _percent(counts["released"], in_month),
                _percent(counts["regulating"], in_month),
                *shares,
            ]
        )
        if each.passes is False:
            breaches.append([*who, section, f"It passed {passing}% of its intervals."])
        for alert in sorted(+each.eea_tested):
            failed = each.eea_failed[alert]
            alerts.append(
                [
                    name,
                    *alert,
                    each.eea_tested[alert],
                    failed,
                    RESULTS[failed <= criteria.MOST_EEA_FAILURES],
                ]
            )
            if failed > criteria.MOST_EEA_FAILURES:
                breaches.append(
                    [
                        *who,
                        section,
                        f"It failed {failed} intervals in the EEA of {market_time.iso(alert[0])}.",
                    ]
                )
    return [
        Table(
            "Results",
            ["Resource or group", "QSE", "Result", "Passed, %", "Tested", "Failed", "Lacking data"],
            results,
        ),
        Table(
            "Non-compliance, for the reliability monitor",
            ["Resource or group", "QSE", "Section", "Finding"],
            breaches,
        ),
        Table(
            "During each EEA",
            ["Resource or group", "Declared", "Ended", "Tested", "Failed", "Result"],
            alerts,
        ),
        Table(
            "Percentages of intervals (8.1.1.4.1(5))",
            [
                "Resource or group",
                "Released",
                "Regulating",
                *(name[0].upper() + name[1:] for name in BANDS),
            ],
            bands,
        ),
    ]


def of_month(month: date, *, user: User, now: datetime) -> Result:
    return Result(_tables(month, months.tallies(month, user=user, now=now)))


def post_month(period: str, *, actor: User, now: datetime) -> None:
    """Each QSE gets its own, and ERCOT the list for the reliability monitor."""
    month = market_time.parse_month(period)
    if not (tallies := months.tallies(month, user=actor, now=now)):
        return
    shared: dict[str, Any] = {"section": GREDP.section, "actor": actor, "now": now}
    for qse in Organisation.objects.filter(pk__in={each.qse_id for each in tallies}):
        post(
            GREDP.name,
            period,
            title=f"{GREDP.title}, {period}",
            to=qse,
            tables=_tables(month, [each for each in tallies if each.qse_id == qse.pk]),
            **shared,
        )
    breaches = [_tables(month, tallies)[1], *deployments(month, user=actor, now=now).tables]
    post(
        "non-compliance",
        period,
        title=f"For the reliability monitor, {period}",
        to=actor.organisation,
        tables=breaches,
        **shared,
    )


def deployments(month: date, *, user: User, now: datetime) -> Result:
    span = market_time.day_start(month), market_time.day_end(market_time.month_end(month))
    events = GridEvent.objects.visible_to(user).filter(
        kind=EventKind.RRS, is_void=False, began_at__gte=span[0], began_at__lt=span[1]
    )
    own = events.exclude(qse=None) if user.is_ercot else events.filter(qse=user.organisation_id)
    rows = [
        [
            event.began_at,
            event.qse and event.qse.code,
            check.subject,
            check.test,
            check.measured,
            check.required,
            "" if "(g)" in check.section else (RESULTS | {None: "Lacking data"})[check.passed],
            check.section,
        ]
        for event in own.select_related("qse")
        for check in reserves.checks(event, now=now)
    ]
    return Result(
        [
            Table(
                "RRS deployments",
                [
                    "Deployed",
                    "QSE",
                    "Subject",
                    "Test",
                    "Measured, MW",
                    "Required",
                    "Result",
                    "Section",
                ],
                rows,
            )
        ],
        ["A deployment is tested if its grid event names the QSE and the MW."],
    )


GREDP = Report(
    "performance",
    "GREDP and CLREDP",
    "8.1.1.4.1",
    "A Resource must pass 85% of its intervals, or an IRR 95% of its curtailed ones, "
    "and fail at most three in an EEA.",
    [THIS_MONTH],
    of_month,
    READ_SCORES,
)
RRS = Report(
    "rrs-performance",
    "RRS performance",
    "8.1.1.4.2",
    "How each QSE answered a deployment of Responsive Reserve (8.1.1.4.2).",
    [THIS_MONTH],
    deployments,
    READ_SCORES,
)
