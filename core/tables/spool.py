"""Sets parsed rows aside on disk in piles, so that memory holds one pile however long the file."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import polars as pl


class Spool:
    """Rows on disk, in a pile for each value of some key columns."""

    def __init__(self, file: IO[bytes], keys: tuple[str, ...]) -> None:
        self._file = file
        self._keys = keys
        self._pieces: dict[tuple[Any, ...], list[tuple[int, int]]] = defaultdict(list)

    def add(self, frame: pl.DataFrame) -> None:
        for key, rows in frame.partition_by(self._keys, as_dict=True, include_key=False).items():
            written = rows.write_ipc(None, compression="lz4").getbuffer()
            self._pieces[key].append((self._file.tell(), self._file.write(written)))

    @property
    def piles(self) -> list[tuple[Any, ...]]:
        """Each pile's values of the keys, in order."""
        return sorted(self._pieces)

    def read(self, pile: tuple[Any, ...]) -> pl.DataFrame:
        frames = []
        for offset, size in self._pieces[pile]:
            self._file.seek(offset)
            frames.append(pl.read_ipc(self._file.read(size)))
        return pl.concat(frames, how="diagonal")


@contextmanager
def spooled(*keys: str) -> Iterator[Spool]:
    with tempfile.TemporaryFile() as file:
        yield Spool(file, keys)
