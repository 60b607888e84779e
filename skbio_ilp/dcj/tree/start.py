"""The first ancestors: their gene content, the chromosomes allowed to them, and their orders."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.genome import Genome, bare, checked_chromosome, flip, joined, keeping, parts_of
from ...core.shape import Shape
from ..arrays import Ints
from ..matching import Matched
from .doubling import factor, inherited, ploidies

# A copy is lost twice as readily as it is gained, and a tie goes to the losses.
_GAIN, _LOSS = 2.001, 1.0

Matcher: TypeAlias = Callable[[Genome, Genome], Matched]


def parsimonious_copies(shape: Shape, seen: Ints, partial: Mapping[int, bool]) -> Ints:
    """The number of copies of each family at each node, by parsimony.

    `seen` has a row for each node, filled in for the leaves, and a column for each family.

    The root's copies count as gains, so a family starts no higher than it must. A partial leaf
    has at least the copies that it shows, and a tie goes to more copies, so that it is no sign
    of absence. The copies that a doubling makes are no gains.
    """
    copies, most = seen.copy(), seen.max(axis=0, initial=0)
    ploidy = int(ploidies(shape).max())
    for shown in np.unique(most).tolist():
        families, top = np.flatnonzero(most == shown), shown * ploidy
        states = np.arange(top + 1)
        costs = np.zeros((len(shape), len(families), top + 1))
        for node in reversed(range(len(shape))):
            if node in partial:
                own = seen[node, families, None]
                costs[node][(states < own) if partial[node] else (states != own)] = np.inf
            if node:
                costs[shape.parents[node]] += _with_branch(costs[node], factor(shape, node))
        for node in shape.inner:
            above = copies[shape.parents[node], families, None] if node else 0
            change = states - factor(shape, node) * above
            total = costs[node] + np.maximum(_GAIN * change, -_LOSS * change)
            copies[node, families] = top - total[:, ::-1].round(6).argmin(axis=1)
    return copies


def _with_branch(costs: NDArray[np.float64], times: int) -> NDArray[np.float64]:
    """The least cost of a subtree and its branch, for each number of copies above.

    The branch first multiplies that number by `times`.
    """
    if times > 1:
        costs = np.pad(costs, [(0, 0), (0, (times - 1) * costs.shape[1])], constant_values=np.inf)
    states = np.arange(costs.shape[1])
    fewer = np.minimum.accumulate(costs - _LOSS * states, axis=1) + _LOSS * states
    more = np.minimum.accumulate((costs + _GAIN * states)[:, ::-1], axis=1)[:, ::-1]
    least: NDArray[np.float64] = np.minimum(fewer, more - _GAIN * states)
    return least[:, ::times]


class Form(NamedTuple):
    """The chromosomes that an ancestor may have. Plain DCJs would break it into small circles."""

    most_circles: int = sys.maxsize
    linear: bool = True

    @classmethod
    def of(cls, leaves: Iterable[Genome]) -> Self:
        """Allow as many circles as a complete leaf has, and linear chromosomes if one has any."""
        genomes = [genome for genome in leaves if genome.genes]
        genomes = [genome for genome in genomes if not genome.partial] or genomes
        circles = [sum(circular for _, _, circular in parts_of(own)) for own in genomes]
        return cls(max(circles, default=0), not genomes or not all(g.circular for g in genomes))

    def imposed_on(self, genome: Genome) -> Genome:
        """The genome with its forbidden chromosomes appended to an allowed one."""
        chromosomes = sorted(genome.chromosomes, key=len, reverse=True)
        lines = [own for own in chromosomes if self.linear and not own.circular]
        circles = [own for own in chromosomes if own.circular or not self.linear]
        spare = circles[self.most_circles :]
        if not spare and (self.linear or genome.circular):
            return genome
        kept = [(own.genes, True) for own in circles[: self.most_circles]]
        kept += [(own.genes, False) for own in lines]
        (genes, circular), *others = kept or [((), False)]
        kept = [((*genes, *chain(*spare)), circular), *others]
        return joined((checked_chromosome(own, None, c) for own, c in kept), signed=True)


def first_ancestors(
    shape: Shape,
    leaves: Mapping[int, Genome],
    lacking: Callable[[int, Genome], Counter[str]],
    form: Form,
    match: Matcher,
    rng: np.random.Generator,
) -> list[Genome]:
    """Give each ancestor the order of one of its children, with the genes that it should have.

    `lacking` gives the copies that a genome lacks for a node; a surplus is negative.
    """
    genomes, missing = dict(leaves), dict[int, Counter[str]]()
    # `excerpts` lists the leaves below each node whose leaves are all partial.
    excerpts = {leaf: [genome] for leaf, genome in leaves.items() if genome.partial}
    for node in reversed(shape.inner):
        children = rng.permutation(shape.children[node]).tolist()
        # Partial genomes come last, and drafts in many contigs after those in few.
        # A doubled child is a poor model too, since it has to be halved.
        children.sort(key=lambda c: genomes[c].chromosome_count.bit_length())
        children.sort(key=lambda c: (c in excerpts, c in shape.doubled))
        genome, *others = (genomes[child] for child in children)
        lack = lacking(node, genome)
        genome, missing[node] = _trimmed(genome, (others or [genome])[0], -lack, match), +lack
        for other in others:
            genome = _filled(genome, other, missing[node], match)
        genomes[node] = genome
        if all(child in excerpts for child in shape.children[node]):
            excerpts[node] = [leaf for child in shape.children[node] for leaf in excerpts[child]]
    for node in shape.inner:
        if node:
            parent = inherited(shape, node, genomes[shape.parents[node]])
            if (
                node in excerpts
                and not lacking(node, parent)
                and not any(match(parent, leaf).distance for leaf in excerpts[node])
            ):
                genomes[node] = parent
            else:
                genomes[node] = _filled(genomes[node], parent, missing[node], match)
        plain = [
            checked_chromosome(own.genes, None, own.circular) for own in genomes[node].chromosomes
        ]
        genomes[node] = form.imposed_on(joined(plain, signed=True))
    return [genomes[node] for node in range(len(shape))]


def _trimmed(genome: Genome, sister: Genome, surplus: Counter[str], match: Matcher) -> Genome:
    """The genome without its surplus copies. Those with no match in the sister go first."""
    if not surplus:
        return genome
    kept = [True] * len(genome)
    for place in np.argsort(
        match(genome, sister).partner[: len(genome)] >= 0, kind="stable"
    ).tolist():
        if surplus.get(family := bare(genome.genes[place])):
            surplus[family] -= 1
            kept[place] = False
    return keeping(genome, kept)


def _filled(genome: Genome, donor: Genome, missing: Counter[str], match: Matcher) -> Genome:
    """The genome with the `missing` copies that the donor has, which are taken off `missing`.

    Each copy goes beside its nearest matched neighbour.
    """
    if not missing.total():
        return genome
    partners = iter(match(genome, donor).partner[len(genome) :].tolist())
    # The runs to insert are keyed by a gene's place, and by whether they go after that gene.
    beside: dict[tuple[int, bool], list[str]] = defaultdict(list)
    chromosomes = []

    def attach(run: list[str], gene: str, place: int, after: bool) -> None:
        if gene == genome.genes[place]:
            beside[place, after] += run
        else:
            beside[place, not after] += map(flip, reversed(run))

    for chromosome in donor.chromosomes:
        run, anchor = list[str](), None
        for gene, place in zip(chromosome.genes, partners, strict=False):
            if place >= 0:
                if run:
                    attach(run, *anchor or (gene, place), after=anchor is not None)
                run, anchor = [], (gene, place)
            elif missing[bare(gene)] > 0:
                missing[bare(gene)] -= 1
                run.append(gene)
        if anchor:
            attach(run, *anchor, after=True)
        else:
            chromosomes.append(checked_chromosome(run, None, chromosome.circular))
    done, waiting = 0, sorted(beside, reverse=True)
    for chromosome in genome.chromosomes:
        genes, stop = list[str](), done + len(chromosome)
        while waiting and waiting[-1][0] < stop:
            place, after = waiting.pop()
            genes += [*genome.genes[done : place + after], *beside[place, after]]
            done = place + after
        genes += genome.genes[done:stop]
        chromosomes.append(checked_chromosome(genes, None, chromosome.circular))
        done = stop
    return joined(chromosomes, signed=True)
