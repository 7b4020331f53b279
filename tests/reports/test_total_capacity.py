"""Total capacity (3.2.6.2.2) where history has gaps, units retire and deductions overlap."""

from datetime import date, timedelta

from tests.operations.samples import register, tables
from tests.world import QUANTITY_HEADER, meter, quantities

PEAK_2024 = date(2025, 1, 20)
PEAK_2025 = date(2026, 1, 20)
REPORT = "total-capacity/?season=winter&year=2026"


def load_winter(world, peak):
    """Load for the whole season, whose 20 peak hours are the first 20 of one day."""
    rows = [QUANTITY_HEADER]
    for n in range(90):
        day = date(peak.year - 1, 12, 1) + timedelta(n)
        rows += quantities(day, RTAML=[9] * 80 + [1] * 16 if day == peak else 5).splitlines()[1:]
    world.load("\n".join(rows))


def counted(world):
    return {row[0]: row[3] for row in tables(world, REPORT)[0]}


def notes(world):
    return " ".join(world.api("operator").read(f"reports/{REPORT}")["paragraphs"])


def enter(world, name, subject, value):
    figure = {"name": name, "subject": subject, "season": "winter", "from_year": 2020}
    world.api("registrar").create("capacity-figures/", figure | {"value": value})


def test_a_private_use_network_unit_is_never_dropped_for_missing_data(world):
    world.load(
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,private_use_network\n"
        "BIG,ALPHA,QALPHA,generation,gas,900,LZ_NORTH,Works\n"
        "SMALL,ALPHA,QALPHA,generation,gas,20,LZ_NORTH,Works"
    )
    load_winter(world, PEAK_2025)
    world.load(meter(PEAK_2025, "SMALL", "2.5"))
    assert counted(world)["PUNCAP"] is None
    assert "no data is stored for BIG in the peak hours of 2025" in notes(world)
    world.load(meter(PEAK_2025, "BIG", [None] + [200] * 95))
    assert counted(world)["PUNCAP"] == "810"
    assert "data for BIG covers only part of the peak hours" in notes(world)
    # It retires with its part of PUNCAP, and not with its rating.
    enter(world, "retiring", "BIG", 900)
    assert counted(world)["RETCAP"] == "-800"


def test_a_farm_retired_before_the_latest_season_counts_in_no_year(world):
    register(world, "OLD", fuel="wind")
    for peak, mwh in ((PEAK_2024, 10), (PEAK_2025, 5)):
        load_winter(world, peak)
        world.load(meter(peak, "ALPHA_W1", mwh))
    register(world, "OLD", fuel="wind", service="mothballed", effective_from="2025-06-01")

    def percentage():
        return {row[0]: row[1] for row in tables(world, REPORT)[1]}["WINDPEAKPCT, Other"]

    world.load(meter(PEAK_2024, "OLD", 60))
    # (40 + 240 + 20) MW of (100 + 300 + 100), and then (40 + 20) of (100 + 100).
    assert percentage() == "60"
    register(world, "OLD", fuel="wind", service="retired", effective_from="2025-12-01")
    assert percentage() == "30"


def test_no_unit_is_deducted_twice_or_beyond_its_rating(world):
    enter(world, "wind_other", "", 20)
    for name, subject, mw in (
        ("long_outage", "ALPHA_G1", 200),
        ("retiring", "ALPHA_G1", 200),
        ("long_outage", "ALPHA_W1", 100),
        ("retiring", "ALPHA_W1", 100),
        ("unswitch", "RIVAL_G1", 100),
        ("retiring", "RIVAL_G1", 550),
    ):
        enter(world, name, subject, mw)
    terms = counted(world)
    assert [terms[name] for name in ("LTOUTAGE", "UNSWITCH", "RETCAP")] == ["-220", "-100", "-400"]
    assert terms["TOTCAP"] == "300"  # Only the RMR unit is left.


def test_exports_that_settle_as_load_lower_the_dc_tie_percentage(world):
    enter(world, "dc_tie", "DC_E", 600)
    times = {"began_at": f"{PEAK_2025}T06:00", "ended_at": f"{PEAK_2025}T07:00"}
    world.api("operator").create("grid-events/", {"kind": "eea_1"} | times)
    world.load(quantities(PEAK_2025, point="DC_E", RTDCIMP=400, RTAML=25))
    world.load(quantities(PEAK_2025, RTAML=1000))
    assert counted(world)["DCTIECAP"] == "300"
