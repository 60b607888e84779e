"""Writing for GRIMM, which takes the genes 1 to n. `unimog` reads these files."""

from collections.abc import Sequence

from ..core.genome import Genome, bare, checked_genome
from .unimog import format_records


def format_grimm(genomes: Sequence[Genome]) -> str:
    """Write named genomes; what the format cannot hold goes into comments."""
    names = dict.fromkeys(bare(gene) for genome in genomes for gene in genome.genes)
    numbers = {name: str(number) for number, name in enumerate(names, start=1)}
    comments = [f"# {genome.name} is circular\n" for genome in genomes if genome.circular]
    if set(names) != set(numbers.values()):
        comments += [f"# {number} = {' '.join(name.split())}\n" for name, number in numbers.items()]
        genomes = [_renumbered(genome, numbers) for genome in genomes]
    terminators = ["" if genome.circular and genome.genes else "$" for genome in genomes]
    return "".join(comments) + format_records(genomes, terminators)


def _renumbered(genome: Genome, numbers: dict[str, str]) -> Genome:
    genes = ("-" * (gene[0] == "-") + numbers[bare(gene)] for gene in genome.genes)
    return checked_genome(genes, genome.name, circular=genome.circular, signed=genome.signed)
