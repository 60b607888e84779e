"""The subproblems of one node: its first ancestor, the order of its lost genes, and its median."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ...core.events import Duplication
from ...core.limits import Budget
from .._subsequences import common_subsequence
from ..api import align_within
from ..branch import Branch, Genes, linear, losses_outside, total
from ..costs import Costs
from ..median.exhaustive import short_genomes
from ..median.solve import Median, Node
from ..pair.candidates import encode
from ..pair.optimum import cheapest_branch
from ..precision import is_cheaper
from ..subsequences import supersequence
from .quick import QuickGenome, quick_ancestor

# A median's search grows steeply with its children: wider nodes trade their proof for time.
_MOST_EXACT_CHILDREN = 3
# The median of a node with more children gets at most this many subproblems.
_MOST_PARTS_OF_MORE = 6
# A node with more children than this is offered the medians of groups of at most this size.
_CHILDREN_AT_ONCE = 12


@dataclass(frozen=True)
class Family:
    """The genomes of a node's children."""

    children: tuple[Genes, ...]
    costs: Costs
    inverted: bool


@dataclass(frozen=True)
class Ancestor:
    """A genome that explains a family, with the branch to each child.

    For two children, no genome explains them for less than `bound`. `stopped_by` names the limit
    that ended the work early, if one did.
    """

    genes: Genes
    branches: tuple[Branch, ...]
    bound: float = 0.0
    stopped_by: str | None = None


@dataclass(frozen=True)
class Visit:
    """A node to improve. Its search ends after `most_parts` subproblems or at a better genome."""

    node: Node
    costs: Costs
    inverted: bool
    most_parts: float


@dataclass(frozen=True)
class Visited:
    """The node after a visit.

    `finished` says that the node needs no longer search, and `capped` that its median is unproven.
    """

    node: Node
    finished: bool
    stopped_by: str | None
    capped: bool = False


def first_ancestor(family: Family, budget: Budget) -> Ancestor:
    """The optimum for one or two children; for more, their pairwise ancestors folded into one."""
    genes, *others = dict.fromkeys(family.children)
    if not others:
        return Ancestor(genes, (Branch((), 0.0),) * len(family.children))
    if len(family.children) == 2:
        return _pair(genes, others[0], family, budget)
    stopped_by = None
    for other in others:
        if budget.expired():
            break
        pair = _pair(genes, other, family, budget)
        genes, stopped_by = pair.genes, stopped_by or pair.stopped_by
    # A fold may drop a gene that an earlier child needs. Adding genes harms no other child.
    while not budget.expired():
        branches: dict[Genes, Branch] = {}
        for child in dict.fromkeys(family.children):
            branch, proven = cheapest_branch(
                genes, child, family.costs, budget, inverted=family.inverted
            )
            if not proven:
                stopped_by = budget.stopped_by
            if branch is not None:
                branches[child] = branch
            if budget.expired():
                break
        unexplained = [child for child in family.children if child not in branches]
        if not unexplained:
            return Ancestor(genes, tuple(map(branches.__getitem__, family.children)), 0, stopped_by)
        if stopped_by:
            break
        genes = supersequence([genes, *unexplained])
    return _quick(family, 0.0, stopped_by or budget.stopped_by)


def _quick(family: Family, bound: float, stopped_by: str) -> Ancestor:
    draft, branches = quick_ancestor(list(map(QuickGenome.of, family.children)), family.costs)
    return Ancestor(draft.genes, tuple(branches), bound, stopped_by)


def _pair(a: Genes, b: Genes, family: Family, budget: Budget) -> Ancestor:
    costs = family.costs
    pair = align_within(linear(a), linear(b), costs, budget, inverted=family.inverted)
    branches = tuple(Branch(events, costs.of(events)) for events in (pair.events_a, pair.events_b))
    found = Ancestor(pair.ancestor.genes, branches, pair.bound, pair.stats.get("stopped_by"))
    if found.stopped_by is None:
        return found
    quick = _quick(replace(family, children=(a, b)), found.bound, found.stopped_by)
    return min(found, quick, key=lambda ancestor: total(ancestor.branches))


def improve(visit: Visit, budget: Budget) -> Visited:
    """The node's median; with many children, the best of the medians of a few at a time."""
    node, costs, inverted = visit.node, visit.costs, visit.inverted
    count, above = len(node.children), len(node.branches) - len(node.children)
    if count == 2 and not above:
        pair = first_ancestor(Family(node.children, costs, inverted), budget)
        best = replace(node, genes=pair.genes, branches=pair.branches)
        better = is_cheaper(best.branches, node.branches, costs)
        return Visited(best if better else node, pair.stopped_by is None, pair.stopped_by)
    median, proven = Median(node, costs, budget, inverted=inverted), False
    parts, last = visit.most_parts, False
    if count > _MOST_EXACT_CHILDREN:
        parts, last = min(parts, _MOST_PARTS_OF_MORE), parts > 0
    if count <= _CHILDREN_AT_ONCE:
        proven = median.solve(parts, hasty=True)
    else:
        last = True
        groups = -(-count // _CHILDREN_AT_ONCE)
        for first in range(groups):
            if budget.expired():
                median.stopped_early = True
                break
            best, group = median.best, slice(first, None, groups)
            branches = best.branches[:above] + best.branches[above:][group]
            few = replace(best, children=best.children[group], branches=branches)
            part = Median(few, costs, budget, inverted=inverted)
            part.solve(0)
            median.stopped_early |= part.stopped_early
            if part.best is not few:
                median.offer(part.best.genes)
    if median.best is node and not parts:
        for genes in short_genomes(median, inverted=inverted):
            median.offer(genes)
            if budget.expired():
                median.stopped_early = True
                break
    proven |= median.best.cost == 0
    stopped_by = budget.stopped_by if median.stopped_early else None
    return Visited(median.best, proven or last, stopped_by, capped=not proven)


def interleaved(
    genes: Genes, branches: Sequence[Branch], guides: Sequence[Genes]
) -> tuple[Genes, list[Branch]]:
    """Reorder a parent's genes that only one of its two children inherits, as `guides` have them.

    Between two genes that both children inherit, the genes of the one child and those of the other
    may interleave in any way at the same cost. A poor choice spreads to the nodes above, where no
    median undoes it. Each guide is followed in turn where it has genes of both children, so the
    last guide counts most.
    """
    kept = [[k for k in branch.sources(len(genes)) if k >= 0] for branch in branches]
    first, second = heirs = list(map(set, kept))
    gaps = [list(gap) for _, gap in groupby(range(len(genes)), (first ^ second).__contains__)]
    only = first - second, second - first
    open_gaps = [gap for gap in gaps if not any(own.isdisjoint(gap) for own in only)]
    if not open_gaps:
        return genes, list(branches)
    codes, *coded_guides = encode(genes, *guides)
    for guide in coded_guides:
        places = np.full(len(genes), math.inf)
        for own in kept:
            in_own, in_guide = common_subsequence(codes[own], guide)
            places[np.compress(in_own, own)] = np.flatnonzero(in_guide)
        for gap in open_gaps:
            sides = [[k for k in gap if k in own] for own in heirs]
            if all(places[side].min() < math.inf for side in sides):
                # A gene that the guide lacks goes with the next of its side that the guide has.
                for side in sides:
                    places[side] = np.minimum.accumulate(places[side][::-1])[::-1]
                gap.sort(key=places.__getitem__)
    order = [k for gap in gaps for k in gap]
    return tuple(genes[k] for k in order), [
        Branch(
            losses_outside(order, own, singly=True)
            + tuple(event for event in branch.events if isinstance(event, Duplication)),
            branch.cost,
        )
        for own, branch in zip(heirs, branches, strict=True)
    ]
