"""The steps that can explain a genome's genes: keep one, lose one, or copy a stretch.

A copy is named by its target alone. Which of the equal origins it uses is settled afterwards,
so a tandem run of n genes has about n²/3 candidates instead of n³/6, and none is a twin.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...core.genome import bare
from ...core.limits import Poll
from ..arrays import Floats, Indices, Ints, Mask
from ..costs import Costs
from ._origins import find_origins

_BYTES_PER_ORIGIN = 9
_BYTES_PER_STEP = 120


def encode(*genomes: Iterable[str]) -> list[Ints]:
    """Number the genes so that ``code ^ 1`` is the same gene on the other strand."""
    numbers: dict[str, int] = {}
    return [
        np.array(
            [2 * numbers.setdefault(bare(gene), len(numbers)) + (gene[0] == "-") for gene in genes],
            np.intc,
        )
        for genes in genomes
    ]


@dataclass(frozen=True, eq=False)
class Origins:
    """Entries ``first[s]:first[s + 1]`` are the origins of targets that start at s, longest first.

    Gene k of the target is the copy of gene ``anchor + k * direction``, for k below `length`.
    """

    first: Indices
    anchor: Ints
    direction: NDArray[np.int8]
    length: Ints
    complete: bool

    @cached_property
    def inverted(self) -> bool:
        return bool(self.direction.min(initial=1) < 0)

    def longest(self) -> Ints:
        """For each start, the length of the longest target."""
        longest = np.zeros(len(self.first) - 1, np.intc)
        repeated = np.diff(self.first) > 0
        longest[repeated] = self.length[self.first[:-1][repeated]]
        return longest


@dataclass(frozen=True, eq=False)
class Steps:
    """One genome's candidates, sorted by start and then stop. A labelling tiles it with them.

    A step that is neither `kept` (matched) nor `copied` is a gene that the other lineage lost.
    `complete` is false if candidates were left out to save memory, so that nothing can be proven.
    """

    genes: Ints
    origins: Origins
    start: Ints
    stop: Ints
    kept: Mask
    copied: Mask
    cost: Floats
    complete: bool

    def __len__(self) -> int:
        return len(self.start)

    def subset(self, mask: Mask) -> Self:
        return replace(
            self,
            start=self.start[mask],
            stop=self.stop[mask],
            kept=self.kept[mask],
            copied=self.copied[mask],
            cost=self.cost[mask],
        )

    def families(self, genes: Ints) -> Ints:
        """Number genes so that a copy in this genome has its origin's number."""
        return genes >> 1 if self.origins.inverted else genes

    def members(self, family: int) -> Indices:
        """How many genes of a family each step holds."""
        before = np.concatenate([[0], np.cumsum(self.families(self.genes) == family)])
        return np.asarray(before[self.stop] - before[self.start])

    @property
    def bytes(self) -> int:
        """The memory that these steps take, with the arrays that a search lays over them."""
        return _BYTES_PER_STEP * len(self) + _BYTES_PER_ORIGIN * len(self.origins.anchor)


def parent_steps(genes: Ints, costs: Costs) -> Steps:
    """The steps of the parent on a directed branch: each gene is kept or lost."""
    count, none = len(genes), np.empty(0, np.intc)
    origins = Origins(np.zeros(count + 1, np.int64), none, np.empty(0, np.int8), none, True)
    start, kept = np.arange(count, dtype=np.intc).repeat(2), np.tile([True, False], count)
    cost = np.where(kept, 0.0, costs.loss)
    return Steps(genes, origins, start, start + 1, kept, np.zeros_like(kept), cost, complete=True)


def find_steps(
    genes: Ints, costs: Costs, *, inverted: bool, memory: int, poll: Poll, losses: bool = True
) -> Steps:
    """List a genome's steps in about `memory` bytes.

    With `losses`, a copy that costs no less than losing its genes is left out: putting losses in
    its place costs no more, and closes no cycle. Without, as for the child on a directed branch,
    every gene is kept or copied.
    """
    count = len(genes)
    families = genes >> 1 if inverted else genes
    repeats = len(np.unique(families)) < count
    shortest = 1 if repeats and (not losses or costs.duplication(1) < costs.loss) else 2
    most = max(1, memory // (2 * _BYTES_PER_ORIGIN * max(count, 1)))
    origins = Origins(*find_origins(genes, inverted, shortest, most, poll))
    longest = origins.longest()

    prices = np.full(longest.max(initial=0) + 1, np.inf)
    for length in range(shortest, len(prices)):
        poll()
        prices[length] = costs.duplication(length)
    lengths = np.flatnonzero(prices < (costs.loss * np.arange(len(prices)) if losses else np.inf))
    fits = np.searchsorted(lengths, longest, "right").sum() * _BYTES_PER_STEP <= memory // 2
    if not fits:
        lengths = lengths[lengths & (lengths - 1) == 0]

    # Every start has the same list of steps, cut off after its longest possible copy.
    singles = 1 + losses
    menu_length = np.concatenate([np.ones(singles), lengths]).astype(np.intc)
    menu_cost = np.concatenate([[0.0, costs.loss][:singles], prices[lengths]])
    sizes = singles + np.searchsorted(lengths, longest, "right")
    start = np.repeat(np.arange(count, dtype=np.intc), sizes)
    item = np.arange(len(start)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return Steps(
        genes,
        origins,
        start,
        stop=start + menu_length[item],
        kept=item == 0,
        copied=item >= singles,
        cost=menu_cost[item],
        complete=origins.complete and bool(fits),
    )
