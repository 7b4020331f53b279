"""Leaves out the rows of a published report that only hold a place."""

from collections.abc import Sequence

import polars as pl

from core.tables.reader import FileTable
from metering.services.store import LEFT_OUT

PLACEHOLDERS = f"{LEFT_OUT}, as placeholders"
# As `columns.ercot_name` spells them.
PLACEHOLDER_NAMES = {"NOT_APPLICABLE": "Not Applicable", "N/A": "N/A"}
NO_STATUS = ["NA", "N/A", "Not Applicable"]


def without_placeholder_names(table: FileTable, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """The rows whose `column` names something."""
    names = frame[column].cast(pl.String)
    is_placeholder = names.is_in(list(PLACEHOLDER_NAMES)).fill_null(value=False)
    if not is_placeholder.any():
        return frame
    found = [PLACEHOLDER_NAMES[name] for name in names.filter(is_placeholder).unique().sort()]
    table.note(PLACEHOLDERS, rows=int(is_placeholder.sum()), names=found)
    return frame.filter(~is_placeholder)


def without_blank_rows(
    table: FileTable, frame: pl.DataFrame, required: Sequence[str]
) -> pl.DataFrame:
    """The rows that have every required value. One that has only some of them is a problem."""
    if "status" in required:
        has_no_status = frame["status"].cast(pl.String).is_in(NO_STATUS).fill_null(value=False)
        if has_no_status.any():
            table.note(PLACEHOLDERS, rows=int(has_no_status.sum()), names=["status NA"])
            frame = frame.filter(~has_no_status)
    if not any(frame[name].has_nulls() for name in required):
        return frame
    given = frame.filter(pl.any_horizontal(pl.col(required).is_not_null()))
    table.note(PLACEHOLDERS, rows=frame.height - given.height)
    for name in required:
        table.problem_in_rows(given.filter(pl.col(name).is_null()), name, "A value is required.")
    return given.drop_nulls(required)
