"""The file of a table of pairs, kept so that a run can be killed at any moment."""

import errno
import fcntl
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import FileIO

from ...core.advice import option
from ...core.errors import InputError
from ..output import standard_stream
from .pair_table import HEADING, PairFormat, Row, is_pair_table

_SECONDS_BETWEEN_SYNCS = 5


def holds_pairs(path: str) -> bool:
    """Whether a file is a table of pairs with something in it."""
    if standard_stream(path) or not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        return is_pair_table(file.readline(2 * len(HEADING))) and bool(file.read(1))


class PairLog:
    """The open file of a table of pairs, which stays valid if the run is killed at any moment.

    Rows are only ever added, and a later row for a pair improves on an earlier one.

    Attributes
    ----------
    known
        The rows that the file held when it was opened.
    """

    def __init__(self, file: FileIO, format: PairFormat, *, resume: bool) -> None:
        self._file, self._format = file, format
        self._synced = time.monotonic()
        file.seek(0)
        content = file.readall() if resume else file.read(len(HEADING) + 1)
        if not resume and not HEADING.encode().startswith(content):
            raise InputError(
                f"{file.name} exists; add "
                + option("resume", True)
                + " to continue from its pairs, or delete it to start afresh"
            )
        self.known, size = format.read(content, str(file.name))
        file.truncate(size)
        if not content[:size].endswith(b"\n"):
            self._write("\n" if size else HEADING)

    def append(self, rows: Iterable[Row]) -> None:
        self._write(self._format.lines(rows))

    def _write(self, text: str) -> None:
        rest = text.encode()
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
            if time.monotonic() > self._synced + _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"cannot write {self._file.name}: {error.strerror}") from None


@contextmanager
def open_log(path: str | None, format: PairFormat, *, resume: bool) -> Iterator[PairLog | None]:
    """Open and lock the table. Yield None for a pipe or a device, which cannot be resumed."""
    if path is None or standard_stream(path) or (os.path.exists(path) and not os.path.isfile(path)):
        if resume:
            raise InputError(
                option("resume", True)
                + " needs "
                + option("pairs_out")
                + " with the name of a file"
            )
        yield None
        return
    with FileIO(path, "a+") as file:
        try:
            # Unlike flock, this lock is not passed on to the workers.
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):  # Some file systems have no locks.
                raise InputError(f"another run is writing {path}") from None
        yield PairLog(file, format, resume=resume)
