"""Guide trees as scikit-bio takes and returns them, and the distances behind the default one."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arguments import brief, listing
from ..core.errors import InputError
from .arrays import Floats, Ints, Longs
from .progressive.guide_tree import average_linkage, kmer_distances
from .sequences import Inputs

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode


class GuideTree:
    """A binary tree. It is pickled as a flat list, since pickle overflows on a deep tree."""

    def __init__(self, root: "TreeNode") -> None:
        self.root = root

    def merges(self, ids: Sequence[str], kinds: Longs) -> list[tuple[int, int]]:
        """The pairs of `kinds` to merge, in the form that `average_linkage` gives.

        Identical sequences are of one kind, which stands at the first of their tips.
        """
        kind_of, placed = dict(zip(ids, kinds.tolist(), strict=True)), set[int | None]()
        groups, merges = list[int | None](), list[tuple[int, int]]()
        for node in self.root.postorder():
            if node.children:
                sides = sorted(own for own in (groups.pop(), groups.pop()) if own is not None)
                if len(sides) == 2:
                    merges.append((sides[0], sides[1]))
                groups.append(min(sides, default=None))
            else:
                kind = kind_of.get(node.name)
                groups.append(None if kind in placed else kind)
                placed.add(kind)
        return merges

    def __getstate__(self) -> list[tuple[Any, ...]]:
        return [(own.name, own.length, own.support, own.is_tip()) for own in self.root.postorder()]

    def __setstate__(self, nodes: list[tuple[Any, ...]]) -> None:
        from skbio import TreeNode

        built: list[TreeNode] = []
        for name, length, support, is_tip in nodes:
            children = [] if is_tip else [built.pop(-2), built.pop()]
            built.append(TreeNode(name, length, support, children=children))
        (self.root,) = built


def read_guide_tree(tree: Any, given: Inputs) -> GuideTree | None:
    """Check that the tree has a tip for each sequence. A row of only gaps needs none."""
    if tree is None or isinstance(tree, GuideTree):
        return tree
    from skbio import TreeNode

    if not isinstance(tree, TreeNode):
        raise TypeError(f"guide_tree must be a scikit-bio TreeNode, not {brief(tree)}")
    if odd := {len(node.children) for node in tree.postorder()} - {0, 2}:
        raise InputError(
            f"each inner node of guide_tree must have 2 children, not {max(odd)}; "
            "the tree's prune() and bifurcate() mend that"
        )
    tips, known = Counter(node.name for node in tree.postorder() if node.is_tip()), set(given.ids)
    needed = [id for id, letters in zip(given.ids, given.letters, strict=True) if letters]
    faults = {
        "lacks": [id for id in needed if id not in tips],
        "repeats": [name for name, count in tips.items() if count > 1],
        "also has": [name for name in tips if name not in known],
    }
    if found := [f"{fault} {listing(map(repr, own))}" for fault, own in faults.items() if own]:
        raise InputError(
            f"the tips of guide_tree must be the sequences' ids, but it {' and '.join(found)}"
        )
    return GuideTree(tree)


def default_tree(
    codes: Sequence[Ints], kinds: Longs, ids: Sequence[str]
) -> tuple[GuideTree, "DistanceMatrix"]:
    """The tree that `ProgressiveAligner` follows for the distinct `codes`, and its distances."""
    from skbio import DistanceMatrix, TreeNode

    between: Floats = kmer_distances(codes, lambda: None)
    merges = average_linkage(between.copy())
    between = between.clip(min=0)
    np.fill_diagonal(between, 0)
    nodes, heights = dict[int, TreeNode](), np.zeros(len(codes))
    members = [[kind] for kind in range(len(codes))]
    for id, kind in zip(ids, kinds.tolist(), strict=True):
        tip = TreeNode(id, 0.0)
        nodes[kind] = TreeNode(None, 0.0, children=[nodes[kind], tip]) if kind in nodes else tip
    for kept, merged in merges:
        mean = between[np.ix_(members[kept], members[merged])].mean()
        height = max(mean / 2, heights[kept], heights[merged])
        for side in (kept, merged):
            nodes[side].length = float(height - heights[side])
        nodes[kept], heights[kept] = TreeNode(children=[nodes[kept], nodes[merged]]), height
        members[kept] += members[merged]
    return GuideTree(nodes[0]), DistanceMatrix(between[np.ix_(kinds, kinds)], ids)
