"""An error cell is an error in the older and the open workbook formats too."""

import struct

import pytest

from tests.core.files.packaging import zipped

ROWS = [
    ["Interval Time", "Resource Code", "Interval Value"],
    ["06/03/2025 00:14:59", "ALPHA_G1", "1"],
    ["06/03/2025 00:29:59", "ALPHA_G1"],
]
MESSAGE = "The cell holds the spreadsheet error #DIV/0!. Correct it or clear it."
END = 0xFFFFFFFE


def record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def workbook_stream(last_cell):
    def opening(kind):
        return record(0x0809, struct.pack("<HH12x", 0x0600, kind))

    sheet = opening(0x10)
    for y, row in enumerate(ROWS):
        for x, text in enumerate(row):
            sheet += record(0x0204, struct.pack("<4HB", y, x, 0, len(text), 0) + text.encode())
    name = record(0x0085, struct.pack("<I2xBB", 40, 4, 0) + b"June")
    return opening(0x05) + name + record(0x000A) + sheet + last_cell + record(0x000A)


def xls(last_cell, size):
    """Sectors 0 to 2 are the tables and the directory. A small stream has small sectors."""

    def entry(name, kind, child, start, length):
        written = f"{name}\0".encode("utf-16-le")
        links = (0xFFFFFFFF, 0xFFFFFFFF, child)
        return struct.pack("<64sHBx3I36xII4x", written, len(written), kind, *links, start, length)

    def table(numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    is_mini = size < 4096
    header = struct.pack(
        "<8s16x5H10x8I", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6,
        1, 1, 0, 4096, 2, 1, END, 0,
    )  # fmt: skip
    directory = entry("Root Entry", 5, 1, 3, size)
    directory += entry("Workbook", 2, 0xFFFFFFFF, 0 if is_mini else 3, size)
    return (
        (header + bytes(4)).ljust(512, b"\xff")
        + table([0xFFFFFFFD, END, END, *range(4, 3 + size // 512), END])
        + directory.ljust(512, b"\0")
        + table([*range(1, size // 64), END])
        + workbook_stream(last_cell).ljust(size, b"\0")
    )


@pytest.mark.parametrize("size", [512, 4096])
@pytest.mark.parametrize(
    "cell",
    [
        record(0x0205, struct.pack("<3HBB", 2, 2, 0, 7, 1)),
        record(0x0006, struct.pack("<3HBxB3xH6xHBB", 2, 2, 0, 2, 7, 0xFFFF, 2, 0x1C, 7)),
    ],
    ids=["value", "formula"],
)
def test_an_error_cell_in_an_xls_is_an_error(world, cell, size):
    assert world.refusal(xls(cell, size), "meter.xls") == [(3, "Interval Value", MESSAGE)]


def test_an_xls_with_no_error_loads_and_a_cut_one_does_not(world):
    book = xls(record(0x0203, struct.pack("<3Hd", 2, 2, 0, 1.5)), 4096)
    assert "1 new" in world.load(book, "meter.xls")
    assert "cut short" in world.refusal(book[:900], "meter.xls")[0][2]


def test_an_error_cell_in_an_ods_is_an_error(world):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    gap = '<table:table-cell table:number-columns-repeated="2"/>'
    rows = [gap + "".join(map(cell.format, row)) for row in ROWS]
    rows[-1] += (
        '<table:table-cell office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        '<table:table table:name="June">'
        f'<table:table-row table:number-rows-repeated="2">{gap}</table:table-row>'
        + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        + "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": content,
        "META-INF/manifest.xml": "<manifest/>",
    }
    assert world.refusal(zipped(members), "meter.ods") == [(5, "Interval Value", MESSAGE)]
