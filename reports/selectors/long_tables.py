"""A report's table with too many rows to hold in memory, which is read a day at a time."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

from django.core.cache import cache

from core.tables.data import DataTable

Row = Sequence[Any]
SECONDS_CACHED = 24 * 3600


@dataclass(frozen=True)
class Part:
    """One day's rows."""

    name: str
    # Names the rows exactly, with their reader, so that their count can be cached.
    key: str
    count: Callable[[], int]
    # Takes the number of rows to pass over.
    rows_from: Callable[[int], Iterable[Row]]


def key_for(*filters: str) -> str:
    """A short piece of a `Part`'s key that stands for what the reader typed."""
    return hashlib.sha256(repr(filters).encode()).hexdigest()[:16]


class LongRows(Sequence[Row]):
    """The rows of several parts. A slice reads only the parts that it touches."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts

    @cached_property
    def counts(self) -> list[int]:
        known = cache.get_many([part.key for part in self.parts])
        found = {part.key: part.count() for part in self.parts if part.key not in known}
        cache.set_many(found, SECONDS_CACHED)
        known |= found
        return [known[part.key] for part in self.parts]

    @property
    def edition(self) -> str:
        """Changes when rows would move from one page to another."""
        sizes = [(part.name, count) for part, count in zip(self.parts, self.counts, strict=True)]
        return hashlib.sha256(repr(sizes).encode()).hexdigest()[:16]

    def __len__(self) -> int:
        return sum(self.counts)

    def __iter__(self) -> Iterator[Row]:
        for part in self.parts:
            yield from part.rows_from(0)

    def __getitem__(self, index: Any) -> Any:
        places = range(len(self))[index]
        if isinstance(places, int):
            return next(self._from(places))
        return list(islice(self._from(places.start), 0, len(places) * places.step, places.step))

    def _from(self, start: int) -> Iterator[Row]:
        for part, count in zip(self.parts, self.counts, strict=True):
            if start < count:
                yield from part.rows_from(start)
            start = max(start - count, 0)


class LongTable(DataTable):
    """A table of `LongRows`. Its downloads are streamed, and its types are those of its top."""

    @property
    def types(self) -> list[str]:
        return DataTable(self.title, self.columns, self.rows[:500]).types

    def for_machines(self) -> Any:
        return chain(DataTable(self.title, self.columns, []).for_machines(), self.rows)

    def with_header(self) -> Any:
        return chain([self.columns], self.rows)
