"""What a request changes about a registered Resource, and which changes may be backdated."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from core.errors import Problems
from registry.rules.terms import Service

Values = Mapping[str, Any]

# Choices that set a Resource's price or charges. Backdated, they would be made with hindsight.
ELECTIONS = {
    "pricing": "nodal or Load Zone pricing",
    "is_dsr": "DSR status",
    "submits_offer_curve": "whether it submits an Energy Offer Curve",
    "irr_group": "its IRR Group",
}
# Facts that settlement reads. A registrar may approve a correction of them for past days.
SETTLED_FACTS = (
    "kind",
    "fuel",
    "run_of_river",
    "capacity_mw",
    "load_zone",
    "settlement_point",
    "service",
    "reliability",
    "is_qualifying_facility",
    "storage_nameplate_mw",
)
# Besides the service itself, a retirement ends these. The QSE follows its day.
_GOES_WITH_RETIREMENT = {"reliability", "suspended_on", "return_percent", "qse", "tsp"}


def changed(old: Values, new: Values) -> dict[str, Any]:
    """The details that `new` gives another value."""
    return {name: new[name] for name in old if name in new and new[name] != old[name]}


def cleared(old: Values, new: Values) -> list[str]:
    """The details that had a value, and that `new` leaves empty."""
    return [name for name, value in changed(old, new).items() if value in (None, "", [])]


def is_retirement(old: Values, new: Values) -> bool:
    """Whether the request retires the Resource and asks for nothing else."""
    changes = changed(old, new)
    is_retired = changes.pop("service", None) == Service.RETIRED
    return is_retired and not new.get("reliability") and changes.keys() <= _GOES_WITH_RETIREMENT


def check_backdating(old: Values, new: Values, *, start: date, asked_on: date) -> Problems:
    """Refuses an election that would start before the day on which it is asked for."""
    problems = Problems()
    changes = changed(old, new)
    elections = [wording for name, wording in ELECTIONS.items() if name in changes]
    if elections and start < asked_on:
        problems.add(
            "effective_from",
            f"A change of {' or of '.join(elections)} cannot be backdated, because it would "
            f"change the charges of past days. Choose {asked_on} or later.",
        )
    return problems
