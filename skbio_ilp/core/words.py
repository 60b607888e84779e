"""Phrases that results, reports and the command share."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from .genome import Genome, Resolution, parts_of

#: The name and the resolution of each genome that is made of synteny blocks.
Resolutions: TypeAlias = tuple[tuple[str, Resolution], ...]

_MOST_COVERAGES = 6


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def resolutions_of(*genomes: Genome) -> Resolutions:
    """A genome without a name is called by its letter, as in a pair."""
    return tuple(
        (own.name or chr(ord("a") + place), own.resolution)
        for place, own in enumerate(genomes)
        if own.resolution
    )


def gene_noun(*genomes: Genome) -> str:
    """What the genomes are orders of."""
    return "block" if any(genome.resolution for genome in genomes) else "gene"


def in_blocks(text: str, resolutions: Resolutions) -> str:
    """A phrase about genes, reworded if they are blocks. It must hold no name of the user's."""
    if not resolutions:
        return text
    return re.sub(r"\b[Gg]ene(?=s?\b)", lambda word: "Block" if "G" in word[0] else "block", text)


def describe_blocks(resolutions: Resolutions) -> str:
    """Such as ``blocks of at least 5 markers, which cover 97% of a and 95% of b``."""
    sizes = " or ".join(dict.fromkeys(_least_size(own) for _, own in resolutions))
    shares = [f"{percent(own.coverage)} of {name}" for name, own in resolutions]
    if len(shares) > _MOST_COVERAGES:
        name, least = min(resolutions, key=lambda each: each[1].coverage)
        low, high = percent(least.coverage), percent(max(own.coverage for _, own in resolutions))
        shares = [f"{low} of each genome" if low == high else f"{low} ({name}) to {high} of each"]
    covered = " and ".join(filter(None, [", ".join(shares[:-1]), shares[-1]]))
    return f"blocks of at least {sizes}, which cover {covered}"


def blocks_scope(resolutions: Resolutions, before: str = "") -> str:
    """A clause that says what a result refers to, after `before`. It is empty for genes."""
    if not resolutions:
        return ""
    return f"{before}the result and its proof refer to {describe_blocks(resolutions)}"


def percent(share: float) -> str:
    """Rounded down, so that only the whole is called 100%."""
    return f"{int(100 * share)}%"


def _least_size(resolution: Resolution) -> str:
    size = resolution.size
    if resolution.unit == "markers":
        return counted(size, "marker")
    scale, unit = (10**6, "Mb") if size >= 10**6 else (1000, "kb") if size >= 1000 else (1, "bp")
    return f"{size / scale:.10g} {unit}"


def gene_order_model(
    signed: bool, circular: bool, *, kept: int = 0, dropped: int = 0, noun: str = "gene"
) -> str:
    """Such as ``signed, linear``; the genes `kept` are counted only if some were `dropped`."""
    model = f"{'signed' if signed else 'unsigned'}, {'circular' if circular else 'linear'}"
    return f"{model}, {counted(kept, 'shared ' + noun)} ({dropped} dropped)" if dropped else model


def spread(counts: Iterable[int], noun: str) -> str:
    """Such as ``3 genes`` or ``3 to 5 genes``."""
    fewest, *more = sorted(set(counts))
    return f"{fewest} to {more[-1]} {noun}s" if more else counted(fewest, noun)


def topologies(genomes: Sequence[Genome]) -> list[str]:
    """Those of ``linear`` and ``circular`` that some chromosome is."""
    found = {circular for genome in genomes for *_, circular in parts_of(genome)}
    return ["circular" if circular else "linear" for circular in sorted(found)]


def partial_words(genomes: Sequence[Genome]) -> list[str]:
    """How a model of whole genomes treats the partial ones, if there are any."""
    if not (count := sum(genome.partial for genome in genomes)):
        return []
    has = "it has" if count == 1 else "they have"
    return [f"{counted(count, 'partial genome')} compared on the {gene_noun(*genomes)}s {has}"]


def whole_genome_model(genomes: Sequence[Genome]) -> str:
    """Such as ``signed, linear and circular, 2 to 3 chromosomes a genome``."""
    signs = "signed" if genomes[0].signed else "unsigned"
    model = f"{signs}, {' and '.join(topologies(genomes))}"
    counts = {genome.chromosome_count for genome in genomes}
    return model if counts == {1} else f"{model}, {spread(counts, 'chromosome')} a genome"
