"""The files, archive members and sheets of an upload, and the order in which they are applied."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, TypeVar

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
        (r"[01]?\d(?P<mark>[-_.])[0-3]?\d(?P=mark)20\d\d", ["%m%d%Y"]),
        (r"20\d\d(?P<mark>[-.])[01]?\d(?P=mark)[0-3]?\d", ["%Y%m%d"]),
    )
]


class BareDate(datetime):
    """The start of a day that a name gives with no time, and so may mean any time of that day."""


@dataclass(frozen=True)
class Part:
    """A file, a member of an archive, or a sheet of either."""

    name: str
    sheet: str
    published_at: datetime | None
    ordering_time: datetime | None = None

    @classmethod
    def at(cls, path: str, sheet: str = "") -> "Part":
        """`path` names any archives around the file too, with slashes between."""
        return cls(path.rpartition("/")[2], sheet, published_at(path), ordering_time(path))


def published_at(path: str) -> datetime | None:
    """The time in a file's name, or else ERCOT's stamp on the nearest archive around it."""
    *archives, name = path.split("/")
    return _first_valid([_posting(name), _date_in(name), *map(_posting, reversed(archives))])


def ordering_time(path: str) -> datetime | None:
    """The time that places a file among others.

    A folder's date may only be the day of a download, so it orders files but does not date them.
    """
    return published_at(path) or enclosing_time(path)


def enclosing_time(path: str) -> datetime | None:
    """The time on the nearest folder or archive around a file, or on folders like 2025/06/03."""
    *around, _ = path.split("/")
    nearest = [_posting(name) or _date_in(name) for name in reversed(around)]
    return _first_valid([*nearest, _date_in("-".join(around))])


def _first_valid(moments: Iterable[datetime | None]) -> datetime | None:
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
            padded = re.sub(r"(?<!\d)\d(?!\d)", r"0\g<0>", match["day"])
            kind = datetime if match["hour"] else BareDate
            for spelling in spellings:
                with suppress(ValueError):
                    day = kind.strptime(re.sub(r"[-_. ]", "", padded), spelling)
                    return day.replace(**clock)  # type: ignore[arg-type]
    return None


def in_order(
    items: Iterable[T], *, rank: Callable[[T], int], time: Callable[[T], datetime | None]
) -> list[T]:
    """The items in order, by rank.

    Within a rank, items with a time go by it, and the rest keep their places.

    Within a day, an item with a bare date keeps its place too.
    """
    ranks: dict[int, list[tuple[datetime | None, T]]] = {}
    for item in items:
        ranks.setdefault(rank(item), []).append((time(item), item))
    ordered = []
    for _, given in sorted(ranks.items()):
        by_day = _sorted_in_place(given, lambda at: at and market_time.operating_day(at))
        by_time = _sorted_in_place(by_day, lambda at: None if isinstance(at, BareDate) else at)
        ordered += [item for _, item in by_time]
    return ordered


def _sorted_in_place(
    given: list[tuple[datetime | None, T]], key: Callable[[datetime | None], Any]
) -> list[tuple[datetime | None, T]]:
    """The pairs whose time has a key trade places, and the others stay."""
    keys = [key(at) for at, _ in given]
    places = [place for place, found in enumerate(keys) if found]
    moved = dict(zip(places, sorted(places, key=keys.__getitem__), strict=True))
    return [given[moved.get(place, place)] for place in range(len(given))]
