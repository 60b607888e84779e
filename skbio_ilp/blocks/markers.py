"""What blocks are built from."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.genome import Genome, bare, lengths_of, parts_of

Integers: TypeAlias = NDArray[np.int64]


class Markers(NamedTuple):
    """One genome's markers, in any order. A family has the same number in all genomes.

    Markers that no other genome has belong here too, because they show what blocks leave out.
    """

    family: Integers
    chromosome: Integers
    start: Integers
    stop: Integers
    #: The name of each, whether it is circular, and its length in bases if that is known.
    chromosomes: tuple[tuple[str | None, bool, int | None], ...]
    #: Only its names and its partial mark are used.
    genome: Genome

    def circumference(self, index: int) -> int:
        """What a block across the origin of this chromosome adds to its last base."""
        return self.chromosomes[index][2] or int(self.stop[self.chromosome == index].max(initial=0))


def markers_of(genome: Genome, families: dict[str, int]) -> Markers:
    """A genome's genes, at their bases or else at their ranks. New names go into `families`."""
    parts = parts_of(genome)
    family = np.array([families.setdefault(bare(gene), len(families)) for gene in genome], np.int64)
    chromosome = np.repeat(np.arange(len(parts)), [size for _, size, _ in parts])
    ranks = np.arange(len(genome))
    start, stop = np.array(genome.positions).T if genome.positions else (ranks, ranks + 1)
    lengths = lengths_of(genome) if genome.positions else (0,) * len(parts)
    # The highest base stands for a circle's length, unless a gene reaches across the origin.
    chromosomes = tuple(
        (
            name,
            circular,
            length if circular and 0 < length < stop[chromosome == at].max(initial=0) else None,
        )
        for at, ((name, _, circular), length) in enumerate(zip(parts, lengths, strict=True))
    )
    return Markers(family, chromosome, start, stop, chromosomes, genome)
