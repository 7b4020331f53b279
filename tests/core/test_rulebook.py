from datetime import date

import pytest

from core.rulebook.catalog import NPRR986
from core.rulebook.services import Rulebook, business_calendar
from tests.world import errors


def schedule(world, by="settlement", **changes):
    body = {"rule": "NPRR986", "effective_from": "2022-01-01", "value": "0", "reason": "Test"}
    return world.api(by).post("rule-changes/", body | changes)


def test_a_revision_holds_from_its_day_until_the_next_entry(world):
    assert schedule(world).status_code == 201
    days = [date(2021, 3, 31), date(2021, 4, 1), date(2021, 12, 31), date(2022, 1, 1)]
    assert [Rulebook().on(day).in_force(NPRR986) for day in days] == [False, True, True, False]


def test_an_entry_on_the_default_day_postpones_a_revision(world):
    schedule(world, effective_from="2021-04-01")
    rules = world.api("viewer").rows("rules/?day=2021-04-01")
    assert next(rule["value"] for rule in rules if rule["name"] == "NPRR986") == "0"


def test_each_rule_is_kept_by_one_role(world):
    assert schedule(world, by="coordinator").status_code == 403


@pytest.mark.parametrize(
    ("by", "rule", "value"),
    [("settlement", "NPRR986", "2"), ("coordinator", "OUTAGE_NOTICE_DAYS", "8.5")],
)
def test_a_value_that_the_rule_cannot_take_is_refused(world, by, rule, value):
    assert "value" in errors(schedule(world, by, rule=rule, value=value))


def test_a_scheduled_parameter_changes_decisions(world):
    schedule(world, "coordinator", rule="OUTAGE_NOTICE_DAYS", value="30")
    assert world.outage("2027-02-20T06:00")["status"] == "received"


def test_staff_can_move_a_holiday(world):
    page = world.browser("coordinator")
    page.post("/rulebook/holidays/", {"day": "2026-12-24", "name": "Not this year"})
    page.post("/rulebook/holidays/", {"day": "2026-12-28", "name": "Christmas", "is_holiday": "on"})
    calendar = business_calendar()
    assert calendar.add_business_days(date(2026, 12, 23), 1) == date(2026, 12, 24)
    assert calendar.add_business_days(date(2026, 12, 23), 2) == date(2026, 12, 29)
