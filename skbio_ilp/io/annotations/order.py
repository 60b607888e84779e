"""The named genes of an organism's replicons as a genome."""

import re
from collections import Counter, defaultdict

from ...core.advice import option
from ...core.arguments import listing
from ...core.genome import Chromosome, Genome, altered, checked_chromosome, joined
from .features import Compartment, Gene, Replicon
from .genes import is_trans_spliced
from .grouping import largest_of
from .options import ReadOptions
from .synonyms import Synonyms

_DNAA = re.compile(r"chromosom(al|e) replication initiat(or|ion) protein( DnaA)?", re.IGNORECASE)


def gene_order(
    replicons: list[Replicon], named: Genome, options: ReadOptions, synonyms: Synonyms
) -> Genome:
    """Make a genome of the replicons, under the names of `named`."""
    pieces = _lesser_pieces(replicons)
    chromosomes = (_chromosome(each, pieces, options, synonyms) for each in replicons)
    genome = joined(chromosomes, named.name, signed=True)
    if not genome.genes:
        fullest = max(replicons, key=lambda replicon: len(replicon.genes))
        raise fullest.error(_why_empty(fullest, options))
    if options.needs_strands:
        _warn_of_strands(replicons, options)
    return altered(genome, partial=largest_of(replicons).partial, other_names=named.other_names)


def _lesser_pieces(replicons: list[Replicon]) -> set[Gene]:
    """A gene that is spliced from several molecules stands on the one that has most of it."""
    pieces: dict[object, list[tuple[Gene, Replicon]]] = defaultdict(list)
    for replicon in replicons if len(replicons) > 1 else ():
        for gene in replicon.genes:
            if others := gene.feature.values("other_records"):
                pieces[gene.name, frozenset([replicon.id, *others])].append((gene, replicon))
            elif is_trans_spliced(gene.feature) and (
                id := gene.feature.first("protein_id", "locus_tag", "id")
            ):
                pieces[gene.name, id].append((gene, replicon))
    lesser: set[Gene] = set()
    for own in pieces.values():
        _, home = max(own, key=lambda piece: (piece[0].feature.size, piece[1].id))
        lesser.update(gene for gene, replicon in own if replicon is not home)
    return lesser


def _warn_of_strands(replicons: list[Replicon], options: ReadOptions) -> None:
    genes = [(gene, each) for each in replicons for gene in each.genes if options.keeps(gene)]
    if unstranded := [(gene.name, each) for gene, each in genes if not gene.exons[0].strand]:
        unstranded[0][1].warn(
            f"{len(unstranded):,} of {len(genes):,} genes are put on the plus strand; add their "
            "strands, take directions from the genes' order with "
            + option("blocks", 5)
            + ", or pass "
            + option("signed", False)
            + f" to ignore all strands; no strand is given for {listing(n for n, _ in unstranded)}"
        )


def _chromosome(
    replicon: Replicon, pieces: set[Gene], options: ReadOptions, synonyms: Synonyms
) -> Chromosome:
    """A bacterium's circle is turned to start at dnaA, but its genes keep the record's bases."""
    # Turning a linear molecule would change its order.
    turns = (replicon.circular or options.circular) and replicon.compartment is Compartment.OTHER
    genes, strand = _from_dnaa(replicon.genes) if turns else (replicon.genes, 1)
    genes = [gene for gene in genes if options.keeps(gene) and gene not in pieces]
    words = (("-" if gene.strand != strand else "") + synonyms.name(gene) for gene in genes)
    positions = tuple(map(replicon.bases, genes))
    return checked_chromosome(
        words, replicon.id, replicon.circular, positions, length=replicon.length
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
