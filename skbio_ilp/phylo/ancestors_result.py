"""The result of reconstructing ancestors. Only here is ete3 used, once a tree is asked for."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..core.chromosomes.ends import neighbour_pairs
from ..core.display import Displayed, Settings
from ..core.events import Event
from ..core.genome import Genome
from ..core.stats import Stats
from ..core.words import Resolutions, blocks_scope


@dataclass(frozen=True)
class Node:
    """A node of a reconstruction, with the branch above it.

    Attributes
    ----------
    name : str
        Unique in the tree.
    parent : int or None
        The parent's place among the result's `nodes`; None at the root.
    genome : Genome
    events : tuple of events
        ``replay`` takes the parent's genome to this one; if circular, up to rotation and
        reflection.
    cost : float
        The cost of the events.
    length, support : float or None
        As in the given tree.
    support_label : str or None
        The support as it was written, such as ``95/100``.
    features : mapping
        The caller's own features of an ete3 node.
    adjacency_support : dict or None
        For each gene and the next, signed as they are read, the share of the sampled, equally
        good reconstructions that have the two side by side at this node. A pair that the genome
        has twice gets its higher share. None for a leaf, and if none were sampled.
    shares : tuple of float or None
        The same in the order of the genome, with each pair as often as it comes. A circle's last
        gene is followed by its first.
    end_shares : tuple of (float, float) or None
        Under DCJ, for each linear chromosome, the shares in which a chromosome ends at its left end
        and at its right end.
    """

    name: str
    parent: int | None
    genome: Genome
    events: tuple[Event, ...] = ()
    cost: float = 0
    length: float | None = None
    support: float | None = None
    support_label: str | None = None
    features: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    shares: tuple[float, ...] | None = field(default=None, repr=False)
    end_shares: tuple[tuple[float, float], ...] | None = field(default=None, repr=False)

    @cached_property
    def adjacency_support(self) -> dict[tuple[str, str], float] | None:
        if self.shares is None:
            return None
        found: dict[tuple[str, str], float] = {}
        for pair, share in zip(neighbour_pairs(self.genome), self.shares, strict=True):
            found[pair] = max(share, found.get(pair, 0.0))
        return found


@dataclass(frozen=True, repr=False)
class AncestorsResult(Displayed):
    """A genome on every node of a tree, and a history on every branch.

    Attributes
    ----------
    tree : ete3.Tree
        Each node has `genome`, `adjacency_support`, and the `events` and `cost` of its branch.
    nodes : tuple of Node
        The same in preorder, without ete3.
    ancestors : tuple of Genome
        The genomes of the inner nodes, the root's first.
    cost : float
        The sum over all branches.
    bound : float
        No choice of ancestors on this tree costs less. Under DCJ, none with the same genes.
    optimal : bool
        Whether the bound meets the cost.
    local_optimum : bool
        Whether no limit or cap cut the search short, and every inner node is a proven median of
        its neighbours, or the whole is optimal.
    start_cost : float
        The cost before any median.
    model : {"duploss", "reversal", "dcj"}
    signed, circular : bool
    tree_built : bool
        Whether the tree was built from the genomes, and not given.
    tree_method : {"neighbour joining", "split by adjacencies"} or None
        How it was built. The genomes are split when the limits leave no room for their distances.
    rooting : {"given", "outgroup", "midpoint", "midpoint by branch count"}
    dropped_genes : tuple of str
        The names that ``shared_genes=True`` left out.
    resolutions : tuple of (str, Resolution)
        The name and the resolution of each genome of synteny blocks. The proof refers to those.
    doubled : tuple of str
        The nodes whose branches begin with a whole-genome duplication.
    reference : str or None
        The leaf by whose chromosomes the ancestors' are described.
    profiles : dict
        For each profiled node, the least cost of the tree that was found with each number of
        chromosomes there. A profile comes from a heuristic search, and proves nothing.
    profile_ranges : dict
        The least and the greatest of those numbers that cost within one event of the best.
    as_read : tuple of Genome
        Those leaves whose input had bases, as they were read. Events are placed in them.
    stats : mapping
    """

    nodes: tuple[Node, ...]
    cost: float
    bound: float
    optimal: bool
    local_optimum: bool
    start_cost: float
    model: str
    signed: bool
    circular: bool
    tree_built: bool
    rooting: str
    dropped_genes: tuple[str, ...]
    stats: Stats = field(compare=False)
    _settings: Settings = field(default=(), compare=False)
    tree_method: str | None = None
    resolutions: Resolutions = field(default=(), compare=False)
    doubled: tuple[str, ...] = ()
    reference: str | None = None
    profiles: Mapping[str, Mapping[int, float]] = field(default_factory=dict, compare=False)
    as_read: tuple[Genome, ...] = field(default=(), compare=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Older pickles have no profiles, and a mutable default cannot stand in the class."""
        vars(self).update({"profiles": {}, **state})

    @cached_property
    def tree(self) -> Any:
        return _ete_tree(self.nodes)

    @property
    def ancestors(self) -> tuple[Genome, ...]:
        """The genomes of the inner nodes, the root's first."""
        return tuple(self.nodes[place].genome for place in sorted(inner_places(self.nodes)))

    @property
    def profile_ranges(self) -> dict[str, tuple[int, int]]:
        ranges = {}
        for node, costs in self.profiles.items():
            if near := [count for count in costs if costs[count] <= min(costs.values()) + 1]:
                ranges[node] = min(near), max(near)
        return ranges

    def __repr__(self) -> str:
        return (
            f"AncestorsResult(model={self.model!r}, cost={self.cost:g}, bound={self.bound:g}, "
            f"optimal={self.optimal})"
        )

    def __str__(self) -> str:
        kind = "a local optimum" if self.local_optimum else "stopped early"
        kind = "annealed" if self.stats.get("stopped_by") == "annealing" else kind
        status = (
            "proven optimal" if self.optimal else f"{kind}, not proven; at least {self.bound:g}"
        )
        leaves = len(leaves_of(self.nodes))
        scope = blocks_scope(self.resolutions, "; ")
        return f"Ancestors of {leaves} genomes ({self.model}): cost {self.cost:g} ({status}){scope}"


def inner_places(nodes: Sequence[Node]) -> set[int]:
    return {node.parent for node in nodes if node.parent is not None}


def leaves_of(nodes: Sequence[Node]) -> list[Node]:
    inner = inner_places(nodes)
    return [node for place, node in enumerate(nodes) if place not in inner]


class _Supports(dict[tuple[str, str], float]):
    """ete3 fails to write a plain dict as a feature, but writes a subclass as its text."""

    def __str__(self) -> str:
        return "|".join(f"{left} {right} {share:.2g}" for (left, right), share in self.items())


def _ete_tree(nodes: Sequence[Node]) -> Any:
    """Build the tree node by node: ete3's Newick reader garbles names, and its copy recurses."""
    with warnings.catch_warnings():
        # ete3 has invalid escapes in its source, and imports the deprecated cgi.
        warnings.simplefilter("ignore", SyntaxWarning)
        warnings.simplefilter("ignore", DeprecationWarning)
        from ete3 import Tree

    built: list[Any] = []
    for node in nodes:
        own = Tree(name=node.name, dist=node.length, support=node.support)
        own.add_features(**node.features, genome=node.genome, events=node.events, cost=node.cost)
        supports = node.adjacency_support
        own.add_feature("adjacency_support", None if supports is None else _Supports(supports))
        if node.support_label is not None:
            own.add_feature("support_label", node.support_label)
        if node.parent is not None:
            built[node.parent].add_child(own)
        elif node.length is None:
            own.dist = 0.0
        built.append(own)
    return built[0]
