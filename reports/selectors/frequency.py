"""The reports on Primary Frequency Response (8.5.2)."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from accounts.models import User
from core import market_time, text
from core.errors import InvalidInput
from core.tables.data import DataTable
from operations.models import FrequencyEvent, UnitResponse
from operations.permissions import READ_SCORES
from operations.rules import response
from operations.rules.governor import Governor
from operations.selectors import plots, unit_responses
from operations.telemetry.store import figure
from registry.models import Registration
from registry.rules.terms import Kind
from reports.selectors.definition import RESOURCE, THIS_MONTH, Option, Report, Result


def event_table(title: str, events: list[FrequencyEvent]) -> DataTable:
    rows = [
        [
            each.began_at,
            each.hz_before,
            each.hz_after,
            each.mw_change,
            each.system_response,
            each.description,
        ]
        for each in events
    ]
    return DataTable(
        title, ["t(0)", "Hz before", "Hz after", "MW lost", "MW per 0.1 Hz", "Description"], rows
    )


def system_response_report(month: date) -> Result:
    last_six = list(
        FrequencyEvent.objects.confirmed().filter(
            began_at__lt=market_time.day_end(market_time.month_end(month))
        )[:6]
    )
    known = [each.system_response for each in last_six if each.system_response is not None]
    summary = "No FME so far has both its MW and its frequency recorded."
    if known:
        summary = (
            "The system's response averages "
            f"{text.number(round(sum(known, Decimal(0)) / len(known), 1))} MW for each "
            f"0.1 Hz, over the {len(known)} of the last six FMEs whose MW and frequency are known."
        )
    return Result([event_table("The last six FMEs", last_six)], [summary])


def year_of(month: date, responses: QuerySet[UnitResponse]) -> QuerySet[UnitResponse]:
    """The responses to confirmed events in the 12 months that end with this one."""
    start = market_time.day_start(market_time.add_months(month, -11))
    end = market_time.day_start(market_time.add_months(month, 1))
    return responses.filter(
        event__status="confirmed", event__began_at__gte=start, event__began_at__lt=end
    )


def rolling_table(responses: QuerySet[UnitResponse]) -> DataTable:
    """Each Resource's average initial and sustained scores, and whether they pass."""
    initial = defaultdict(list)
    sustained = defaultdict(list)
    for each in responses.values_list("resource__code", "initial", "sustained", named=True):
        initial[each.resource__code].append(each.initial)
        sustained[each.resource__code].append(each.sustained)
    columns = [
        "Resource",
        "Initial events",
        "Initial average",
        "Initial result",
        "Sustained events",
        "Sustained average",
        "Sustained result",
    ]
    rows = [[code, *_average(initial[code]), *_average(sustained[code])] for code in initial]
    return DataTable("12-month rolling averages", columns, rows)


def _average(scores: list[Decimal | None]) -> tuple[int, Decimal | None, str]:
    """The number of scored events, their average and the result."""
    known = [each for each in scores if each is not None]
    if not known:
        return 0, None, "Too few events"
    mean = sum(known, Decimal(0)) / len(known)
    if len(known) < response.LEAST_EVENTS:
        result = "Too few events"
    else:
        result = "Pass" if mean >= response.PASS_MARK else "Fail"
    return len(known), round(mean, 3), result


def of_month(month: date, *, user: User, now: datetime) -> Result:
    system = system_response_report(month)
    return Result(
        [rolling_table(year_of(month, UnitResponse.objects.visible_to(user))), *system.tables],
        system.paragraphs,
    )


def _shown(value: float) -> str:
    return text.show(figure(value)) or "missing"


def of_unit(number: int | None, code: str, *, user: User, now: datetime) -> Result:
    if not (number and code):
        return Result([], ["Choose a Resource on the page of a Frequency Measurable Event."])
    responses = UnitResponse.objects.visible_to(user)
    scored = responses.filter(event=number, resource__code=code).first()
    if scored is None:
        raise InvalidInput(
            {"resource": ["No Resource of this code that you can see was measured in that event."]}
        )
    version = Registration.objects.in_force(market_time.operating_day(scored.event.began_at)).get(
        resource=scored.resource
    )
    span = unit_responses.span_of(scored.event)
    governor = Governor.of(version)
    hz = span.frequency()
    measured = unit_responses.measure(version, span, hz)
    result = measured.result
    sign = -1 if version.kind == Kind.CONTROLLABLE_LOAD else 1
    expected = result.mw_before + sign * measured.capacity * (
        governor.share(hz) - governor.share(response.mean(hz, unit_responses.T0, response.BEFORE))
    )
    limits = measured.limits
    expected = expected.clip(min(limits.low, result.mw_before), max(limits.high, result.mw_before))

    def worked(name: str, level: float, share: float, due: float, score: float) -> str:
        before = _shown(result.mw_before)
        return (
            f"{name} − MW before − {share} × ramp) / expected change = ({_shown(level)} − {before} "
            f"− {share} × {_shown(result.ramp)}) / {_shown(due)} = {_shown(score)}"
        )

    return Result(
        [
            plots.over_time(
                f"{code}, from one minute before to ten after, MW",
                span,
                {"Actual": measured.mw, "Expected": expected},
                every=2,
            ),
            plots.over_time("Frequency, Hz", span, {"Hz": hz}, every=2),
        ],
        [
            f"{scored.event}. Droop is {governor.droop:.2%}, "
            f"and the dead-band {governor.dead_band:g} Hz. {scored.note}",
            "The expected change is capped by the unit's room to move between "
            f"{text.show(figure(limits.low))} MW and "
            f"{text.show(figure(limits.high)) or 'an unknown number of'} MW.",
            worked(
                "Initial = (mean MW from 20 to 52 s",
                result.mw_after,
                response.INITIAL_RAMP_SHARE,
                result.expected_initial,
                result.initial,
            ),
            worked(
                "Sustained = (best MW from 46 to 60 s",
                result.best_mw,
                response.SUSTAINED_RAMP_SHARE,
                result.expected_sustained,
                result.sustained,
            ),
        ],
    )


ROLLING = Report(
    "frequency-response",
    "Primary Frequency Response",
    "8.5.2",
    "A unit passes with an average of 0.75 over at least eight events in 12 months (8.5.2).",
    [THIS_MONTH],
    of_month,
    READ_SCORES,
)
OF_UNIT = Report(
    "unit-response",
    "A unit's frequency response",
    "8.5.2",
    "Actual over expected response, from the telemetry that is stored now.",
    [Option("event", "number", lambda now: None, "the event's ID"), RESOURCE],
    of_unit,
    READ_SCORES,
)
