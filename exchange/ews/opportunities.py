"""The `Opportunity` of a Transmission Outage: work that waits for some Resource to be out."""

from datetime import datetime, timedelta
from typing import Any
from xml.etree.ElementTree import Element

from core import market_time, text
from exchange.ews.reading import checked, instant, refusal, text_of

Details = dict[str, Any]
MAX_DESIGNATED = 5
DESIGNATED = ("equipmentName", "equipmentIdentifier", "resourceType", "station", "HSL")


def read(opportunity: Element) -> Details:
    """An Opportunity's details, in the schema's own shape so that a reply can repeat them."""
    resources = [
        checked({tag: text_of(each, tag) for tag in DESIGNATED})
        for each in opportunity.findall("designatedResource")
    ]
    are_complete = all(len(each) == len(DESIGNATED) for each in resources)
    if not (1 <= len(resources) <= MAX_DESIGNATED and are_complete):
        raise refusal(
            f"Give from 1 to {MAX_DESIGNATED}, each with {', '.join(DESIGNATED)}.",
            "designatedResource",
        )
    length = {unit: text_of(opportunity, f"*/{unit}") for unit in ("days", "hours")}
    details = {
        "opportunityDuration": checked(length),
        "opportunityEnd": market_time.iso(
            instant(text_of(opportunity, "opportunityEnd"), "opportunityEnd")
        ),
        "designatedResource": resources,
    }
    if not _duration(details):
        raise refusal("Give the days or hours that the work takes.", "opportunityDuration")
    return details


def _duration(details: Details) -> timedelta:
    return timedelta(**{unit: int(n) for unit, n in details["opportunityDuration"].items()})


def _end(details: Details) -> datetime:
    return market_time.parse_instant(details["opportunityEnd"])


def describe(details: Details) -> str:
    """The Opportunity in a sentence, for the coordinator, who does not see the message."""
    names = ", ".join(each["equipmentName"] for each in details["designatedResource"])
    hours = text.count(_duration(details) // timedelta(hours=1), "hour")
    return f"Opportunity: {hours} by {text.when(_end(details))}, during an Outage of {names}."


def on_file(details: Details, *, now: datetime) -> dict[str, Any]:
    """The values of an Opportunity with no schedule: a draft in the last hours that fit it."""
    end = _end(details)
    if (start := end - _duration(details)) < now:
        raise refusal("The work no longer fits before this.", "opportunityEnd")
    window = {"earliest_start": now, "latest_end": end}
    return window | {"planned_start": start, "planned_end": end, "draft": True}
