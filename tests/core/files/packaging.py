"""Packs tables as ERCOT and its users do."""

import csv
import io
import zipfile

import xlsxwriter


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return archive.getvalue()


def workbook(sheets, hidden=()):
    """Each sheet is given as CSV. A cell such as `#N/A` becomes a formula with that result."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for y, row in enumerate(csv.reader(io.StringIO(text))):
                for x, cell in enumerate(row):
                    if cell.startswith("#"):
                        sheet.write_formula(y, x, "=NA()", None, cell)
                    elif cell:
                        sheet.write_string(y, x, cell)
            if name in hidden:
                sheet.hide()
            else:
                sheet.activate()
    return output.getvalue()


def posted(name, day, clock="050000"):
    """A name with ERCOT's stamp of publication, for a day such as `20250604`."""
    return f"cdr.00012301.0000000000000000.{day}.{clock}.{name}"
