"""Order cuts, which tell the tree's program what its counts of words cannot: the genes' order.

What a node passes on intact to two leaves, under different children, is a common subsequence of
them, and its intact pairs are adjacent in both. A word has at least as many intact occurrences as
the node holds, less those destroyed on the two paths. So, under any weights that are not negative,
these numbers weigh no more than the heaviest common subsequence, which `_order` finds exactly.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Floats, Ints
from ._order import separate
from .program import DESTROYED, JOINED, OLDEST, YOUNGER, TreeProgram, Word, stretches

_STEPS = 120
_LEAST_VIOLATION = 0.03
_NORM = 1024
# Leaves with more pairs of equal genes than this get no cuts, since one search would take seconds.
_MOST_MATCHES = 50_000


class LeafPair:
    """Two leaves and the words that they share.

    Attributes
    ----------
    intact
        For each word, a row over the program's variables that its intact occurrences exceed.
    highs
        The most intact occurrences that each word can have.
    """

    def __init__(self, program: TreeProgram, node: int, paths: tuple[list[int], list[int]]) -> None:
        a, b = (program.leaves[path[-1]][1:-1] for path in paths)
        held = [Counter(stretches(genes, 1) + stretches(genes, 2)) for genes in (a, b)]
        shared = held[0] & held[1]
        self.highs = np.array(list(shared.values()), float)
        self._width = len(b)
        self._matches = _matches(a, b, {word: k for k, word in enumerate(shared)})
        places = program.places[[program.numbers[word] for word in shared]]
        destroyed = places[:, DESTROYED:JOINED, paths[0] + paths[1]]
        columns = np.c_[places[:, [OLDEST, YOUNGER], node], *destroyed.swapaxes(0, 1)]
        rows, terms = np.nonzero(columns >= 0)
        self.intact = csr_array(
            (np.where(terms < 2, 1.0, -1.0), (rows, columns[rows, terms])),
            (len(shared), len(program.costs)),
        )
        self.work = 6 * _STEPS * (len(self._matches) + len(shared))

    def cut(self, solution: Floats) -> tuple[Floats, float] | None:
        """Weights of the words, and a limit on their sum that the solution exceeds."""
        counts = self.intact @ solution
        weights, limit = separate(self._matches, self._width, counts, _STEPS)
        if (weights * counts).sum() - limit > _LEAST_VIOLATION * _NORM:
            return weights / _NORM, limit / _NORM
        return None


def _matches(a: Word, b: Word, numbers: dict[Word, int]) -> Ints:
    columns = defaultdict(list)
    for j in reversed(range(len(b))):
        columns[b[j]].append(j)
    cells = {cell: k for k, cell in enumerate((i, j) for i, x in enumerate(a) for j in columns[x])}
    matches = [
        (j, numbers[a[i],], numbers.get(a[i - 1 : i + 1], 0), cells.get((i - 1, j - 1), -1))
        for i, j in cells
    ]
    return np.array(matches, np.intc).reshape(-1, 4)


def leaf_pairs(program: TreeProgram, nearest: int) -> Iterator[LeafPair]:
    """At each node, the pairs of the `nearest` leaves under one child and under the next."""
    shape = program.shape
    genes = {leaf: Counter(own[1:-1]) for leaf, own in program.leaves.items()}
    descents = {leaf: [[leaf]] for leaf in shape.leaves}
    for node in reversed(shape.inner):
        below = [descents.pop(child) for child in shape.children[node]]
        descents[node] = sorted(([node, *path] for own in below for path in own), key=len)[:nearest]
        for sides in pairwise(below + below[:1] if len(below) > 2 else below):
            for paths in product(*sides):
                a, b = (genes[path[-1]] for path in paths)
                if 0 < sum(count * b[gene] for gene, count in a.items()) <= _MOST_MATCHES:
                    yield LeafPair(program, node, paths)
