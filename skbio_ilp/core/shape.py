"""A rooted tree as arrays, and the genomes and histories that a model puts on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .events import Event
from .genome import Genome


class Shape:
    """Nodes are numbered in preorder: the root is 0, and a parent comes before its children.

    A node may have any number of children, one included. The branches above the `doubled`
    nodes begin with a whole-genome duplication.
    """

    def __init__(self, parents: Sequence[int], doubled: Iterable[int] = ()) -> None:
        self.parents = tuple(parents)  # The root's is -1.
        self.doubled = frozenset(doubled)
        children: list[list[int]] = [[] for _ in parents]
        for node in range(1, len(parents)):
            children[parents[node]].append(node)
        self.children = tuple(map(tuple, children))
        self.leaves = tuple(node for node, own in enumerate(children) if not own)
        self.inner = tuple(node for node, own in enumerate(children) if own)

    def __len__(self) -> int:
        return len(self.parents)

    def path(self, node: int, other: int) -> list[int]:
        """The branches between two nodes, each by its lower node."""
        return path_between(self.parents, node, other)


def path_between(parents: Sequence[int], node: int, other: int) -> list[int]:
    branches = []
    while node != other:
        node, other = max(node, other), min(node, other)
        branches.append(node)
        node = parents[node]
    return branches


@dataclass(frozen=True)
class Labelled:
    """What a model finds for a shape; each sequence has one entry a node.

    Attributes
    ----------
    events, costs
        Of the branch above the node; none and 0 at the root.
    bound : float
        No labelling of the shape costs less. It equals the sum of `costs` if that is proven.
    start_cost : float
        The cost of the first labelling, before any median.
    converged : bool
        Whether the search ended by itself, with no limit stopping any part of it.
    capped : bool
        Whether a cap on work left some node's last median unproven.
    annealed : bool
        Whether the search tried to prove no median at all.
    support
        For each of a genome's `neighbour_pairs`, the share of the sampled, equally good labellings
        that have it there. None for a leaf, and for all if none were sampled.
    end_support
        Likewise for the left and the right end of each linear chromosome.
    profiles
        For each profiled node, the least cost that was found for each number of chromosomes.
    """

    genomes: Sequence[Genome]
    events: Sequence[tuple[Event, ...]]
    costs: Sequence[float]
    bound: float
    start_cost: float
    converged: bool
    stats: dict[str, Any] = field(default_factory=dict)
    capped: bool = False
    annealed: bool = False
    support: Sequence[Sequence[float] | None] | None = None
    end_support: Sequence[Sequence[tuple[float, float]] | None] | None = None
    profiles: dict[int, dict[int, float]] = field(default_factory=dict)
