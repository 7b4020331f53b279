"""A month of GREDP and CLREDP (8.1.1.4.1(5), (7) to (9)), and of RRS deployments (8.1.1.4.2)."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.models import Organisation, User
from core import market_time, text
from core.tables.data import Link, Table
from operations.models import GridEvent
from operations.models.events import EventKind
from operations.performance import months, reserves
from operations.permissions import READ_SCORES
from operations.rules import criteria
from reports.definition import THIS_MONTH, Report, Result
from reports.postings.services import earlier_recipients, post

BANDS = [
    f"{when}{band} {unit}"
    for when in ("", "Regulating, ")
    for unit in ("%", "MW")
    for band in ("under 2.5", "2.5 to 5", "over 5")
]
RESULTS = {True: "Pass", False: "Fail", None: "Not tested"}
NON_COMPLIANCE = "non-compliance"
SECTIONS = {criteria.IRR: "8.1.1.4.1(8)", criteria.LOAD: "8.1.1.4.1(9)"}


def _percent(part: int, whole: int) -> Decimal | None:
    return round(Decimal(100 * int(part)) / int(whole), 2) if whole else None


def _qse_codes(tallies: list[months.Tally]) -> dict[int, str]:
    qses = Organisation.objects.filter(pk__in={each.qse_id for each in tallies})
    return dict(qses.values_list("id", "code"))


def _for_review(tallies: list[months.Tally]) -> list[Table]:
    """The results that rest on what a QSE itself sent or left out. No table if there are none."""
    codes = _qse_codes(tallies)
    rows = []
    for each in tallies:
        findings = []
        if each.counts["lacking"] > each.counts["tested"]:
            findings.append(
                f"It lacks data in {text.count(each.counts['lacking'], 'interval')}, "
                f"and was tested in {each.counts['tested']:,}."
            )
        if excused := each.counts["excused_failures"]:
            tested = each.counts["tested"] + each.counts["excused"]
            passing = _percent(tested - each.counts["failed"] - excused, tested)
            findings.append(
                "Forced Derates in the Outage Scheduler excuse "
                f"{text.count(excused, 'failed interval')}. Without them it passed {passing}%."
            )
        rows += [
            [each.name, codes.get(each.qse_id or 0), RESULTS[each.passes], finding]
            for finding in findings
        ]
    columns = ["Resource or group", "QSE", "Result", "Finding"]
    return [Table("Results to review", columns, rows)] if rows else []


def _tables(month: date, tallies: list[months.Tally]) -> list[Table]:
    last = market_time.month_end(month)
    in_month = 3 * sum(map(market_time.interval_count, market_time.days(month, last)))
    codes = _qse_codes(tallies)
    results: list[Any] = []
    bands: list[Any] = []
    alerts: list[Any] = []
    breaches: list[Any] = []
    for each in tallies:
        name = Link(
            each.name,
            reverse(
                "report-gredp-intervals",
                query={"resource": each.name, "from": str(month), "to": str(last)},
            ),
        )
        who = [name, codes.get(each.qse_id or 0)]
        counts = each.counts
        section = SECTIONS.get(each.kind, "8.1.1.4.1(7)")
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
    tallies = months.tallies(month, user=user, now=now)
    return Result([*_tables(month, tallies), *_for_review(tallies)])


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
            tables=_tables(month, [each for each in tallies if each.qse_id == qse.pk]),
            **shared,
        )
    _, breaches, *_ = _tables(month, tallies)
    [rrs] = deployments(month, user=actor, now=now).tables
    if tallies or rrs.rows or earlier_recipients(NON_COMPLIANCE, period):
        post(
            NON_COMPLIANCE,
            period,
            title=f"For the reliability monitor, {period}",
            to=actor.organisation,
            tables=[breaches, rrs, *_for_review(tallies)],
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
