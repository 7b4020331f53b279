"""Which term of TOTCAP a unit belongs to (3.2.6.2.2)."""

from datetime import date

from registry.rules.records import Details
from registry.rules.terms import Fuel, Kind, Service

COASTAL = (
    "Aransas, Brazoria, Calhoun, Cameron, Kenedy, Kleberg, Matagorda, Nueces, Refugio, "
    "San Patricio, Willacy"
)
PANHANDLE = (
    "Armstrong, Bailey, Briscoe, Carson, Castro, Childress, Cochran, Collingsworth, "
    "Crosby, Dallam, Deaf Smith, Dickens, Donley, Floyd, Gray, Hale, Hall, Hansford, "
    "Hartley, Hemphill, Hockley, Hutchinson, Lamb, Lipscomb, Lubbock, Moore, Motley, "
    "Ochiltree, Oldham, Parmer, Potter, Randall, Roberts, Sherman, Swisher, Wheeler"
)
REGIONS = {
    county.upper(): region
    for region, counties in (("coastal", COASTAL), ("panhandle", PANHANDLE))
    for county in counties.split(", ")
}
TERMS = (
    "INSTCAP",
    "PUNCAP",
    "WINDCAP",
    "HYDROCAP",
    "SOLARCAP",
    "RMRCAP",
    "DCTIECAP",
    "PLANDCTIECAP",
    "SWITCHCAP",
    "MOTHCAP",
    "PLANNON",
    "PLANIRR",
    "LTOUTAGE",
    "UNSWITCH",
    "RETCAP",
)
# Listed beside the terms, and adding nothing.
STORAGE = "Storage, which has no term"
UNLIKELY = "Mothballed, under 50% likely to return"
PEAK_HOURS = 20


def counted_by(season: str, year: int) -> date:
    return date(year, 7 if season == "summer" else 12, 1)


def peak_load_season(season: str, year: int) -> tuple[date, date]:
    """A Peak Load Season's first day, and the day after its last."""
    if season == "summer":
        return date(year, 6, 1), date(year, 10, 1)
    return date(year, 12, 1), date(year + 1, 3, 1)


def percentage_for(unit: Details) -> str | None:
    """The name of the peak percentage that applies to an IRR."""
    if unit.fuel == Fuel.WIND:
        return f"wind_{REGIONS.get(unit.county.upper().removesuffix(' COUNTY').strip(), 'other')}"
    return "solar" if unit.fuel == Fuel.SOLAR else None


def term_of(unit: Details, by: date) -> str | None:
    is_ready = unit.in_service_on <= by if unit.in_service_on else unit.service != Service.PLANNED
    if unit.kind == Kind.ISOLATED or unit.service == Service.RETIRED or not is_ready:
        return None
    if unit.private_use_network:
        return "PUNCAP" if unit.service == Service.OPERATING else None
    if unit.kind == Kind.STORAGE:
        return STORAGE if unit.service == Service.OPERATING else None
    if unit.kind != Kind.GENERATION:
        return None
    if unit.service == Service.MOTHBALLED:
        return "MOTHCAP" if (unit.return_percent or 0) >= 50 else UNLIKELY
    if unit.service == Service.PLANNED:
        return "PLANIRR" if percentage_for(unit) else "PLANNON"
    if unit.reliability == "rmr":
        return "RMRCAP"
    by_fuel: dict[str, str] = {Fuel.WIND: "WINDCAP", Fuel.SOLAR: "SOLARCAP", Fuel.HYDRO: "HYDROCAP"}
    return by_fuel.get(unit.fuel) or ("SWITCHCAP" if unit.is_switchable else "INSTCAP")
