"""The made-up file of each layout, which the Files page offers as its template."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from django.conf import settings

from core import market_time
from core.tables.export import csv_lines
from core.tables.layout import Layout, layouts

RESOURCE_HEADINGS = ("Resource Name", "Resource Code")
# These are about days to come, so their templates start about six months from today.
PLANS = ("outage-plan",)
WEEKS_AHEAD = 26
# These are for the day after tomorrow, for which bidding is open at any hour.
BIDS = ("day-ahead-bids",)
DAY = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True)
class Example:
    """A layout's example file.

    It is named after its layout's constant: `SCED_RUNS` has `examples/sced-runs.csv`.
    """

    name: str
    layout: Layout

    @property
    def path(self) -> Path:
        folder = Path(settings.ASSETS) / "examples"
        ending = self.layout.document.ending if self.layout.document else ".csv"
        return next(folder.rglob(self.name + ending), folder / (self.name + ending))

    @property
    def columns(self) -> list[str]:
        """The headings that a file needs. The upload may name the Resource in a column's place."""
        needed = []
        for column in self.layout.columns:
            if not column.optional:
                needed.append(column.header)
            elif column.name == "resource" and column.header in RESOURCE_HEADINGS:
                needed.append(f"{column.header} (or fill in Resource)")
        return needed

    def template(self) -> bytes:
        """The file, or for a layout that has none, its header."""
        if self.name in PLANS:
            return _moved_ahead(self.path.read_text()).encode()
        if self.name in BIDS:
            day = market_time.add_days(market_time.today(), 2)
            return DAY.sub(str(day), self.path.read_text()).encode()
        if self.path.is_file():
            return self.path.read_bytes()
        return "".join(csv_lines([[column.header for column in self.layout.columns]])).encode()


def _moved_ahead(plan: str) -> str:
    """The plan moved ahead by whole weeks, so that each date keeps its weekday."""
    first = date.fromisoformat(min(DAY.findall(plan)))
    days = 7 * ((market_time.today() - first).days // 7 + WEEKS_AHEAD)
    return DAY.sub(lambda day: str(market_time.add_days(date.fromisoformat(day[0]), days)), plan)


def examples() -> list[Example]:
    names = (path.rpartition(".")[2].lower().replace("_", "-") for path in settings.FILE_LAYOUTS)
    return [Example(name, layout) for name, layout in zip(names, layouts(), strict=True)]
