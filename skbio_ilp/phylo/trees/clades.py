"""The caller's tree, whatever its type, as a private copy that may be rerooted and named."""

import io
import math
import os
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Any, TypeAlias

from ...core.arguments import brief, listing
from ...core.errors import InputError, InputWarning
from ...io.source import is_source
from ...io.trees import SUPPORT, PlainNode, read_plain_tree

# ete3 and scikit-bio have no types to name here.
TreeLike: TypeAlias = Any

_NOT_THE_USERS = {
    *("name", "dist", "support", "support_label"),
    *("genome", "events", "cost", "adjacency_support"),
}


@dataclass(eq=False, repr=False)
class Clade:
    """A node. Its length and support are those of the branch above it."""

    name: str = ""
    length: float | None = None
    support: float | None = None
    support_label: str | None = None
    features: dict[str, Any] = field(default_factory=dict)
    # At the top, what the tree's file says; None leaves it to the number of children.
    rooted: bool | None = None
    doubled: bool = False  # Whether the whole genome was duplicated on the branch.
    parent: "Clade | None" = None
    children: "list[Clade]" = field(default_factory=list)

    def adopt(self, child: "Clade") -> "Clade":
        child.parent = self
        self.children.append(child)
        return child

    def preorder(self) -> Iterator["Clade"]:
        waiting = [self]
        while waiting:
            yield (clade := waiting.pop())
            waiting += reversed(clade.children)

    def leaves(self) -> "list[Clade]":
        return [clade for clade in self.preorder() if not clade.children]


def as_clade(tree: TreeLike) -> Clade:
    """Copy an ete3 or scikit-bio tree, or read Newick text or a file."""
    if isinstance(tree, str) and "(" in tree and not os.path.exists(tree):
        text = io.StringIO(tree)
        text.name = "tree"
        tree = read_plain_tree(text)
    elif not hasattr(tree, "children"):
        if not is_source(tree):
            raise TypeError(
                "tree must be an ete3 or scikit-bio tree, Newick text, a path or None, not "
                f"{brief(tree)}"
            )
        tree = read_plain_tree(tree)
    root = _copy_node(tree)
    if isinstance(rooted := getattr(tree, "rooted", None), bool):
        root.rooted = rooted
    waiting = [(tree, root)]
    while waiting:
        node, clade = waiting.pop()
        waiting += [(child, clade.adopt(_copy_node(child))) for child in node.children]
    names = Counter(leaf.name for leaf in root.leaves())
    if "" in names:
        raise InputError("tree has a leaf without a name")
    if repeated := [name for name, times in names.items() if times > 1]:
        listed = listing(map(brief, repeated))
        raise InputError(f"each leaf of tree needs its own name, but these repeat: {listed}")
    _take_numbers_for_supports(root, quoted=isinstance(tree, PlainNode))
    return root


def _copy_node(node: Any) -> Clade:
    name = "" if node.name is None else str(node.name)
    length = node.dist if hasattr(node, "dist") else node.length
    if length is not None and not math.isfinite(length):
        raise InputError(f"tree has a branch of length {length}, above {brief(name or 'a node')}")
    own = sorted(set(getattr(node, "features", ())) - _NOT_THE_USERS)
    return Clade(
        name,
        None if length is None else float(length),
        None if node.support is None else float(node.support),
        getattr(node, "support_label", None),
        {feature: getattr(node, feature) for feature in own},
    )


def _take_numbers_for_supports(root: Clade, *, quoted: bool) -> None:
    """scikit-bio, and ete3 with ``format=1``, leave supports in the names.

    Distinct numbers stay names if they were `quoted`, or if they count off every inner node.
    """
    inner = [clade for clade in root.preorder() if clade.children]
    numbers = {clade: found for clade in inner if (found := SUPPORT.fullmatch(clade.name))}
    values = sorted(float(number[1]) for number in numbers.values())
    counts_off = len(values) == len(inner) and all(b - a == 1 for a, b in pairwise(values))
    if counts_off or (quoted and len({clade.name for clade in numbers}) == len(numbers)):
        return
    for clade, number in numbers.items():
        clade.name, clade.support, clade.support_label = "", float(number[1]), clade.name


def subtree_keys(root: Clade, ranks: Mapping[str, int], *, lengths: bool) -> dict[Clade, int]:
    """A hash of each subtree's shape, doublings and leaves' ranks and, if asked, its lengths."""
    keys: dict[Clade, int] = {}
    for clade in reversed(list(root.preorder())):
        below = sorted(map(keys.__getitem__, clade.children)) or [ranks.get(clade.name, 0), 0]
        length = clade.length if lengths and clade is not root else None
        keys[clade] = hash((length or 0, *below, *[1] * clade.doubled))
    return keys


def standard_order(
    root: Clade, ranks: Mapping[str, int] | None = None, *, lengths: bool = False
) -> list[Clade]:
    """A preorder that does not depend on the order in which children were written.

    Given the leaves' `ranks`, names decide only between subtrees that are alike.
    """
    keys = subtree_keys(root, ranks, lengths=lengths) if ranks else {}
    first_leaf: dict[Clade, str] = {}
    for clade in reversed(list(root.preorder())):
        first_leaf[clade] = min((first_leaf[child] for child in clade.children), default=clade.name)
    order, waiting = [], [root]
    while waiting:
        order.append(clade := waiting.pop())
        waiting += sorted(
            clade.children, key=lambda c: (keys.get(c, 0), first_leaf[c]), reverse=True
        )
    return order


def name_inner_nodes(root: Clade) -> None:
    """Call unnamed nodes N1, N2, ... from the root down, and number the repeats of a name."""
    order = standard_order(root)
    taken = {clade.name for clade in order}
    seen = {clade.name for clade in order if not clade.children}
    fresh = (name for number in count(1) if (name := f"N{number}") not in taken)
    renamed = []
    for clade in order:
        if clade.children and not clade.name:
            clade.name = next(fresh)
        elif clade.children and clade.name in seen:
            numbered = (f"{clade.name}_{number}" for number in count(2))
            clade.name = next(name for name in numbered if name not in taken)
            renamed.append(clade.name)
        taken.add(clade.name)
        seen.add(clade.name)
    if renamed:
        warnings.warn(
            f"names repeat in the tree, so some inner nodes were numbered: {listing(renamed)}",
            InputWarning,
            stacklevel=2,
        )
