"""Users' sequences and alignments, as plain letters."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.arguments import brief, listing
from ..core.errors import InputError
from .arrays import Layout

GAP_CHARACTERS = "-."
MOST_SEQUENCES = 2_000
MOST_RESIDUES = 10_000_000


@dataclass(frozen=True)
class Record:
    """One sequence. `kind` is its scikit-bio class, if it has one with an alphabet."""

    letters: str
    id: str | None
    metadata: Mapping[str, Any]
    kind: Any = None
    had_gaps: bool = False

    def without(self, gaps: str) -> "Record":
        letters = self.letters.translate(dict.fromkeys(map(ord, gaps)))
        return replace(self, letters=letters, had_gaps=self.had_gaps or letters != self.letters)


class Counted(list[Record]):
    """Records that need not be two, because the caller has made sure that there are enough."""


def read_records(name: str, sequences: Any, before: Sequence[Record] = ()) -> list[Record]:
    """Two or more sequences with those `before`, and with whatever gaps they have."""
    if isinstance(sequences, str | bytes | Mapping) or not isinstance(sequences, Iterable):
        raise TypeError(f"{name} must be a list of sequences, not {brief(sequences)}")
    records = [_record(f"{name}[{index}]", item) for index, item in enumerate(sequences)]
    if isinstance(sequences, Counted):
        return [*before, *records]
    if before and not records:
        raise InputError(f"{name} is empty, so there is nothing to add")
    records = [*before, *records]
    if len(records) < 2:
        raise InputError(f"{name} must hold two or more sequences, not {len(records)}")
    kinds = sorted({record.kind.__name__ for record in records if record.kind})
    if len(kinds) > 1:
        raise TypeError(f"{name} must be of one type, not {' and '.join(kinds)}")
    return records


def read_unaligned(
    sequences: Any, ids: Any, before: Sequence[Record] = ()
) -> tuple[list[Record], tuple[str, ...]]:
    """The records `before` and the sequences to align, without gaps, and their ids.

    A row of only gaps gives a record without letters.
    """
    records = [own.without(GAP_CHARACTERS) for own in read_records("sequences", sequences, before)]
    if len(records) > MOST_SEQUENCES:
        raise InputError(
            f"sequences holds {len(records)}; the limit is {MOST_SEQUENCES:,} sequences"
        )
    names = _ids(before, None) + _ids(records[len(before) :], ids, len(before))
    repeated = [repr(name) for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise InputError(f"ids must be unique, but these repeat: {listing(repeated)}")
    for name, record in zip(names, records, strict=True):
        if not (record.letters or record.had_gaps):
            raise InputError(f"sequences must not be empty, but {name!r} has no residues")
    residues = sum(len(record.letters) for record in records)
    if residues > MOST_RESIDUES:
        raise InputError(f"sequences holds {residues:,} residues; the limit is {MOST_RESIDUES:,}")
    return records, names


def read_aligned(name: str, alignment: Any, gaps: str) -> tuple[list[Record], Layout]:
    """Aligned rows, or a path with its sequences, as ungapped records and their layout."""
    if isinstance(alignment, tuple | list) and len(alignment) == 2:
        path, sequences = alignment
        if hasattr(path, "to_bits"):
            return _along_path(name, path, read_records(name, sequences))
    if hasattr(alignment, "rows") and hasattr(alignment, "ids"):
        pairs = zip(alignment.ids, alignment.rows, strict=True)
        rows = [Record(row, id, {}) for id, row in pairs]
    else:
        rows = read_records(name, alignment)
    widths = sorted({len(row.letters) for row in rows})
    if len(widths) > 1:
        raise InputError(f"the rows of {name} must have one length, not {listing(widths)}")
    layout = layout_of([row.letters for row in rows], gaps)
    return [row.without(gaps) for row in rows], layout


def layout_of(rows: Iterable[str], gaps: str = "-") -> Layout:
    cells = np.array([np.frombuffer(row.encode(), np.uint8) for row in rows])
    return ~np.isin(cells, list(gaps.encode()))


def spell(records: Iterable[Record], layout: Layout) -> tuple[str, ...]:
    """The aligned rows, with ``-`` for gaps."""
    cells = np.full(layout.shape, ord("-"), np.uint8)
    cells[layout] = np.frombuffer("".join(own.letters for own in records).encode(), np.uint8)
    return tuple(row.tobytes().decode() for row in cells)


def _along_path(name: str, path: Any, records: list[Record]) -> tuple[list[Record], Layout]:
    layout = path.to_bits() == 0
    if len(layout) != len(records):
        raise InputError(f"{name} has a path of {len(layout)} rows but {len(records)} sequences")
    aligned = []
    for index, (record, start) in enumerate(zip(records, path.starts, strict=True)):
        stop = start + layout[index].sum()
        if stop > len(record.letters):
            raise InputError(f"the path of {name} runs past the end of sequence {index}")
        letters = record.letters[start:stop]
        aligned.append(replace(record, letters=letters, had_gaps=not letters))
    return aligned, layout


def _record(name: str, sequence: Any) -> Record:
    packages = {kind.__module__.partition(".")[0] for kind in type(sequence).__mro__}
    if isinstance(sequence, Record):
        record = sequence
    elif isinstance(sequence, str):
        record = Record(str(sequence), None, {})
    elif "skbio" in packages and hasattr(sequence, "frequencies"):
        metadata = dict(sequence.metadata)
        kind = type(sequence) if hasattr(sequence, "gap_chars") else None
        record = Record(str(sequence), metadata.get("id"), metadata, kind)
    elif "Bio" in packages and hasattr(sequence, "seq"):
        known = not sequence.description.startswith("<unknown")
        metadata = {"description": sequence.description} if known else {}
        id = None if sequence.id == "<unknown id>" else sequence.id
        record = Record(str(sequence.seq or ""), id, metadata)
    elif "Bio" in packages and hasattr(sequence, "translate"):
        record = Record(str(sequence), None, {})
    else:
        raise TypeError(
            f"{name} must be a str, or a scikit-bio or Biopython sequence, not {brief(sequence)}"
        )
    if not record.letters.isascii():
        letter = next(letter for letter in record.letters if not letter.isascii())
        raise InputError(f"{name} must be ASCII text, but it holds {letter!r}")
    return record


def _ids(records: Sequence[Record], ids: Any, first: int = 0) -> tuple[str, ...]:
    if ids is None:
        own = [record.id for record in records]
        if any(own) and not all(own):
            unnamed = [bool(id) for id in own].index(False)
            raise InputError(f"sequences[{unnamed}] has no id but others do; pass ids to name all")
        names = tuple(str(id or index) for index, id in enumerate(own, first))
    else:
        if isinstance(ids, str) or not isinstance(ids, Iterable):
            raise TypeError(f"ids must be a list of strings, not {brief(ids)}")
        names = tuple(ids)
        if not all(isinstance(name, str) for name in names):
            raise TypeError(f"ids must be strings, not {brief(names)}")
        if len(names) != len(records):
            raise InputError(f"ids names {len(names)} sequences, but there are {len(records)}")
    return tuple(map(str, names))
