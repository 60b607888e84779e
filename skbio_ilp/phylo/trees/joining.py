"""A tree from a distance matrix, by neighbour joining.

scikit-bio's is several times faster on large matrices. Ours can be stopped, and spares a search for
ancestors the loading of scikit-bio.
"""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.limits import Budget
from .clades import Clade, TreeLike

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode

#: The sorted leaves on one side of a branch: the side without the first leaf by name.
Split: TypeAlias = tuple[str, ...]


def neighbour_joining(matrix: "DistanceMatrix") -> "TreeNode":
    """The tree, which is unrooted if there are three genomes or more. Names break ties."""
    from skbio import TreeNode
    from skbio.tree import nj

    names = sorted(matrix.ids)
    if len(names) >= 3:
        return nj(matrix.filter(names))
    half = float(matrix.data.max()) / 2
    return TreeNode(children=[TreeNode(name, length=half) for name in names])


def splits_of(root: TreeLike) -> dict[Any, Split]:
    """The split at each inner branch of an unrooted tree, by the node below the branch."""
    below: dict[Any, set[str]] = {}
    for node in reversed(list(root.preorder())):
        below[node] = set().union(*map(below.__getitem__, node.children)) or {node.name}
    every = below.pop(root)
    first = min(every)
    return {
        node: tuple(sorted(every - own if first in own else own))
        for node, own in below.items()
        if node.children
    }


def join_within(
    distances: NDArray[np.float64], names: tuple[str, ...], share: Budget, budget: Budget
) -> Clade | None:
    """Join neighbours, overwriting `distances`. Return None if `share` ends first, or on Ctrl-C."""
    clades, root = [Clade(name) for name in names], Clade()
    while (count := len(clades)) > 3:
        if share.expired() or budget.interrupted:
            return None
        left = distances[:count, :count]
        spread = left.sum(axis=1) / (count - 2)
        gains = left - np.add.outer(spread, spread)
        np.fill_diagonal(gains, np.inf)
        a, b = sorted(divmod(int(gains.argmin()), count))
        parent = Clade()
        for own, other in ((a, b), (b, a)):
            length = float(left[a, b] + spread[own] - spread[other]) / 2
            parent.adopt(clades[own]).length = max(length, 0.0)
        left[a] = left[:, a] = (left[a] + left[b] - left[a, b]) / 2
        left[b] = left[:, b] = left[-1].copy()
        left[b, b] = 0
        clades[a], clades[b] = parent, clades[-1]
        clades.pop()
    left = distances[:count, :count]
    for clade, row in zip(clades, left, strict=True):
        root.adopt(clade).length = max(float(row.sum() - left.sum() / 4), 0.0)
    return root
