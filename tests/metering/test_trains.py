"""Which configuration speaks for a Combined Cycle Train, whatever files they come in."""

import json
from itertools import permutations

import pytest

from metering.models import SeriesDay
from tests.settlement.drawn import resources, table

COP = {"Delivery Date": "2027-02-02", "Hour Ending": 1, "LSL": 0}
SCED = {"SCED Time Stamp": "02/01/2027 00:00:10", "Base Point": 0, "Telemetered Net Output": 0}


@pytest.fixture(params=[COP, SCED], ids=["cop", "sced"])
def file(request, world):
    listed = [{"code": code, "units": "GT, ST", "lsl_mw": 1, "hsl_mw": 9} for code in "ABC"]
    world.load(resources(TRAIN={"is_combined_cycle": "Y", "configurations": json.dumps(listed)}))

    def of(*rows):
        names = ("Resource Name", "Resource Status", "HSL")
        return table([request.param | dict(zip(names, row.split(), strict=True)) for row in rows])

    return of


def stored():
    columns = SeriesDay.objects.newest().get().columns
    return f"{columns['status'][0]} {columns['hsl'][0]:.0f}"


@pytest.mark.parametrize("rows", list(permutations(["A ON 5", "B OFF 7", "C OUT 9"]))[::2])
def test_the_one_that_is_on_line_speaks_in_any_order(world, file, rows):
    for row in rows:
        world.load(file(row))
    assert stored() == "ON 5"
    versions = SeriesDay.objects.count()
    world.load(file(*rows))
    assert SeriesDay.objects.count() == versions


def test_a_later_file_corrects_only_the_configuration_that_it_names(world, file):
    world.load(file("A ON 5", "B OFF 7", "C OFF 6"))
    for row, expected in (
        ("A OUT 9", "OFF 7"),
        ("B OUT 9", "OFF 6"),
        ("B ON 7", "ON 7"),
        ("A ON 4", "ON 4"),
        ("TRAIN OUT 0", "OUT 0"),
    ):
        world.load(file(row))
        assert stored() == expected, row


def test_neither_a_dry_run_nor_a_refused_file_is_remembered(world, file):
    world.load(file("A ON 5"), dry_run=True)
    [(row, _, message)] = world.refusal(file("B ON 7", "B ON 8"))
    assert (row, message) == (3, "Row 2 gives a different value for the same interval.")
    world.load(file("C OFF 6", "C OFF 6"))
    assert stored() == "OFF 6"
