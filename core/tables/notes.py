"""Notes on how a file was read, each with the rows and the names that it applies to."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

from core import text
from core.tables.data import DataTable

MAX_NAMED = 30
REPEATED_HOUR = "Times in the repeated hour have no offset, and were read as the first of the two"
SKIPPED_HOUR = "Times in the hour that the clocks skip were moved an hour later"
UNREGISTERED = "Left out, as not registered"
SKIP_UNKNOWN_HINT = "To leave out such rows, choose Skip unknown Resources (--skip-unknown)."


class CellNote(NamedTuple):
    """How a parser read one cell, and the name that this applies to, if any."""

    sentence: str
    name: str


_cell_notes: ContextVar[list[CellNote] | None] = ContextVar("cell_notes", default=None)


def add(sentence: str, *, name: str = "") -> None:
    """Notes how a cell parser read its cell. The reader counts the rows that hold that cell."""
    collected = _cell_notes.get()
    if collected is not None:
        collected.append(CellNote(sentence, name))


@contextmanager
def collecting() -> Iterator[list[CellNote]]:
    """The list to which cell parsers add their notes meanwhile."""
    collected: list[CellNote] = []
    token = _cell_notes.set(collected)
    try:
        yield collected
    finally:
        _cell_notes.reset(token)


def listed(names: Iterable[str], *, most: int = MAX_NAMED) -> str:
    """The first of the names, and a count of the rest."""
    names = list(names)
    shown = ", ".join(names[:most])
    if len(names) > most:
        return f"{shown} and {len(names) - most:,} more"
    return shown


def in_families(headings: Iterable[str]) -> list[str]:
    """The names, with a long numbered series, such as a curve's points, as "Curve-MW1 to Curve-
    MW35".
    """
    families: dict[str, list[str]] = {}
    for heading in headings:
        families.setdefault(re.sub(r"\d+$", "", heading), []).append(heading)
    names = []
    for family in families.values():
        if len(family) > 3:
            names.append(f"{family[0]} to {family[-1]}")
        else:
            names += family
    return names


@dataclass
class _Tally:
    rows: int = 0
    # A dict keeps the order in which the names were met.
    names: dict[str, None] = field(default_factory=dict)


class Notes:
    """Notes with the same sentence, summed over a file's batches and parts."""

    def __init__(self) -> None:
        self._tallies: dict[str, _Tally] = {}

    def add(self, sentence: str, *, rows: int = 0, names: Iterable[str] = ()) -> None:
        named = dict.fromkeys(name for name in names if name)
        if rows or named:
            tally = self._tallies.setdefault(sentence, _Tally())
            tally.rows += rows
            tally.names.update(named)

    def sentences(self) -> list[str]:
        sentences = []
        for sentence, tally in self._tallies.items():
            if tally.names:
                sentence += f": {listed(tally.names)}"
            if tally.rows:
                sentence += f" ({text.count(tally.rows, 'row')})"
            sentences.append(f"{sentence}.")
        return sentences

    def full_lists(self) -> list[DataTable]:
        """All the names of each note that has too many for a sentence."""
        return [
            DataTable(sentence, ["Name"], [[name] for name in tally.names])
            for sentence, tally in self._tallies.items()
            if len(tally.names) > MAX_NAMED
        ]
