"""Scorings that give good alignments of proteins and of nucleotides."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

from .api import multi_align
from .gaps import GapCost
from .result import AlignResult

PROTEIN: Mapping[str, Any] = MappingProxyType(
    {"sub_score": "BLOSUM62", "gap_cost": GapCost(open=11, extend=1), "free_ends": False}
)
NUCLEOTIDE: Mapping[str, Any] = MappingProxyType(
    {"sub_score": "NUC.4.4", "gap_cost": GapCost(open=12, extend=3), "free_ends": False}
)


def multi_align_prot(sequences: Iterable[Any], /, **overrides: Any) -> AlignResult:
    """`multi_align` with the scoring for proteins; any of its arguments may be overridden."""
    return multi_align(sequences, **{**PROTEIN, **overrides})


def multi_align_nucl(sequences: Iterable[Any], /, **overrides: Any) -> AlignResult:
    """`multi_align` with the scoring for DNA and RNA; any of its arguments may be overridden."""
    return multi_align(sequences, **{**NUCLEOTIDE, **overrides})
