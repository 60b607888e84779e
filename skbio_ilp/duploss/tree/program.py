"""A linear program that every labelling of a tree satisfies, and the certificate of its duals.

Each genome gets a sentinel at either end, which is never lost or copied. The program counts words:
single genes, the neighbouring pairs of the leaves, and some longer stretches of the leaves. A pair
that no leaf has is counted as two halves, (x, OTHER) and (OTHER, y), so ancestors are unrestricted.
Families that no leaf has are deleted from a labelling first, which raises no cost.

A node holds a word OLDEST + YOUNGER times. On the branch above it, each occurrence in the parent is
KEPT or destroyed, and each in the child is KEPT, INSIDE one copy, or joined anew. A destroyed pair
is classed by which of its genes are lost, and a joined pair by which are copied. Longer words are
classed by where they are broken: at the first pair only, the last only, or otherwise. A branch
costs its lost genes, and a duplication for each joined pair whose right gene is copied.

Copies form no cycle, so a word that a genome holds has an occurrence that lies inside no copy.
OLDEST is 1 for such a word, else 0. Hence INSIDE <= YOUNGER, and a word that the parent lacks is
joined at least once. An inverted copy turns a word into its reverse, so with such copies the two
share one OLDEST, and both rows are summed over them. No other row speaks of origins.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array, eye_array, kron, vstack

from ...core.genome import bare
from ...core.limits import Poll
from ...core.shape import Shape
from ..arrays import Floats
from ..branch import Genes
from .halpern import Rows

#: Genes are numbered from 2, and are negative on the other strand if copies may be inverted.
Word: TypeAlias = tuple[int, ...]
START, OTHER, END = -1, 0, 1

# Each word has these slots at each node. The class of a broken word is added to the last two.
OLDEST, YOUNGER, KEPT, INSIDE, DESTROYED, JOINED = 0, 1, 2, 3, 4, 8
_NEITHER, _LEFT, _RIGHT, _BOTH = _CLASSES = range(4)
_SLOTS = 12


def numbered(leaves: Mapping[int, Genes], *, inverted: bool) -> dict[int, Word]:
    """Between sentinels, and numbered as they first appear, so that names play no part."""
    numbers: dict[str, int] = {}

    def number(gene: str) -> int:
        family = bare(gene) if inverted else gene
        own = numbers.setdefault(family, len(numbers) + 2)
        return own if family == gene else -own

    return {leaf: (START, *map(number, leaves[leaf]), END) for leaf in sorted(leaves)}


def stretches(genes: Word, length: int) -> list[Word]:
    return [genes[k : k + length] for k in range(len(genes) - length + 1)]


def vocabulary(genomes: Sequence[Word], longest: int, *, inverted: bool) -> list[Word]:
    """The words to count. A longer word tells more than its parts only where its middle has several
    neighbours on both sides."""
    words = {word for genes in genomes for size in (1, 2) for word in stretches(genes, size)}
    for length in range(3, longest + 1):
        around = defaultdict(set)
        for genes in genomes:
            for word in stretches(genes, length):
                around[word[1:-1]].add(word)
        for own in around.values():
            if len({word[0] for word in own}) > 1 and len({word[-1] for word in own}) > 1:
                words.update(own, *(stretches(w, k) for w in own for k in range(3, length)))
    if inverted:
        words.update([_reverse(word) for word in words])
    singles = [word for word in words if len(word) == 1]
    words.update((*gene, OTHER) for gene in singles if gene != (END,))
    words.update((OTHER, *gene) for gene in singles if gene != (START,))
    return sorted(words, key=lambda word: (len(word), word))


def _reverse(word: Word) -> Word:
    """What an inverted copy makes of a word. No copy holds a sentinel."""
    return word if START in word or END in word else tuple(-gene for gene in reversed(word))


def _classes(word: Word) -> list[int]:
    """The ways in which a word can be broken."""
    if len(word) > 2:
        return [_LEFT, _RIGHT, _BOTH]
    if len(word) == 1:
        return [] if word[0] in (START, END) else [_BOTH]
    barred = (_LEFT if word[0] == START else 0) | (_RIGHT if word[1] == END else 0)
    return [own for own in _CLASSES if not own & barred]


class _Branch:
    """The rows of any one branch, over the slots of its child and then those of its parent."""

    def __init__(self, words: Sequence[Word], poll: Poll, *, inverted: bool) -> None:
        self._numbers = {word: number for number, word in enumerate(words)}
        self._width = _SLOTS * len(words)
        self._columns: list[int] = []
        self._entries: list[int] = []
        self._starts, self.equal = [0], list[bool]()
        extensions: dict[tuple[Word, int], list[Word]] = defaultdict(list)
        for word in words:
            poll()
            self._count(word, _reverse(word) if inverted else word)
            if len(word) > 1:
                extensions[word[:-1], _LEFT].append(word)
                extensions[word[1:], _RIGHT].append(word)
        for (word, side), longer in extensions.items():
            poll()
            if len(word) > 1:
                self._extend(word, side, longer)
            elif word != (OTHER,):
                self._balance(word, side, longer)
        halves = [extensions[(OTHER,), side] for side in (_LEFT, _RIGHT)]
        for slot in range(KEPT, _SLOTS):
            self._row(self._at(halves[0], slot), self._at(halves[1], slot), equal=True)

    def matrices(self) -> tuple[csr_array, csr_array]:
        size = len(self.equal), 2 * self._width
        both = csr_array((self._entries, self._columns, self._starts), size, dtype=np.float32)
        return both[:, : self._width], both[:, self._width :]

    def _at(self, words: Iterable[Word], *slots: int) -> list[int]:
        return [_SLOTS * self._numbers[word] + slot for word in words for slot in slots]

    def _above(self, words: Iterable[Word], *slots: int) -> list[int]:
        return [self._width + column for column in self._at(words, *slots)]

    def _row(self, more: list[int], less: list[int], *, equal: bool = False) -> None:
        self._columns += more + less
        self._entries += [1] * len(more) + [-1] * len(less)
        self._starts.append(len(self._columns))
        self.equal.append(equal)

    def _count(self, word: Word, reverse: Word) -> None:
        at, own, twins = self._at, [word], sorted({word, reverse})
        destroyed, joined = range(DESTROYED, JOINED), range(JOINED, _SLOTS)
        self._row(self._above(own, OLDEST, YOUNGER), at(own, KEPT, *destroyed), equal=True)
        self._row(at(own, OLDEST, YOUNGER), at(own, KEPT, INSIDE, *joined), equal=True)
        if word == twins[0]:
            self._row(at(twins, YOUNGER), at(twins, INSIDE))
            self._row(self._above(twins, OLDEST) + at(twins, *joined), at(twins, OLDEST))

    def _balance(self, gene: Word, side: int, pairs: list[Word]) -> None:
        """Each gene is at this `side` of one pair, in the parent and in the child."""
        at, far = self._at, _BOTH - side
        lost = at(pairs, DESTROYED + side, DESTROYED + _BOTH)
        self._row(at([gene], DESTROYED + _BOTH), lost, equal=True)
        self._row(at([gene], INSIDE), at(pairs, INSIDE, JOINED + side, JOINED + _BOTH), equal=True)
        # An inherited gene that parts from a neighbour gets a new one. That is inherited too only
        # if the old one was lost.
        parted = at(pairs, DESTROYED + _NEITHER, DESTROYED + far)
        self._row(parted, at(pairs, JOINED + _NEITHER, JOINED + far), equal=True)
        self._row(at(pairs, DESTROYED + far), at(pairs, JOINED + _NEITHER))
        self._row(at([gene], KEPT), at(pairs, KEPT, JOINED + _NEITHER, JOINED + far), equal=True)

    def _extend(self, word: Word, side: int, longer: list[Word]) -> None:
        """Each occurrence of a word is at this `side` of at most one longer word."""
        at, own, far = self._at, [word], _BOTH - side
        for broken in (DESTROYED, JOINED):
            self._row(
                at(own, *range(broken, broken + 4)), at(longer, broken + side, broken + _BOTH)
            )
            if len(word) > 2:
                self._row(at(own, broken + side), at(longer, broken + side))
        self._row(at(own, INSIDE), at(longer, INSIDE))
        self._row(at(own, KEPT), at(longer, KEPT, DESTROYED + far))
        self._row(at(own, KEPT, INSIDE), at(longer, KEPT, INSIDE, JOINED + far))


class TreeProgram:
    """The rows, costs and upper bounds of the variables, which are the slots that are not fixed.

    Attributes
    ----------
    places
        The variable of each word, slot and node, or -1 where it is fixed.
    """

    def __init__(
        self,
        shape: Shape,
        leaves: Mapping[int, Word],
        words: Sequence[Word],
        groups: Mapping[Sequence[int], float],
        prices: tuple[float, float],
        poll: Poll,
        *,
        inverted: bool,
    ) -> None:
        """`groups` bounds the cost of sets of branches. `prices` are of a copy and of a loss."""
        self.shape, self.leaves, self._least_price = shape, leaves, min(prices)
        self.numbers = {word: number for number, word in enumerate(words)}
        self._lengths = np.array([len(word) for word in words])
        known, highs = self._ranges(words, poll, inverted=inverted)
        self._counts = known[:, OLDEST] + known[:, YOUNGER]
        self._free = free = highs > 0
        self.places = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)
        costs = np.zeros(free.shape)
        costs[self._lengths == 1, DESTROYED + _BOTH] = prices[1]
        charged = [len(word) == 2 and word[1] != OTHER for word in words]
        costs[charged, JOINED + _RIGHT :] = prices[0]
        self.costs, self.highs = costs[free], highs[free]
        nodes = np.nonzero(free)[2]

        branch = _Branch(words, poll, inverted=inverted)
        own, above = branch.matrices()
        picks = eye_array(len(shape), format="csr", dtype=np.float32)
        matrix = kron(own, picks[1:], "csr")
        poll()
        matrix += kron(above, picks[list(shape.parents[1:])], "csr")
        poll()
        floors, matrix = -(matrix @ known.ravel()), matrix[:, free.ravel()]
        equal = np.repeat(branch.equal, len(shape) - 1)
        binding = (matrix.minimum(0) @ self.highs < floors) | equal & (np.diff(matrix.indptr) > 0)
        priced = np.flatnonzero(self.costs)
        by_branch = csr_array(
            (self.costs[priced], (nodes[priced], priced)), (len(shape), len(self.costs))
        )
        members = [csr_array(np.ones((1, len(own)))) @ by_branch[list(own)] for own in groups]
        self.rows = Rows(
            vstack([matrix[binding], *members], "csr"),
            np.r_[floors[binding], list(groups.values())],
            np.r_[equal[binding], np.zeros(len(groups), bool)],
        )
        self._heights, self._nearest = [0] * len(shape), {}
        for node in reversed(shape.inner):
            self._nearest[node] = child = min(shape.children[node], key=self._heights.__getitem__)
            self._heights[node] = self._heights[child] + 1

    def _ranges(
        self, words: Sequence[Word], poll: Poll, *, inverted: bool
    ) -> tuple[Floats, Floats]:
        """The value of each slot that is fixed, and the upper bound of each other one."""
        known, highs = np.zeros((2, len(words), _SLOTS, len(self.shape)))
        highs[:, OLDEST], highs[:, YOUNGER:INSIDE] = 1, np.inf
        for own, word in zip(highs, words, strict=True):
            classes = _classes(word)
            own[[DESTROYED + k for k in classes]] = np.inf
            own[[JOINED + k for k in classes if len(word) > 1]] = np.inf
            own[INSIDE] = 0 if START in word or END in word else np.inf
        highs[:, KEPT:, 0] = 0
        for leaf, genes in self.leaves.items():
            poll()
            held = Counter(w for k in range(self._lengths[-1]) for w in stretches(genes, k + 1))
            counts = np.array([held[word] for word in words])
            oldest = np.minimum(counts, 1)
            if inverted:
                oldest[[word > _reverse(word) and _reverse(word) in held for word in words]] = 0
            known[:, OLDEST, leaf], known[:, YOUNGER, leaf] = oldest, counts - oldest
            caps = highs[:, :, leaf]
            caps[:, :KEPT] = 0
            for slot in (KEPT, INSIDE, *range(JOINED, _SLOTS)):
                caps[:, slot] = np.minimum(caps[:, slot], counts)
            if not inverted:
                caps[counts == 1, INSIDE] = 0
        return known, highs

    def certified(self, value: float, reduced: Floats) -> float:
        """A bound on the optimum, given that each labelling x costs at least value + reduced @ x.

        A negative reduced cost is charged at its variable's upper bound, if there is one. Otherwise
        a word's count at a node is at most that in a child plus what the branch destroys, so the
        charge moves down to a leaf, where the count is known, and on to the events on the way. An
        event destroys at most k words of length k and joins at most 2(k - 1); a pair may count
        twice, as halves. So the remaining charges are at most some share of the labelling's cost.
        """
        bounded = np.isfinite(self.highs)
        value += float((np.minimum(reduced[bounded], 0) * self.highs[bounded]).sum())
        charges = np.zeros(self._free.shape)
        charges[self._free] = np.where(bounded, 0, -reduced)
        on_counts = np.maximum(charges[:, YOUNGER], 0)
        on_counts += np.maximum(charges[:, KEPT : INSIDE + 1].max(1), 0)
        for node in self.shape.inner:
            on_counts[:, self._nearest[node]] += on_counts[:, node]
            charges[:, DESTROYED:JOINED, self._nearest[node]] += on_counts[:, node, None]
        value -= float((on_counts * self._counts).sum())
        charges *= self._free
        share = np.zeros(len(self.shape))
        for length in np.unique(self._lengths):
            worst = charges[self._lengths == length].max(0, initial=0)
            destroyed, joined = (4, 4) if length == 2 else (length, 2 * (length - 1))
            share += destroyed * worst[DESTROYED:JOINED].max(0) + joined * worst[JOINED:].max(0)
        return value / (1 + float(share.max()) / self._least_price)
