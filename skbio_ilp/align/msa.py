"""Aligned rows as a scikit-bio `TabularMSA`."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from skbio import DNA, RNA, Protein, TabularMSA
from skbio.sequence import GrammaredSequence
from skbio.util import classproperty

_NUCLEOTIDE_SHARE = 0.9


class Text(GrammaredSequence):  # type: ignore[misc]
    """Any ASCII letters, for rows that are not valid DNA, RNA or protein as they stand."""

    @classproperty  # type: ignore[untyped-decorator]
    def definite_chars(cls) -> set[str]:
        return set(map(chr, range(128))) - set("-.")

    @classproperty  # type: ignore[untyped-decorator]
    def degenerate_map(cls) -> dict[str, set[str]]:
        return {}

    @classproperty  # type: ignore[untyped-decorator]
    def gap_chars(cls) -> set[str]:
        return set("-.")

    @classproperty  # type: ignore[untyped-decorator]
    def default_gap_char(cls) -> str:
        return "-"


def tabular_msa(
    ids: Sequence[str], rows: Sequence[str], kind: Any, metadata: Sequence[Mapping[str, Any]]
) -> TabularMSA:
    letters = "".join(rows).replace("-", "")
    if kind is None or not set(letters) <= kind.alphabet:
        plain = sum(map(letters.count, "ACGTUN")) >= _NUCLEOTIDE_SHARE * len(letters)
        kinds = (DNA, RNA, Protein, Text) if plain else (Protein, DNA, RNA, Text)
        kind = next(kind for kind in kinds if set(letters) <= kind.alphabet)
    sequences = [
        kind(row, metadata={**(own or {}), "id": id})
        for id, row, own in zip_longest(ids, rows, metadata)
    ]
    return TabularMSA(sequences, index=list(ids))
