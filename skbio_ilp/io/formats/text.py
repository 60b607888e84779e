"""Gene-order text as replicons, so that its names can be normalised as an annotation's are.

Text is otherwise read as written, with a warning where that may matter to a run.
"""

import re
from collections.abc import Iterable

from ...core import advice
from ...core.advice import option
from ...core.arguments import listing
from ...core.genome import Genome, altered, bare, checked_chromosome, joined
from ..annotations.features import Feature, Part, Replicon
from ..annotations.gene_names import mitochondrial_name, name_genes
from ..annotations.genes import find_genes
from ..annotations.options import not_applying
from ..annotations.rnas import kind_by_name, names_no_gene
from ..source import warn

# CREx and many papers write a mitochondrial tRNA as its amino acid's letter.
_LETTER = re.compile(r"[AC-IKMNP-RTVWY]|[LS][12]?")

_WAY_OUT = "pass " + option("normalise_names", True) + " to read it as annotations are read"
# MITOS's origins of replication, and its copies and pieces of genes.
_FROM_MITOS = re.compile(r"-?(?:O[HL](?:[-_]\w)?|(?:cox|cob|nad|atp|rrn|trn)\w{0,2}[-_][\da-f])")
# Only organelles and RNAs have other spellings, and looking up each name takes time.
_MOST_GENES = 600


def text_replicons(genome: Genome, place: str) -> list[Replicon]:
    """Each gene takes one base, so that messages give its place in the order."""
    return [
        _replicon(own.genes, genome.name or "", place, own.circular) for own in genome.chromosomes
    ]


def _standard_names(genes: Iterable[str]) -> dict[str, str]:
    """What normalising makes of each name, short of a tRNA's number; nothing for what it drops."""
    names = list(dict.fromkeys(map(bare, genes)))
    replicon = _replicon(names, "", "", circular=False)
    replicon.genes = find_genes(replicon)
    name_genes(replicon)
    found = {gene.feature.first("gene"): gene.name for gene in replicon.genes}
    return {name: found.get(name, "") for name in names}


def _replicon(genes: Iterable[str], name: str, place: str, circular: bool) -> Replicon:
    features = [
        Feature(
            "rep_origin" if names_no_gene(bare(gene)) else "gene",
            [Part(at, at + 1, -1 if gene[0] == "-" else 1)],
            {"gene": [bare(gene)]},
        )
        for at, gene in enumerate(genes)
    ]
    names = [feature.first("gene") for feature in features if feature.type == "gene"]
    proteins = [name for name in names if not (_LETTER.fullmatch(name) or kind_by_name(name))]
    if 2 * sum(map(bool, map(mitochondrial_name, proteins))) > len(proteins):
        for feature in features:
            # Only the numbers tell the copies of trnL and trnS apart, so they are trusted.
            feature.qualifiers["annotator"] = ["mitos"]
            if _LETTER.fullmatch(feature.first("gene")):
                feature.type = "trna"
    return Replicon(name, place, len(features) + 1, circular, features=features)


def as_text(normalised: Genome, written: Genome) -> Genome:
    """Drop the positions, names and strands that were made up to normalise the genome."""
    parts = (checked_chromosome(own.genes, None, own.circular) for own in normalised.chromosomes)
    return altered(joined(parts, signed=written.signed), name=written.name)


def warn_of_spelling(
    files: dict[str, list[Genome]], annotated: Iterable[Genome], unused: list[str]
) -> None:
    """Warn once of names in text that annotations spell otherwise, and of `unused` options."""
    known = {bare(gene) for genome in annotated for gene in genome.genes}
    odd = {name: own for name, genomes in files.items() if (own := _odd_names(genomes, known))}
    doubts = []
    if odd:
        names = dict.fromkeys(name for own in odd.values() for name in own)
        doubts.append(f"{listing(names, 5)} would count as other genes than in an annotation")
    if unused:
        doubts.append(not_applying(unused) + " to it")
    if doubts:
        warn(
            f"{listing(files if unused else odd, 3)}: gene-order text is read as written, so "
            + advice.joined(", and ", doubts)
            + "; "
            + _WAY_OUT
        )


def _odd_names(genomes: list[Genome], known: set[str]) -> list[str]:
    """The names that normalising would drop, or turn into names that the annotations have."""
    odd: dict[str, None] = {}
    stems = known | {re.sub(r"(?<=^trn[A-Z]).*", "", name) for name in known}
    for genome in genomes:
        if len(genome) > _MOST_GENES:
            continue
        odd |= dict.fromkeys(map(bare, filter(_FROM_MITOS.fullmatch, genome.genes)))
        if known and not known.issuperset(map(bare, genome.genes)):
            for name, standard in _standard_names(genome.genes).items():
                is_numbered = bool(re.fullmatch(r"trn[LS][12]", name))
                if name != standard and not is_numbered and (not standard or standard in stems):
                    odd[name] = None
    return [name for name in odd if name not in known]
