"""Answers an OutageQuery. A criterion that is not served is refused, and never ignored."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

from django.db.models import Q

from accounts.models import User
from core import market_time
from exchange.ews import terms
from exchange.ews.reading import Message, refusal, text_of
from outages.models import Outage

MOST_RESULTS = 2000
RANGES = {"requestDate": "received_at", "lastUpdated": "changed_at"} | {
    tag: terms.TIMES[tag] for tag in ("plannedStart", "plannedEnd", "actualStart", "actualEnd")
}
NUMBERS = {"voltage": "element__voltage_kv", "highSustainableLimit": "available_mw"}
LISTS = {
    "requestingCompanyList": "requester__code",
    "equipmentNameList": "equipment",
    "fromStationList": "element__station",
    "toStationName": "element__to_station",
    "transNatureOfWorkList": "nature_of_work",
    "resNatureOfWorkList": "nature_of_work",
}
BY_ITEMS: dict[str, Callable[[list[str]], Q]] = {
    "outageStatusList": lambda items: Q(
        status__in=[status for status, codes in terms.STATES.items() if set(codes) & set(items)]
    ),
    "outageTypeList": lambda items: Q(
        type__in=[kind for code, kind in terms.TYPES.items() if code in items]
    ),
    "equipmentTypeList": lambda items: Q(
        element__kind__in=[kind for kind, code in terms.ELEMENT_TYPES.items() if code in items]
    ),
    "operatingCompanyList": lambda items: (
        Q(element__owner__code__in=items) | Q(requester__code__in=items)
    ),
}


def _number(text: str) -> Decimal:
    if not terms.PATTERNS["LSL"].fullmatch(text):
        raise ValueError("Give a number.")
    return Decimal(text)


def _criterion(element: Element) -> Q:
    tag, said, items = (
        element.tag,
        text_of(element, "."),
        [text_of(each, ".") for each in element.findall("listItem")],
    )
    if not (said or items or text_of(element, "true") in ("true", "1")):
        return Q()
    if tag in LISTS or tag in BY_ITEMS:
        return BY_ITEMS[tag](items) if tag in BY_ITEMS else Q(**{f"{LISTS[tag]}__in": items})
    edges: tuple[tuple[str, str, dict[str, str], Any], ...] = (
        ("From", "gte", RANGES, market_time.parse_instant),
        ("To", "lte", RANGES, market_time.parse_instant),
        ("Min", "gte", NUMBERS, _number),
        ("Max", "lte", NUMBERS, _number),
    )
    for suffix, lookup, fields, parse in edges:
        if tag.endswith(suffix) and (field := fields.get(tag.removesuffix(suffix))):
            try:
                return Q(**{f"{field}__{lookup}": parse(said)})
            except ValueError as error:
                raise refusal(str(error), tag) from None
    if tag == "outageCategory":
        return Q(resource__isnull=said.upper().startswith("T"))
    if tag in ("groupId", "groupLabel", "mRID"):
        return Q(pk=terms.parse_mrid(said)[0]) if tag == "mRID" else Q(group=said)
    raise refusal("Tieline cannot search by this.", tag)


def get(message: Message, *, actor: User) -> list[Outage]:
    rows = Outage.objects.visible_to(actor)
    if message.ids:
        rows = rows.filter(pk__in=[terms.parse_mrid(each)[0] for each in message.ids])
    criteria = [
        each
        for query in message.payload("OutageQuery")
        for each in query.iter()
        if not each.tag.endswith(("InfoQuery", "OutageQuery", "listItem", "true"))
    ]
    if len(criteria) > 100:
        raise refusal("Give at most 100 criteria.", "OutageQuery")
    for element in criteria:
        rows = rows.filter(_criterion(element))
    if len(found := list(rows.order_by("id").only("id")[: MOST_RESULTS + 1])) > MOST_RESULTS:
        raise refusal(f"Over {MOST_RESULTS:,} Outages match. Narrow the query.", "OutageQuery")
    return found
