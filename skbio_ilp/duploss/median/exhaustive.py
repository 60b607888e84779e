"""Every short genome that might beat a node, even outside the order that its supersequence fixes.

Genomes grow gene by gene. For each child a row holds the least cost of each of its prefixes, if
copies may form cycles. More genes never lower a row's least entry, so that prunes the search.
"""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import chain, combinations

from ...core.genome import flip
from ..branch import Genes
from ..costs import Costs
from ..precision import TIE
from .solve import Median

# These limit the number of genomes of the greatest length, and that length in genes. Larger limits
# cover more nodes, in exponential time.
_MOST_GENOMES = 1024
_LONGEST = 8


def short_genomes(median: Median, *, inverted: bool) -> Iterator[Genes]:
    """Yield each short genome that may beat the current median, if the neighbours are short."""
    node, costs = median.best, median.ranking
    neighbours = [*node.children, node.parent or ()]
    alphabet = dict.fromkeys(chain(node.genes, *neighbours))
    if inverted:
        alphabet |= dict.fromkeys(map(flip, alphabet))
    longest = max(size for size in range(_LONGEST + 1) if len(alphabet) ** size <= _MOST_GENOMES)
    if max(map(len, neighbours)) > longest:
        return
    children = [_Rows(child, costs, inverted) for child in node.children]
    waiting: list[tuple[Genes, list[list[float]]]] = [((), [child.first for child in children])]
    while waiting:
        genes, rows = waiting.pop()
        limit, least = median.to_beat * (1 - TIE), sum(row[-1] for row in rows)
        if least < limit and node.parent is not None:
            own = _Rows(genes, costs, inverted)
            least += reduce(own.after, node.parent, own.first)[-1]
        if least < limit:
            yield genes
        if len(genes) < longest and sum(map(min, rows)) < limit:
            waiting += [
                (
                    (*genes, gene),
                    [c.after(row, gene) for c, row in zip(children, rows, strict=True)],
                )
                for gene in alphabet
            ]


class _Rows:
    """The recurrence for one child, one gene of its parent at a time."""

    def __init__(self, genes: Genes, costs: Costs, inverted: bool) -> None:
        self._genes, self._loss = genes, costs.loss
        self._copies = []
        for start, stop in combinations(range(len(genes) + 1), 2):
            word, size = genes[start:stop], stop - start
            words = (word, tuple(map(flip, word[::-1]))) if inverted else (word,)
            origins = chain(range(start - size + 1), range(stop, len(genes) - size + 1))
            if any(genes[origin : origin + size] in words for origin in origins):
                self._copies.append((start, stop, costs.duplication(size)))
        self.first = self._with_copies([0.0] + [math.inf] * len(genes))

    def after(self, row: list[float], gene: str) -> list[float]:
        following = [cost + self._loss for cost in row]
        for place, own in enumerate(self._genes):
            if own == gene and row[place] < following[place + 1]:
                following[place + 1] = row[place]
        return self._with_copies(following)

    def _with_copies(self, row: list[float]) -> list[float]:
        for start, stop, cost in self._copies:
            row[stop] = min(row[stop], row[start] + cost)
        return row
