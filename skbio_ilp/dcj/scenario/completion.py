"""The extra circles that bring two genomes closest, each made of the other's unmatched genes.

Ends of unmatched genes are the terminals of paths, and an adjacency in an extra circle joins two
of them. The formula is met by closing each path `aa` or `bb` on itself, pairing the paths `ab`,
and pairing `Aa` with `Ba` and `Ab` with `Bb` as far as they go. Where there is a choice, a circle
is closed early, which explains more by indels and less by rearrangements.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ...core.chromosomes.ends import TELOMERE

OPEN = -2  # In place of the neighbour of an end whose gene the genome lacks.


def completed(tables: NDArray[np.int_]) -> tuple[list[int], list[int]]:
    """Two tables, each of both genomes' genes, with a neighbour for each `OPEN` end."""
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
