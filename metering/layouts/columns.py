"""The columns that several layouts of interval data share, with every spelling that ERCOT uses."""

from datetime import datetime
from functools import lru_cache

from core.tables import cells, notes
from core.tables.layout import Column

MAX_NAME_LENGTH = 64
REPEATED_HOUR = ["Repeated Hour Flag", "DSTFlag", "repeated_hour", "Repeat Hour Flag"]
UNREADABLE_TIME = "Update times that are not a date and time were ignored"


# Each of a day's 288 files of LMPs names every bus again.
@lru_cache(maxsize=50_000)
def ercot_name(cell: str) -> str:
    """ERCOT's name for a bus, a point or a unit, which our rules for codes do not bind.

    It is spelled as the registry spells it: in capitals, with an underscore for a space.
    """
    name = cells.registry_spelling(cell)
    if len(name) > MAX_NAME_LENGTH:
        raise ValueError(f"The name is longer than {MAX_NAME_LENGTH} characters.")
    if not name.isprintable() or not any(character.isalnum() for character in name):
        raise ValueError(f"{cell!r} is not a name.")
    return name


def update_time(cell: str) -> datetime | None:
    """When a row was published. It only orders versions, so a bad one does not stop a file."""
    try:
        return cells.published_instant(cell)
    except ValueError:
        notes.add(UNREADABLE_TIME)
        return None


DAY = Column("day", cells.day, ["Delivery Date", "Operating Day", "Operating Date", "OperDay"])
HOUR_ENDING = Column("hour", cells.whole(1, 25), ["Hour Ending", "Delivery Hour"])
REPEATED = Column("repeated", cells.flag, REPEATED_HOUR, optional=True)
UPDATED = Column(
    "updated",
    update_time,
    ["Update Time", "Posted Datetime", "Publish Time"],
    optional=True,
)
# These two describe a unit, and are used only to register one that is missing.
QSE = Column("qse", cells.text(255), ["QSE", "QSE Name"], optional=True)
RESOURCE_TYPE = Column("resource_type", cells.text(255), ["Resource Type"], optional=True)
