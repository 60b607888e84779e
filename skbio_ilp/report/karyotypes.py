"""The chromosomes of ancestors, described by those of a living genome."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ..core.genome import Chromosome, Genome, bare, checked_chromosome, joined
from ..io.tables.cells import tab_separated
from ..phylo.ancestors_result import AncestorsResult, Node, inner_places, leaves_of

KARYOTYPE_COLUMNS = ("node", "chromosome", "genes", "reference", "composition", "segments")

_ABSENT = "?"
# A composition names what gives this share of the chromosome, or this share of itself.
_OF_CHROMOSOME, _OF_ITSELF = 0.05, 0.25


class Reference:
    """A leaf's `genome`, with its chromosomes named, and sorted as a karyotype lists them."""

    def __init__(self, leaf: Node) -> None:
        named = (
            checked_chromosome(own, own.name or f"#{place}", own.circular)
            for place, own in enumerate(leaf.genome.chromosomes, 1)
        )
        self.name = leaf.name
        self.genome = joined(sorted(named, key=lambda own: _natural(own.name or "")), signed=True)
        homes: dict[str, dict[str, None]] = {}
        for chromosome in self.genome.chromosomes:
            for gene in chromosome:
                homes.setdefault(bare(gene), {})[chromosome.name or ""] = None
        self._homes = {family: "/".join(own) for family, own in homes.items()}
        self._sizes = Counter(self._homes.values())

    def composition(self, chromosome: Chromosome) -> list[str]:
        """The reference's chromosomes that give more than stray genes to this one."""
        counts = Counter(filter(None, (self._homes.get(bare(gene)) for gene in chromosome)))
        least = _OF_CHROMOSOME * counts.total()
        main = [h for h, n in counts.items() if n >= min(least, _OF_ITSELF * self._sizes[h])]
        return sorted(main or counts, key=_natural) or [_ABSENT]

    def renamed(self, genome: Genome) -> Genome:
        """The genome with each chromosome named by its composition."""
        named = (
            checked_chromosome(own, "+".join(self.composition(own)), own.circular)
            for own in genome.chromosomes
        )
        return joined(named, genome.name, signed=True)

    def segments(self, chromosome: Chromosome) -> str:
        runs = groupby(self._homes.get(bare(gene), _ABSENT) for gene in chromosome)
        return ", ".join(f"{home} ({len(list(genes))})" for home, genes in runs)


def _natural(name: str) -> list[int | str]:
    """A key that puts chr2 before chr10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", name))]


def mostly_copies(genome: Genome) -> bool:
    """Whether most genes have a copy, as they do after a whole-genome duplication."""
    return 2 * sum(count == 1 for count in Counter(map(bare, genome)).values()) < len(genome)


def reference_leaf(result: AncestorsResult) -> Node:
    """The leaf that the user chose, or else the whole, undoubled one that is nearest the root."""
    leaves = leaves_of(result.nodes)
    if result.reference is not None:
        return next(leaf for leaf in leaves if leaf.name == result.reference)
    events: dict[str, int] = {}
    for node in result.nodes:
        above = 0 if node.parent is None else events[result.nodes[node.parent].name]
        events[node.name] = above + len(node.events)
    return min(leaves, key=lambda n: (n.genome.partial, mostly_copies(n.genome), events[n.name]))


def karyotype_rows(result: AncestorsResult) -> Iterator[list[str]]:
    """The cells of `KARYOTYPE_COLUMNS`, for each chromosome of each ancestor."""
    reference = Reference(reference_leaf(result))
    for place in sorted(inner_places(result.nodes)):
        node = result.nodes[place]
        for number, own in enumerate(filter(None, node.genome.chromosomes), 1):
            described = " + ".join(reference.composition(own)), reference.segments(own)
            yield [node.name, str(number), str(len(own)), reference.name, *described]


def karyotypes_table(result: AncestorsResult) -> str:
    return tab_separated([KARYOTYPE_COLUMNS, *karyotype_rows(result)])
