"""A lower bound on the cost of any ancestors with a given gene content.

Leave out all but the families that every node on a path has exactly once. An indel then does
nothing, and a DCJ is at most one DCJ, so the path holds at least as many DCJs as its two leaves
are apart on those families. Any weighting of paths that loads no branch with more than 1 bounds
the rearrangements. Besides, a branch that loses copies has a deletion, and one that gains an
insertion.
"""

from collections.abc import Mapping
from itertools import combinations, pairwise

import numpy as np

from ...core.genome import Genome, keeping
from ...core.limits import Budget
from ...core.shape import Shape
from ..arrays import Ints
from ..encoding import encode
from ..solve import quick_bounds

# More pairs can only raise the bound, but each takes a distance. Beyond this only a tour is used.
_MOST_PAIRS = 2_000


def content_bound(
    shape: Shape,
    leaves: Mapping[int, Genome],
    families: Mapping[int, Ints],
    copies: Ints,
    budget: Budget,
) -> int:
    """Bound the tree's cost. `families` has the column of `copies` for each gene of each leaf."""
    change = copies[1:] - copies[list(shape.parents[1:])]
    complete = np.array(
        [node not in leaves or not leaves[node].partial for node in range(len(shape))]
    )
    indels = int((change > 0).any(axis=1).sum() + ((change < 0).any(axis=1) & complete[1:]).sum())
    known = [leaf for leaf in shape.leaves if complete[leaf]]
    tour = len(known) ** 2 > 2 * _MOST_PAIRS
    paths: list[tuple[list[int], int]] = []
    for pair in pairwise([*known, known[0]]) if tour else combinations(known, 2):
        if budget.expired():
            break
        branches = shape.path(*pair)
        single = (copies[[*branches, *(shape.parents[node] for node in branches)]] == 1).all(axis=0)
        kept = [keeping(leaves[leaf], single[families[leaf]].tolist()) for leaf in pair]
        if least := quick_bounds(*encode(kept))[1]:
            paths.append((branches, least))
    if tour or len(paths) <= 1:
        total = sum(least for _, least in paths)
        return indels + (-(-total // 2) if tour else total)
    from ...core.scip.linear import best_weighting

    return indels + best_weighting(paths, len(shape), budget)
