"""The undecided genes of a graph as groups that can be solved apart, and a first matching."""

import numpy as np
from numpy.typing import NDArray

from ..core.incumbent import Incumbent
from ..core.pseudorandom import mixed
from ._matching import Graph
from .arrays import NONE, TELOMERE_A, TELOMERE_B, UNDECIDED, UNMATCHED_A, UNMATCHED_B, Ints


class Group(Incumbent):
    """Undecided genes that can be matched apart from all others, with their best matching.

    A group's cost differs from the whole graph's by a constant, however the others are decided.

    Attributes
    ----------
    genes
        The numbers of the group's genes in the whole graph.
    graph
        The graph of these genes alone, in which none is decided.
    partner
        The best matching so far, by the numbers of `graph`.
    """

    def __init__(self, whole: Graph, genes: Ints) -> None:
        self.genes = genes
        side, circle = np.asarray(whole.side)[genes], np.asarray(whole.circle)[genes]
        link = np.asarray(whole.link).reshape(-1, 2)[genes].ravel()
        link = np.where(link < 0, link, 2 * np.searchsorted(genes, link >> 1) + (link & 1))
        side = 2 * np.unique(side >> 1, return_inverse=True)[1] + (side & 1)
        bare = np.append(whole.anchors, 1)[circle] == 0
        circles, circle[bare] = np.unique(circle[bare], return_inverse=True)
        circle[~bare], pieces = NONE, int(np.count_nonzero(circles < whole.pieces))
        telomeres = [bool((link == ~own).any()) for own in (TELOMERE_A, TELOMERE_B)]
        # Without telomeres only the parity of the paths from `a` to `b` is in doubt, and that is
        # the parity of the terminals `a`. One more such path makes every cost even.
        paths, divisor = whole.paths, 1
        if pieces:
            # The new graph counts its own pieces again.
            own = whole.partial.index(True)
            paths[TELOMERE_A + own][UNMATCHED_A + own] -= 2 * pieces
            paths[UNMATCHED_A + own][TELOMERE_A + own] -= 2 * pieces
        elif not any(telomeres):
            paths, divisor = [[0] * 4 for _ in range(4)], 2
            odd = np.count_nonzero(link == ~UNMATCHED_A) % 2
            paths[UNMATCHED_A][UNMATCHED_B] = paths[UNMATCHED_B][UNMATCHED_A] = int(odd)
        # A group with no loose end and no gene to hide can be solved as if both genomes were
        # complete.
        plain = not pieces and not any(
            partial and (telomeres[own] or _may_hide(side, own))
            for own, partial in enumerate(whole.partial)
        )
        partial = (False, False) if plain else whole.partial
        self.graph = Graph(
            side.astype(np.intc), circle, link.astype(np.intc), paths, partial, pieces
        )
        decided = self.graph.copy()
        decided.decide_rest()
        self.partner = np.asarray(decided.partner)
        super().__init__(decided.cost, -np.inf, divisor)
        self.raise_bound(self.graph.bound())

    def offer(self, genes: Ints, partners: Ints, *, closing: bool = False) -> None:
        """Make these decisions in turn, complete the matching, and keep it if it is no worse."""
        decided = self.graph.copy()
        decided.decide(genes, partners, closing)
        decided.decide_rest()
        if decided.cost <= self.cost:
            self.cost, self.partner = decided.cost, np.asarray(decided.partner)
            self.raise_bound(self.bound)

    def offer_all(self, partner: Ints) -> None:
        self.offer(np.arange(len(partner), dtype=np.intc), partner)

    def decide_in(self, whole: Graph) -> None:
        partners = np.where(self.partner == NONE, NONE, self.genes[self.partner])
        whole.decide(self.genes, partners.astype(np.intc), False)


def _may_hide(side: Ints, genome: int) -> bool:
    """Whether this genome has fewer copies of some family than the other."""
    copies = np.bincount(side).reshape(-1, 2)
    return bool((copies[:, genome] < copies[:, 1 - genome]).any())


def undecided_groups(whole: Graph) -> list[Ints]:
    """The genes of each group, the smallest first."""
    labels = whole.components(not _maxima_are_settled(whole))
    genes = np.flatnonzero(labels != NONE).astype(np.intc)
    genes = genes[np.argsort(labels[genes], kind="stable")]
    groups = np.split(genes, np.flatnonzero(np.diff(labels[genes])) + 1)
    return sorted(groups, key=len)


def _maxima_are_settled(whole: Graph) -> bool:
    """Whether no decision can change which term of either maximum in the formula is the larger."""
    waiting = np.asarray(whole.partner) == UNDECIDED
    links = np.asarray(whole.link)[np.repeat(waiting, 2)]
    more_a, more_b = (np.count_nonzero(links == ~own) for own in (TELOMERE_A, TELOMERE_B))
    from_a, from_b = whole.paths[TELOMERE_A], whole.paths[TELOMERE_B]
    if any(whole.partial):
        # The partial genome's term counts its pieces without a matched gene, so it can only fall.
        circles = np.unique(np.asarray(whole.circle)[waiting])
        pieces = circles[(circles != NONE) & (circles < whole.pieces)]
        fewer = 2 * np.count_nonzero(np.asarray(whole.anchors)[pieces] == 0)
        own = whole.partial.index(True)
        falling, rising = (whole.paths[side][UNMATCHED_A + own] for side in (own, 1 - own))
        return bool(falling <= rising or rising + (more_b, more_a)[own] <= falling - fewer)
    return all(
        from_a[end] + more_a <= from_b[end] or from_b[end] + more_b <= from_a[end]
        for end in (UNMATCHED_A, UNMATCHED_B)
    )


def first_matching(graph: Graph) -> Graph:
    """Pair the copies that have the same surroundings, the widest agreement first.

    No gene of `graph` may be decided yet. The result is a copy in which all are.
    """
    side, link = np.asarray(graph.side), np.asarray(graph.link)
    ends, onward = np.arange(len(link)), np.maximum(link, 0)
    # `beyond` encodes the next end's family and kind, and whether it lies in the other genome.
    beyond = (
        4 * (side[onward >> 1] >> 1) + 2 * (onward & 1) + (side[onward >> 1] ^ side[ends >> 1]) % 2
    )
    views = [mixed(np.where(link < 0, link >> 1, beyond).astype(np.uint64))]
    ahead = np.where(link < 0, -1, onward ^ 1)
    for _ in range(graph.size.bit_length()):
        views.append(mixed(views[-1]) + views[-1][ahead] * (ahead >= 0))
        ahead = np.where(ahead < 0, -1, ahead[ahead])
    decided, families = graph.copy(), mixed((side >> 1).astype(np.uint64))
    for view in reversed(views):
        tails, heads = view[::2], mixed(view[1::2])
        for surroundings in (tails + heads, tails, heads):
            decided.decide(*_alike(decided, families + surroundings), True)
    decided.decide_rest()
    return decided


def _alike(graph: Graph, keys: NDArray[np.uint64]) -> tuple[Ints, Ints]:
    """The k-th undecided gene of A with some key, and the k-th of B with that key."""
    waiting, in_b = np.asarray(graph.partner) == UNDECIDED, np.asarray(graph.side) % 2 == 1
    ranked = []
    for genes in (np.flatnonzero(waiting & ~in_b), np.flatnonzero(waiting & in_b)):
        genes = genes[np.argsort(keys[genes], kind="stable")]
        ranks = np.arange(len(genes)) - np.searchsorted(keys[genes], keys[genes])
        ranked.append((genes, keys[genes] + ranks.astype(np.uint64)))
    (a, keys_a), (b, keys_b) = ranked
    _, from_a, from_b = np.intersect1d(keys_a, keys_b, return_indices=True)
    return a[from_a].astype(np.intc), b[from_b].astype(np.intc)
