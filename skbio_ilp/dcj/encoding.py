"""Genomes as the arrays of a graph."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.chromosomes.ends import adjacencies
from ..core.genome import Genome, parts_of
from ._matching import Graph
from .arrays import NONE, TELOMERE_B, Ints


class Encoded(NamedTuple):
    """Each gene's family and chromosome, each end's neighbour, and each chromosome's topology."""

    family: Ints
    chromosome: Ints
    beside: Ints
    circular: NDArray[np.bool_]
    partial: bool


def encode(genomes: Sequence[Genome]) -> list[Encoded]:
    """Families are numbered as they are met, so that their names decide nothing."""
    numbers = defaultdict[str, int](count().__next__)
    encoded = []
    for genome in genomes:
        names = map(str.removeprefix, genome.genes, repeat("-"))
        family = np.fromiter(map(numbers.__getitem__, names), np.intc, len(genome))
        encoded.append(_encoded(genome, family, adjacencies(genome)))
    return encoded


class Encoder:
    """Encodes many genomes of the same families, which it numbers by their places in `names`."""

    def __init__(self, names: Sequence[str]) -> None:
        signed = (sign + name for name in names for sign in ("", "-"))
        self._codes = {gene: code for code, gene in enumerate(signed)}

    def __call__(self, genome: Genome) -> Encoded:
        codes = np.fromiter(map(self._codes.__getitem__, genome.genes), np.intc, len(genome))
        lefts = np.arange(0, 2 * len(genome), 2, dtype=np.intc) + (codes & 1)
        return _encoded(genome, codes >> 1, adjacencies(genome, lefts))


def _encoded(genome: Genome, family: Ints, beside: Ints) -> Encoded:
    parts = [part for part in parts_of(genome) if part[1]]
    chromosome = np.arange(len(parts), dtype=np.intc).repeat([size for _, size, _ in parts])
    circular = np.array([circular for *_, circular in parts], bool)
    return Encoded(family, chromosome, beside, circular, genome.partial)


def reduced_graph(a: Encoded, b: Encoded) -> Graph:
    """The pair's graph after every safe decision. The genes of `a` are numbered first."""
    circular = np.concatenate([a.circular, b.circular])
    pieces = np.concatenate([~own.circular & own.partial for own in (a, b)])
    order = np.concatenate([np.flatnonzero(pieces), np.flatnonzero(circular)])
    circle = np.full(len(circular), NONE, np.intc)
    circle[order] = np.arange(len(order))
    graph = Graph(
        np.concatenate([2 * a.family, 2 * b.family + 1]),
        circle[np.concatenate([a.chromosome, b.chromosome + len(a.circular)])],
        np.concatenate([a.beside, np.where(b.beside < 0, ~TELOMERE_B, b.beside + len(a.beside))]),
        partial=(a.partial, b.partial),
        # Between two partial genomes, a piece that is wholly hidden counts as a circle does.
        pieces=int(pieces.sum()) if a.partial != b.partial else 0,
    )
    graph.reduce()
    return graph


def fewest_indels(graph: Graph) -> int:
    """A genome with genes that cannot be matched needs an indel, unless the other is partial."""
    copies = np.diff(graph.first)[: len(graph.undecided)]
    excess = copies[::2] - copies[1::2]
    partial_a, partial_b = graph.partial
    return int(not partial_b and (excess > 0).any()) + int(not partial_a and (excess < 0).any())
