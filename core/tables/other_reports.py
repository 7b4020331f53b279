"""ERCOT's reports that Tieline knows and does not read.

Many share a layout's columns, or come in one archive with a report that it does read.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from core.tables.cells import squash


@dataclass(frozen=True)
class OtherReport:
    """A header is this report's if it has all of `marks`. A mark lists its spellings with `|`."""

    title: str
    marks: Sequence[str]

    def fits(self, squashed_header: Collection[str]) -> bool:
        return all(
            any(squash(spelling) in squashed_header for spelling in mark.split("|"))
            for mark in self.marks
        )


OTHER_REPORTS = [
    OtherReport(
        "60-Day DAM Generation Resource Data (NP3-966-ER)",
        ["Resource Name", "Awarded Quantity"],
    ),
    OtherReport(
        "60-Day Load Resource Data in SCED (NP3-965-ER)",
        ["SCED Time Stamp", "Max Power Consumption|maxPowerConsumption"],
    ),
]


def other_report(squashed_header: Collection[str]) -> OtherReport | None:
    return next((report for report in OTHER_REPORTS if report.fits(squashed_header)), None)
