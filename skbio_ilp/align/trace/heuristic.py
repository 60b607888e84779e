"""Heavy alignments without a proof: groups are merged along a tree, then parted and rejoined."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints, Longs
from ..pairwise._clock import Clock
from ..progressive.guide_tree import average_linkage
from ._kernels import merge
from .graph import Graph


class TraceHeuristic:
    """The guide tree comes from the first graph, and serves any graph of the same residues.

    An alignment is the column of each residue.
    """

    def __init__(self, graph: Graph, clock: Clock) -> None:
        self._clock, self._offsets, self._owners = clock, graph.offsets, graph.owners
        lengths = np.diff(graph.offsets)
        # A sure match counts for more than many doubtful ones.
        sureness = np.sqrt(graph.by_pair(graph.weights**2) / np.minimum.outer(lengths, lengths))
        groups, self._merges = [[s] for s in range(graph.count)], []
        for kept, merged in average_linkage(-sureness):
            self._merges.append((groups[kept], groups[merged]))
            groups[kept] = groups[kept] + groups[merged]
        self._random = np.random.default_rng(0)

    def build(self, graph: Graph, weights: Floats) -> Ints:
        columns = (np.arange(len(self._owners)) - self._offsets[self._owners]).astype(np.intc)
        by_partner = weights[graph.incidence[2]]
        for groups in self._merges:
            upper, lower = sorted(map(self._residues, groups), key=len)
            merge(graph, by_partner, columns, upper, lower, self._clock)
        return columns

    def refine(self, graph: Graph, columns: Ints, draws: int = 0) -> None:
        """Realign each branch of the tree with the rest, and then that many random groups."""
        by_partner = graph.weights[graph.incidence[2]]
        for group in self._groups(draws):
            inside = np.isin(np.arange(graph.count), group)[self._owners]
            upper, lower = sorted((np.flatnonzero(inside), np.flatnonzero(~inside)), key=len)
            merge(graph, by_partner, columns, upper, lower, self._clock)

    def _groups(self, draws: int) -> Iterator[list[int]]:
        yield from [group for groups in self._merges for group in groups][:-1]
        for _ in range(draws):
            yield np.flatnonzero(self._random.random(len(self._offsets) - 1) < 0.5).tolist()

    def _residues(self, group: list[int]) -> Longs:
        return np.concatenate([np.arange(*self._offsets[s : s + 2]) for s in group])
