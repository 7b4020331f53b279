"""A month of GREDP and CLREDP (8.1.1.4.1(5), (7) to (9)), and of RRS deployments (8.1.1.4.2)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.models import Organisation, User
from core import market_time, text
from core.tables.data import DataTable, Link
from operations.models import GridEvent
from operations.models.events import EventKind
from operations.permissions import READ_SCORES
from operations.rules import criteria
from operations.selectors import months, reserves
from reports.selectors.definition import THIS_MONTH, Report, Result

BANDS = [
    f"{when}{band} {unit}"
    for when in ("", "Regulating, ")
    for unit in ("%", "MW")
    for band in ("under 2.5", "2.5 to 5", "over 5")
]
RESULTS = {True: "Pass", False: "Fail", None: "Not tested"}
SECTIONS = {criteria.IRR: "8.1.1.4.1(8)", criteria.LOAD: "8.1.1.4.1(9)"}
# The tables in which a notice names each Resource that a new version adds.
BREACHES = "Non-compliance, for the reliability monitor"
TO_REVIEW = "Results to review"


def _percent(part: int, whole: int) -> Decimal | None:
    return round(Decimal(100 * int(part)) / int(whole), 2) if whole else None


def _qse_codes(tallies: list[months.Tally]) -> dict[int, str]:
    qses = Organisation.objects.filter(pk__in={each.qse_id for each in tallies})
    return dict(qses.values_list("id", "code"))


def _findings(tally: months.Tally) -> Iterator[str]:
    counts = tally.counts
    lacking = counts["lacking"]
    could_fail = tally.passes and not criteria.month_passes(
        tally.kind, tested=counts["tested"] + lacking, failed=counts["failed"] + lacking
    )
    if lacking > counts["tested"] or could_fail:
        yield (
            f"It lacks data in {text.count(lacking, 'interval')}, "
            f"and was tested in {counts['tested']:,}."
        )
    if excused := counts["excused_failures"]:
        tested = counts["tested"] + counts["excused"]
        passing = _percent(tested - counts["failed"] - excused, tested)
        finding = (
            "Forced Derates in the Outage Scheduler excuse "
            f"{text.count(excused, 'failed interval')}. Without them it passed {passing}%."
        )
        if backdated := counts["backdated"]:
            finding += f" For {backdated:,}, the derate was entered after the Operating Day."
        yield finding
    if revised := counts["revised"]:
        yield f"The participant changed its stored telemetry in {text.count(revised, 'interval')}."
    if disputed := counts["disputed_status"]:
        yield (
            f"Its telemetered status excuses {text.count(disputed, 'interval')} "
            "in which SCED's runs show it On-Line and released."
        )
    if with_nfrc := counts["nfrc_needs_approval"]:
        yield (
            f"It telemetered NFRC in {text.count(with_nfrc, 'interval')}, which lowers its "
            "expected frequency response. It is not a Combined Cycle Train, so check that it is "
            "approved to (8.1.1.4.1(2))."
        )


def for_review(tallies: list[months.Tally]) -> list[DataTable]:
    """The results that rest on what a QSE itself sent or left out. No table if there are none."""
    codes = _qse_codes(tallies)
    rows = [
        [each.name, codes.get(each.qse_id or 0), RESULTS[each.passes], finding]
        for each in tallies
        for finding in _findings(each)
    ]
    columns = ["Resource or group", "QSE", "Result", "Finding"]
    return [DataTable(TO_REVIEW, columns, rows)] if rows else []


def _why_not_tested(tally: months.Tally) -> str:
    if tally.counts["uncurtailed"]:
        return "an IRR is tested only while curtailed"
    if tally.counts["lacking"]:
        return "lacking data"
    if tally.counts["released"]:
        return "every interval was excused"
    return "never On-Line and released to SCED on its own"


def _explanations(tallies: list[months.Tally]) -> list[str]:
    if not tallies:
        return []
    paragraphs = [
        "Released is the percentage of the month's five-minute intervals in which it was On-Line "
        "and released to SCED. Regulating is the percentage in which it provided Regulation."
    ]
    untested = defaultdict(list)
    for each in tallies:
        if each.passes is None:
            untested[_why_not_tested(each)].append(each.name)
    for reason, names in untested.items():
        paragraphs.append(f"Not tested ({reason}): {', '.join(names)}.")
    return paragraphs


def month_tables(month: date, tallies: list[months.Tally]) -> list[DataTable]:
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
                    RESULTS[failed <= criteria.MAX_EEA_FAILURES],
                ]
            )
            if failed > criteria.MAX_EEA_FAILURES:
                breaches.append(
                    [
                        *who,
                        section,
                        f"It failed {failed} intervals in the EEA of {market_time.iso(alert[0])}.",
                    ]
                )
    return [
        DataTable(
            "Results",
            ["Resource or group", "QSE", "Result", "Passed, %", "Tested", "Failed", "Lacking data"],
            results,
        ),
        DataTable(
            BREACHES,
            ["Resource or group", "QSE", "Section", "Finding"],
            breaches,
        ),
        DataTable(
            "During each EEA",
            ["Resource or group", "Declared", "Ended", "Tested", "Failed", "Result"],
            alerts,
        ),
        DataTable(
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
    return Result([*month_tables(month, tallies), *for_review(tallies)], _explanations(tallies))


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
            DataTable(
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
