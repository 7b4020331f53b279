"""ERCOT's own files through the command line, against answers computed apart from Tieline."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

from tests.world import meter

HEADER = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,effective_from"
WEEK = ("outage-capacity", "--start", "2021-02-14T00:00", "--hours", "168")


def by_hour(rows, column):
    totals = Counter()
    for row in rows:
        totals[row["hour_start"]] += Decimal(row[column])
    return totals


def charged(tieline, first, last):
    tieline.run("settle", "--from", first, "--to", last)
    return sum(
        Decimal(row["amount"]) for row in tieline.report("charges", "--from", first, "--to", last)
    )


def test_the_february_2021_storm(shared, module_tieline):
    tieline = module_tieline
    storm = shared / "data/Unit_Outage_Data_20210312.xlsx"
    assert "2,599 new" in tieline.run("ingest", storm, "--register-missing").stdout
    unplaced = tieline.report(*WEEK)
    tieline.run("ingest", *shared.glob("data/Settlement_Points_*"))
    assert "2,599 unchanged" in tieline.run("ingest", storm, "--register-missing").stdout
    placed = tieline.report(*WEEK)

    for rows in (unplaced, placed):
        irr = by_hour(rows, "irr_mw")
        other = by_hour(rows, "other_mw")
        first = "2021-02-14T00:00:00-06:00"
        peak = "2021-02-16T08:00:00-06:00"
        assert len(irr) == 168
        assert (irr[first], other[first]) == (14_215, 5_945)
        assert (irr + other).most_common(1) == [(peak, 44_335)]
        assert (irr[peak], other[peak]) == (18_766, 25_569)
    assert "Unassigned" in {row["forecast_zone"] for row in unplaced}
    assert {row["forecast_zone"] for row in placed} == {"North", "South", "West", "Houston"}
    posted = (shared / "data/NP3-233-CD_hroc_2025-05-03.csv").read_text().splitlines()[0]
    assert tieline.run("report", *WEEK, "--layout", "ercot").stdout.splitlines()[0] == posted


def test_a_steady_generator_in_february_2021(shared, module_tieline, tmp_path):
    tieline = module_tieline
    resources = tmp_path / "resources.csv"
    readings = tmp_path / "meter.csv"
    resources.write_text(
        f"{HEADER}\nSTEADY_G1,STEADY,QSTEADY,self_serve,gas,10,LZ_HOUSTON,2021-02-01"
    )
    days = [date(2021, 2, 1) + timedelta(n) for n in range(28)]
    readings.write_text("\n".join(meter(day, "STEADY_G1", "2.5") for day in days))
    tieline.run("ingest", readings, shared / "data/NP6-785-ER_2021-02.csv.gz", resources)
    assert charged(tieline, "2021-02-01", "2021-02-28") == Decimal("-10189195.97")


def test_a_wind_farms_meter_in_january_2020(shared, module_tieline, tmp_path):
    tieline = module_tieline
    resources = tmp_path / "resources.csv"
    resources.write_text(f"{HEADER}\nMWEC_G1,MWEC,QWIND,self_serve,wind,150,LZ_WEST,")
    tieline.run("ingest", resources, shared / "data/NP6-785-ER_2020-01.csv.gz")
    tieline.run("ingest", shared / "data/MWEC_G1_SMNE.csv", "--resource", "MWEC_G1")
    assert charged(tieline, "2020-01-01", "2020-01-31") == Decimal("-933466.80")


def test_february_2021_under_the_2010_text(shared, world):
    world.load(f"{HEADER}\nSTEADY_G1,ALPHA,QALPHA,self_serve,gas,10,LZ_HOUSTON,")
    world.load((shared / "data/NP6-785-ER_2021-02.csv.gz").read_bytes())
    days = [date(2021, 2, 1) + timedelta(n) for n in range(28)]
    world.load("\n".join(meter(day, "STEADY_G1", "2.5") for day in days))
    change = {"rule": "RTSPPEW", "value": "0", "effective_from": "2021-01-01", "reason": "Test"}
    world.api("settlement").create("rule-changes/", change)
    assert sum(world.settle(day).statements.get().total for day in days) == Decimal("-10188670.38")
