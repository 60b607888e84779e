"""GRIMM's format, which takes the genes 1 to n. Names and topology travel in comments."""

from collections.abc import Sequence
from itertools import takewhile

from ...core.genome import Genome, altered, bare, parts_of
from ..source import TextFile
from .entries import Entry
from .unimog import format_records, read_unimog

LEGEND = "# skbio-ilp gene names, version 1"
_CIRCULAR = "# {} is circular"
_CIRCULAR_PART = "# {} has the circular chromosome {}"


def read_grimm(file: TextFile) -> list[Entry]:
    """Read genomes under ``>name`` lines, and restore what `format_grimm` left in comments."""
    entries = read_unimog(file)
    comments = [(number, line) for number, line in file.numbered() if line[0] == "#"]
    remarks = {line for _, line in comments}
    for entry in entries:
        if _CIRCULAR.format(entry.name) in remarks:
            entry.chromosomes[-1].circular = True
        for place, part in enumerate(entry.chromosomes, start=1):
            if _CIRCULAR_PART.format(entry.name, place) in remarks:
                part.circular = True
    # Concatenated files have a legend each, and a legend applies until the next one.
    starts = [place for place, (_, line) in enumerate(comments) if line == LEGEND]
    names: dict[str, str] = {}
    stop = len(comments)
    legends = []
    for start in reversed(starts):
        pairs = takewhile(lambda comment: " = " in comment[1], comments[start + 1 : stop])
        legends.append((comments[start][0], dict(line[2:].split(" = ", 1) for _, line in pairs)))
        stop = start
    for entry in entries:
        while legends and legends[-1][0] < entry.line:
            names = legends.pop()[1]
        for part in entry.chromosomes if names else ():
            part.genes = [_renamed(gene, names) for gene in part.genes]
    return entries


def format_grimm(genomes: Sequence[Genome]) -> str:
    """Write named genomes; what the format cannot hold goes into comments."""
    names = dict.fromkeys(bare(gene) for genome in genomes for gene in genome.genes)
    numbers = {name: str(number) for number, name in enumerate(names, start=1)}
    comments = [comment for genome in genomes for comment in _topology(genome)]
    if set(names) != set(numbers.values()):
        comments.append(LEGEND)
        comments += [f"# {number} = {' '.join(name.split())}" for name, number in numbers.items()]
        genomes = [_renumbered(genome, numbers) for genome in genomes]
    return "".join(f"{line}\n" for line in comments) + format_records(genomes, _terminator)


def _topology(genome: Genome) -> list[str]:
    if genome.chromosome_count == 1:
        return [_CIRCULAR.format(genome.name)] if genome.circular else []
    parts = enumerate(parts_of(genome), start=1)
    return [_CIRCULAR_PART.format(genome.name, place) for place, (*_, ring) in parts if ring]


def _terminator(genome: Genome, circular: bool) -> str:
    return "" if circular and genome.genes and genome.chromosome_count == 1 else "$"


def _renumbered(genome: Genome, numbers: dict[str, str]) -> Genome:
    return altered(genome, genes=tuple(_renamed(gene, numbers) for gene in genome.genes))


def _renamed(gene: str, names: dict[str, str]) -> str:
    sign = "-" if gene[0] == "-" else ""
    return sign + names.get(bare(gene), bare(gene))
