"""Circular genomes read as linear ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from .genome import Genome, checked_genome, flip


@dataclass(frozen=True)
class Cut:
    """Where a circular genome was opened.

    Attributes
    ----------
    start : int
        The position, in the genome as given, of the gene that is read first.
    reflected : bool
        Whether it is read backwards from there, with its signs flipped if it is signed.
    """

    start: int
    reflected: bool

    def open(self, genome: Genome) -> Genome:
        """The same circle, written from this opening."""
        genes, split = genome.genes, self.start + self.reflected
        genes = genes[split:] + genes[:split]
        if self.reflected:
            genes = tuple(map(flip, genes[::-1])) if genome.signed else genes[::-1]
        return checked_genome(genes, genome.name, circular=True, signed=genome.signed)

    def moved(self, genes: int, size: int) -> Self:
        """The opening that lies so many genes further on, in a circle of `size`."""
        start = self.start + (-genes if self.reflected else genes)
        return type(self)(start % max(size, 1), self.reflected)

    def turned(self, size: int) -> Self:
        """The opening between the same two genes, read the other way."""
        return type(self)(self.moved(-1, size).start, not self.reflected)

    def describe(self, opened: Genome, name: str) -> str:
        """The cut in words, with positions from 1. `opened` is the genome as `open` gave it."""
        if not opened.genes:
            return f"{name} is empty"
        direction = "backwards " if self.reflected else ""
        return f"{name} {direction}from gene {self.start + 1} ({opened.genes[0]})"


def standard_opening(genome: Genome) -> Cut:
    """The opening that reads first in the alphabet, however the circle was written down."""
    openings = (
        opening.moved(least_rotation(opening.open(genome).genes), len(genome))
        for opening in (Cut(0, False), Cut(0, True))
    )
    return min(openings, key=lambda opening: opening.open(genome).genes)


def least_rotation(genes: Sequence[Any]) -> int:
    """The start of the rotation that sorts first, found in linear time.

    Where the rotations from two starts first differ, the greater one is ruled out, and so is every
    start within the stretch on which they agreed.
    """
    size, best, rival, agreed = len(genes), 0, 1, 0
    while rival < size and agreed < size:
        ours, theirs = genes[(best + agreed) % size], genes[(rival + agreed) % size]
        if ours == theirs:
            agreed += 1
        elif ours < theirs:
            rival, agreed = rival + agreed + 1, 0
        else:
            best = max(best + agreed + 1, rival)
            rival, agreed = best + 1, 0
    return best
