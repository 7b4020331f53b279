"""The files, archive members and sheets of an upload, and the order in which they are applied."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TypeVar

from core import market_time

T = TypeVar("T")

# ERCOT's own stamp, as in cdr.00012301.0000000000000000.20230603.001702123.NAME.csv.
POSTING = re.compile(r"\.\d{16}\.(\d{8})\.(\d{6})")
CLOCK = (
    r"(?:[-_.T ](?P<hour>[01]\d|2[0-3])[-:.]?"
    r"(?P<minute>[0-5]\d)[-:.]?(?P<second>[0-5]\d)?(?:\d{3})?(?!\d))?"
)
DATES = [
    (re.compile(rf"(?<!\d)(?P<day>{day})(?!\d){CLOCK}"), spellings)
    for day, spellings in (
        (r"20\d\d[-_.]?[01]\d[-_.]?[0-3]\d", ["%Y%m%d"]),
        (r"[01]\d[-_.]?[0-3]\d[-_.]?20\d\d", ["%m%d%Y"]),
        (r"[0-3]\d-[A-Za-z]{3}-\d\d(?:\d\d)?", ["%d%b%y", "%d%b%Y"]),
        (r"[A-Z][a-z]{2,8}[-_ ]?20\d\d", ["%B%Y", "%b%Y"]),
    )
]


@dataclass(frozen=True)
class Part:
    """A file, a member of an archive, or a sheet of either."""

    name: str
    sheet: str
    published_at: datetime | None

    @classmethod
    def at(cls, path: str, sheet: str = "") -> "Part":
        """`path` names any archives around the file too, with slashes between."""
        return cls(path.rpartition("/")[2], sheet, published_at(path))


def published_at(path: str) -> datetime | None:
    """The time in a file's name, or else ERCOT's stamp on the nearest archive around it."""
    *archives, name = path.split("/")
    moments = [_posting(name), _date_in(name), *map(_posting, reversed(archives))]
    for moment in moments:
        if moment and moment.year in market_time.YEARS:
            return moment.replace(tzinfo=market_time.CENTRAL).astimezone(UTC)
    return None


def _posting(name: str) -> datetime | None:
    if match := POSTING.search(name):
        with suppress(ValueError):
            return datetime.strptime(match[1] + match[2], "%Y%m%d%H%M%S")  # noqa: DTZ007
    return None


def _date_in(name: str) -> datetime | None:
    for pattern, spellings in DATES:
        for match in pattern.finditer(name):
            clock = {unit: int(match[unit] or 0) for unit in ("hour", "minute", "second")}
            for spelling in spellings:
                with suppress(ValueError):
                    day = datetime.strptime(re.sub(r"[-_. ]", "", match["day"]), spelling)  # noqa: DTZ007
                    return day.replace(**clock)  # type: ignore[arg-type]
    return None


def in_order(
    items: Iterable[T], *, rank: Callable[[T], int], time: Callable[[T], datetime | None]
) -> list[T]:
    """By rank. Within a rank, items with a time go by it, and the rest keep their places."""
    ranks: dict[int, list[tuple[datetime | None, T]]] = {}
    for item in items:
        ranks.setdefault(rank(item), []).append((time(item), item))
    ordered = []
    for _, given in sorted(ranks.items()):
        timed = [(at, item) for at, item in given if at]
        by_time = iter(sorted(timed, key=lambda pair: pair[0]))
        for at, item in given:
            ordered.append(next(by_time)[1] if at else item)
    return ordered
