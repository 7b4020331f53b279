"""Reads the rules for an Operating Day, and schedules changes to them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from core import market_time, text
from core.access import STAFF_ROLES, Permission
from core.errors import Problems
from core.exact import plain
from core.rulebook.catalog import RULES, Parameter, Revision
from core.rulebook.models import HolidayEdit, RuleChange

if TYPE_CHECKING:
    from accounts.models import User

EDIT_RULEBOOK = Permission("edit the rulebook", staff=STAFF_ROLES)


@dataclass(frozen=True)
class Rules:
    """The rulebook as it stands for one Operating Day."""

    values: Mapping[str, str]

    def in_force(self, revision: Revision) -> bool:
        return self.values.get(revision.name) == "1"

    def value(self, parameter: Parameter) -> Decimal:
        return Decimal(self.values[parameter.name])


@dataclass(frozen=True)
class Setting:
    rule: Revision | Parameter
    effective_from: date | None
    value: Decimal
    reason: str = "Tieline's default"
    made_by: str = ""
    made_at: datetime | None = None

    @property
    def wording(self) -> str:
        if isinstance(self.rule, Parameter):
            return f"{text.number(self.value)} {self.rule.unit}"
        return "On" if self.value else "Off"


class Rulebook:
    """Reads the database once, and then answers for any day."""

    def __init__(self) -> None:
        self._changes = list(RuleChange.objects.select_related("made_by__organisation"))

    def settings(self, rule: Revision | Parameter) -> list[Setting]:
        """Every value that the rule has been given. Of those for one day, the last holds."""
        found = [Setting(rule, None, rule.default if isinstance(rule, Parameter) else Decimal(0))]
        if isinstance(rule, Revision) and rule.on_from:
            found.append(Setting(rule, rule.on_from, Decimal(1)))
        found += [
            Setting(rule, c.effective_from, c.value, c.reason, c.made_by.signature, c.made_at)
            for c in self._changes
            if c.rule == rule.name
        ]
        return sorted(found, key=lambda setting: setting.effective_from or date.min)

    def setting(self, rule: Revision | Parameter, day: date) -> Setting:
        return [each for each in self.settings(rule) if (each.effective_from or day) <= day][-1]

    def on(self, day: date) -> Rules:
        return Rules({name: plain(self.setting(rule, day).value) for name, rule in RULES.items()})


def check_value(rule: Revision | Parameter, value: Decimal) -> str:
    """What is wrong with the value, if anything."""
    if isinstance(rule, Revision):
        return "" if value in (0, 1) else "A revision is 1 (on) or 0 (off)."
    if rule.least <= value <= rule.most and not (rule.whole and value % 1):
        return ""
    return (
        f"Give {'a whole number' if rule.whole else 'a number'} from {rule.least} to {rule.most}."
    )


def schedule(
    rule: Revision | Parameter,
    *,
    effective_from: date,
    value: Decimal,
    reason: str,
    actor: "User",
    now: datetime,
) -> RuleChange:
    rule.permission.require(actor)
    problems = Problems()
    if wrong := check_value(rule, value):
        problems.add("value", wrong)
    if not reason.strip():
        problems.add("reason", "Say why the rule changes.")
    problems.raise_if_any()
    return RuleChange.objects.create(
        rule=rule.name,
        effective_from=effective_from,
        value=value,
        reason=reason,
        made_by=actor,
        made_at=now,
    )


class Holidays:
    """The standard holidays with the staff's edits."""

    def __init__(self) -> None:
        self._edits = {edit.day: edit for edit in HolidayEdit.objects.all()}
        self._years: dict[int, dict[date, str]] = {}

    def of_year(self, year: int) -> dict[date, str]:
        if year not in self._years:
            names = market_time.standard_holidays(year)
            for day, edit in self._edits.items():
                if day.year == year and edit.is_holiday:
                    names[day] = edit.name
                else:
                    names.pop(day, None)
            self._years[year] = dict(sorted(names.items()))
        return self._years[year]

    def __contains__(self, day: object) -> bool:
        return isinstance(day, date) and day in self.of_year(day.year)


def business_calendar() -> market_time.BusinessCalendar:
    return market_time.BusinessCalendar(Holidays())


def edit_holiday(
    *, day: date, is_holiday: bool, name: str, actor: "User", now: datetime
) -> HolidayEdit:
    EDIT_RULEBOOK.require(actor)
    return HolidayEdit.objects.create(
        day=day, is_holiday=is_holiday, name=name, made_by=actor, made_at=now
    )
