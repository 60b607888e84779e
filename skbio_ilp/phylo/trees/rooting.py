"""Rooting a tree at an outgroup or at its midpoint, and pruning its leaves."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise

from ...core.arguments import listing
from ...core.errors import InputError
from .clades import Clade, standard_order


def choose_root(
    root: Clade,
    outgroup: Sequence[str],
    *,
    keep: bool,
    ranks: Callable[[], Mapping[str, int]] = dict,
) -> tuple[Clade, str]:
    """Return the root, and how it was chosen. The leaves' `ranks` break a midpoint's ties."""
    if root.rooted is False and not keep:
        _dissolve_top(root)
    if outgroup:
        return root_at_outgroup(root, outgroup), "outgroup"
    if keep or not is_unrooted(root):
        return root, "given"
    rooting = "midpoint" if has_lengths(root) else "midpoint by branch count"
    return root_at_midpoint(root, ranks()), rooting


def is_unrooted(root: Clade) -> bool:
    """Without [&R] or [&U], Newick shows it only by three or more children at the top."""
    return len(root.children) > 2 if root.rooted is None else not root.rooted


def _dissolve_top(root: Clade) -> None:
    """In an unrooted tree, the two branches of a top with two children are one."""
    while len(root.children) < 3 and (
        inner := next((c for c in root.children if c.children), None)
    ):
        for other in root.children:
            if other is not inner:
                _lengthen(other, inner)
        place = root.children.index(inner)
        root.children[place : place + 1] = inner.children
        root.name, root.features = inner.name, inner.features
        for child in inner.children:
            child.parent = root


def root_at_outgroup(root: Clade, outgroup: Sequence[str]) -> Clade:
    """Root halfway along the branch that parts these leaves from the others."""
    wanted, leaves = set(outgroup), len(root.leaves())
    if len(wanted) == leaves:
        raise InputError("the outgroup holds every genome; leave some for the ingroup")
    inside: dict[Clade, int] = {}
    size: dict[Clade, int] = {}
    for clade in reversed(list(root.preorder())):
        is_leaf = not clade.children
        inside[clade] = sum(
            map(inside.__getitem__, clade.children), is_leaf and clade.name in wanted
        )
        size[clade] = sum(map(size.__getitem__, clade.children), is_leaf)
    either_side = (len(wanted), len(wanted)), (0, leaves - len(wanted))
    below = next((c for c in root.preorder() if (inside[c], size[c]) in either_side), None)
    if below is None:
        raise InputError(
            f"no branch of the tree parts the outgroup ({listing(outgroup)}) from the other "
            "genomes; name one genome, or a whole clade"
        )
    top = root
    while len(top.children) == 1:
        top = top.children[0]
    if below.parent is top and len(top.children) == 2:
        return root
    top.parent = None
    return _reroot(top, below, 0.5)


def root_at_midpoint(root: Clade, ranks: Mapping[str, int]) -> Clade:
    """Root halfway between the two most distant leaves; without lengths, branches are counted."""
    measured = has_lengths(root)
    order = standard_order(root, ranks, lengths=measured)
    weight = {clade: max(clade.length or 0, 0) if measured else 1 for clade in order}
    # For each node the path to its deepest leaf: its length with the branch above, and its top.
    depth: dict[Clade, float] = {}
    deepest: dict[Clade, list[Clade]] = {}
    rank = {clade: place for place, clade in enumerate(order)}
    for clade in reversed(order):
        deepest[clade] = sorted(clade.children, key=lambda child: (-depth[child], rank[child]))[:2]
        depth[clade] = weight[clade] + (depth[deepest[clade][0]] if clade.children else 0)
    forks = [deepest[clade] for clade in order if len(clade.children) > 1]
    below, other = max(forks, key=lambda pair: depth[pair[0]] + depth[pair[1]])
    half = (depth[below] + depth[other]) / 2
    while below.children and depth[deepest[below][0]] > half:
        below = deepest[below][0]
    rest = half - (depth[below] - weight[below])
    return _reroot(root, below, min(max(rest / weight[below], 0), 1) if weight[below] else 0.5)


def has_lengths(root: Clade) -> bool:
    lengths = [clade.length for clade in root.preorder() if clade is not root]
    return None not in lengths and any(length and length > 0 for length in lengths)


def _reroot(old_root: Clade, below: Clade, share: float) -> Clade:
    """Put a new root on the branch above `below`, with that share of its length under it.

    Names stay with their nodes; lengths and supports stay with their branches.
    """
    path = [below]
    while (parent := path[-1].parent) is not None:
        parent.children.remove(path[-1])
        path.append(parent)
    for lower, upper in reversed(list(pairwise(path))):
        upper.length, upper.support = lower.length, lower.support
        upper.support_label = lower.support_label
    for lower, upper in pairwise(path[1:]):
        lower.adopt(upper)
    root = Clade()
    root.adopt(below)
    root.adopt(path[1])
    if (length := below.length) is not None:
        below.length, path[1].length = length * share, length - length * share
    if len(old_root.children) == 1 and not old_root.name:
        _bypass(old_root)
    return root


def _bypass(clade: Clade) -> None:
    """Join the two branches of a node with one child."""
    assert clade.parent is not None
    child, siblings = clade.children[0], clade.parent.children
    siblings[siblings.index(clade)], child.parent = child, clade.parent
    _lengthen(child, clade)


def _lengthen(child: Clade, clade: Clade) -> None:
    if clade.length is not None:
        child.length = (child.length or 0) + clade.length
    if child.children and child.support is None:
        child.support, child.support_label = clade.support, clade.support_label


def pruned(root: Clade, kept: Collection[str]) -> Clade:
    """Drop the other leaves. Paths keep their lengths, and the tree stays rooted or unrooted."""
    rooted = not is_unrooted(root)
    order = list(root.preorder())
    gone = {clade for clade in order if not clade.children and clade.name not in kept}
    forks = [clade for clade in order if len(clade.children) > 1]
    for clade in reversed(order):
        if clade.children:
            clade.children = [child for child in clade.children if child not in gone]
            if not clade.children:
                gone.add(clade)
    for clade in forks:
        if len(clade.children) != 1:
            continue
        if clade is root:
            root = clade.children[0]
            root.parent = root.length = root.support = root.support_label = None
        else:
            _bypass(clade)
    root.rooted = rooted
    return root
