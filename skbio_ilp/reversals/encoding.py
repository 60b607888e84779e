"""From two genomes to one order of integers."""

from collections import Counter

import numpy as np

from ..core.arguments import listing
from ..core.errors import InputError
from ..core.genome import Genome, bare, checked_genome
from .arrays import Order


def sorted_genome(genome: Genome) -> Genome:
    """The order 1..n, which is the target when none is given."""
    names = [str(number) for number in range(1, len(genome) + 1)]
    present = set(map(bare, genome.genes))
    if strangers := present.difference(names):
        lacking = [name for name in names if name not in present]
        raise InputError(
            f"without b, a must hold the numbers 1 to {len(names)}, but it has "
            f"{listing(sorted(strangers))} and lacks {listing(lacking)}; give the target order as b"
        )
    return checked_genome(names, circular=genome.circular, signed=False)


def in_model(genome: Genome, *, signed: bool, circular: bool) -> Genome:
    """The genome as the model sees it."""
    if (genome.signed, genome.circular) == (signed, circular):
        return genome
    genes = genome.genes if signed else map(bare, genome.genes)
    return checked_genome(genes, genome.name, circular=circular, signed=signed)


def relative_order(a: Genome, b: Genome, *, circular: bool) -> Order:
    """Number the genes so that b is sorted and the result starts with +0.

    That gene is a's first if circular; otherwise it is an extra one, the cap, which joins the ends.
    """
    names_a, names_b = ([gene.removeprefix("-") for gene in g.genes] for g in (a, b))
    rank = {name: index for index, name in enumerate(names_b)}
    if not len(names_a) == len(names_b) == len(rank) or rank.keys() != set(names_a):
        raise InputError(_content_message(a, b))
    genes = np.array([rank[name] for name in names_a], dtype=np.intc)
    reversed_a, reversed_b = (np.array([x[0] == "-" for x in g.genes], np.intc) for g in (a, b))
    order = 2 * genes + (reversed_a ^ reversed_b[genes])
    if circular and len(order):
        return anchored(order)
    return np.concatenate([[0], order + 2]).astype(np.intc)


def anchored(order: Order) -> Order:
    """Rotate and, if need be, reflect the target so that the order starts with +0."""
    genes = (order >> 1) - (order[0] >> 1)
    if order[0] & 1:
        genes = -genes
    result: Order = 2 * (genes % len(order)) + ((order ^ order[0]) & 1)
    return result


def _content_message(a: Genome, b: Genome) -> str:
    labels = [
        argument if genome.name is None else f"{argument} ({genome.name})"
        for argument, genome in (("a", a), ("b", b))
    ]
    counts = [Counter(map(bare, genome.genes)) for genome in (a, b)]
    faults = []
    for label, own, other in zip(labels, counts, counts[::-1], strict=True):
        if repeated := [name for name, count in own.items() if count > 1]:
            faults.append(f"{label} repeats {listing(repeated)}")
        if missing := [name for name in other if name not in own]:
            faults.append(f"{label} lacks {listing(missing)}")
    return (
        f"reversals need the same genes, once each, in both genomes, but {'; '.join(faults)}. "
        "Remove those genes, or use the duplication-loss model"
    )
