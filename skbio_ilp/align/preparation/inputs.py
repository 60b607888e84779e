"""A preset's sequences, read once so that they can be checked and changed."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from ...core.arguments import listing
from ...core.errors import InputWarning
from ..arrays import NO_ROWS, Layout
from ..sequences import GAP_CHARACTERS, Counted, Record, read_aligned, read_unaligned, spell


@dataclass(frozen=True, eq=False)
class Inputs:
    """`fixed` is the alignment to add to, of the first records."""

    records: list[Record]
    ids: tuple[str, ...]
    fixed: Layout

    @classmethod
    def read(cls, sequences: Any, ids: Any, add_to: Any) -> Self:
        given, fixed = list[Record](), NO_ROWS
        if add_to is not None:
            given, fixed = read_aligned("add_to", add_to, GAP_CHARACTERS)
        return cls(*read_unaligned(sequences, ids, given), fixed)

    @property
    def letters(self) -> list[str]:
        return [record.letters for record in self.records]

    @property
    def add_to(self) -> list[Record] | None:
        given = self.records[: len(self.fixed)]
        if not given:
            return None
        rows = zip(given, self.ids, spell(given, self.fixed), strict=False)
        return Counted(replace(record, id=id, letters=row) for record, id, row in rows)

    def with_letters(self, letters: Iterable[str], **changes: Any) -> Self:
        pairs = zip(self.records, letters, strict=True)
        return replace(self, records=[replace(old, letters=new, **changes) for old, new in pairs])

    def name(self, details: dict[int, str]) -> str:
        """The first few of these sequences, each with what there is to say of it."""
        return listing(
            repr(self.ids[index]) + (f" ({detail})" if detail else "")
            for index, detail in details.items()
        )


def warn(doubt: str) -> None:
    """For a check that a preset calls, so that the warning points at the preset's caller."""
    warnings.warn(doubt, InputWarning, stacklevel=4)
