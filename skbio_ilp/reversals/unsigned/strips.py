"""The signs that are fixed before the search: those of strips and of small framed intervals.

A strip is a longest run of genes that are neighbours in the target too. Some optimal signing gives
each strip of three or more its own direction as its sign (Hannenhalli and Pevzner 1995), so it acts
as one signed gene. So does a strip of two, with one exception: if one unoriented cycle passes both
its ends, the opposite signs keep the number of cycles and orient the component, which can save a
hurdle. `Signings` accounts for that, so only singletons are left to branch on.

Their report is "Reversals do not cut long strips", CSE-95-006, Pennsylvania State University.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...core.limits import Expired, Poll
from ..arrays import FREE, MINUS, PLUS, Genes, Order, Signs
from ._signs import Signings

# Each free sign doubles the signings to try, and each length costs a pass over the order.
_MOST_FREE = 10
_LONGEST = 24


@dataclass(frozen=True)
class Collapsed:
    """An order with one gene for each strip."""

    genes: Genes
    fixed: Signs
    doubles: NDArray[np.uint8]
    original: Genes
    strip_of: NDArray[np.intp]

    def expand(self, signs: Signs, flipped_doubles: list[int]) -> Order:
        """The original order under a signing of the strips."""
        signs = signs.copy()
        signs[flipped_doubles] ^= 1
        return (2 * self.original + signs[self.strip_of]).astype(np.intc)


def collapse(genes: Genes, *, capped: bool) -> Collapsed:
    """Collapse a circle that starts with gene 0; if `capped`, that is a linear order's cap."""
    size = len(genes)
    step = np.diff(genes, prepend=genes[-1]) % size
    rises, falls = step == 1 % size, step == size - 1
    if capped:
        falls[:2] = False
    starts = ~(rises | falls)
    if not starts.any():
        starts[0] = True
    first = np.flatnonzero(starts)
    strip_of = (np.cumsum(starts) - 1) % len(first)
    lengths = np.bincount(strip_of)
    direction = np.where(rises[(first + 1) % size], PLUS, MINUS)
    fixed = np.where(lengths == 1, FREE, direction).astype(np.int8)
    doubles = (lengths == 2).astype(np.uint8)
    if capped:
        fixed[strip_of[0]], doubles[strip_of[0]] = PLUS, False
    ranks = np.argsort(np.argsort(genes[first])).astype(np.intc)
    return Collapsed(ranks, fixed, doubles, genes, strip_of)


def sign_intervals(problem: Collapsed, poll: Poll) -> Collapsed:
    """The same problem with more signs fixed, and the same optimum.

    A framed interval lies between two signed genes and holds just the genes numbered between them.
    Its cycles are its own, so it affects the rest only through its unoriented components. One of
    those costs at most one reversal, as does a lost cycle, and more of them never cost less. So a
    signing with the most cycles is best if it has no unoriented component, or if all those have
    some and it has just one. Branching would try every combination of the intervals that force a
    hurdle.
    """
    fixed = problem.fixed.copy()
    with suppress(Expired):
        for start, stop in _intervals(problem):
            poll()
            if 0 < np.count_nonzero(fixed[start:stop] == FREE) <= _MOST_FREE:
                fixed[start:stop] = _best_signs(problem, fixed, start, stop)
    return replace(problem, fixed=fixed)


def _intervals(problem: Collapsed) -> Iterator[tuple[int, int]]:
    """The positions of the two genes around each interval, shortest intervals first."""
    genes, fixed = problem.genes, problem.fixed
    direction = (fixed == PLUS).astype(int) - (fixed == MINUS)
    lowest = highest = genes
    for length in range(1, min(_LONGEST, len(genes))):
        lowest = np.minimum(lowest[:-1], genes[length:])
        highest = np.maximum(highest[:-1], genes[length:])
        closed = (
            (highest - lowest == length)
            & ((genes[length:] - genes[:-length]) * direction[length:] == length)
            & (direction[length:] == direction[:-length])
        )
        for start in np.flatnonzero(closed).tolist():
            yield start, start + length


def _best_signs(problem: Collapsed, fixed: Signs, start: int, stop: int) -> Signs:
    """Close the interval into a circle, on which one gene stands for the two around it."""
    genes = (problem.genes[start:stop] - problem.genes[start]) % (stop - start)
    doubles = problem.doubles[start:stop].copy()
    doubles[0] = False
    return Signings(genes, doubles).dominant(fixed[start:stop])
