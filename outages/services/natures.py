"""ERCOT's nature of work codes, which staff can add to."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import User
from core import locks, market_time
from core.errors import InvalidInput
from core.tables import cells
from outages.models import NatureOfWork
from outages.permissions import COORDINATE

RESOURCE_NATURES = {
    "BS": "Black Start test",
    "BO": "Boroscope",
    "CI": "Combustion inspection",
    "CW": "Cooling water",
    "EX": "Exhaust",
    "FW": "Feedwater",
    "FL": "Fuel limitation",
    "FP": "Fuel problems",
    "GW": "Gas pipeline",
    "IP": "Inlet air",
    "LS": "Lack of steam load",
    "MO": "Mothballed",
    "NE": "New Equipment Energization",
    "OT": "Other",
    "OV": "Overhaul",
    "OE": "Retirement",
    "SE": "Seasonal",
    "TW": "Steam turbine limited",
    "TL": "Tube leak",
    "VR": "Vibration",
    "UN": "Unknown",
    # ERCOT's list has no codes for these common causes of a Forced Outage.
    "TP": "Unit trip",
    "EF": "Electrical fault",
    "CS": "Controls",
    "IV": "Inverter",
    "WX": "Weather",
}


ELEMENT_NATURES = {
    "AO": "Associated equipment",
    "BM": "Breaker maintenance",
    "BR": "Breaker repair",
    "LM": "Line maintenance",
    "LR": "Line repair",
    "SM": "Switch maintenance",
    "SR": "Switch repair",
    "TM": "Transformer maintenance",
    "TR": "Transformer repair",
    "TT": "Transformer testing",
    "RW": "Relay work",
    "HS": "Hot spot",
    "DR": "Damaged",
    "RE": "Replace",
    "TC": "Telecommunications",
    "PR": "Third party",
} | {code: RESOURCE_NATURES[code] for code in ("NE", "OE", "OT", "UN", "EF", "WX")}


def seed() -> None:
    natures = [
        NatureOfWork(
            code=code,
            name=name,
            for_resources=code in RESOURCE_NATURES,
            for_elements=code in ELEMENT_NATURES,
        )
        for code, name in (RESOURCE_NATURES | ELEMENT_NATURES).items()
    ]
    NatureOfWork.objects.bulk_create(natures, ignore_conflicts=True)


@transaction.atomic
def save(*, code: str, actor: User, now: datetime | None = None, **values: Any) -> NatureOfWork:
    """Add a code, or change the one that exists. One that applies to nothing is out of use."""
    COORDINATE.require(actor)
    if not cells.CODE.fullmatch(code.upper()):
        raise InvalidInput({"code": [cells.CODE_HELP]})
    locks.until_commit("natures of work")
    now = now or market_time.now()
    if known := NatureOfWork.objects.filter(code=code.upper()).first():
        return known.update(values, actor=actor, now=now)
    return NatureOfWork(code=code.upper(), **values).record("Created.", actor=actor, now=now)
