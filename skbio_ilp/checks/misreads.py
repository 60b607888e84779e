"""Signs in the finished genomes that a file was misread, whatever its format."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..core.advice import command, option
from ..core.arguments import listing
from ..core.genome import Chromosome, Genome, bare
from .study import Doubt, Study

_LOOK_BACK = 4  # Each gene is compared with this many before it, which keeps the work linear.
# The ORFs in the introns of these genes are annotated from the first exon of their host.
_HOSTS = frozenset({"cox1", "cob"})
_PIECE = re.compile(r"(.+)[.:-](?:cds|exon)[.:_-]?[1-9]\d{0,2}", re.IGNORECASE)
_RNAS = ("trn", "rrn")  # Their copies rightly lie side by side, and on every chromosome.
_MOSTLY_REPEATS = 0.45
_MOSTLY_ALONE = 0.9
_LEAST_CHROMOSOMES, _LEAST_CHROMOSOMES_IN_TEXT = 4, 20
_LEAST_JOINED_GENES = 3
# Families put a polyploid's genes on several chromosomes, so it takes more to raise a doubt.
_REPEATED, _REPEATED_FAMILIES = 2, 4
_SPLIT = option("split_records", True, "read_genomes")
_LOOK = "see what was read with " + command("gene-order", "write_genomes") + ", and "


def _at_one_place(genome: Genome) -> list[str]:
    found = []
    for chromosome in genome.chromosomes:
        first: dict[tuple[int, int], int] = {}
        for at, span in enumerate(chromosome.positions or ()):
            if first.setdefault(span, at) != at:
                found.append(chromosome.genes[at])
    return found if len(found) >= min(max(3, len(genome) / 100), len(genome) / 8) else []


def _overlapping(genome: Genome) -> list[str]:
    found = [gene for chromosome in genome.chromosomes for gene in _overlaps(chromosome)]
    return found if _are_many(found, genome) else []


def _overlaps(chromosome: Chromosome) -> Iterator[str]:
    """Genes that have half of the longer one in common. Real neighbours and nested genes do not."""
    has_hosts = not _HOSTS.isdisjoint(map(bare, chromosome.genes))
    recent: list[deque[tuple[str, int, int]]] = [deque(maxlen=_LOOK_BACK) for _ in "+-"]
    for gene, (start, stop) in zip(chromosome.genes, chromosome.positions or (), strict=False):
        before = recent[gene[0] == "-"]
        for other, left, right in before:
            if (
                start < right
                and 2 * (min(stop, right) - max(start, left)) > max(stop - start, right - left)
                and (other == gene or not has_hosts)
            ):
                yield gene
                break
        before.append((gene, start, stop))


def _in_pieces(genome: Genome) -> list[str]:
    """Neighbours that are named as exons of one gene, or are of one family all too often."""
    exons, repeats = [], []
    for chromosome in genome.chromosomes if genome.positions else ():
        for a, b in pairwise(chromosome.genes):
            if a == b:
                repeats += [] if bare(b).startswith(_RNAS) else [b]
            elif (own := _PIECE.fullmatch(b)) and (other := _PIECE.fullmatch(a)):
                exons += [b] if own[1] == other[1] else []
    if len(repeats) >= max(2, _MOSTLY_REPEATS * len(genome)):
        return repeats
    return exons if _are_many(exons, genome) else []


def _are_many(found: list[str], genome: Genome) -> bool:
    """A small virus may have a few genes within genes, and a large genome a few in a hundred."""
    return len(found) >= max(2, min(len(genome) / 3, max(8, len(genome) / 50)))


def _alone(genome: Genome) -> list[str]:
    least = _LEAST_CHROMOSOMES if genome.positions else _LEAST_CHROMOSOMES_IN_TEXT
    if genome.chromosome_count < max(least, _MOSTLY_ALONE * len(genome)):
        return []
    return [own.genes[0] for own in genome.chromosomes if len(own) == 1]


class _Sign(NamedTuple):
    kind: str
    find: Callable[[Genome], list[str]]
    effect: str
    remedy: str


_SIGNS = (
    _Sign(
        "lone-genes",
        _alone,
        "are each alone on a chromosome, so there is no gene order to compare",
        "check that the file names chromosomes or contigs, not transcripts or proteins",
    ),
    _Sign(
        "overlapping-genes",
        _overlapping,
        "largely overlap another on the same strand, like isoforms that count as genes",
        "keep one transcript of each gene, and a name of its own for each sequence",
    ),
    _Sign(
        "same-place",
        _at_one_place,
        "lie at the very place of another, so their order means nothing",
        "keep one entry for each gene, and a name of its own for each sequence",
    ),
    _Sign(
        "split-genes",
        _in_pieces,
        "repeat the name of the gene before, like exons that count as genes",
        "give the pieces of each gene one parent in the file",
    ),
)


def misreads(study: Study) -> Iterator[Doubt]:
    """Each genome is named once, for the likeliest cause."""
    left = dict(enumerate(study.genomes))
    for kind, find, effect, remedy in _SIGNS:
        if found := {place: genes for place, genome in left.items() if (genes := find(genome))}:
            worst = max(found, key=lambda place: len(found[place]))
            names = study.named(found)
            whose = f" of {study.names[worst]}" if len(names) > 1 else ""
            problem = (
                f"{listing(names, 4)} may be misread: {len(found[worst])} of the "
                f"{len(left[worst])} genes{whose} "
                f"({listing(map(bare, found[worst]), 2)}) {effect}"
            )
            yield Doubt(kind, problem, _LOOK + remedy, names, is_grave=True)
            left = {place: genome for place, genome in left.items() if place not in found}
    if joined := {place: why for place in left if (why := _why_joined(study, place))}:
        names = study.named(joined)
        yield Doubt(
            "joined-genomes",
            f"{listing(names, 4)} may hold several genomes, as {next(iter(joined.values()))}",
            "if each record is a genome, pass " + _SPLIT,
            names,
            is_grave=True,
        )


def _why_joined(study: Study, place: int) -> str:
    genome = study.genomes[place]
    if genome.chromosome_count == 1 or not genome.positions:
        return ""
    chromosomes = genome.chromosomes
    contents = [{g for g in map(bare, own) if not g.startswith(_RNAS)} for own in chromosomes]
    distinct = len(set().union(*contents))
    times = _REPEATED_FAMILIES if study.has_families else _REPEATED
    if distinct >= _LEAST_JOINED_GENES and sum(map(len, contents)) >= times * distinct:
        return "the same genes recur on several chromosomes"
    # Beside other genomes, or under an organism's name, such records are contigs of a draft.
    is_unexplained = len(study.genomes) == 1 and "organism" not in dict(genome.other_names)
    if is_unexplained and all(
        own.name and any(bare(gene).startswith(own.name + "_") for gene in own)
        for own in chromosomes
    ):
        return "no organism is named and each record numbers its own genes"
    return ""


def lone_genome(study: Study) -> Iterator[Doubt]:
    if len(study.genomes) == 1:
        problem, remedy = f"{study.names[0]} is the only genome, so nothing is compared", ""
        if (count := study.genomes[0].chromosome_count) > 1:
            remedy = f"if each of its {count} chromosomes is a genome, pass " + _SPLIT
        yield Doubt(
            "lone-genome", problem, remedy or "give several", tuple(study.names), is_grave=True
        )
