"""One way to write a genome, whatever the order, direction and rotation of its chromosomes."""

from ..circle import least_rotation
from ..genome import Chromosome, Genome, altered, checked_chromosome, flip, joined


def standard_genome(genome: Genome) -> Genome:
    """Each chromosome, and then the list of them, as it reads first in the alphabet."""
    readings = sorted(map(_standard, genome.chromosomes), key=lambda own: (own.genes, own.circular))
    return altered(joined(readings, genome.name, signed=True), partial=genome.partial)


def same_chromosomes(a: Genome, b: Genome) -> bool:
    return standard_genome(a).chromosomes == standard_genome(b).chromosomes


def _standard(chromosome: Chromosome) -> Chromosome:
    genes, circular = chromosome.genes, chromosome.circular
    if not genes or (not circular and genes[0] < flip(genes[-1])):
        return checked_chromosome(genes, None, False)
    readings = []
    for reading in (genes, tuple(map(flip, genes[::-1]))):
        start = least_rotation(reading) if circular else 0
        readings.append(reading[start:] + reading[:start])
    return checked_chromosome(min(readings), None, circular)
