"""The short-term system adequacy report (3.2.3), on both sides of its gray box."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core import market_time, text
from core.errors import InvalidInput
from core.rulebook.catalog import NPRR1048
from core.rulebook.services import Rulebook
from core.tables.data import DataTable, Plot
from metering.packing.codec import GAP
from metering.rules.determinants import ON_LINE
from outages.selectors.adequacy import Adequacy
from outages.selectors.fleet import UNASSIGNED, megawatts
from reports.selectors import dc_ties, uncommitted
from reports.selectors.definition import HOURS, START, Report, Result
from reports.selectors.outage_capacity import span

MAX_HOURS = 24 * 62
LOAD_AVAILABLE = ("ONRGL", "ONCLR", "ONRL")
SERVICES = {
    "Reg-Up": ["reg_up"],
    "RRS": ["rrs_pfr", "rrs_ffr", "rrs_ufr"],
    "ECRS": ["ecrs"],
    "Non-Spin": ["non_spin"],
    "Reg-Down": ["reg_down"],
}
COMBINATIONS = [
    ["Reg-Up"],
    ["RRS"],
    ["ECRS"],
    ["Non-Spin"],
    ["Reg-Up", "RRS"],
    ["Reg-Up", "RRS", "ECRS"],
    ["Reg-Up", "RRS", "ECRS", "Non-Spin"],
    ["Reg-Down"],
]
Column = list[Decimal | None]


def _adequacy(start: datetime, hours: int, now: datetime) -> Adequacy:
    if hours > MAX_HOURS:
        raise InvalidInput({"hours": [f"Give at most {MAX_HOURS:,} hours."]})
    return Adequacy(span(start=start, hours=hours, now=now), now=now)


def _column(units: NDArray[np.int64], known: NDArray[np.bool_] | None = None) -> Column:
    """A column of MW, in which what is not known is blank and not zero."""
    return [
        megawatts(each) if known is None or known[n] else None
        for n, each in enumerate(units.tolist())
    ]


def _table(
    title: str, adequacy: Adequacy, columns: dict[str, Column], plot: Plot | None = None
) -> DataTable:
    return DataTable(
        title,
        ["Hour start", *columns],
        list(zip(adequacy.hours, *columns.values(), strict=True)),
        plot,
    )


def _capacities(adequacy: Adequacy) -> dict[str, NDArray[np.int64]]:
    """Each Resource's planned MW by hour, under the report's three headings.

    The statuses of the revised text apply only under Real-Time Co-optimization.
    """
    fleet = adequacy.fleet
    loads = adequacy.planned(*LOAD_AVAILABLE)
    loads += np.where(adequacy.is_co_optimized, adequacy.planned("ONL"), 0)
    return {
        "On-Line": np.where(fleet.in_reserves, adequacy.planned(*ON_LINE), 0),
        "Load Resources": np.where(fleet.is_load, loads, 0),
        "Off-Line available": np.where(fleet.in_reserves, adequacy.off_line, 0),
    }


def produce(start: datetime, hours: int, *, user: Any, now: datetime) -> Result:
    adequacy = _adequacy(start, hours, now)
    revised = Rulebook().on(market_time.operating_day(start)).in_force(NPRR1048)
    capacities = _capacities(adequacy)
    has_cop = adequacy.hours_with_cop
    system = {
        f"{name}, MW": _column(units.sum(axis=0), has_cop) for name, units in capacities.items()
    }
    system["Outages, MW"] = _column(adequacy.out.sum(axis=0))
    system["Forecast Demand, MW"] = _column(adequacy.demand, adequacy.has_forecast)
    hruc = uncommitted.produce(market_time.hour_start(min(start, now)), by_zone=revised)
    notes = [*_caveats(adequacy), *hruc.paragraphs]
    if not revised:
        table = _table(
            "Capacity and Demand", adequacy, system, Plot(["On-Line, MW", "Off-Line available, MW"])
        )
        return Result([table, *hruc.tables], notes)
    system["Available, MW"] = _column(adequacy.available)
    system["Margin, MW"] = _column(adequacy.margin, adequacy.has_forecast)
    system["Net DC Tie import, MW"] = _column(
        adequacy.tie_schedules("RTDCIMP") - adequacy.tie_exports
    )
    zonal = {
        f"{name} {zone}, MW": _column(units, has_cop)
        for name, everywhere in capacities.items()
        for zone, units in adequacy.fleet.by_zone(everywhere).items()
        if zone != UNASSIGNED or units.any()
    }
    if gaps := int(adequacy.has_tie_gap.sum()):
        notes.append(
            f"A DC Tie Schedule lacks intervals in {text.count(gaps, 'hour')}. "
            "The hourly figures count no flow for it in those intervals."
        )
    tables = [
        _table("Capacity, Demand and margin", adequacy, system, Plot(["Margin, MW"])),
        _table("Capacity by Forecast Zone", adequacy, zonal),
        _table("Ancillary Service capability", adequacy, _services(adequacy, has_cop)),
        *hruc.tables,
        dc_ties.schedule_table(adequacy.hours[0], adequacy.hours[-1] + timedelta(hours=1)),
    ]
    return Result(tables, notes)


def _services(adequacy: Adequacy, has_cop: NDArray[np.bool_]) -> dict[str, Column]:
    """Ancillary Service capability, with each Resource's capped by its COP (3.2.3(1)(d))."""
    fields = [field for each in SERVICES.values() for field in each]
    hsl, lsl, *offered = (
        np.where(each == GAP, 0, each) for each in adequacy.cop("hsl", "lsl", *fields)
    )
    by_field = dict(zip(fields, offered, strict=True))
    is_on = adequacy.has_status(*ON_LINE, *LOAD_AVAILABLE, "ONL")
    is_off = adequacy.has_status("OFF", "OFFNS")
    able = {}
    for name, parts in SERVICES.items():
        can_provide = is_on | is_off if name == "Non-Spin" else is_on
        able[name] = np.where(can_provide, sum(by_field[part] for part in parts), 0)
    room = np.maximum(np.where(is_on, hsl - lsl, hsl), 0)
    return {
        f"{' + '.join(names)}, MW": _column(
            np.minimum(sum(able[name] for name in names), room).sum(axis=0), has_cop
        )
        for names in COMBINATIONS
    }


def _caveats(adequacy: Adequacy) -> list[str]:
    paragraphs = []
    expected = adequacy.fleet.in_reserves & (adequacy.fleet.hsl > 0)
    if lacking := int((expected & ~adequacy.has_cop).any(axis=1).sum()):
        paragraphs.append(
            f"For {text.count(lacking, 'Resource')} some of these hours have no COP. "
            "The available capacity then uses the registered HSL."
        )
    if hours := int((~adequacy.has_forecast).sum()):
        paragraphs.append(
            f"No load forecast is stored for {text.count(hours, 'hour')}, so those have no margin."
        )
    return paragraphs


def ercot_layout(start: datetime, hours: int, *, user: Any, now: datetime) -> Result:
    """NP3-763's columns."""
    adequacy = _adequacy(start, hours, now)
    has_cop = adequacy.hours_with_cop
    columns = [_column(units.sum(axis=0), has_cop) for units in _capacities(adequacy).values()]
    rows = []
    for hour, *figures in zip(adequacy.hours, *columns, strict=True):
        name = market_time.interval_name(hour)
        rows.append(
            [
                f"{market_time.operating_day(hour):%m/%d/%Y}",
                f"{name.hour_ending:02}:00",
                *figures,
                name.repeated,
            ]
        )
    header = [
        "DeliveryDate",
        "HourEnding",
        "TotalCapGenRes",
        "TotalCapLoadRes",
        "OfflineAvailableMW",
        "DSTFlag",
    ]
    return Result([DataTable("NP3-763", header, rows, is_verbatim=True)], _caveats(adequacy))


REPORT = Report(
    "adequacy",
    "Short-term system adequacy",
    "3.2.3",
    "Hourly capacity from COPs and the Outage Scheduler, against forecast Demand (3.2.3).",
    [START, HOURS],
    produce,
    ercot_layout=ercot_layout,
)
