"""A run's plastomes, read so that a moved border or the other isomer is no rearrangement."""

from collections.abc import Mapping
from dataclasses import replace

from ...core.arguments import listing
from ..source import warn
from .features import Compartment, Gene, Part, Replicon
from .inverted_repeat import Regions, find_regions
from .names.synonyms import Synonyms
from .options import Options
from .unfolding import Folded, Unfolding, torn_pair, unfold


def settle_plastomes(names: Mapping[Replicon, str], options: Options, synonyms: Synonyms) -> None:
    """Change the genes of these replicons, which belong to the genomes so named."""
    one_copy = options.inverted_repeat == "one"
    is_asked = one_copy or options.plastome
    found = {
        replicon: find_regions(replicon)
        for replicon in names
        if replicon.compartment is Compartment.PLASTID or is_asked
    }
    plain = [r for r, own in found.items() if not own and r.compartment is Compartment.PLASTID]
    if one_copy and plain:
        warn(
            f"the genes of {listing(names[replicon] for replicon in plain)} show no inverted "
            "repeat, so all are kept"
        )
    others = dict.fromkeys(names[r] for r, own in found.items() if not own and r not in plain)
    if options.plastome and others:
        warn(
            f"nothing shows {listing(others)} to be a plastome, but it is read as one; if it is "
            "not, leave out --plastome (plastome=)"
        )
    regions = {replicon: _chosen(own, options) for replicon, own in found.items() if own}
    if not regions:
        if one_copy and others and not (plain or options.plastome):
            warn(
                f"the genes of {listing(others)} show no inverted repeat of a plastome, so "
                "--inverted-repeat (inverted_repeat=) does not apply"
            )
        return
    folded = [_folded(own, synonyms) for own in regions.values()]
    folded += [_folded(_chosen(Regions(r.genes, [], [], 1), options), synonyms) for r in plain]
    best = unfold(folded, may_turn=True)
    turned = [names[r] for r, how in zip(regions, best, strict=False) if how.turned]
    if turned and not options.plastome:
        warn(
            f"the small single-copy region of {listing(turned)} faces the other way than in the "
            "other plastomes. A plant holds both isomers, yet this counts as a rearrangement; "
            "--plastome (plastome=True) makes them equal"
        )
        best = unfold(folded, may_turn=False)
    elif one_copy and (pair := torn_pair(folded, best)):
        first, second = (names[[*regions, *plain][place]] for place in pair)
        warn(
            f"{first} and {second} differ only in the borders of the inverted repeat, but come out "
            "apart, because other plastomes kept the other copy of some genes as their repeat "
            "shrank. So may other pairs; read two plastomes alone for their least distance"
        )
    if is_asked:
        for (replicon, own), how in zip(regions.items(), best, strict=False):
            # With no gene left, the error lists those of other kinds.
            replicon.genes = _genes(replicon, own, how, one_copy) or replicon.genes


def _chosen(regions: Regions, options: Options) -> Regions:
    return replace(
        regions,
        large=[gene for gene in regions.large if options.keeps(gene)],
        repeat=[pair for pair in regions.repeat if options.keeps(pair[0])],
        small=[gene for gene in regions.small if options.keeps(gene)],
    )


def _folded(regions: Regions, synonyms: Synonyms) -> Folded:
    parts = regions.large, [_kept(pair, False) for pair in regions.repeat], regions.small
    return Folded(
        *(["-" * (g.strand != regions.direction) + synonyms.name(g) for g in own] for own in parts)
    )


def _kept(pair: tuple[Gene, Gene], in_ira: bool) -> Gene:
    """In either place under one name, for the copies may be annotated differently."""
    return replace(max(pair, key=lambda gene: gene.comparable), exons=pair[in_ira].exons)


def _genes(replicon: Replicon, regions: Regions, how: Unfolding, one_copy: bool) -> list[Gene]:
    """In the record's order, but for a small region that is turned where it lies."""
    genes = replicon.genes
    if one_copy:
        genes = [*regions.large, *map(_kept, regions.repeat, how.in_ira), *regions.small]
    others = map(_on_other_strand, reversed(regions.small))
    swaps = dict(zip(regions.small, others, strict=True)) if how.turned else {}
    return [swaps.get(gene, gene) for gene in sorted(genes, key=replicon.position)]


def _on_other_strand(gene: Gene) -> Gene:
    """Its bases stay those of the record."""
    return replace(gene, exons=[Part(e.start, e.stop, -gene.strand) for e in gene.exons[::-1]])
