from datetime import UTC, date, datetime

import pytest

from core import market_time
from core.market_time import BusinessCalendar, IntervalName
from tests.world import LONG_DAY, PLAIN_DAY, SHORT_DAY, central, interval_names


@pytest.mark.parametrize(("day", "count"), [(SHORT_DAY, 92), (PLAIN_DAY, 96), (LONG_DAY, 100)])
def test_each_interval_of_a_day_has_ercots_name(day, count):
    names = [
        IntervalName(hour, quarter, flag == "Y") for hour, quarter, flag in interval_names(day)
    ]
    assert market_time.interval_count(day) == count
    assert [market_time.interval_index(day, name) for name in names] == list(range(count))


@pytest.mark.parametrize(
    ("day", "name"), [(SHORT_DAY, IntervalName(3, 1, False)), (PLAIN_DAY, IntervalName(2, 1, True))]
)
def test_an_hour_that_the_day_lacks_is_refused(day, name):
    with pytest.raises(ValueError, match="has no"):
        market_time.interval_index(day, name)


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("2021-02-14T00:00", datetime(2021, 2, 14, 6)),
        ("2021-07-14T00:00", datetime(2021, 7, 14, 5)),
        ("2021-11-07T01:30-06:00", datetime(2021, 11, 7, 7, 30)),
        ("2021-11-07T01:30Z", datetime(2021, 11, 7, 1, 30)),
    ],
)
def test_a_time_with_no_offset_is_central(text, utc):
    assert market_time.parse_instant(text) == utc.replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("2021-11-07T01:30", "twice"), ("2021-03-14T02:30", "does not exist"), ("0001-01-01", "year")],
)
def test_a_time_that_names_no_single_instant_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        market_time.parse_instant(text)


@pytest.mark.parametrize(
    ("stamp", "expected"),
    [
        ("2021-06-15 00:14:59", (PLAIN_DAY, 0)),
        ("2021-06-16 00:00:00", (PLAIN_DAY, 95)),
        ("2021-03-14 03:00:00", (SHORT_DAY, 7)),
        ("2021-03-14 03:14:59", (SHORT_DAY, 8)),
        ("2021-11-07 02:14:59", (LONG_DAY, 12)),
    ],
)
def test_a_stamp_belongs_to_the_interval_that_it_ends(stamp, expected):
    assert market_time.interval_ending(datetime.fromisoformat(stamp), second_pass=False) == expected


def test_seasons_follow_the_months():
    seasons = [market_time.season(date(2021, month, 1)) for month in range(1, 13)]
    assert seasons == ["winter"] * 2 + ["spring"] * 3 + ["summer"] * 3 + ["fall"] * 3 + ["winter"]


@pytest.mark.parametrize(
    ("year", "weekdays"),
    [
        (2026, "01-01 01-19 05-25 07-03 09-07 11-26 11-27 12-24 12-25"),
        # July 4 is a Sunday. Christmas and the next New Year's Day are Saturdays.
        (2027, "01-01 01-18 05-31 07-05 09-06 11-25 11-26 12-23 12-24 12-31"),
        # Christmas Eve is a Sunday.
        (2028, "01-17 05-29 07-04 09-04 11-23 11-24 12-25 12-26"),
        # Both days of Christmas fall on the weekend.
        (2022, "01-17 05-30 07-04 09-05 11-24 11-25 12-23 12-26"),
    ],
)
def test_a_weekend_holiday_is_observed_on_the_nearest_free_weekday(year, weekdays):
    days = [f"{day:%m-%d}" for day in market_time.standard_holidays(year) if day.weekday() < 5]
    assert " ".join(days) == weekdays


@pytest.mark.parametrize(
    ("start", "due"),
    [
        ("2026-11-24T09:00", "2026-11-24T11:00"),
        ("2026-11-24T15:00", "2026-11-24T17:00"),
        ("2026-11-24T05:00", "2026-11-24T10:00"),
        ("2026-11-25T16:30", "2026-11-30T09:30"),
        ("2026-10-30T20:00", "2026-11-02T10:00"),
    ],
)
def test_two_business_hours_skip_nights_weekends_and_holidays(start, due):
    calendar = BusinessCalendar(market_time.standard_holidays(2026))
    assert calendar.add_business_hours(central(start), 2) == central(due)
