"""The table of pairs: its columns, the reader that a resumed run trusts, and its growing file."""

import csv
import errno
import fcntl
import hashlib
import json
import math
import os
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import FileIO
from typing import Self, TypeAlias

from ...core.advice import option
from ...core.arguments import brief
from ...core.errors import InputError
from ..output import standard_stream
from ..trees import exact
from .cells import text_cell

# The version is raised only when a column is removed or changes its meaning.
FORMAT_VERSION = "1"
COLUMNS = ("a", "b", "value", "bound", "status", "options", "genomes", "format_version")
HEADING = "\t".join(COLUMNS) + "\n"

#: A row holds the places of two genomes, their distance and its lower bound.
Row: TypeAlias = tuple[int, int, float, float]

_FINGERPRINT_DIGITS = 16

_SECONDS_BETWEEN_SYNCS = 5


@dataclass(frozen=True)
class Origin:
    """The run that a table belongs to. Every row states it, so any choice of rows is a table."""

    names: Sequence[str]
    options: str
    genomes: str

    @classmethod
    def of(cls, genomes: Mapping[str, Sequence[str]], options: Mapping[str, object]) -> Self:
        digest = hashlib.sha256(json.dumps(sorted(genomes.items())).encode()).hexdigest()
        words = [
            name if value is True else f"{name}={exact(value) if type(value) is float else value}"
            for name, value in options.items()
            if value is not None and value is not False
        ]
        # The prefix keeps a spreadsheet from reading the digits as a number.
        fingerprint = f"sha256:{digest[:_FINGERPRINT_DIGITS]}"
        return cls(tuple(genomes), text_cell(" ".join(words)), fingerprint)


class PairFormat:
    """Writes and reads the rows of one run."""

    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self._cells = [text_cell(name) for name in origin.names]
        self._places = {cell: place for place, cell in enumerate(self._cells)}

    def lines(self, rows: Iterable[Row]) -> str:
        cells, origin = self._cells, self._origin
        end = f"{origin.options}\t{origin.genomes}\t{FORMAT_VERSION}\n"
        return "".join(
            f"{cells[a]}\t{cells[b]}\t{exact(value)}\t{exact(bound)}\t"
            f"{_status(value, bound)}\t{end}"
            for a, b, value, bound in rows
        )

    def read(self, content: bytes, path: str) -> tuple[list[Row], int]:
        """The rows, and how many bytes they and the heading fill. A torn last line is left out."""
        if HEADING.encode().startswith(content.rstrip(b"\0")) and not content.endswith(b"\n"):
            return [], 0
        if not is_pair_table(content):
            raise InputError(
                f"{path} is not a table of pairs as "
                + option("pairs_out")
                + f" writes it: UTF-8, with tabs, and the columns {', '.join(COLUMNS)}"
            )
        size = content.rfind(b"\n") + 1
        # The version comes last, so a line that ends in it lacks only its line break.
        if content.rstrip(b"\r").endswith(f"\t{FORMAT_VERSION}".encode()):
            last = content[size:].split(b"\t")
            size = len(content) if len(last) == len(COLUMNS) else size
        rows = []
        for number, line in enumerate(content[:size].split(b"\n")[1:], start=2):
            try:
                if line.strip():
                    rows.append(self._row(_split(line.decode())))
            except (ValueError, csv.Error) as error:
                raise InputError(f"cannot resume from {path}, line {number}: {error}") from None
        return rows, size

    def _row(self, cells: list[str]) -> Row:
        if len(cells) != len(COLUMNS):
            raise ValueError(f"expected {len(COLUMNS)} cells, not {len(cells)}")
        a, b, value, bound, status, options, genomes, version = cells
        if version != FORMAT_VERSION:
            raise ValueError(
                f"this release reads format version {FORMAT_VERSION}, not {brief(version)}"
            )
        if options != self._origin.options:
            raise ValueError(
                f"it was made with other options ({options}) than these ({self._origin.options})"
            )
        if genomes != self._origin.genomes:
            raise ValueError("it was made from other genomes: their names or their genes differ")
        for cell in (a, b):
            if cell not in self._places:
                raise ValueError(f"no genome is called {brief(cell)}")
        high, low = _number("value", value), _number("bound", bound)
        if low > high or status != _status(high, low):
            raise ValueError(f"the status {brief(status)} contradicts value {value}, bound {bound}")
        return self._places[a], self._places[b], high, low


def is_pair_table(start: bytes) -> bool:
    """Whether a file's first bytes are the heading, allowing for an editor's marks."""
    line = start.partition(b"\n")[0].decode("utf-8-sig", "replace").lower()
    return tuple(cell.strip('" ') for cell in line.rstrip().split("\t")) == COLUMNS


def all_rows(values: Sequence[Sequence[float]], bounds: Sequence[Sequence[float]]) -> Iterator[Row]:
    count = len(values)
    return ((a, b, values[a][b], bounds[a][b]) for a in range(count) for b in range(a + 1, count))


def _split(line: str) -> list[str]:
    """Split a row, dropping the quotes and spaces that a spreadsheet or an editor may add."""
    line = line.rstrip()
    cells = next(csv.reader([line], delimiter="\t")) if '"' in line else line.split("\t")
    return [cell.strip() for cell in cells]


def _status(value: float, bound: float) -> str:
    return "optimal" if bound >= value else "unproven"


def _number(column: str, cell: str) -> float:
    try:
        number = float(cell)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(f"the {column} must be a number such as 2.5, not {brief(cell)}")
    return number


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
