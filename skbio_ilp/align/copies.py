"""Identical sequences as one, with a higher weight.

Where a sequence aligns best with itself without gaps, some optimal alignment gives all its copies
one row: writing the row that scores best with the others over the rest loses nothing.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Ints, Layout, Longs
from .scoring.objective import Objective


@dataclass(frozen=True, eq=False)
class Merged:
    """An objective over the distinct sequences, in which the fixed rows' pairs weigh nothing.

    Attributes
    ----------
    firsts, copies
        For each distinct sequence, one of the given ones and how many it stands for.
    kinds
        For each given sequence, the distinct one.
    """

    objective: Objective
    firsts: Longs
    copies: Longs
    kinds: Longs

    def constant(self, given: Objective) -> float:
        """What the pairs of copies and of fixed rows score in every alignment that is searched."""
        own = [given.matrix.diagonal()[codes].sum() for codes in self.objective.codes]
        total = math.fsum(self.copies * (self.copies - 1) // 2 * own)
        if count := len(given.fixed):
            pair_scores = {pair: own for pair, own in given.pair_scores.items() if pair[1] < count}
            codes, weights = given.codes[:count], given.weights[:count, :count]
            rows = replace(given, codes=codes, weights=weights, pair_scores=pair_scores)
            total += rows.score(given.fixed)
        return total

    def reduced(self, layout: Layout) -> Layout:
        rows = layout[self.firsts]
        return np.ascontiguousarray(rows[:, rows.any(axis=0)])


def merge_copies(objective: Objective, *, safely: bool) -> Merged:
    """Unless `safely`, all copies merge, which may lose the optimum.

    Under a plain objective they are sorted by their letters, so the input's order breaks no tie.
    """
    fixed, keys = len(objective.fixed), list[tuple[bool, bytes, int]]()
    for s, codes in enumerate(objective.codes):
        is_free = s >= fixed and objective.is_plain
        merges = is_free and (not safely or _aligns_best_with_itself(objective, codes))
        keys.append((s >= fixed, codes.tobytes() if is_free else b"", 0 if merges else s))
    numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
    kinds = np.array([numbers[key] for key in keys])
    _, firsts, copies = np.unique(kinds, return_index=True, return_counts=True)
    weights = objective.weights[np.ix_(firsts, firsts)]
    weights *= copies
    weights *= copies[:, None]
    weights[:fixed, :fixed] = 0
    distinct = [objective.codes[s] for s in firsts]
    return Merged(replace(objective, codes=distinct, weights=weights), firsts, copies, kinds)


def _aligns_best_with_itself(objective: Objective, codes: Ints) -> bool:
    """So it does if no letter's match with itself is negative, or beaten by a mismatch."""
    letters = np.flatnonzero(np.bincount(codes))
    scores = objective.matrix[np.ix_(letters, letters)]
    own = scores.diagonal()
    return bool((own >= 0).all() and (2 * scores <= np.add.outer(own, own)).all())
