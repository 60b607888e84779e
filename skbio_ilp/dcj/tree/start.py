"""First ancestors: each is one of its children, with the genes that it should have."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from ...core.genome import Genome, bare, checked_chromosome, flip, joined, keeping
from ...core.shape import Shape
from ..matching.search import Matched
from .form import Form

Matcher: TypeAlias = Callable[[Genome, Genome], Matched]


def first_ancestors(
    shape: Shape,
    leaves: Mapping[int, Genome],
    lacking: Callable[[int, Genome], Counter[str]],
    form: Form,
    match: Matcher,
    rng: np.random.Generator,
) -> list[Genome]:
    """`lacking` gives the copies that a genome lacks for a node; a surplus is negative."""
    genomes, missing = dict(leaves), dict[int, Counter[str]]()
    # The leaves below each node that has only partial ones.
    excerpts = {leaf: [genome] for leaf, genome in leaves.items() if genome.partial}
    for node in reversed(shape.inner):
        children = rng.permutation(shape.children[node]).tolist()
        # Partial genomes come last, and drafts in many contigs after those in few.
        children.sort(key=lambda c: (c in excerpts, genomes[c].chromosome_count.bit_length()))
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
            parent = genomes[shape.parents[node]]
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
    """Without its surplus copies; first go those that the sister has no match for."""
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
    """With the donor's copies, each beside its nearest matched neighbour; `missing` loses them."""
    if not missing.total():
        return genome
    partners = iter(match(genome, donor).partner[len(genome) :].tolist())
    beside: dict[tuple[int, bool], list[str]] = defaultdict(list)  # By place, and whether after it.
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
