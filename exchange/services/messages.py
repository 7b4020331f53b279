"""Keeps the parts of an XML message that an Outage has no field for, so replies can repeat them."""

from typing import Any

from exchange.models import OutageMessage
from outages.models import Outage


def keep_extras(outage: Outage, extras: dict[str, Any]) -> None:
    OutageMessage.objects.update_or_create(outage=outage, defaults={"extras": extras})
