"""All of Tieline's date arithmetic: Operating Days, hour ending, Seasons and Business Days.

Instants are returned in UTC, because Python compares and subtracts two Central times by their
wall clocks, which is wrong across a clock change. Ranges end exclusively unless named `last`.
"""

import re
from collections.abc import Container, Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from dateutil.relativedelta import MO, TH, relativedelta

from core.choices import Choice

CENTRAL = ZoneInfo("America/Chicago")
INTERVAL = timedelta(minutes=15)
HOUR = timedelta(hours=1)
NODAL_MARKET_START = date(2010, 12, 1)
BUSINESS_OPENS = time(8)
BUSINESS_CLOSES = time(17)
YEARS = range(1990, 2101)
SATURDAY = 5
SUNDAY = 6


class Season(Choice):
    """One of the four Seasons, of three whole months each. Winter starts in December."""

    WINTER = "winter"
    SPRING = "spring"
    SUMMER = "summer"
    FALL = "fall"


class IntervalName(NamedTuple):
    """A Settlement Interval as ERCOT's files name it."""

    hour_ending: int
    quarter: int
    repeated: bool


class Quarter(NamedTuple):
    """A calendar quarter, written as 2026Q3."""

    year: int
    number: int

    @classmethod
    def of(cls, day: date) -> "Quarter":
        return cls(day.year, (day.month + 2) // 3)

    @classmethod
    def parse(cls, text: str) -> "Quarter":
        if not (match := re.fullmatch(r"([0-9]{4})-?Q([1-4])", text.strip().upper())):
            raise ValueError("Give a quarter such as 2026Q3.")
        quarter = cls(int(match[1]), int(match[2]))
        check_year(quarter.first_day)
        return quarter

    def __str__(self) -> str:
        return f"{self.year}Q{self.number}"

    @property
    def first_day(self) -> date:
        return date(self.year, self.number * 3 - 2, 1)

    @property
    def last_day(self) -> date:
        return add_days(self.shifted(1).first_day, -1)

    def shifted(self, quarters: int) -> "Quarter":
        return Quarter.of(add_months(self.first_day, 3 * quarters))


def now() -> datetime:
    return datetime.now(UTC)


def today() -> date:
    return operating_day(now())


def central(instant: datetime) -> datetime:
    return instant.astimezone(CENTRAL)


def iso(instant: datetime) -> str:
    return central(instant).isoformat(timespec="seconds")


def operating_day(instant: datetime) -> date:
    return central(instant).date()


def at(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, CENTRAL).astimezone(UTC)


def day_start(day: date) -> datetime:
    return at(day, time())


def day_end(day: date) -> datetime:
    return day_start(add_days(day, 1))


def add_days(day: date, days: int) -> date:
    return day + timedelta(days)


def add_months(day: date, months: int) -> date:
    return day + relativedelta(months=months)


def days(first: date, last: date) -> list[date]:
    return [add_days(first, n) for n in range((last - first).days + 1)]


def days_between(start: datetime, end: datetime) -> int:
    return (operating_day(end) - operating_day(start)).days


def days_later(instant: datetime, days: int) -> datetime:
    """The same time on the Central wall clock, so many days later."""
    return later(instant, timedelta(days))


def later(instant: datetime, span: timedelta) -> datetime:
    """The instant that is `span` later by the Central wall clock."""
    return (central(instant) + span).astimezone(UTC)


def last_day_before(end: datetime) -> date:
    return operating_day(just_before(end))


def month_start(day: date) -> date:
    return day.replace(day=1)


def month_end(day: date) -> date:
    """The last day of the day's month."""
    return add_days(add_months(month_start(day), 1), -1)


def parse_month(text: str) -> date:
    try:
        return parse_day(f"{text.strip()}-01")
    except ValueError:
        raise ValueError("Give a month such as 2021-02.") from None


def hour_start(instant: datetime) -> datetime:
    return instant.astimezone(UTC).replace(minute=0, second=0, microsecond=0)


def next_hour_start(instant: datetime) -> datetime:
    """The start of the next hour, or the instant itself if it starts one."""
    start = hour_start(instant)
    return start if start == instant else start + HOUR


def hours(start: datetime, count: int, step: int = 1) -> list[datetime]:
    return [start.astimezone(UTC) + n * HOUR for n in range(0, count, step)]


def wall_clock_span(start: datetime, end: datetime) -> timedelta:
    """The difference that a Central wall clock shows, in which every day has 24 hours."""
    return central(end).replace(tzinfo=None) - central(start).replace(tzinfo=None)


def check_year(day: date) -> None:
    if day.year not in YEARS:
        raise ValueError(f"The year {day.year} is outside {YEARS[0]} to {YEARS[-1]}.")


def is_repeated(wall_clock: datetime) -> bool:
    """Whether the clock shows this time twice, on the day that it goes back."""
    first, second = (wall_clock.replace(tzinfo=CENTRAL, fold=n).astimezone(UTC) for n in (0, 1))
    return first < second


def resolve(moment: datetime, *, second_pass: bool | None = None) -> datetime:
    """The instant meant by a time, which is Central if it has no offset."""
    check_year(moment)
    if moment.tzinfo:
        return moment.astimezone(UTC)
    if second_pass is None and is_repeated(moment):
        raise ValueError(
            f"{moment:%Y-%m-%d %H:%M} happens twice in Central time. "
            "Add the offset: -05:00 for the first, -06:00 for the second."
        )
    instant = moment.replace(tzinfo=CENTRAL, fold=bool(second_pass)).astimezone(UTC)
    if central(instant).replace(tzinfo=None) != moment:
        raise ValueError(
            f"{moment:%Y-%m-%d %H:%M} does not exist in Central time: the clocks skip that hour."
        )
    return instant


def parse_instant(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        message = "Give a time such as 2027-03-01T06:00 (ISO 8601)."
        if re.search(r":\d\d(\.\d+)? \d\d:?\d\d$", text):
            message += " In a URL, write a plus sign as %2B."
        raise ValueError(message) from None
    return resolve(moment)


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise ValueError("Give a day such as 2021-02-15.") from None
    check_year(day)
    return day


def second_of(instant: datetime, day: date) -> int:
    """How many seconds into the Operating Day the instant is."""
    return int((instant - day_start(day)).total_seconds())


def interval_count(day: date) -> int:
    """How many Settlement Intervals the Operating Day has: 92, 96 or 100."""
    return (day_end(day) - day_start(day)) // INTERVAL


def interval_start(day: date, index: int) -> datetime:
    """The start of a Settlement Interval. An index counts from 0, and a number from 1."""
    return day_start(day) + index * INTERVAL


def interval_containing(instant: datetime) -> tuple[date, int]:
    day = operating_day(instant)
    return day, (instant - day_start(day)) // INTERVAL


def interval_ending(stamp: datetime, *, second_pass: bool) -> tuple[date, int]:
    """The Settlement Interval that ends at the stamp, to within a minute."""
    if (stamp.minute % 15 not in (14, 0)) or (stamp.minute % 15 == 0 and stamp.second):
        raise ValueError(f"{stamp:%H:%M:%S} is not the end of a 15-minute Settlement Interval.")
    try:
        inside = resolve(just_before(stamp), second_pass=second_pass)
    except ValueError:  # On the short day, the interval from 01:45 ends at 03:00.
        inside = just_before(resolve(stamp, second_pass=second_pass))
    return interval_containing(inside)


def just_before(stamp: datetime) -> datetime:
    return stamp - timedelta(seconds=1)


def interval_name(instant: datetime) -> IntervalName:
    local = central(instant)
    return IntervalName(local.hour + 1, local.minute // 15 + 1, repeated=bool(local.fold))


@lru_cache(maxsize=1024)
def _indexes(day: date) -> dict[IntervalName, int]:
    return {interval_name(interval_start(day, n)): n for n in range(interval_count(day))}


def interval_index(day: date, name: IntervalName) -> int:
    try:
        return _indexes(day)[name]
    except KeyError:
        hour = f"hour ending {name.hour_ending}"
        if name.repeated:
            hour = f"repeated {hour}"
        raise ValueError(f"Operating Day {day} has no {hour}.") from None


def season(day: date) -> Season:
    return list(Season)[day.month % 12 // 3]


def standard_holidays(year: int) -> dict[date, str]:
    """The year's holidays, and the weekdays on which those of a weekend are observed.

    ERCOT picks its two Christmas days each year, so staff can edit this list.
    """
    # Next New Year's Day may be observed on December 31.
    holidays = _holidays(year) | {date(year + 1, 1, 1): "New Year's Day"}
    for day, name in list(holidays.items()):
        if day.weekday() in (SATURDAY, SUNDAY):
            step = -1 if day.weekday() == SATURDAY else 1
            observed = add_days(day, step)
            if observed in holidays:  # The other day of Christmas.
                observed = add_days(observed, step)
            holidays[observed] = f"{name} (observed)"
    return {day: holidays[day] for day in sorted(holidays) if day.year == year}


def _holidays(year: int) -> dict[date, str]:
    thanksgiving = date(year, 11, 1) + relativedelta(weekday=TH(4))
    return {
        date(year, 1, 1): "New Year's Day",
        date(year, 1, 1) + relativedelta(weekday=MO(3)): "Martin Luther King Jr. Day",
        date(year, 5, 31) + relativedelta(weekday=MO(-1)): "Memorial Day",
        date(year, 7, 4): "Independence Day",
        date(year, 9, 1) + relativedelta(weekday=MO(1)): "Labor Day",
        thanksgiving: "Thanksgiving Day",
        add_days(thanksgiving, 1): "Friday after Thanksgiving",
        date(year, 12, 24): "Christmas Eve",
        date(year, 12, 25): "Christmas Day",
    }


class BusinessCalendar:
    """Counts Business Days and Business Hours, passing over weekends and holidays."""

    def __init__(self, holidays: Container[date]) -> None:
        self.holidays = holidays

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and day not in self.holidays

    def business_days_from(self, day: date) -> Iterator[date]:
        while True:
            if self.is_business_day(day):
                yield day
            day = add_days(day, 1)

    def add_business_days(self, day: date, count: int) -> date:
        for _ in range(count):
            day = next(self.business_days_from(add_days(day, 1)))
        return day

    def close_of_business(self, start: datetime, business_days: int) -> datetime:
        """The deadline for something due within so many Business Days of `start`."""
        return at(self.add_business_days(operating_day(start), business_days), BUSINESS_CLOSES)

    def add_business_hours(self, start: datetime, count: int) -> datetime:
        left = count * HOUR
        business_days = self.business_days_from(operating_day(start))
        while True:
            day = next(business_days)
            opens = max(start, at(day, BUSINESS_OPENS))
            closes = at(day, BUSINESS_CLOSES)
            if closes - opens >= left:
                return opens + left
            left -= max(closes - opens, timedelta())
