"""From a matching to the steps that users see."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from ...core.chromosomes.ends import TELOMERE, adjacencies
from ...core.chromosomes.steps import Deletion, Flank, Insertion, Rearrangement, Step
from ...core.genome import Genome, flip, parts_of
from ..arrays import Ints
from .completion import OPEN, completed
from .sorting import Move, sorting_moves


def shortest_steps(
    a: Genome, b: Genome, partner: Ints, known: tuple[Ints, Ints] | None = None
) -> tuple[Step, ...]:
    """`partner` covers the genes of `a` and then those of `b`, and is negative where unmatched.

    The `adjacencies` of the two genomes may be `known` already.
    """
    of_a, of_b = known or (adjacencies(a), adjacencies(b))
    # The sorter's genes are those of `a`, and then the unmatched ones of `b`.
    in_a, extra = partner[len(a) :].copy(), np.flatnonzero(partner[len(a) :] < 0)
    size = len(a) + len(extra)
    in_a[extra] = range(len(a), size)
    ends = np.stack([2 * in_a, 2 * in_a + 1], axis=1).ravel()
    tables = np.full((2, 2 * size), OPEN)
    tables[0, : 2 * len(a)] = of_a
    tables[1, ends] = np.append(ends, TELOMERE)[of_b]
    source, target = completed(tables)
    deleted = np.flatnonzero(partner[: len(a)] < 0).tolist()
    moves = sorting_moves(source, target, deleted, range(len(a), size))
    return tuple(map(_Describer(a, b, extra.tolist()).step, moves))


class _Describer:
    """Takes the moves in their order, since inserted genes are numbered as they come."""

    def __init__(self, a: Genome, b: Genome, extra: Sequence[int]) -> None:
        self._a, self._b, self._extra = a, b, extra
        self._genes = (*a.genes, *map(b.genes.__getitem__, extra))
        self._stops = [list(accumulate(size for _, size, _ in parts_of(own))) for own in (a, b)]
        self._inserted: dict[int, int] = {}
        self._flank = cache(self._new_flank)

    def step(self, move: Move) -> Step:
        kind, cuts, run = move
        if self._reads_backwards(move):
            cuts = tuple([(right, left) for left, right in reversed(cuts)])
            run = [end ^ 1 for end in reversed(run)]
        flanks = tuple(
            [(self._flank(left, True), self._flank(right, False)) for left, right in cuts]
        )
        if not run:
            return Rearrangement(kind, flanks)
        genes = tuple(map(self._entering, run))
        if kind == "deletion":
            return Deletion(genes, flanks)
        for end in run:
            self._inserted[end >> 1] = len(self._a) + len(self._inserted)
        return Insertion(genes, flanks)

    def _reads_backwards(self, move: Move) -> bool:
        """Whether most of its genes stand the other way round than the input has them."""
        entries = [end for left, right in move.cuts for end in (left ^ 1, right) if end >= 0]
        entries = entries or list(move.run)
        forwards = sum(map(self._is_left, entries))
        return 2 * forwards < len(entries)

    def _new_flank(self, end: int, on_left: bool) -> Flank | None:
        if end == TELOMERE:
            return None
        gene = end >> 1
        in_b = gene >= len(self._a)
        genome, place = (self._b, self._extra[gene - len(self._a)]) if in_b else (self._a, gene)
        chromosome = parts_of(genome)[bisect_right(self._stops[in_b], place)][0]
        span = genome.positions[place] if genome.positions else None
        base = span and (span[0] if self._is_left(end) else span[1] - 1)
        number = self._inserted[gene] if in_b else gene
        return Flank(self._entering(end ^ on_left), number, chromosome, base)

    def _is_left(self, end: int) -> bool:
        return end % 2 == (self._genes[end >> 1][0] == "-")

    def _entering(self, end: int) -> str:
        gene = self._genes[end >> 1]
        return gene if self._is_left(end) else flip(gene)
