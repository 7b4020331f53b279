"""Which Operating Days can be settled, which inputs they lack, and which need settling again."""

from datetime import date, datetime

from accounts.models import User
from core.rulebook.services import Rulebook, business_calendar
from core.tables.data import Table
from reports.definition import FIRST_DAY, LAST_DAY, Report, Result, days_of
from settlement import calendar, studies
from settlement.inputs import Basis, DayInputs
from settlement.models import RunDay
from settlement.permissions import SETTLE
from settlement.worksheets import worksheets


def produce(first: date, last: date, *, user: User, now: datetime) -> Result:
    book, business, summary, details = Rulebook(), business_calendar(), [], []
    days = days_of(first, last, most=62)
    published = {
        each.operating_day: each
        for each in RunDay.objects.published().filter(operating_day__in=days)
    }
    stale = calendar.needing_resettlement(published.values())
    for day in days:
        inputs = DayInputs(day, Basis.latest(day, book))
        worksheets(inputs)
        problems = studies.problems_of(inputs)
        state = (
            "Lacks prices"
            if inputs.findings.missing_prices
            else "Has gaps"
            if problems
            else "Complete"
        )
        settled = (
            "No"
            if day not in published
            else "Needs resettling"
            if day in stale
            else f"Version {published[day].version}"
        )
        due = [calendar.due_date(day, kind, business) for kind in calendar.DUE_ON_DAY]
        summary.append([day, state, len(problems), settled, *due])
        details += [[day, "Missing", each] for each in problems] + [
            [day, "Changed", each] for each in stale.get(day, ())
        ]
    columns = ["Operating Day", "Inputs", "Problems", "Settled", "Initial", "Final", "True-up"]
    return Result(
        [
            Table("Operating Days", columns, summary),
            Table("What is missing or has changed", ["Operating Day", "Kind", "Detail"], details),
        ]
    )


REPORT = Report(
    "readiness",
    "Readiness",
    "",
    "Which inputs each Operating Day lacks, and when its statements are due.",
    [FIRST_DAY, LAST_DAY],
    produce,
    SETTLE,
)
