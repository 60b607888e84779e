"""The skeleton of a tree, the gene orders at its leaves, and the distance between two orders."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.circle import standard_opening
from ...core.genome import Genome, bare, checked_genome, flip
from ...core.limits import Budget
from ...core.shape import Shape, path_between
from .._signed import relative_codes
from ..arrays import Order
from ..encoding import anchored
from ..median import distance_between, relative_to
from ..solve import best_signing

#: This many polls prove most unsigned distances between orders of up to a hundred genes.
QUICK_POLLS = 40
#: For each gene, 1 to turn it over.
Flips: TypeAlias = NDArray[np.uint8]


class Skeleton:
    """The part of a tree that decides its cost when events have no direction.

    It consists of the leaves of a shape and the nodes where three branches or more meet.

    They have their own numbers, in preorder from node 0, which may be a leaf. A branch goes by the
    number of its lower end.

    Attributes
    ----------
    nodes
        The shape's number for each.
    between
        The shape's nodes that lie on each branch, from its upper end.
    stem, top
        The shape's nodes above `top`, its first fork. They lead to no leaf but through it.
    """

    def __init__(self, shape: Shape) -> None:
        self.stem, self.top = _follow(shape, 0)
        forks = [_follow(shape, child) for child in shape.children[self.top]]
        if len(forks) == 2:
            (left, root), (right, other) = forks
            forks = [_follow(shape, child) for child in shape.children[root]]
            forks.append(([*left[::-1], self.top, *right], other))
        else:
            root = self.top
        self.nodes, self.parents = [root], [-1]
        self.between: list[list[int]] = [[]]
        self.neighbours: list[list[int]] = [[]]
        pending = [(0, *fork) for fork in reversed(forks)]
        while pending:
            parent, between, original = pending.pop()
            node = len(self.nodes)
            self.nodes.append(original)
            self.parents.append(parent)
            self.between.append(between)
            self.neighbours.append([parent])
            self.neighbours[parent].append(node)
            pending += [(node, *_follow(shape, c)) for c in reversed(shape.children[original])]
        self.leaves = [node for node, near in enumerate(self.neighbours) if len(near) == 1]
        self.inner = [node for node, near in enumerate(self.neighbours) if len(near) > 1]

    def __len__(self) -> int:
        return len(self.nodes)

    def branches(self, node: int) -> list[int]:
        """The branch to each neighbour."""
        return [max(node, other) for other in self.neighbours[node]]

    def path(self, node: int, other: int) -> list[int]:
        """The branches between two nodes."""
        return path_between(self.parents, node, other)

    def span(self, leaves: Sequence[int]) -> list[int]:
        """The branches that connect some leaves, in order."""
        return sorted({branch for ends in pairwise(leaves) for branch in self.path(*ends)})

    def nearest_leaves(self, node: int, behind: int, count: int) -> list[int]:
        """Up to `count` leaves that `node` reaches without passing its neighbour `behind`."""
        found: list[int] = []
        queue = deque([(node, behind)])
        while queue and len(found) < count:
            node, behind = queue.popleft()
            near = self.neighbours[node]
            if len(near) == 1:
                found.append(node)
            queue.extend((other, node) for other in islice(near, count + 1) if other != behind)
        return found


def _follow(shape: Shape, node: int) -> tuple[list[int], int]:
    """The nodes with a single child from `node` down, and the first that is not one."""
    passed = []
    while len(shape.children[node]) == 1:
        passed.append(node)
        node = shape.children[node][0]
    return passed, node


class Comparison(NamedTuple):
    """`length` is the signed distance after `flips`, which are none if the model is signed."""

    length: int
    bound: int
    flips: Flips


class Ration(Budget):
    """A budget that also ends after a number of polls, which is the same on every machine."""

    def __init__(self, budget: Budget, polls: int) -> None:
        vars(self).update(vars(budget.part()))
        self._polls_left = polls

    def expired(self) -> bool:
        self._polls_left -= 1
        return self._polls_left < 0 or super().expired()


def turned(order: Order, flips: Flips) -> Order:
    result: Order = order ^ flips[order >> 1]
    return result


def _falling(order: Order) -> NDArray[np.bool_]:
    """Mark the genes of the falling strips. Reversing just those is a good and quick signing."""
    genes = order >> 1
    falls = (genes[:-1] - genes[1:]) == 1
    inside = np.zeros(len(order), bool)
    inside[1:] = falls
    inside[:-1] |= falls
    return inside


def from_zero(order: Order) -> Order:
    """The same circle, read from +0."""
    return read_from(order, 0)


def read_from(order: Order, code: int) -> Order:
    """The same circle, read from one gene on one strand."""
    place = int((order ^ code).argmin())
    if order[place] != code:
        order, place = order[::-1] ^ 1, len(order) - 1 - place
    return np.concatenate([order[place:], order[:place]])


@dataclass(frozen=True)
class Problem:
    """The orders at the leaves of a skeleton.

    Every order is a circle read from +0, which is the cap of a linear order. For circular ones it
    is a gene that does not depend on where the input opened them.

    Unsigned orders carry signs too. They mean nothing alone, since each branch may turn any gene
    over for free, and the unsigned distance is the least signed one over those choices.
    """

    skeleton: Skeleton
    leaves: dict[int, Order]
    reference: tuple[str, ...]
    signed: bool
    circular: bool

    @property
    def cap(self) -> int:
        return int(not self.circular)

    @property
    def size(self) -> int:
        return len(self.reference) + self.cap

    def compare(self, order: Order, other: Order, budget: Budget) -> Comparison:
        flips = np.zeros(self.size, dtype=np.uint8)
        if order.tobytes() == other.tobytes():
            return Comparison(0, 0, flips)
        if self.signed:
            distance = distance_between(order, other)
            return Comparison(distance, distance, flips)
        relative = anchored(relative_to(order, other))
        if not budget.remaining:
            flips[order >> 1] = _falling(relative) ^ (relative & 1)
            return Comparison(distance_between(turned(order, flips), other), 0, flips)
        signing = best_signing(relative, budget, signed=False, circular=self.circular)
        mirrored = not np.array_equal(signing.order >> 1, relative >> 1)
        flips[order >> 1] = (signing.order ^ relative ^ mirrored) & 1
        return Comparison(signing.distance, signing.bound, flips)

    def genomes(self, orders: Mapping[int, Order]) -> dict[int, Genome]:
        other_strand = flip if self.signed else bare
        names = [""] * 2 * self.cap
        names += [name for gene in self.reference for name in (gene, other_strand(gene))]
        table = np.array(names, dtype=object)
        return {
            node: checked_genome(
                table[order[self.cap :]].tolist(), circular=self.circular, signed=self.signed
            )
            for node, order in orders.items()
        }


def make_problem(
    skeleton: Skeleton, leaves: Mapping[int, Genome], *, signed: bool, circular: bool
) -> Problem:
    """Encode `leaves`, which is keyed by the shape's nodes. A circle's opening plays no part."""
    if circular:
        leaves = {leaf: standard_opening(circle).open(circle) for leaf, circle in leaves.items()}
    reference = leaves[min(leaves)].genes
    circular = circular and bool(reference)  # An empty circle has no gene to be read from.
    orders = {}
    for leaf in skeleton.leaves:
        codes = relative_codes(leaves[skeleton.nodes[leaf]].genes, reference)
        assert codes is not None
        orders[leaf] = from_zero(codes) if circular else np.insert(codes + 2, 0, 0)
    return Problem(skeleton, orders, reference, signed, circular)
