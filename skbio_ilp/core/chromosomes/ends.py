"""A genome as a table of adjacencies. Gene g has the tail 2g and the head 2g + 1."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..genome import Genome, checked_chromosome, joined, parts_of

TELOMERE = -1


def left_ends(genes: Sequence[str]) -> NDArray[np.intc]:
    """The end by which each gene is entered, as it is written."""
    left = np.arange(0, 2 * len(genes), 2, dtype=np.intc)
    left += np.array([gene[0] == "-" for gene in genes], bool)
    return left


def adjacencies(genome: Genome, lefts: NDArray[np.intc] | None = None) -> NDArray[np.intc]:
    """For each end of each gene, by its position, the end beside it or `TELOMERE`.

    A caller that has the genome's `left_ends` saves time by passing them.
    """
    left = left_ends(genome.genes) if lefts is None else lefts
    right, beside = left ^ 1, np.empty(2 * len(genome), np.intc)
    beside[right[:-1]], beside[left[1:]] = left[1:], right[:-1]
    if len(genome):
        _, sizes, circular = zip(*parts_of(genome), strict=True)
        stops = np.cumsum(sizes)
        first, last = left[stops - sizes], right[stops - 1]
        beside[first] = np.where(circular, last, TELOMERE)
        beside[last] = np.where(circular, first, TELOMERE)
    return beside


def neighbour_pairs(genome: Genome) -> list[tuple[str, str]]:
    """Each gene with the next, as they are read; a circle's last gene is followed by its first."""
    return [
        pair
        for own in genome.chromosomes
        for pair in pairwise(own.genes + own.genes[: own.circular])
    ]


def onwards(beside: Sequence[int], end: int) -> Iterator[int]:
    """The ends by which genes are entered, from `end` to a telomere or once round a circle."""
    start = end
    while end != TELOMERE:
        yield end
        if (end := beside[end ^ 1]) == start:
            return


def entering(names: Sequence[str], end: int) -> str:
    """The gene as it reads for one who enters it by this end."""
    return "-" + names[end >> 1] if end & 1 else names[end >> 1]


def assembly(beside: Sequence[int], entries: Iterable[int]) -> Iterator[tuple[list[int], bool]]:
    """For each chromosome of `assembled`, the ends that enter its genes, and if it is circular."""
    seen: set[int] = set()
    for entry in entries:
        if entry >> 1 in seen:
            continue
        ends = list(onwards(beside, entry))
        circular = beside[ends[-1] ^ 1] != TELOMERE
        if not circular:
            ends[:1] = [end ^ 1 for end in onwards(beside, entry ^ 1)][::-1]
        seen.update([end >> 1 for end in ends])
        yield ends, circular


def assembled(
    names: Sequence[str], beside: Sequence[int], entries: Iterable[int], name: str | None = None
) -> Genome:
    """The chromosomes that hold the `entries`, each read in the direction of the first of them."""
    chromosomes = (
        checked_chromosome([entering(names, end) for end in ends], None, circular)
        for ends, circular in assembly(beside, entries)
    )
    return joined(chromosomes, name, signed=True)
