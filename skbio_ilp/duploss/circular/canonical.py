"""One way to write down two circles, whatever their genes' names, order, starts and strands.

Of all readings of the pair, with each gene named by where it first occurs, the least is taken.
Readings that tie differ only in names. Fingerprints of the positions spare trying most of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...core.circle import Cut, least_rotation
from ...core.limits import Poll
from ..arrays import Indices, Ints, Mask

_Form = tuple[list[int], list[int]]


@dataclass(frozen=True, eq=False)
class Strand:
    """One direction round a circle, from the opening `origin`, and where a reading may start."""

    origin: Cut
    genes: Ints
    starts: Mask

    def opening_at(self, start: int) -> Cut:
        return self.origin.moved(start, len(self.genes))

    def read_from(self, position: int) -> Self:
        """The same direction from another origin: a position in the genome as given."""
        origin = Cut(position, self.origin.reflected)
        shift = (position - self.origin.start) * (1 if origin.reflected else -1)
        return type(self)(origin, np.roll(self.genes, shift), np.roll(self.starts, shift))


def canonical_openings(circles: Sequence[Sequence[Strand]], poll: Poll) -> tuple[list[Cut], bool]:
    """The opening of each of two circles, and whether the second comes first."""
    sizes = [len(strands[0].genes) for strands in circles]
    if 0 in sizes:
        # The opening still matters, so the other circle is written down as if paired with itself.
        whole = circles[sizes[0] == 0]
        opening = canonical_openings([whole, whole], poll)[0][0]
        return [opening if size else Cut(0, False) for size in sizes], sizes[0] == 0
    leaders = []
    for side, strands in enumerate(circles):
        for strand in strands:
            poll()
            prints = _fingerprints(strand, circles[1 - side][0].genes)
            start, period = least_rotation(prints.tolist()), _period(prints)
            rank = len(prints) // period, np.roll(prints, -start).tobytes()
            leaders.append((rank, side, strand, range(start % period, len(prints), period)))
    least = min(rank for rank, *_ in leaders)
    readings = (
        (form, openings, side)
        for rank, side, strand, starts in leaders
        if rank == least
        for form, openings in _forms(strand, starts, circles[1 - side], poll)
    )
    _, openings, side = min(readings, key=lambda reading: reading[0])
    return openings[::-1] if side else openings, bool(side)


def _forms(
    own: Strand, starts: range, others: Sequence[Strand], poll: Poll
) -> Iterator[tuple[_Form, list[Cut]]]:
    """For each start, the pair without gene names, the other circle in its least reading."""
    size, first_form = len(own.genes), None
    for start in starts:
        families, places = np.unique(np.roll(own.genes, -start) >> 1, return_index=True)
        names = np.full(max(families[-1], others[0].genes.max() >> 1) + 1, -1)
        names[families] = places
        readings = []
        for other in others:
            poll()
            shared = names[other.genes >> 1]
            letters = _spelled(other, np.where(shared >= 0, shared, size + _gaps(other.genes)))
            turn = least_rotation(letters.tolist())
            readings.append((np.roll(letters, -turn).tolist(), other.opening_at(turn)))
        theirs, opening = min(readings, key=lambda reading: reading[0])
        form = np.roll(_spelled(own, names[own.genes >> 1]), -start).tolist(), theirs
        if form == first_form:
            return  # The pair is symmetric, so the later starts repeat the earlier ones.
        first_form = first_form or form
        yield form, [own.opening_at(start), opening]


def _spelled(strand: Strand, names: Indices) -> Indices:
    """The names with each gene's sign, and whether a reading may start there."""
    return np.asarray(4 * names + 2 * strand.starts + (strand.genes & 1))


def _fingerprints(own: Strand, other: Ints) -> Indices:
    """For each position, a hash of what its gene does in both circles."""
    size, families, others = len(own.genes), own.genes >> 1, other >> 1
    width = max(families.max(), others.max()) + 1
    prints = _mixed(_spelled(own, _gaps(own.genes))) + np.bincount(others, None, width)[families]
    # Genes that occur once here look alike but for their neighbours in the other circle.
    place = np.empty(width, np.int64)
    place[families] = np.arange(size)
    visits = place[others[np.bincount(families, None, width)[others] == 1]]
    for way in (1, -1):
        np.add.at(prints, visits, _mixed(~((np.roll(visits, way) - visits) % size)))
    return np.asarray(prints)


def _mixed(numbers: Indices) -> Indices:
    product = numbers * 0x2545F4914F6CDD1D
    return (product ^ (product >> 29)) * 0x2545F4914F6CDD1D


def _gaps(genes: Ints) -> Indices:
    """How far on each gene next occurs, on either strand; 0 if it occurs once."""
    order = np.argsort(genes >> 1, kind="stable")
    families = genes[order] >> 1
    following = np.roll(order, -1)
    last = np.append(families[1:] != families[:-1], True)
    following[last] = order[np.roll(last, 1)]
    gaps = np.empty(len(genes), np.int64)
    gaps[order] = (following - order) % len(genes)
    return gaps


def _period(circle: Indices) -> int:
    lengths = np.arange(1, len(circle) + 1)
    divisors = lengths[len(circle) % lengths == 0].tolist()
    return int(next(k for k in divisors if np.array_equal(circle[k:], circle[:-k])))
