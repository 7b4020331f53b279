"""One temporary file that holds many, since only so many files may be open at once."""

import io
from collections.abc import Iterable
from typing import IO, Any


class Scratch:
    """A temporary file that keeps other files end to end."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def keep(self, blocks: Iterable[bytes]) -> IO[bytes]:
        """The blocks as a file of their own. They may come from a file that is kept here."""
        start = self._file.seek(0, io.SEEK_END)
        size = 0
        for block in blocks:
            self._file.seek(start + size)
            size += self._file.write(block)
        return io.BufferedReader(_Window(self._file, start, size))


class _Window(io.RawIOBase):
    """A stretch of another file."""

    def __init__(self, file: IO[bytes], start: int, size: int) -> None:
        self._file = file
        self._start = start
        self._size = size
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}
        if origins[whence] + offset < 0:
            raise OSError("The position is before the start of the file.")
        self._position = origins[whence] + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        wanted = memoryview(buffer)[: max(0, self._size - self._position)]
        self._file.seek(self._start + self._position)
        count: int = self._file.readinto(wanted)  # type: ignore[attr-defined]
        self._position += count
        return count
