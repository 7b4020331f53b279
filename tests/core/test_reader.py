"""The one table reader, tried through the price layout."""

import gzip
import io
import zipfile
from datetime import datetime
from decimal import Decimal

import pytest
import xlsxwriter

from core.files.models import Blob
from core.tables import sheets
from metering.models import Series, SeriesDay

HEADER = (
    "Delivery Date,Delivery Hour,Delivery Interval,Settlement Point Name,"
    "Settlement Point Type,Settlement Point Price"
)
CLEAN = f"{HEADER}\n02/15/2021,1,1,LZ_WEST,LZ,9000.5\n02/15/2021,1,2,LZ_WEST,LZ,-27.31\n"


def zipped(content, name="inner.csv"):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(name, content)
    return archive.getvalue()


def workbook(second_price=-27.31):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "m/d/yyyy"}) as book:
        book.add_worksheet("About").write(0, 0, "Notes on this report")
        sheet = book.add_worksheet("Feb")
        sheet.write_row(2, 1, HEADER.split(","))
        sheet.write_row(3, 1, [datetime(2021, 2, 15), 1, 1, "LZ_WEST", "LZ", 9000.5])
        sheet.write_row(4, 1, [datetime(2021, 2, 15), 1, 2, "LZ_WEST", "LZ", second_price])
    return output.getvalue()


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows text": f"Prix d'été\n{CLEAN}".replace("\n", "\r\n").encode("cp1252"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands and parentheses": CLEAN.replace("9000.5", '"$9,000.50"').replace(
        "-27.31", "(27.31)"
    ),
    "title, blanks and footer": f"Real-Time prices\n\n{CLEAN}\n,,,,,\nEnd of report\n",
    "padded and in lower case": CLEAN.lower().replace(",", " , "),
    "a total": f"{CLEAN}Total,,,,,8973.19",
    "ISO dates": CLEAN.replace("02/15/2021", "2021-02-15"),
    "Excel's serial dates": CLEAN.replace("02/15/2021", "44242"),
    "extra decimals": CLEAN.replace("9000.5", "9000.495").replace("-27.31", "-27.305"),
    "repeated whole": CLEAN + CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "zip of a zip": zipped(zipped(CLEAN), "inner.zip"),
    "workbook": workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_file_stores_the_same(world, form):
    world.load(FORMS[form])
    stored = SeriesDay.objects.get()
    assert str(stored) == "RTSPP at LZ_WEST, 2021-02-15"
    assert stored.values[:3] == [Decimal("9000.50"), Decimal("-27.31"), None]


def test_every_bad_cell_is_named_at_once_and_nothing_is_kept(world):
    blobs = Blob.objects.count()
    rows = [
        "02/30/2021,1,1,LZ_WEST,LZ,1",
        "",
        "02/15/2021,1,5,LZ_WEST,LZ,ten",
        "03/14/2021,3,1,LZ_WEST,LZ,1",
        "02/15/2021,2,1,LZ_WEST,LZ,9,000",
        "02/15/2021,1,1,LZ_WEST,LZ,9000.51",
        "02/15/2021,3,1,LZ_WEST,LZ,",
    ]
    found = world.refusal(CLEAN + "\n".join(rows))
    assert [(row, column) for row, column, _ in found] == [
        (4, "Delivery Date"),
        (6, "Delivery Interval"),
        (6, "Settlement Point Price"),
        (7, "Delivery Hour"),
        (8, ""),
        (9, "Settlement Point Price"),
        (10, "Settlement Point Price"),
    ]
    assert (Series.objects.count(), Blob.objects.count()) == (0, blobs)


def test_a_workbooks_problem_names_its_sheet(world):
    [problem] = world.upload(workbook("n/a"), "prices.xlsx").problems
    assert (problem["file"], problem["sheet"], problem["row"]) == ("prices.xlsx", "Feb", 5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (HEADER, "no rows"),
        ("a,b\n1,2", "matches no layout"),
        (CLEAN.replace("Settlement Point Price", "Cost"), "missing: Settlement Point Price"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a CSV"),
        (f"{HEADER}\n02/15/2021,1,1,LZ_WEST,LZ,9.000".replace(",", ";"), "thousands separator"),
        (f"Цены\n{CLEAN}".encode("cp1251"), "neither UTF-8"),
        (f"Peña\n{CLEAN}".encode() + b"\xff", "neither UTF-8"),
        (CLEAN.replace("LZ_WEST", "LZ\0WEST"), "NUL character"),
        (CLEAN.replace("9000.5", "NaN"), "not a number"),
        (CLEAN.replace("9000.5", "1e9"), "outside"),
        (CLEAN + "02/15/2021", "required"),
    ],
)
def test_a_refusal_names_its_cause(world, content, cause):
    assert cause in world.refusal(content)[0][2]


def test_an_archive_cannot_unpack_past_the_limit(world, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_BYTES", 1000)
    assert "unpacks to more than" in world.refusal(zipped(CLEAN * 100))[0][2]


def test_a_dry_run_stores_nothing(world):
    assert "1 new" in world.load(CLEAN, dry_run=True)
    assert not Series.objects.exists()


def test_the_original_can_be_downloaded(world):
    upload = world.upload(CLEAN, by="settlement")
    response = world.browser("settlement").get(f"/files/{upload.pk}/original/")
    assert b"".join(response.streaming_content) == CLEAN.encode()
