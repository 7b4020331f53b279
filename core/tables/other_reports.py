"""ERCOT's reports that Tieline knows and does not read.

Some have every column of a layout, and would overwrite its data. Others nearly do, or come in one
archive with a report that Tieline reads.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from core.tables.cells import squash


@dataclass(frozen=True)
class OtherReport:
    """A report that is recognized only so that it can be skipped by name.

    A header is this report's if it has all of `marks`. A mark lists its spellings with `|`.
    """

    title: str
    marks: Sequence[str] = ()
    # A pattern for the file's name. It counts only if no layout fits the header, unless the report
    # can have a layout's very header.
    file_name: str = ""
    name_outranks_header: bool = False
    # A heading that only the look-alike layout's report has.
    foreign_mark: str = ""
    # Its marks also fit a layout's file to which someone added a column, but in another order.
    has_marks_in_order: bool = False

    @cached_property
    def _spellings(self) -> list[set[str]]:
        return [set(map(squash, mark.split("|"))) for mark in self.marks]

    def fits(self, squashed_header: Collection[str]) -> bool:
        found = (not spellings.isdisjoint(squashed_header) for spellings in self._spellings)
        return bool(self.marks) and all(found)

    def is_header(self, squashed_header: Sequence[str]) -> bool:
        if not self.fits(squashed_header):
            return False
        if self.foreign_mark and squash(self.foreign_mark) in squashed_header:
            return False
        places = [
            next(at for at, heading in enumerate(squashed_header) if heading in spellings)
            for spellings in self._spellings
        ]
        return not self.has_marks_in_order or places == sorted(places)

    def is_named_by(self, path: str) -> bool:
        name = path.rpartition("/")[2]
        return bool(self.file_name and re.search(self.file_name, name, re.IGNORECASE))


HOUR = "Hour Ending|Delivery Hour"
RUN = "SCED Time Stamp|sced_timestamp_utc|SCED Timestamp Local"
SERVICE = "Ancillary Type|AS Type"

# The first that fits names the file, so a narrower entry stands before a wider one.
OTHER_REPORTS = [
    # These have every column of a COP, or of the Day-Ahead prices.
    OtherReport(
        "60-Day DAM Generation Resource or ESR Data (NP3-966-ER)",
        [HOUR, "Resource Name", "Awarded Quantity|Energy Settlement Point Price"],
        r"^60d_DAM_(Gen_Resource|ESR)_Data",
        name_outranks_header=True,
    ),
    OtherReport(
        "60-Day DAM Energy Bid Awards (NP3-966-ER)",
        [HOUR, "Energy Only Bid Award in MW|Bid ID", "Settlement Point Price"],
        r"^60d_DAM_EnergyBidAwards",
        name_outranks_header=True,
    ),
    OtherReport(
        "60-Day DAM Energy-Only Offer Awards (NP3-966-ER)",
        [HOUR, "Energy Only Offer Award in MW|Offer ID", "Settlement Point Price"],
        r"^60d_DAM_EnergyOnlyOfferAwards",
        name_outranks_header=True,
    ),
    OtherReport(
        "60-Day DAM Energy Bids or Energy-Only Offers (NP3-966-ER)",
        [HOUR, "Energy Only Bid MW1|Energy Only Offer MW1"],
    ),
    OtherReport(
        "60-Day DAM Load Resource Data (NP3-966-ER)",
        [HOUR, "Max Power Consumption for Load Resource"],
    ),
    OtherReport("60-Day DAM Disclosure (NP3-966-ER)", file_name=r"^60d_DAM_"),
    OtherReport("60-Day SASM Disclosure (NP3-990-EX)", file_name=r"^60d_SASM_"),
    # These have every column of the Ancillary Service Plan.
    OtherReport("SASM Ancillary Service Offer Curve (NP6-913-CD)", [SERVICE, "SASM ID", "Price"]),
    OtherReport(
        "Ancillary Service Demand Curves (NP4-212-CD to NP4-215-CD)",
        [SERVICE, "Demand Curve Point"],
    ),
    OtherReport(
        "DAM Aggregated Ancillary Service Offer Curve (NP4-19-CD)",
        [SERVICE, "Price", "Quantity"],
        r"NP419(?!\d)",
        name_outranks_header=True,
        has_marks_in_order=True,
    ),
    OtherReport(
        "Real-Time or SASM Clearing Prices for Capacity (NP6-331-CD, NP6-332-CD)",
        [SERVICE, "MCPC|Capped MCPC", "Delivery Interval|SCED Timestamp|Interval|SASM ID"],
    ),
    OtherReport(
        "DAM Total Ancillary Services Sold (NP4-532-CD)",
        [HOUR, "AS Type", "Quantity"],
        r"DAMASSOLD|NP4-?532",
        name_outranks_header=True,
        foreign_mark="Ancillary Type",
    ),
    # These come with the Day-Ahead prices.
    OtherReport(
        "DAM Total Energy Purchased or Sold (NP4-192-CD, NP4-193-CD)",
        [HOUR, "Total DAM Energy Bought|Total DAM Energy Sold"],
        foreign_mark="Settlement Point Price",
    ),
    # These come with the SCED runs and the metered energy.
    OtherReport(
        "60-Day Load Resource Data in SCED (NP3-965-ER)",
        [RUN, "Max Power Consumption|Real Power Consumption"],
        r"^60d_Load_Resource_Data_in_SCED",
    ),
    OtherReport("60-Day HDL and LDL Manual Overrides (NP3-965-ER)", [RUN, "HDL Manual"]),
    OtherReport("60-Day SCED DSR Load Data (NP3-965-ER)", [RUN, "Total Telemetered DSR Loads"]),
    OtherReport(
        "60-Day SCED QSE Self-Arranged Ancillary Services (NP3-965-ER)",
        file_name=r"^60d_SCED_QSE_Self_Arranged",
    ),
    OtherReport(
        "60-Day SCED Resource Ancillary Service Offers (NP3-965-ER)",
        [RUN, "PRICE1_URS"],
    ),
    OtherReport(
        "60-Day Offer Updates in the Operating Hour (NP3-965-ER)",
        ["Count of Updates During Operating Hour|Count of Updates During Operating Period"],
    ),
    # These have every column of the price adders, or are easily taken for LMPs.
    OtherReport(
        "LMPs of Settlement Only Generators (NP6-327-CD)", [RUN, "Meter Name", "Meter LMP"]
    ),
    OtherReport(
        "RTD Indicative Prices (NP6-970-CD, NP6-325-CD, NP6-329-CD)",
        ["RTD Timestamp", "Interval Ending"],
    ),
    OtherReport("DAM Hourly LMPs (NP4-183-CD)", [HOUR, "Bus Name", "LMP"]),
    OtherReport("Shadow Prices (NP6-86-CD, NP4-191-CD)", ["Constraint Name", "Shadow Price"]),
    OtherReport(
        "Price Corrections of LMPs, MCPCs or Shadow Prices (NP4-196-M, NP4-197-M)",
        ["LMP Corrected|Meter LMP Corrected|MCPC Corrected|Shadow Price Corrected"],
    ),
    OtherReport("System Lambda (NP6-322-CD, NP4-523-CD)", file_name=r"SYSLAMBDA"),
    # These come with the Settlement Points.
    OtherReport("NOIE Mapping (NP4-160-SG)", ["PHYSICAL_LOAD", "NOIE"], r"^NOIE_Mapping"),
    OtherReport("CCP Resource Names (NP4-160-SG)", file_name=r"^CCP_Resource_Names"),
    # These are hourly, and easily taken for the load forecast.
    OtherReport("Actual System Load (NP6-345-CD, NP6-346-CD)", ["OperDay", HOUR, "Total"]),
    OtherReport(
        "Hourly Resource Outage Capacity (NP3-233-CD)",
        [HOUR, "TotalResourceMW|TotalResourceMWZoneSouth"],
    ),
    OtherReport(
        "Short-Term System Adequacy (NP3-763-CD)",
        [HOUR, "TotalCapGenRes|CapGenResSouth"],
    ),
    OtherReport(
        "Wind or Solar Power Production (NP4-732-CD, NP4-737-CD)",
        [HOUR, "STWPF System Wide|STPPF System Wide"],
    ),
]


def report_with(squashed_header: Sequence[str]) -> OtherReport | None:
    return next((report for report in OTHER_REPORTS if report.is_header(squashed_header)), None)


def report_named(path: str) -> OtherReport | None:
    return next((report for report in OTHER_REPORTS if report.is_named_by(path)), None)
