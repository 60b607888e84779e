"""Laying out and drawing trees. A tree is each node's parent, in preorder; nothing recurses."""

from collections.abc import Sequence
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .sheet import INK, write

Parents: TypeAlias = Sequence[int | None]

DOUBLED = "\N{MULTIPLICATION SIGN}2"


def children_of(parents: Parents) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents):
        if parent is not None:
            children[parent].append(node)
    return children


def depths(parents: Parents, lengths: Sequence[float]) -> list[float]:
    """Each node's distance from the root, given the length of the branch above each."""
    found: list[float] = []
    for parent, length in zip(parents, lengths, strict=True):
        found.append(0 if parent is None else found[parent] + length)
    return found


def leaf_rows(parents: Parents) -> list[float]:
    """The row of each node: leaves take 0, 1, ..., and others lie amid their outer children."""
    children = children_of(parents)
    leaves = (node for node, own in enumerate(children) if not own)
    rows = {leaf: float(row) for row, leaf in enumerate(leaves)}
    for node, own in reversed(list(enumerate(children))):
        if own:
            rows[node] = (rows[own[0]] + rows[own[-1]]) / 2
    return [rows[node] for node in range(len(parents))]


def own_rows(parents: Parents) -> list[int]:
    """A row for every node, amid its children, so that no branch crosses the row to its right."""
    children = children_of(parents)
    rows: dict[int, int] = {}
    waiting = [(0, False)]
    while waiting:
        node, opened = waiting.pop()
        if opened:
            rows[node] = len(rows)
        else:
            below = [(child, False) for child in children[node]]
            below.insert(len(below) // 2, (node, True))
            waiting += reversed(below)
    return [rows[node] for node in range(len(parents))]


def nearest_root(parents: Parents, most: int) -> dict[int, int]:
    """The `most` nodes nearest the root, in preorder, and how many others are folded into each."""
    levels = depths(parents, [1] * len(parents))
    kept = dict.fromkeys(sorted(sorted(range(len(parents)), key=levels.__getitem__)[:most]), 0)
    host = list(range(len(parents)))
    for node, parent in enumerate(parents):
        if parent is not None and node not in kept:
            host[node] = host[parent]
            kept[host[node]] += 1
    return kept


def draw_branches(
    axes: Axes, parents: Parents, xs: Sequence[float], ys: Sequence[float], weight: float
) -> None:
    elbows = [
        [(xs[parent], ys[parent]), (xs[parent], ys[node]), (xs[node], ys[node])]
        for node, parent in enumerate(parents)
        if parent is not None
    ]
    lines = LineCollection(elbows, colors=INK, linewidths=weight, joinstyle="miter", gid="branches")
    axes.add_collection(lines, autolim=False)


def draw_doublings(
    axes: Axes, parents: Parents, xs: Sequence[float], ys: Sequence[float], doubled: Sequence[bool]
) -> None:
    """A badge where each doubled branch leaves its parent."""
    badge = {"boxstyle": "circle,pad=0.15", "facecolor": "#b2182b", "linewidth": 0}
    for parent, y, is_doubled in zip(parents, ys, doubled, strict=True):
        if is_doubled and parent is not None:
            middle = (y + ys[parent]) / 2
            style = {"color": "white", "weight": "bold", "ha": "center", "zorder": 4}
            write(axes, xs[parent], middle, DOUBLED, 6.5, bbox=badge, **style)


def draw_leaders(axes: Axes, starts: Sequence[tuple[float, float]], right: float) -> None:
    """Dotted lines that lead the eye from nodes to their names."""
    leaders = [[(x, y), (right, y)] for x, y in starts if x < right]
    lines = LineCollection(leaders, colors="#aaaaaa", linewidths=0.5, linestyles=":")
    axes.add_collection(lines, autolim=False)
