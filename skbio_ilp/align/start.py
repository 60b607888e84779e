"""Another aligner's result, as a layout of our sequences."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.arguments import brief
from ..core.errors import InputError
from .arrays import Layout
from .sequences import GAP_CHARACTERS, Record, read_aligned

_STOP = "*"
# From the surest sign to none; they decide only between rows with the same residues.
_SIGNS_OF_IDENTITY: tuple[Callable[[Record, Record], bool], ...] = (
    lambda record, row: record.id == row.id,
    lambda record, row: bool(row.id) and str(record.id).startswith(str(row.id)),
    lambda record, row: record.letters == row.letters,
    lambda record, row: True,
)


@dataclass(frozen=True, eq=False)
class MatchedStart:
    """What `read_start` returned, for a caller that passes it on as the start."""

    layout: Layout


def read_start(name: str, start: Any, records: Sequence[Record], ids: Sequence[str]) -> Layout:
    """The layout that `start` gives the records, in their order and with no empty column.

    Its rows of only gaps are left out, as they are from the records.
    """
    if isinstance(start, MatchedStart):
        return start.layout
    records = [replace(record, id=id) for record, id in zip(records, ids, strict=True)]
    path = start if hasattr(start, "rows") else getattr(start, "path", start)
    if hasattr(path, "to_bits"):
        layout: Layout = path.to_bits() == 0
        layout = layout[layout.any(axis=1)]
        _check_path(name, layout, records)
        return np.ascontiguousarray(layout[:, layout.any(axis=0)])
    rows, layout = read_aligned(name, start, GAP_CHARACTERS)
    rows, layout = [row for row in rows if row.letters], layout[layout.any(axis=1)]
    positions = [
        _positions(record.letters, rows[row].letters, np.flatnonzero(layout[row]).tolist())
        for record, row in zip(records, _match(name, records, rows), strict=True)
    ]
    columns = {position: column for column, position in enumerate(sorted(set().union(*positions)))}
    layout = np.zeros((len(records), len(columns)), dtype=bool)
    for cells, taken in zip(layout, positions, strict=True):
        cells[[columns[position] for position in taken]] = True
    return layout


def _check_path(name: str, layout: Layout, records: Sequence[Record]) -> None:
    _check_count(name, len(layout), records)
    for record, length in zip(records, layout.sum(axis=1), strict=True):
        if length != len(record.letters):
            raise _mismatch(
                name,
                f"its path covers {length} residues of {brief(record.id)}, "
                f"which has {len(record.letters)}",
            )


def _check_count(name: str, rows: int, records: Sequence[Record]) -> None:
    if rows != len(records):
        raise _mismatch(name, f"it needs {len(records)} rows, not {rows}")


def _match(name: str, records: Sequence[Record], rows: Sequence[Record]) -> list[int]:
    """The index of each record's row."""
    _check_count(name, len(rows), records)
    spellings = [_spellings(record.letters) for record in records]
    unused = {index: _residues(row.letters) for index, row in enumerate(rows)}
    found: dict[int, int] = {}
    for is_same in _SIGNS_OF_IDENTITY:
        for index, record in enumerate(records):
            fitting = (row for row, residues in unused.items() if residues in spellings[index])
            row = next((row for row in fitting if is_same(record, rows[row])), None)
            if index not in found and row is not None:
                found[index] = row
                del unused[row]
    for index, record in enumerate(records):
        if index not in found:
            raise _mismatch(name, _difference(record, [rows[row] for row in unused]))
    return [found[index] for index in range(len(records))]


def _residues(letters: str) -> str:
    """What no aligner changes."""
    return letters.upper().replace("U", "T").replace(_STOP, "")


def _spellings(letters: str) -> set[str]:
    return {_residues(letters), _residues(letters.replace(_STOP, "X"))}


def _positions(letters: str, row: str, columns: list[int]) -> list[tuple[float, int]]:
    """Where each letter stands, as a column and a rank among the columns added at that point.

    A stop sign that the row lacks gets a column between two of the row's; an extra one is left out.
    """
    if _residues(letters) != _residues(row):  # The row has X for each stop sign.
        kept = zip(row, columns, strict=True)
        return [(column, 0) for letter, column in kept if letter != _STOP]
    cells = list(zip(row, columns, strict=True))[::-1]
    positions: list[tuple[float, int]] = []
    for index, letter in enumerate(letters):
        while letter != _STOP and cells[-1][0] == _STOP:
            cells.pop()
        if letter != _STOP or (cells and cells[-1][0] == _STOP):
            positions.append((cells.pop()[1], 0))
        else:
            column = cells[-1][1] - 0.5 if cells else np.inf
            follows_another = index > 0 and positions[-1][0] == column
            positions.append((column, positions[-1][1] + 1 if follows_another else 0))
    return positions


def _difference(record: Record, unused: Sequence[Record]) -> str:
    """Why no row is left for the record."""
    named = [row for row in unused if row.id == record.id]
    if not named and len(unused) > 1:
        return f"no row has the residues of {brief(record.id)}"
    ours, theirs = _residues(record.letters), _residues((named or unused)[0].letters)
    for position, (our, their) in enumerate(zip(ours, theirs, strict=False), start=1):
        if our != their:
            return f"it has {their!r} for residue {position} of {brief(record.id)}, not {our!r}"
    return f"it has {len(theirs)} residues of {brief(record.id)}, not {len(ours)}"


def _mismatch(name: str, cause: str) -> InputError:
    return InputError(f"{name} is not an alignment of these sequences: {cause}")
