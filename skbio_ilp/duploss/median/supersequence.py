"""The genomes among which a median is sought: the subsequences of one supersequence.

That holds a node's present genome and its neighbours'. A median keeps some of its columns. A *run*
is a set of columns that may be consecutive in the median, and so be the origin or the target of a
copy on the parent branch.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ...core.limits import Poll
from ..arrays import Indices, Ints
from ..subsequences import merge

Anchors: TypeAlias = Sequence[tuple[int, int]]

# Up to this many columns, every subset is a run. A longer supersequence has too many subsets.
EVERY_RUN_UP_TO = 10


@dataclass(frozen=True, eq=False)
class Supersequence:
    """A supersequence's genes. `guides` holds the columns of each genome that it was made from."""

    genes: Ints
    guides: list[Indices]


class Run(NamedTuple):
    """A set of columns that may be consecutive in the median.

    Runs of one `word` are equal, or inverses if that is allowed. `held` and `skipped` are bit masks
    of the columns that the run has, and of those that it passes over.
    """

    word: int
    columns: tuple[int, ...]
    held: int
    skipped: int


def make_supersequence(
    centre: Ints, others: Sequence[tuple[Ints, Anchors]], poll: Poll
) -> Supersequence:
    """Merge each other genome in. Its anchors pair positions in `centre` with its own.

    Between two matches the newly merged genes come last.
    """
    genes, guides = centre, [np.arange(len(centre))]
    for other, anchors in others:
        poll()
        pins = [(-1, -1), *((int(guides[0][k]), own) for k, own in anchors)]
        pins.append((len(genes), len(other)))
        moved, places, size = (
            np.empty(len(genes) + 1, np.int64),
            np.empty(len(other) + 1, np.int64),
            0,
        )
        for (left, own_left), (right, own_right) in pairwise(pins):
            gap, own_gap = slice(left + 1, right), slice(own_left + 1, own_right)
            if right - left > 1 or own_right - own_left > 1:
                merged, in_genes, in_other = merge(genes[gap], other[own_gap])
                moved[gap], places[own_gap] = size + in_genes, size + in_other
                size += len(merged)
            moved[right] = places[own_right] = size
            size += 1
        wider = np.empty(size - 1, np.intc)
        wider[moved[:-1]], wider[places[:-1]] = genes, other
        genes, guides = wider, [*(moved[guide] for guide in guides), places[:-1]]
    return Supersequence(genes, guides)


def repeated_runs(supersequence: Supersequence, *, inverted: bool, poll: Poll) -> Iterator[Run]:
    """The runs that have an equal one beside them, the shortest first.

    They are the stretches of the guides; in a short supersequence, all sets of columns.
    """
    genes = supersequence.genes.tolist()
    every = len(genes) <= EVERY_RUN_UP_TO
    # following[column][later]: the guides, as bits, in which `later` comes next.
    following: list[dict[int, int]] = [
        dict.fromkeys(range(column + 1, len(genes) if every else 0), -1)
        for column in range(len(genes))
    ]
    for number, guide in enumerate(supersequence.guides):
        for column, later in pairwise(guide.tolist()):
            following[column][later] = following[column].get(later, 0) | 1 << number

    level: list[tuple[tuple[int, ...], int, int]] = [((k,), 1 << k, -1) for k in range(len(genes))]
    words = 0
    while level:
        equal = defaultdict(list)
        for entry in level:
            word = tuple(map(genes.__getitem__, entry[0]))
            equal[min(word, tuple(g ^ 1 for g in word[::-1])) if inverted else word].append(entry)
        level = []
        for entries in equal.values():
            poll()
            first_end = min(columns[-1] for columns, _, _ in entries)
            last_start = max(columns[0] for columns, _, _ in entries)
            for columns, held, guides in entries:
                if first_end < columns[0] or columns[-1] < last_start:
                    span = (2 << columns[-1]) - (1 << columns[0])
                    yield Run(words, columns, held, span - held)
                    level += [
                        ((*columns, later), held | 1 << later, guides & through)
                        for later, through in following[columns[-1]].items()
                        if guides & through
                    ]
            words += 1
