"""The named genes of an organism's replicons as a genome."""

import re
from collections import Counter

from ...core.advice import option
from ...core.arguments import listing
from ...core.genome import Chromosome, Genome, altered, checked_chromosome, joined
from .features import Compartment, Gene, Replicon
from .grouping import largest_of
from .options import ReadOptions
from .synonyms import Synonyms

_DNAA = re.compile(r"chromosom(al|e) replication initiat(or|ion) protein( DnaA)?", re.IGNORECASE)


def gene_order(
    replicons: list[Replicon], named: Genome, options: ReadOptions, synonyms: Synonyms
) -> Genome:
    """Make a genome of the replicons, under the names of `named`."""
    chromosomes = (_chromosome(each, options, synonyms) for each in replicons)
    genome = joined(chromosomes, named.name, signed=True)
    if not genome.genes:
        fullest = max(replicons, key=lambda replicon: len(replicon.genes))
        raise fullest.error(_why_empty(fullest, options))
    return altered(genome, partial=largest_of(replicons).partial, other_names=named.other_names)


def _chromosome(replicon: Replicon, options: ReadOptions, synonyms: Synonyms) -> Chromosome:
    """A bacterium's circle is turned to start at dnaA, but its genes keep the record's bases."""
    # Turning a linear molecule would change its order.
    turns = (replicon.circular or options.circular) and replicon.compartment is Compartment.OTHER
    genes, strand = _from_dnaa(replicon.genes) if turns else (replicon.genes, 1)
    genes = list(filter(options.keeps, genes))
    if unstranded := [gene.name for gene in genes if not gene.exons[0].strand]:
        replicon.warn(f"no strand is given for {listing(unstranded)}; the plus strand is assumed")
    words = (("-" if gene.strand != strand else "") + synonyms.name(gene) for gene in genes)
    return checked_chromosome(
        words, replicon.id, replicon.circular, tuple(map(replicon.bases, genes))
    )


def _from_dnaa(genes: list[Gene]) -> tuple[list[Gene], int]:
    """A bacterium's circle read from dnaA along its strand, and that strand."""
    candidates = [index for index, gene in enumerate(genes) if _is_dnaa(gene)]
    if not candidates:
        return genes, 1
    at = max(candidates, key=lambda index: (not genes[index].pseudo, genes[index].feature.size))
    if genes[at].strand < 0:
        return genes[at::-1] + genes[:at:-1], -1
    return genes[at:] + genes[:at], 1


def _is_dnaa(gene: Gene) -> bool:
    return gene.name.lower() == "dnaa" or bool(_DNAA.fullmatch(gene.feature.first("product")))


def _why_empty(replicon: Replicon, options: ReadOptions) -> str:
    if not replicon.genes:
        return (
            f"{replicon.id} has no annotated genes; annotate it first, or download the record "
            "with its features (at NCBI, 'GenBank (full)')"
        )
    kinds = Counter("pseudogene" if gene.pseudo else gene.kind for gene in replicon.genes)
    return (
        f"{replicon.id} has no genes of the kinds {', '.join(options.features)}, only "
        f"{listing(f'{count} {kind}' for kind, count in kinds.items())}; choose those with "
        + option("features")
        + " or "
        + option("pseudogenes", True)
    )
