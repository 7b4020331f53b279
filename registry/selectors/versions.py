"""Looks up a Resource's version by day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from registry.models import Registration

RELATED = ("resource", "resource_entity", "qse", "tsp", "load_zone")


class Timeline:
    """The approved versions of some Resources, read in one query."""

    def __init__(self, codes: Iterable[str] | None = None) -> None:
        rows = Registration.objects.live().select_related(*RELATED).order_by("effective_from")
        self.versions: dict[str, list[Registration]] = defaultdict(list)
        for version in rows if codes is None else rows.filter(code__in=set(codes)):
            self.versions[version.code].append(version)

    def on(self, code: str, day: date) -> Registration | None:
        return next((each for each in self.versions.get(code, ()) if each.covers(day)), None)
