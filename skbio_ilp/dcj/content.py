"""The genes that a pair is compared on."""

from collections.abc import Sequence

from ..core.errors import InputError
from ..core.genome import Genome, bare, keeping


def compared(a: Genome, b: Genome, *, shared_genes: bool) -> tuple[Genome, Genome, tuple[str, ...]]:
    """The genomes without the families that do not count, and those families, sorted."""
    if not (shared_genes or a.partial or b.partial):
        return a, b, ()
    in_a, in_b = (set(map(bare, genome.genes)) for genome in (a, b))
    dropped: set[str] = set()
    if shared_genes or b.partial:
        dropped |= in_a - in_b
    if shared_genes or a.partial:
        dropped |= in_b - in_a
    if dropped:
        a, b = (keeping(own, [bare(gene) not in dropped for gene in own.genes]) for own in (a, b))
    return a, b, tuple(sorted(dropped))


def common_families(genomes: Sequence[Genome]) -> tuple[tuple[Genome, ...], tuple[str, ...]]:
    """The genomes without the families that a complete one lacks, and those families, sorted."""
    families = [set(map(bare, genome.genes)) for genome in genomes]
    every = set[str]().union(*families)
    kept = every.intersection(
        *(own for own, g in zip(families, genomes, strict=True) if not g.partial)
    )
    if every and not kept:
        raise InputError(
            "no family occurs in every genome, so there are no shared genes to compare"
        )
    reduced = (keeping(own, [bare(gene) in kept for gene in own.genes]) for own in genomes)
    return tuple(reduced), tuple(sorted(every - kept))
