"""The results of Resources' capability tests."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from core import market_time
from registry.models import Resource, ResourceTest
from registry.models.equipment import ResourceTestKind


class CapabilityTests:
    """The Net Dependable Capability tests of some Resources, read in one query."""

    def __init__(self, resources: Iterable[Resource]) -> None:
        found = ResourceTest.objects.filter(
            resource__in=resources, kind=ResourceTestKind.CAPABILITY, is_void=False
        )
        self._tests: dict[int, list[ResourceTest]] = defaultdict(list)
        for test in found:
            self._tests[test.resource_id].append(test)

    def latest(self, resource_id: int, day: date) -> Decimal | None:
        """The latest Net Dependable Capability test in the day's Season (3.1.4.8)."""
        season = market_time.season(day)
        for test in self._tests[resource_id]:
            if test.tested_on <= day and market_time.season(test.tested_on) == season:
                return test.net_mw
        return None
