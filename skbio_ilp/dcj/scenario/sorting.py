"""Sorting a completed genome by DCJs, in an order that a biologist would choose.

Making any adjacency of the target is an optimal move. So those within a chromosome go first and
those that cut out a circle last, and such a circle goes back in at once.
"""

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from ...core.chromosomes.ends import TELOMERE, onwards
from ._karyotype import Karyotype

_WITHIN_A_CHROMOSOME = {"deletion", "reversal"}
_WITHOUT_A_CIRCLE = {*_WITHIN_A_CHROMOSOME, "insertion", "translocation", "fusion"}
_FEW_WAITING = 500  # So many excisions are looked at again after each one that is made.
_LEAST_PROGRESS = 1 / 16  # With more, a pass must settle this share of them to earn another.


class Move(NamedTuple):
    """`cuts` holds the left and right end of each cut; `run` enters an indel's genes."""

    kind: str
    cuts: tuple[tuple[int, int], ...]
    run: Sequence[int] = ()


def sorting_moves(
    source: list[int], target: list[int], deleted: Sequence[int], inserted: Sequence[int]
) -> list[Move]:
    """The last two list the genes of the extra circles."""
    return _Sorter(source, target, deleted, inserted).sort()


def _circles(beside: list[int], genes: Sequence[int]) -> dict[int, list[int]]:
    """For each gene, the one list of its circle's ends."""
    circles: dict[int, list[int]] = {}
    for gene in genes:
        if gene not in circles:
            ends = list(onwards(beside, 2 * gene))
            circles |= dict.fromkeys((end >> 1 for end in ends), ends)
    return circles


class _Sorter:
    def __init__(
        self, source: list[int], target: list[int], deleted: Sequence[int], inserted: Sequence[int]
    ) -> None:
        self._genome, self._target = Karyotype(source), target
        self._beside = self._genome.beside
        self._outside = _circles(source, inserted)  # Until they are inserted.
        self._doomed = _circles(target, deleted)
        # By a doomed circle's first end, the number of its adjacencies that are still to be made.
        self._unmade = {
            ends[0]: sum(source[end] != target[end] for end in ends)
            for gene, ends in self._doomed.items()
            if gene == ends[0] >> 1
        }
        self._moves = [
            Move("deletion", ((target[end], end),), self._doomed[end >> 1])
            for end, unmade in self._unmade.items()
            if not unmade
        ]

    def sort(self) -> list[Move]:
        target, beside = self._target, self._beside
        waiting = [end for end, wanted in enumerate(target) if end < wanted != beside[end]]
        # Deletions first and insertions last leave most cuts between genes of both genomes.
        waiting.sort(key=lambda end: (self._is_insertion(end), end >> 1 not in self._doomed))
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
            circle = self._doomed.get(first >> 1)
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
            if end >> 1 in self._doomed and self._target[end] == neighbour:
                self._unmade[self._doomed[end >> 1][0]] -= 1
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
        """Each end on this circle whose neighbour in the target is not, after its gene's entry."""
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
