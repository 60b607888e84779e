"""The undecided genes of a graph as groups that can be solved apart, each with its incumbent."""

import numpy as np

from ...core.incumbent import Incumbent
from ..arrays import Ints
from ._graph import Graph
from .terms import NONE, TELOMERE_A, TELOMERE_B, UNDECIDED, UNMATCHED_A, UNMATCHED_B


class Group(Incumbent):
    """Its cost differs from the whole graph's by a constant, however the others are decided.

    Attributes
    ----------
    genes
        Their numbers in the whole graph.
    graph
        Of these genes alone, and none of them decided.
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
        # A group with no loose end and no gene to hide is as one of complete genomes.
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
        """Try these decisions in turn, and any for the genes that they leave."""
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
