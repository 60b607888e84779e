"""An ancestor in about the time it takes to read its children, for when a limit allows no better.

Genes that the children share are inherited. Another gene is either lost by the other children, or
copied from shared genes. It carries the cost of its losses up the tree as a debt, and becomes a
copy once that is cheaper, so ancestors do not fill up with the extra genes of all their leaves.
"""

import sys
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, count, pairwise

import numpy as np

from ...core.events import Duplication
from .._subsequences import common_subsequence
from ..arrays import Ints, Mask
from ..branch import Branch, Genes, losses_outside
from ..costs import Costs
from ..pair.space import Copy

# No origins are sought in a genome where that could take more comparisons than this.
_MOST_COMPARISONS = 10**8
_BLANK = chr(sys.maxunicode)


@dataclass(frozen=True)
class QuickGenome:
    """A genome, and what the losses of each of its genes have cost in the tree below."""

    genes: Genes
    debts: Sequence[float]

    @classmethod
    def of(cls, genes: Genes) -> "QuickGenome":
        return cls(genes, [0.0] * len(genes))


def quick_ancestor(
    children: Sequence[QuickGenome], costs: Costs
) -> tuple[QuickGenome, list[Branch]]:
    """The ancestor and the branch to each child. It is built of columns, one child at a time."""
    genes = list(chain.from_iterable(child.genes for child in children))
    debts = list(chain.from_iterable(child.debts for child in children))
    numbers = dict(zip(dict.fromkeys(genes), count()))
    codes = np.fromiter(map(numbers.__getitem__, genes), np.intc, len(genes))
    loss = costs.loss * (len(children) - 1)
    can_copy = len(numbers) < ord(_BLANK)  # Each gene needs a character of its own.
    end = len(children[0].genes)
    columns, kept = list(range(end)), [list(range(end))]
    copies: list[list[Copy]] = [[]]
    for child in children[1:]:
        start, end = end, end + len(child.genes)
        ours = codes[columns]
        in_ours, in_own = common_subsequence(ours, codes[start:end])
        if len(kept) == 1 and can_copy:
            copies[0] = _copies(ours, in_ours, children[0].debts, loss, costs)
            for copy in reversed(copies[0]):
                del columns[copy.start : copy.stop]
            kept[0], in_ours = list(columns), in_ours[columns]
        own_codes = codes[start:end]
        copies.append(_copies(own_codes, in_own, child.debts, loss, costs) if can_copy else [])
        for place in (~in_ours).nonzero()[0].tolist():
            debts[columns[place]] += costs.loss
        partners = in_ours.nonzero()[0].tolist()
        own = [columns[place] for place in partners]
        for column in own:
            debts[column] = 0.0
        extra = (~in_own).nonzero()[0].tolist()
        copied = {k for copy in copies[-1] for k in range(copy.start, copy.stop)}
        # Genes are inserted from the right, so that the places further left still hold.
        for before, place in reversed(list(enumerate(extra))):
            if place not in copied:
                matches = place - before
                columns.insert(partners[matches - 1] + 1 if matches else 0, start + place)
                own.insert(matches, start + place)
                debts[start + place] += loss
        kept.append(own)
    branches = []
    for own, made in zip(kept, copies, strict=True):
        losses = losses_outside(columns, set(own)) if len(own) < len(columns) else ()
        events = losses + _duplications(made)
        branches.append(Branch(events, costs.of(events)))
    return QuickGenome(tuple([genes[k] for k in columns]), [debts[k] for k in columns]), branches


def _copies(
    codes: Ints, shared: Mask, debts: Sequence[float], loss: float, costs: Costs
) -> list[Copy]:
    """From left to right, the longest stretches that cost less as copies than as losses."""
    extra = (~shared).nonzero()[0].tolist()
    if not extra or len(extra) * len(codes) > _MOST_COMPARISONS:
        return []
    # The genes are written as characters, so that `str.find` can search for origins.
    text = codes.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
    origins = _BLANK.join(text[a + 1 : b] for a, b in pairwise([-1, *extra, len(text)]))
    found: list[Copy] = []
    for start in extra:
        if found and start < found[-1].stop:
            continue
        stop, origin = start, 0
        while origins[stop : stop + 1] == _BLANK:
            if (further := origins.find(text[start : stop + 1], origin)) < 0:
                break
            stop, origin = stop + 1, further
        size = stop - start
        if size and costs.duplication(size) < loss * size + sum(debts[start:stop]):
            found.append(Copy(start, stop, origin, False))
    return found


def _duplications(copies: Sequence[Copy]) -> tuple[Duplication, ...]:
    """The copies as events, from left to right, so an origin's position omits later copies."""
    stops = [copy.stop for copy in copies]
    made = list(accumulate((copy.stop - copy.start for copy in copies), initial=0))
    events = []
    for number, copy in enumerate(copies):
        start = copy.origin - max(made[bisect(stops, copy.origin)] - made[number], 0)
        events.append(Duplication(start, start + copy.stop - copy.start, copy.start))
    return tuple(events)
