"""The sum-of-pairs objective: its checked parts, and an alignment's score without any kernel."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from numbers import Integral
from typing import Any

import numpy as np

from ..core.arguments import brief, check_flag
from ..core.errors import InputError
from .arrays import Floats, Ints, Layout, Longs
from .gaps import GapPrices
from .sequences import Record
from .substitution import check_values, encode


@dataclass(frozen=True, eq=False)
class Objective:
    """`pair_scores` and `matrix` have the earlier sequence of a pair in their rows."""

    codes: Sequence[Ints]
    matrix: Floats
    pair_scores: Mapping[tuple[int, int], Floats]
    weights: Floats
    inner_gaps: GapPrices
    end_gaps: GapPrices

    @property
    def lengths(self) -> list[int]:
        return [len(codes) for codes in self.codes]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.codes)), 2))

    def score(self, layout: Layout) -> float:
        """The score of an alignment, straight from the definition."""
        behind: Longs = np.cumsum(layout, axis=1) - layout
        return math.fsum(
            self.weights[s, t] * self._pair_score(s, t, layout, behind) for s, t in self.pairs
        )

    def ceiling(self) -> float:
        """A bound that needs no table: every residue has its best match, and gaps are free."""
        highest = max(self.matrix.max(), 0.0)
        return math.fsum(
            self.weights[s, t] * self.pair_scores[s, t].max(axis=1, initial=0).sum()
            if (s, t) in self.pair_scores
            else self.weights[s, t] * highest * min(len(self.codes[s]), len(self.codes[t]))
            for s, t in self.pairs
        )

    def _pair_score(self, s: int, t: int, layout: Layout, behind: Longs) -> float:
        both = layout[s] & layout[t]
        in_s, in_t = behind[s][both], behind[t][both]
        if (s, t) in self.pair_scores:
            score = float(self.pair_scores[s, t][in_s, in_t].sum())
        else:
            score = float(self.matrix[self.codes[s][in_s], self.codes[t][in_t]].sum())
        columns = np.flatnonzero(layout[s] | layout[t])
        kinds = layout[s][columns].view(np.int8) - layout[t][columns].view(np.int8)
        edges = [0, *(np.flatnonzero(kinds[1:] != kinds[:-1]) + 1).tolist(), len(kinds)]
        for first, last in pairwise(edges):
            if kinds[first]:
                residue_row, gap_row = (s, t) if kinds[first] > 0 else (t, s)
                start = int(behind[residue_row, columns[first]])
                prices = self.end_gaps if first == 0 or last == len(kinds) else self.inner_gaps
                score -= prices(residue_row, start, start + last - first, gap_row)
        return score


def make_objective(
    records: Sequence[Record],
    sub_score: Any,
    gap_cost: Any,
    free_ends: Any,
    end_gap_cost: Any,
    weights: Any,
    pair_scores: Any,
) -> Objective:
    codes, matrix = encode(records, sub_score)
    inner_gaps = end_gaps = GapPrices("gap_cost", gap_cost)
    if end_gap_cost is not None:
        end_gaps = GapPrices("end_gap_cost", end_gap_cost)
    if check_flag("free_ends", free_ends):
        end_gaps = GapPrices("end_gap_cost", 0.0)
    return Objective(
        codes=codes,
        matrix=matrix,
        pair_scores=_pair_scores(pair_scores, [len(row) for row in codes]),
        weights=_weights(weights, len(records)),
        inner_gaps=inner_gaps,
        end_gaps=end_gaps,
    )


def _numbers(name: str, values: Any, shape: tuple[int, int]) -> Floats:
    try:
        array = np.array(values, np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a matrix of numbers, not {brief(values)}") from None
    if array.shape != shape:
        raise InputError(f"{name} must have shape {shape}, not {array.shape}")
    return array


def _weights(weights: Any, count: int) -> Floats:
    if weights is None:
        return np.ones((count, count))
    is_skbio_matrix = hasattr(weights, "redundant_form")
    array = _numbers(
        "weights", weights.redundant_form() if is_skbio_matrix else weights, (count,) * 2
    )
    np.fill_diagonal(array, 1.0)
    check_values("weights", array)
    if array.min() < 0:
        raise InputError(f"weights must not be negative, but one is {array.min():g}")
    unequal = np.argwhere(~np.isclose(array, array.T, rtol=1e-9, atol=0))
    if len(unequal):
        s, t = unequal[0]
        raise InputError(
            f"weights must be symmetric, but [{s}, {t}] is {array[s, t]:g} "
            f"and [{t}, {s}] is {array[t, s]:g}"
        )
    return np.asarray(np.triu(array) + np.triu(array, 1).T)


def _pair_scores(pair_scores: Any, lengths: list[int]) -> dict[tuple[int, int], Floats]:
    if pair_scores is None:
        return {}
    if not isinstance(pair_scores, Mapping):
        raise TypeError(f"pair_scores must map (i, j) to an array, not {brief(pair_scores)}")
    checked: dict[tuple[int, int], Floats] = {}
    for key, scores in pair_scores.items():
        is_pair = isinstance(key, tuple) and len(key) == 2 and key[0] != key[1]
        if not is_pair or not all(
            isinstance(i, Integral) and int(i) in range(len(lengths)) for i in key
        ):
            raise InputError(
                f"a key of pair_scores must be two different indices below {len(lengths)}, "
                f"not {brief(key)}"
            )
        s, t = map(int, key)
        array = _numbers(f"pair_scores[{s}, {t}]", scores, (lengths[s], lengths[t]))
        check_values(f"pair_scores[{s}, {t}]", array)
        array = np.ascontiguousarray(array if s < t else array.T)
        if not np.array_equal(checked.setdefault((min(s, t), max(s, t)), array), array):
            raise InputError(f"pair_scores has different scores for ({s}, {t}) and ({t}, {s})")
    return checked
