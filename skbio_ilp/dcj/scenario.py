"""A shortest scenario for one matching, after Compeau (2013).

`completed` gives each genome the genes that it lacks, as extra circles, so that plain DCJs can sort
it. `_Sorter` does that: cutting out a finished extra circle is a deletion, and taking one in is an
insertion. `_Describer` names each move by the genes beside its cuts.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core._reversing import Karyotype
from ..core.chromosomes.ends import TELOMERE, adjacencies, onwards
from ..core.chromosomes.steps import Deletion, Flank, Insertion, Rearrangement, Step
from ..core.genome import Genome, end_bases, flip, parts_of
from .arrays import Ints

OPEN = -2  # In place of the neighbour of an end whose gene the genome lacks.

_WITHIN_A_CHROMOSOME = {"deletion", "reversal"}
_WITHOUT_A_CIRCLE = {*_WITHIN_A_CHROMOSOME, "insertion", "translocation", "fusion"}
# While at most this many excisions wait, all are looked at again after each one that is made.
_FEW_WAITING = 500
# While more are waiting, a pass must settle this share of them to be followed by another.
_LEAST_PROGRESS = 1 / 16


class Move(NamedTuple):
    """`cuts` has the two ends at each cut, and `run` the entering end of each gene of an indel."""

    kind: str
    cuts: tuple[tuple[int, int], ...]
    run: Sequence[int] = ()


def shortest_steps(
    a: Genome, b: Genome, partner: Ints, known: tuple[Ints, Ints] | None = None
) -> tuple[Step, ...]:
    """The steps of a shortest scenario under one matching.

    `partner` covers the genes of `a` and then those of `b`, and is negative where unmatched.

    The `adjacencies` of the two genomes may be `known` already.
    """
    of_a, of_b = known or (adjacencies(a), adjacencies(b))
    # The sorter's genes are those of `a`, and then the unmatched ones of `b`.
    in_a, extra = partner[len(a) :].copy(), np.flatnonzero(partner[len(a) :] < 0)
    size = len(a) + len(extra)
    in_a[extra] = range(len(a), size)
    ends = np.stack([2 * in_a, 2 * in_a + 1], axis=1).ravel()
    tables = np.full((2, 2 * size), OPEN)
    tables[0, : 2 * len(a)] = of_a
    tables[1, ends] = np.append(ends, TELOMERE)[of_b]
    source, target = completed(tables)
    deleted = np.flatnonzero(partner[: len(a)] < 0).tolist()
    moves = _Sorter(source, target, deleted, range(len(a), size)).sort()
    return tuple(map(_Describer(a, b, extra.tolist()).step, moves))


class _Describer:
    """Turns moves into steps. It needs them in order, since it numbers the inserted genes."""

    def __init__(self, a: Genome, b: Genome, extra: Sequence[int]) -> None:
        self._a, self._b, self._extra = a, b, extra
        self._genes = (*a.genes, *map(b.genes.__getitem__, extra))
        self._stops = [list(accumulate(size for _, size, _ in parts_of(own))) for own in (a, b)]
        self._bases = cache(lambda in_b: end_bases(b if in_b else a))
        self._inserted: dict[int, int] = {}
        self._flank = cache(self._new_flank)

    def step(self, move: Move) -> Step:
        kind, cuts, run = move
        if self._reads_backwards(move):
            cuts = tuple([(right, left) for left, right in reversed(cuts)])
            run = [end ^ 1 for end in reversed(run)]
        flanks = tuple(
            [(self._flank(left, True), self._flank(right, False)) for left, right in cuts]
        )
        if not run:
            return Rearrangement(kind, flanks)
        genes = tuple(map(self._entering, run))
        if kind == "deletion":
            return Deletion(genes, flanks)
        for end in run:
            self._inserted[end >> 1] = len(self._a) + len(self._inserted)
        return Insertion(genes, flanks)

    def _reads_backwards(self, move: Move) -> bool:
        """Whether most of its genes stand the other way round than the input has them."""
        entries = [end for left, right in move.cuts for end in (left ^ 1, right) if end >= 0]
        entries = entries or list(move.run)
        forwards = sum(map(self._is_left, entries))
        return 2 * forwards < len(entries)

    def _new_flank(self, end: int, on_left: bool) -> Flank | None:
        if end == TELOMERE:
            return None
        gene = end >> 1
        in_b = gene >= len(self._a)
        genome, place = (self._b, self._extra[gene - len(self._a)]) if in_b else (self._a, gene)
        chromosome = parts_of(genome)[bisect_right(self._stops[in_b], place)][0]
        base = self._bases(in_b)[place][not self._is_left(end)] if genome.positions else None
        number = self._inserted[gene] if in_b else gene
        return Flank(self._entering(end ^ on_left), number, chromosome, base)

    def _is_left(self, end: int) -> bool:
        return end % 2 == (self._genes[end >> 1][0] == "-")

    def _entering(self, end: int) -> str:
        gene = self._genes[end >> 1]
        return gene if self._is_left(end) else flip(gene)


def completed(tables: NDArray[np.int_]) -> tuple[list[int], list[int]]:
    """Give each `OPEN` end a neighbour, so that the two genomes come closest.

    Each table covers the genes of both genomes, and the new adjacencies form the extra circles.
    Ends of unmatched genes are the terminals of paths, and an adjacency in an extra circle joins
    two of them. The formula is met by closing each path `aa` or `bb` on itself, pairing the paths
    `ab`, and pairing `Aa` with `Ba` and `Ab` with `Bb` as far as they go. Where there is a choice,
    a circle is closed early, which explains more by indels and less by rearrangements.
    """
    source, target = tables.tolist()
    in_source, in_target = (np.flatnonzero(own == OPEN).tolist() for own in tables)
    sides = [_Circles(target, source, in_target), _Circles(source, target, in_source)]
    for own in sides:
        for end, far in own.far.items():
            if end in own.chain_end and far in own.chain_end:
                own.join(end, far)
    _pair_across(*sides)
    for own in sides:
        own.pair_telomeric()
        own.join_rest()
    return source, target


class _Circles:
    """The extra circles of one genome, while they are still chains.

    Attributes
    ----------
    far
        For each open end whose path has another, that one.
    at_own_telomere
        For each other open end, whether its path stops at a telomere of this genome.
    chain_end
        For each end that is still open, the other end of its chain.
    """

    def __init__(self, own: list[int], other: list[int], open_ends: Iterable[int]) -> None:
        self._table = own
        self.chain_end = {end: end ^ 1 for end in open_ends}
        self.far: dict[int, int] = {}
        self.at_own_telomere: dict[int, bool] = {}
        for start in self.chain_end:
            end, table = start, other
            while table[end] >= 0:
                end, table = table[end], own if table is other else other
            if table[end] == TELOMERE:
                self.at_own_telomere[start] = table is own
            else:
                self.far[start] = end

    def join(self, one: int, other: int) -> None:
        self._table[one], self._table[other] = other, one
        first, last = self.chain_end.pop(one), self.chain_end.pop(other)
        if first != other:
            self.chain_end[first], self.chain_end[last] = last, first

    def chains(self, among: dict[int, int] | dict[int, bool]) -> Iterator[tuple[int, int]]:
        """The two ends of each chain that has both among these."""
        for end in among:
            if self.chain_end.get(end) in among:
                yield end, self.chain_end[end]

    def pair_telomeric(self) -> None:
        """Join every path of the rarer kind of telomere to one of the commoner."""
        kinds = self.at_own_telomere
        commoner = 2 * sum(kinds.values()) > len(kinds)
        spare = abs(2 * sum(kinds.values()) - len(kinds))
        for one, other in self.chains(kinds):
            if kinds[one] != kinds[other]:
                self.join(one, other)
            elif kinds[one] == commoner and spare >= 2:
                self.join(one, other)
                spare -= 2
        left = [end for end in kinds if end in self.chain_end]
        ours, theirs = ([end for end in left if kinds[end] == own] for own in (True, False))
        for one, other in zip(ours, theirs, strict=False):
            self.join(one, other)

    def join_rest(self) -> None:
        for end in list(self.chain_end):
            if end in self.chain_end:
                self.join(end, self.chain_end[end])


def _pair_across(a: _Circles, b: _Circles) -> None:
    """Close the paths `ab` into cycles, two at a time; one may be left over."""

    def pair(own: _Circles, one: int, other: int) -> None:
        (b if own is a else a).join(own.far[one], own.far[other])
        own.join(one, other)

    for own in (a, b):
        for one, other in own.chains(own.far):
            pair(own, one, other)
    left = [end for end in a.far if end in a.chain_end]
    for one, other in zip(left[::2], left[1::2], strict=False):
        pair(a, one, other)


def _circles(beside: list[int], genes: Sequence[int]) -> dict[int, list[int]]:
    """For each gene, the one list of its circle's ends."""
    circles: dict[int, list[int]] = {}
    for gene in genes:
        if gene not in circles:
            ends = list(onwards(beside, 2 * gene))
            circles |= dict.fromkeys((end >> 1 for end in ends), ends)
    return circles


class _Sorter:
    """Sorting a completed genome by DCJs, in an order that a biologist would choose.

    Making any adjacency of the target is an optimal move. So those within a chromosome go first and
    those that cut out a circle last, and such a circle goes back in at once.
    """

    def __init__(
        self, source: list[int], target: list[int], deleted: Sequence[int], inserted: Sequence[int]
    ) -> None:
        """`deleted` and `inserted` list the genes of the extra circles."""
        self._genome, self._target = Karyotype(source), target
        self._beside = self._genome.beside
        # The genes to insert stay in `_outside` until their circle is taken in.
        self._outside = _circles(source, inserted)
        self._to_delete = _circles(target, deleted)
        # `_unmade` counts the adjacencies that each circle to delete still lacks, by its first end.
        self._unmade = {
            ends[0]: sum(source[end] != target[end] for end in ends)
            for gene, ends in self._to_delete.items()
            if gene == ends[0] >> 1
        }
        self._moves = [
            Move("deletion", ((target[end], end),), self._to_delete[end >> 1])
            for end, unmade in self._unmade.items()
            if not unmade
        ]

    def sort(self) -> list[Move]:
        target, beside = self._target, self._beside
        waiting = [end for end, wanted in enumerate(target) if end < wanted != beside[end]]
        # Deletions first and insertions last leave most cuts between genes of both genomes.
        waiting.sort(key=lambda end: (self._is_insertion(end), end >> 1 not in self._to_delete))
        waiting = self._make_while_worthwhile(waiting, _WITHIN_A_CHROMOSOME)
        while waiting := self._make_while_worthwhile(waiting, _WITHOUT_A_CIRCLE):
            for end in waiting if len(waiting) > _FEW_WAITING else waiting[:1]:
                if not self._made(end, _WITHOUT_A_CIRCLE):
                    self._transpose(end)
        for end, wanted in enumerate(target):
            if wanted == TELOMERE != beside[end]:
                self._split(end)
        for gene, ends in list(self._outside.items()):
            if gene == ends[0] >> 1:
                self._moves.append(Move("insertion", (), ends))
        return self._moves

    def _is_insertion(self, end: int) -> bool:
        return end >> 1 in self._outside or self._target[end] >> 1 in self._outside

    def _make_while_worthwhile(self, waiting: list[int], kinds: Set[str]) -> list[int]:
        """Pass over the ends again and again, as one move allows another. Returns those left."""
        while True:
            left = [end for end in waiting if not self._made(end, kinds)]
            made, waiting = len(waiting) - len(left), left
            if made <= _LEAST_PROGRESS * (len(left) - _FEW_WAITING) or not made:
                return left

    def _made(self, end: int, kinds: Set[str]) -> bool:
        """Make the end's adjacency if the move is of these kinds, and go on with what it frees.

        A gene that has moved to another chromosome takes two translocations. The second puts
        right what the first has mixed up, so nothing should come between them.
        """
        first = end
        while TELOMERE not in (end, self._target[end]) and self._beside[end] != self._target[end]:
            move, freed = self._move(end), self._beside[end]
            if move.kind not in kinds:
                break
            self._make(end, move)
            end = freed
        return self._beside[first] == self._target[first]

    def _move(self, one: int) -> Move:
        """The move that would join this end to its neighbour in the target."""
        other = self._target[one]
        if one >> 1 in self._outside:
            one, other = other, one
        after, before = self._beside[one], self._beside[other]
        if other >> 1 in self._outside:
            return Move("insertion", ((one, after),))  # `_make` lists the run, which may be long.
        for (first, last), (left, right) in (
            ((other, one), (before, after)),
            ((after, before), (one, other)),
        ):
            circle = self._to_delete.get(first >> 1)
            if circle and self._target[first] == last and self._unmade[circle[0]] == 1:
                run = list(onwards(self._target, first))
                return Move("deletion", ((left, first), (last, right)), run)
        chromosome, place, right_facing, circular = self._genome.locate(one)
        others_chromosome, others_place, others_facing, others_circular = self._genome.locate(other)
        cuts = ((one, after), (before, other))
        telomeres = after == before == TELOMERE
        if chromosome != others_chromosome:
            fusing = telomeres or circular or others_circular
            return Move("fusion" if fusing else "translocation", cuts)
        in_order = (place < others_place) == right_facing
        if circular and 2 * abs(place - others_place) > self._genome.size(chromosome):
            in_order = not in_order  # Of a circle's two arcs, the shorter is the one that moves.
        if right_facing == others_facing:
            return Move("reversal", ((one, after), (other, before))[:: 1 if in_order else -1])
        return Move("circularisation" if telomeres else "excision", cuts[:: 1 if in_order else -1])

    def _make(self, one: int, move: Move) -> None:
        other, genome = self._target[one], self._genome
        if move.kind == "insertion":
            entry = one if one >> 1 in self._outside else other
            move = move._replace(run=list(onwards(self._beside, entry)))
        pairs = (one, other), (self._beside[one], self._beside[other])
        genome.cut(one)
        genome.cut(other)
        for end, neighbour in pairs:
            genome.join(end, neighbour)
            if end >> 1 in self._to_delete and self._target[end] == neighbour:
                self._unmade[self._to_delete[end >> 1][0]] -= 1
        self._record(move)

    def _record(self, move: Move) -> None:
        self._moves.append(move)
        if move.kind == "insertion":
            for end in move.run:
                del self._outside[end >> 1]

    def _transpose(self, end: int) -> None:
        """Cut out a circle and put it back elsewhere; one that stays out is a fission."""
        excision, index = self._move(end), len(self._moves)
        self._make(end, excision)
        on_circle = end if excision.kind == "circularisation" else excision.cuts[0][1]
        while found := next(self._exits(on_circle), None):
            on_circle, exit = found
            move = self._move(exit)
            if move.kind != "insertion":
                self._make(exit, move._replace(kind="reinsertion"))
                return
            self._make(exit, move)
        if excision.kind == "excision":
            self._moves[index] = excision._replace(kind="fission")

    def _exits(self, start: int) -> Iterator[tuple[int, int]]:
        """Yield each end of this circle whose neighbour in the target lies off the circle.

        Each comes in a pair, after the end by which its gene is entered.
        """
        circle = self._genome.locate(start)[0]
        for entry in onwards(self._beside, start):
            for end in (entry, entry ^ 1):
                wanted = self._target[end]
                unmade = TELOMERE != wanted != self._beside[end]
                if unmade and self._genome.locate(wanted)[0] != circle:
                    yield entry, end

    def _split(self, end: int) -> None:
        other = self._beside[end]
        if end >> 1 in self._outside:
            move = Move("insertion", ((TELOMERE, TELOMERE),), list(onwards(self._beside, end)))
        else:
            move = Move(
                "linearisation" if self._genome.locate(end)[3] else "fission", ((end, other),)
            )
        self._genome.cut(end)
        self._record(move)
