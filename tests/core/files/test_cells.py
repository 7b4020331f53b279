"""A cell is read as written, or under a reading that the outcome states."""

import io

import pytest

from core.tables import cells, notes
from core.tables.layout import Column, Layout
from core.tables.reader import open_tables
from metering.models import SeriesDay
from tests.core.files.packaging import workbook, zipped

METER = "Interval Time,Resource Code,Interval Value\n06/03/2025 00:14:59,{},{}\n"


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!"])
def test_an_error_cell_is_not_a_blank(world, error):
    text = METER.format("ALPHA_G1", "1") + f"06/03/2025 00:29:59,ALPHA_G1,{error}"
    message = f"The cell holds the spreadsheet error {error}. Correct it or clear it."
    book = workbook({"About": "#NAME?", "June": f"Meters\n\n{text}"})
    assert world.refusal(book, "meter.xlsx") == [(5, "Interval Value", message)]
    assert world.refusal(text) == [(3, "Interval Value", message)]


def test_an_error_in_an_ignored_column_does_no_harm(world):
    text = METER.replace("Value", "Value,Check").format("ALPHA_G1", "2,#N/A")
    world.load(workbook({"June": text}), "meter.xlsx")
    assert SeriesDay.objects.get().values[0] == 2


def read(monkeypatch, parse, content):
    layout = Layout("trial", "", [Column("id", str), Column("value", parse)], None, None)
    monkeypatch.setattr("core.tables.reader.layouts", lambda: [layout])
    content = content.encode() if isinstance(content, str) else content
    values = []
    with open_tables(io.BytesIO(content), "file") as tables:
        for table in tables:
            values += [record.values["value"] for record in table.records()]
            table.refuse_if_problems()
    return values, table.notes.sentences()


@pytest.mark.parametrize(
    ("parse", "written", "value"),
    [
        (cells.unit_code, "OAK\u00a0G1", "OAK_G1"),
        (cells.text(20), "OAK\u00a0CREEK\u202f", "OAK CREEK"),
        (cells.code, "\u00a0OAK_G1\u200b", "OAK_G1"),
    ],
)
def test_a_no_break_space_is_a_space(monkeypatch, parse, written, value):
    assert read(monkeypatch, parse, f"id,value\n1,{written}") == ([value], [])


def test_published_times_at_a_clock_change_are_read_and_counted(monkeypatch):
    rows = (
        "id,value\n1,11/02/2025 01:30\n2,11/02/2025 01:30\n3,2025-11-02T01:30-06:00\n"
        "4,03/09/2025 02:30\n5,06/03/2025 12:00"
    )
    values, said = read(monkeypatch, cells.published_instant, rows)
    in_utc = ["11-02 06:30", "11-02 06:30", "11-02 07:30", "03-09 08:30", "06-03 17:00"]
    assert [f"{value:%m-%d %H:%M}" for value in values] == in_utc
    assert said == [f"{notes.SKIPPED_HOUR} (1 row).", f"{notes.REPEATED_HOUR} (2 rows)."]


@pytest.mark.parametrize(
    ("otherwise", "value", "reading"),
    [(None, "Peat", "kept as written"), ("other", "other", "read as other")],
)
def test_an_unknown_word_is_noted_once_for_all_parts(monkeypatch, otherwise, value, reading):
    fuel = cells.describing("fuel", {"Natural Gas": "gas"}, otherwise=otherwise)
    archive = zipped({"a.csv": "id,value\n1,NATURAL-GAS\n2,Peat", "b.csv": "id,value\n3,Peat"})
    assert read(monkeypatch, fuel, archive) == (
        ["gas", value, value],
        [f"Unknown fuel, {reading}: Peat (2 rows)."],
    )


@pytest.mark.parametrize("written", ["10.999.990.000.000.001", "10999990000000001.0"])
def test_a_meter_id_that_was_saved_as_a_number_is_refused(written):
    with pytest.raises(ValueError, match="Format the column as text"):
        cells.meter_id(written)


def test_the_accounting_formats_dash_is_zero_and_a_bare_dash_is_not(world):
    assert "not a number" in world.refusal(METER.format("ALPHA_G1", "-"))[0][2]
    world.load(METER.format("ALPHA_G1", " $-   "))
    assert SeriesDay.objects.get().values[0] == 0


def test_a_blank_says_when_a_second_column_names_the_same_value(world):
    text = "DeliveryDate,HourEnding,SettlementPointName,SettlementPoint,SettlementPointPrice\n"
    [(_, _, message)] = world.refusal(text + "06/03/2025,1,,,20")
    assert "names the same column and is not read" in message
