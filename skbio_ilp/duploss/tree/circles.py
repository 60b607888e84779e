"""Circles on a tree: all are opened alike, and the answer is given on the user's strand.

Unless time runs out, only the circles' standard readings, in sorted order, are looked at. So
neither the start nor the strand of an input, nor the order of the inputs, can break a tie.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from ...core.circle import Cut, standard_opening
from ...core.events import Duplication, Event, Loss, unknown_event
from ...core.genome import Genome, bare
from ...core.limits import Budget
from ...core.shape import Labelled, Shape
from ..branch import Genes
from ..circular.linearising import choose_openings, openings_like_one
from ..options import DuplossSet


def open_circles(
    circles: Mapping[int, Genome], given: DuplossSet, budget: Budget
) -> tuple[dict[int, Genes], bool]:
    """Each circle written from its opening, and whether there was time to try all candidates."""
    if len(circles) > 2 and budget.expired():
        return _quick_openings(circles, given), False
    standard = {key: standard_opening(circle).open(circle) for key, circle in circles.items()}
    by_genes = {circle.genes: circle for circle in standard.values()}
    distinct = [by_genes[genes] for genes in sorted(by_genes)]
    costs, inverted, gene = given.options.costs, given.options.inverted, given.start_gene
    if len(distinct) == 2:
        a, b = distinct
        *openings, settled = choose_openings(
            a, b, costs, budget, inverted=inverted, start_gene=gene
        )
    else:
        openings, settled = openings_like_one(
            distinct, costs, budget, inverted=inverted, start_gene=gene
        )
        if not settled and budget.stopped_by != "memory limit":
            return _quick_openings(circles, given), False
    opened = {c.genes: own.open(c).genes for c, own in zip(distinct, openings, strict=True)}
    if len(distinct) > 2 and given.start_gene is None:
        shift = _clear_of_repeats(list(opened.values()))
        opened = {key: genes[shift:] + genes[:shift] for key, genes in opened.items()}
    return {key: opened[circle.genes] for key, circle in standard.items()}, settled


def _clear_of_repeats(opened: Sequence[Genes]) -> int:
    """How far to move all openings, along genes that all circles share, to split fewest repeats.

    The first choice saw the repeats of one circle only, and a copy that is split costs double.
    """
    shifts = [0]
    for direction in (1, -1):
        columns = zip(*(genes[::direction] for genes in opened), strict=False)
        shared = len(list(takewhile(lambda column: len(set(column)) == 1, columns)))
        shifts += range(direction, direction * shared, direction)
    rings = [(genes, Counter(pairwise(genes[-1:] + genes))) for genes in opened if genes]
    return min(
        sorted(shifts, key=abs),
        key=lambda shift: sum(pairs[genes[shift - 1], genes[shift]] for genes, pairs in rings),
    )


def _quick_openings(circles: Mapping[int, Genome], given: DuplossSet) -> dict[int, Genes]:
    """Open each circle at the first three genes that it shares with a circle of median length."""
    first = given.start_gene and (given.start_gene if given.signed else bare(given.start_gene))
    typical = sorted(circles.values(), key=len)[len(circles) // 2]
    offsets = {word: k for k, word in enumerate(_words(_fitted(typical, {}, first)))}
    return {key: _fitted(circle, offsets, first) for key, circle in circles.items()}


def _fitted(circle: Genome, offsets: Mapping[Genes, int], first: str | None) -> Genes:
    """Read a circle in the direction that shares most words with `offsets`.

    The earliest shared word fixes the opening, which then moves to the nearest copy of `first`.
    """
    readings = []
    for genes in (circle.genes, Cut(0, True).open(circle).genes):
        shared = [(offsets[word], k) for k, word in enumerate(_words(genes)) if word in offsets]
        if first is None or first in genes:
            readings.append((shared, genes))
    shared, genes = max(readings, key=lambda reading: len(reading[0]))
    offset, place = min(shared, default=(0, 0))
    start = place - offset
    if first is not None:
        starts = (k for k, gene in enumerate(genes) if gene == first)
        start = min(starts, key=lambda k: min((k - start) % len(genes), (start - k) % len(genes)))
    return genes[start:] + genes[:start]


def _words(genes: Genes) -> Iterator[Genes]:
    return zip(genes, genes[1:], genes[2:], strict=False)


def on_the_given_strand(shape: Shape, leaves: Mapping[int, Genome], labelled: Labelled) -> Labelled:
    """Mirror the whole tree, which changes no cost, if most leaves were read backwards."""
    backwards = sum(not _is_rotation(labelled.genomes[leaf], own) for leaf, own in leaves.items())
    if 2 * backwards <= len(leaves):
        return labelled
    above = [len(labelled.genomes[parent]) for parent in shape.parents]
    return replace(
        labelled,
        genomes=[Cut(len(genome) - 1, True).open(genome) for genome in labelled.genomes],
        events=[_mirrored(*branch) for branch in zip(labelled.events, above, strict=True)],
        # The pair that closes a circle stays the last.
        support=labelled.support and [own and [*own[-2::-1], own[-1]] for own in labelled.support],
    )


def _is_rotation(genome: Genome, other: Genome) -> bool:
    text, twice = ("\0".join(("", *genes, "")) for genes in (genome.genes, other.genes * 2))
    return text in twice


def _mirrored(events: Sequence[Event], size: int) -> tuple[Event, ...]:
    mirrored = []
    for event in events:
        if not isinstance(event, Duplication | Loss):
            raise unknown_event(event)
        image = replace(event, start=size - event.stop, stop=size - event.start)
        if isinstance(image, Duplication):
            image = replace(image, to=size - image.to)
            size += event.stop - event.start
        else:
            size -= event.stop - event.start
        mirrored.append(image)
    return tuple(mirrored)
