"""Gene-order text is read as written unless it is normalised, which may matter to a run."""

import re
from collections.abc import Iterable

from ...core.arguments import listing
from ...core.genome import Genome, altered, bare, checked_chromosome, joined
from ..source import warn

_WAY_OUT = "pass --normalise-names (normalise_names=True) to read it as annotations are read"
# MITOS's origins of replication, and its copies and pieces of genes.
_FROM_MITOS = re.compile(r"-?(?:O[HL](?:[-_]\w)?|(?:cox|cob|nad|atp|rrn|trn)\w{0,2}[-_][\da-f])")
# Only organelles and RNAs have other spellings, and looking up each name takes time.
_MOST_GENES = 600


def as_text(normalised: Genome, written: Genome) -> Genome:
    """Without the positions, names and strands that were made up to normalise it."""
    parts = (checked_chromosome(own.genes, None, own.circular) for own in normalised.chromosomes)
    return altered(joined(parts, signed=written.signed), name=written.name)


def not_applying(flags: list[str]) -> str:
    return f"{' and '.join(flags)} {'do' if flags[1:] else 'does'} not apply"


def warn_of_spelling(
    files: dict[str, list[Genome]], annotated: Iterable[Genome], unused: list[str]
) -> None:
    """One warning for a run's files of text, each with its genomes, and of `unused` flags."""
    known = {bare(gene) for genome in annotated for gene in genome.genes}
    odd = {name: own for name, genomes in files.items() if (own := _odd_names(genomes, known))}
    doubts = []
    if odd:
        names = dict.fromkeys(name for own in odd.values() for name in own)
        doubts.append(f"{listing(names, 5)} would count as other genes than in an annotation")
    if unused:
        doubts.append(f"{not_applying(unused)} to it")
    if doubts:
        warn(
            f"{listing(files if unused else odd, 3)}: gene-order text is read as written, so "
            f"{', and '.join(doubts)}; {_WAY_OUT}"
        )


def _odd_names(genomes: list[Genome], known: set[str]) -> list[str]:
    """Those that normalising would drop, or turn into names that the annotations have."""
    odd: dict[str, None] = {}
    stems = known | {re.sub(r"(?<=^trn[A-Z]).*", "", name) for name in known}
    for genome in genomes:
        if len(genome) > _MOST_GENES:
            continue
        odd |= dict.fromkeys(map(bare, filter(_FROM_MITOS.fullmatch, genome.genes)))
        if known and not known.issuperset(map(bare, genome.genes)):
            from ..annotations.formats.text import standard_names

            for name, standard in standard_names(genome.genes).items():
                is_numbered = bool(re.fullmatch(r"trn[LS][12]", name))
                if name != standard and not is_numbered and (not standard or standard in stems):
                    odd[name] = None
    return [name for name in odd if name not in known]
