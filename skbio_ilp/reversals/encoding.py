"""From two genomes to one order of integers."""

import numpy as np

from ..core.arguments import listing
from ..core.errors import InputError
from ..core.genome import Genome, altered, bare, checked_genome
from ._signed import relative_codes
from .arrays import Order
from .content import check_same_genes


def sorted_genome(genome: Genome) -> Genome:
    """The order 1..n, which is the target when none is given."""
    names = tuple([f"{number}" for number in range(1, len(genome) + 1)])
    if relative_codes(genome.genes, names) is None:
        _check_only_numbers(genome, names)
    return checked_genome(names, circular=genome.circular, signed=False)


def _check_only_numbers(genome: Genome, names: tuple[str, ...]) -> None:
    present = set(map(bare, genome.genes))
    if strangers := present.difference(names):
        lacking = [name for name in names if name not in present]
        raise InputError(
            f"without b, a must hold the numbers 1 to {len(names)}, but it has "
            f"{listing(sorted(strangers))} and lacks {listing(lacking)}; give the target order as b"
        )


def in_model(genome: Genome, *, signed: bool, circular: bool) -> Genome:
    """The genome as the model sees it."""
    if (genome.signed, genome.circular) == (signed, circular):
        return genome
    genes = genome.genes if signed else map(bare, genome.genes)
    plain = checked_genome(genes, genome.name, circular=circular, signed=signed)
    return altered(plain, resolution=genome.resolution)


def relative_order(a: Genome, b: Genome, *, circular: bool) -> Order:
    """Number the genes so that b is sorted and the result starts with +0.

    That gene is a's first if circular; otherwise it is an extra one, the cap, which joins the ends.
    """
    order = relative_codes(a.genes, b.genes)
    if order is None:
        check_same_genes([a, b], [_label("a", a), _label("b", b)])
    assert order is not None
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


def _label(argument: str, genome: Genome) -> str:
    return argument if genome.name is None else f"{argument} ({genome.name})"
