"""Gene content: the reversal model needs the same genes, once each, in every genome of a run."""

from collections import Counter
from collections.abc import Sequence

from ..core.advice import Placeholder, option
from ..core.arguments import listing
from ..core.errors import InputError
from ..core.genome import Genome, altered, bare, checked_genome

_MOST_FAULTS = 6
# A longer list of faults follows the remedy, which a shortened message would otherwise lose.
_LONGEST_INLINE_FAULTS = 100
_SHARED_GENES = option("shared_genes", True)
_PLASTOME_ADVICE = (
    ". For annotated plastomes pass "
    + option("plastome", True, "read_genomes")
    + ", which includes "
    + option("inverted_repeat", "one")
    + " and "
    + option("trna_names", "anticodon")
)


def keep_shared_genes(genomes: Sequence[Genome]) -> tuple[list[Genome], tuple[str, ...]]:
    """Reduce the genomes to the genes that occur exactly once in each.

    Also returns the names that were dropped, in an order that does not depend on the genomes'.
    """
    counts = [Counter(map(bare, genome.genes)) for genome in genomes]
    names = {name for own in counts for name in own}
    shared = {name for name in names if all(own[name] == 1 for own in counts)}
    dropped = tuple(sorted(names - shared, key=_numbers_first))
    if dropped and not shared:
        raise InputError(
            "no gene occurs exactly once in every genome, so there are no shared genes to compare; "
            "group them with "
            + option("families", Placeholder("FILE"), "read_genomes")
            + ", use the DCJ or the duplication-loss model, or check that the genomes use the "
            f"same names (they have {listing(dropped)})"
        )
    kept = [
        altered(
            checked_genome(
                (gene for gene in genome.genes if bare(gene) in shared),
                genome.name,
                circular=genome.circular,
                signed=genome.signed,
            ),
            resolution=genome.resolution,
        )
        for genome in genomes
    ]
    names_of = (genome.other_names for genome in genomes)
    return [altered(genome, other_names=next(names_of)) for genome in kept], dropped


def check_same_genes(genomes: Sequence[Genome], labels: Sequence[str]) -> None:
    """Raise an InputError that names any repeated or missing genes."""
    counts = [Counter(map(bare, genome.genes)) for genome in genomes]
    names = dict.fromkeys(name for own in counts for name in own)
    faults = []
    for label, own in zip(labels, counts, strict=True):
        if repeated := [name for name, count in own.items() if count > 1]:
            faults.append(f"{label} repeats {listing(repeated)}")
        if missing := [name for name in names if name not in own]:
            faults.append(f"{label} lacks {listing(missing)}")
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"and {len(faults) - _MOST_FAULTS} more like these"]
    if faults:
        # Numbered genes do not come from annotations, so the advice on plastomes does not suit
        # them.
        repeats_a_name = any(own[n] > 1 and not n.isdecimal() for own in counts for n in own)
        details = "; ".join(faults)
        inline = len(details) <= _LONGEST_INLINE_FAULTS
        raise InputError(
            "reversals need the same genes, once each, in every genome, but "
            + (details if inline else "some are repeated or missing")
            + ". Pass "
            + _SHARED_GENES
            + " to keep only the genes that occur once in each, or use the duplication-loss "
            "model, or the DCJ model (dcj), which allows both rearrangements and unequal genes"
            + (_PLASTOME_ADVICE if repeats_a_name else "")
            + ("" if inline else f". In detail, {details}")
        )


def _numbers_first(name: str) -> tuple[bool, int, str]:
    return (False, len(name), name) if name.isdecimal() else (True, 0, name)
