"""A quick upper bound on many distances: the cheapest history that has only losses."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from ..core.circle import Cut
from ..core.genome import Genome, bare
from ..core.model import Estimator
from ._subsequences import common_lengths


def by_losses(genomes: Sequence[Genome], loss: float, *, circular: bool) -> Estimator:
    """Estimate distances by the loss of all genes outside a longest common subsequence.

    Circles are opened by a quick rule, which may differ from the solver's choice.
    """
    readings = _readings(genomes) if circular else [(genome,) for genome in genomes]
    kinds = dict.fromkeys(chain.from_iterable(chain.from_iterable(readings)))
    numbers = {gene: number for number, gene in enumerate(kinds)}
    coded = [[np.fromiter(map(numbers.get, g), np.intc, len(g)) for g in own] for own in readings]
    joined = np.concatenate([own[0] for own in coded])
    sizes = np.array([len(genome) for genome in genomes], dtype=np.intp)
    ends = np.append(0, np.cumsum(sizes))

    def measure(row: int, start: int, stop: int) -> tuple[ArrayLike, ArrayLike]:
        others, own_ends = joined[ends[start] : ends[stop]], ends[start : stop + 1] - ends[start]
        kept = np.max([common_lengths(g, others, own_ends, len(kinds)) for g in coded[row]], axis=0)
        lost = sizes[row] + sizes[start:stop] - 2 * kept
        return loss * lost, np.zeros(stop - start)

    return measure


def _readings(circles: Sequence[Genome]) -> list[tuple[Genome, ...]]:
    """Read each circle in both directions, from the gene that most circles have exactly once."""
    names = [list(map(bare, circle.genes)) for circle in circles]
    single = Counter(name for own in names for name, count in Counter(own).items() if count == 1)
    anchor = max(single, key=single.__getitem__, default="")
    starts = [own.index(anchor) if anchor in own else 0 for own in names]
    return [
        (Cut(start, False).open(circle), Cut(start, True).open(circle))
        for circle, start in zip(circles, starts, strict=True)
    ]
