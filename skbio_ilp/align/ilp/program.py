"""The integer program: a variable for each arc, a unit flow through each pair's table, and cuts."""

from collections.abc import Callable, Iterable
from heapq import nlargest
from itertools import product
from operator import itemgetter
from typing import Any

import numpy as np

from ...core.scip.rows import Point, Rows
from ..arrays import Arcs, Floats, Layout, Longs
from ..pairwise.bands import Grid
from ..progressive.refinement import consensus
from ._separation import FractionalPoint, violated_cycles, violated_transitivities

_NO_SHARE = 1e-9  # An LP value this small is rounding error.
_ENDS = ("pair", "row", "column", "last_row", "last_column")


class Program:
    """Match arcs are the paper's alignment variables x, and gap arcs its gap variables y.

    A gap arc here also fixes the gap's place in the other sequence. `scores` is objective (1).
    """

    def __init__(self, grid: Grid, arcs: Arcs) -> None:
        self.scores: Floats = arcs["score"]
        self._grid = grid
        self._arcs = np.array([arcs[field] for field in _ENDS], np.int64)
        self._places_per_sequence = 2 * max(grid.lengths) + 2
        pair, row, column, last_row, last_column = self._arcs
        first, second = np.array(grid.pairs)[pair].T
        sides = [
            self._placements(first, row, last_row, second, column + last_column),
            self._placements(second, column, last_column, first, row + last_row),
        ]
        keys, placing = np.concatenate(sides, axis=1)
        order = np.argsort(keys, kind="stable")
        # Which arcs put which residue at which place of which sequence, sorted in that order.
        self._keys, self._placing = keys[order], placing[order]

    def flow_rows(self) -> list[Rows]:
        """The flow, which implies the paper's equations (2) and its inequalities (4) and (8)."""
        pair, row, column, last_row, last_column = self._arcs
        stride = self._places_per_sequence
        ends = [
            (self._grid.starts[pair] + r) * stride + c
            for r, c in ((row, column), (last_row, last_column))
        ]
        cells, (tail, head) = np.unique(ends, return_inverse=True)
        arcs = np.arange(len(pair))
        supply = np.zeros(len(cells))
        supply[tail[(row == 0) & (column == 0)]] = 1
        rows, columns = np.array(self._grid.lengths)[np.array(self._grid.pairs)[pair]].T
        supply[head[(last_row == rows) & (last_column == columns)]] = -1
        signs = np.repeat([1.0, -1.0], len(arcs))
        blocks = [
            Rows.from_entries(
                "flow", len(cells), np.append(tail, head), np.tile(arcs, 2), signs, supply, supply
            )
        ]
        for is_gap in (column == last_column, row == last_row):
            # A gap may only follow an arc of another kind.
            touched = np.intersect1d(tail[is_gap], head[is_gap])
            leaving = arcs[is_gap & np.isin(tail, touched)]
            entering = arcs[~is_gap & np.isin(head, touched)]
            blocks.append(
                Rows.from_entries(
                    "whole gaps",
                    len(touched),
                    np.searchsorted(touched, np.append(tail[leaving], head[entering])),
                    np.append(leaving, entering),
                    np.repeat([1.0, -1.0], [len(leaving), len(entering)]),
                    upper=0,
                )
            )
        return blocks

    def fractional_point(self, point: Point) -> FractionalPoint:
        used = point[self._placing] > _NO_SHARE
        keys, inverse = np.unique(self._keys[used], return_inverse=True)
        slots, places = np.divmod(keys, self._places_per_sequence)
        starts = np.searchsorted(
            slots, np.arange(len(self._grid.owner) * len(self._grid.lengths) + 1)
        )
        shares = np.bincount(inverse, point[self._placing[used]])
        return FractionalPoint(self._grid.offsets, starts, np.ascontiguousarray(places), shares)

    def order_sides(self, x: int, y: int) -> tuple[Longs, Longs]:
        """The arcs that make x <= y, and those that make x > y. A path has just one of them."""
        sequence = self._grid.owner[y]
        after = 2 * (y - self._grid.offsets[sequence]) + 2
        start, middle, stop = self._keys.searchsorted(
            self._key(x, sequence, np.array([0, after, self._places_per_sequence]))
        )
        return self._placing[start:middle], self._placing[middle:stop]

    def matches(self, pairs: Iterable[tuple[int, int]]) -> Longs:
        """The arcs that match these residues, for those that have one."""
        x, y = np.array(list(pairs), np.int64).reshape(-1, 2).T
        keys = self._key(
            x, self._grid.owner[y], 2 * (y - self._grid.offsets[self._grid.owner[y]]) + 1
        )
        at = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        return np.asarray(self._placing[at[self._keys[at] == keys]])

    def layout(self, point: Point) -> Layout:
        """The alignment of a feasible point."""
        slots, chosen = np.divmod(self._keys[point[self._placing] > 0.5], self._places_per_sequence)
        places = np.zeros((len(self._grid.owner), len(self._grid.lengths)), np.intc)
        places.flat[slots] = chosen
        return consensus(self._grid, places)

    def _key(self, residue: int | Longs, sequence: Longs, place: Longs) -> Longs:
        return (residue * len(self._grid.lengths) + sequence) * self._places_per_sequence + place

    def _placements(
        self, own: Longs, start: Longs, stop: Longs, other: Longs, place: Longs
    ) -> Longs:
        """Each arc puts the residues start:stop of its `own` sequence at `place` of the other."""
        counts = stop - start
        arcs = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(len(arcs)) - (np.cumsum(counts) - counts)[arcs]
        residues = (self._grid.offsets[own] + start)[arcs] + within
        return np.array([self._key(residues, other[arcs], place[arcs]), arcs])


# These limits hold for each family and round. More or weaker cuts save rounds, but slow each LP.
_LEAST_VIOLATION, _MOST_CUTS = 1e-3, 300


def order_cuts(program: Program, point: FractionalPoint) -> Rows:
    """Order inequalities, which alone decide whether an integral point is an alignment."""
    columns, values, limits = [], [], []
    for _, a, b, c in _most_violated(point.violated_orders(_LEAST_VIOLATION)):
        arcs, signs, limit = [], [], 1
        for sign, x, y in ((1, a, b), (1, b, c), (-1, a, c)):
            # [x <= y] is also 1 - [x > y]; the shorter form keeps the rows sparse.
            holds, fails = program.order_sides(x, y)
            if len(fails) < len(holds):
                holds, limit, sign = fails, limit - sign, -sign
            arcs.append(holds)
            signs.append(np.full(len(holds), sign))
        columns.append(np.concatenate(arcs))
        values.append(np.concatenate(signs))
        limits.append(limit)
    return Rows.from_lists("order", columns, values, upper=limits)


def lifted_mixed_cycle_cuts(program: Program, point: FractionalPoint) -> Rows:
    """The paper's inequalities (9), which strengthen the mixed cycle inequalities (3)."""
    cycles = _most_violated(violated_cycles(point, _LEAST_VIOLATION))
    columns = [program.matches(matches) for _, _, matches in cycles]
    return Rows.from_lists("lifted mixed cycle", columns, upper=[size - 1 for _, size, _ in cycles])


def generalized_transitivity_cuts(program: Program, point: FractionalPoint) -> Rows:
    """The paper's inequalities (10), which include the transitivity inequalities (5)."""
    columns, values = [], []
    for _, a, these, those in _most_violated(violated_transitivities(point, _LEAST_VIOLATION)):
        with_a = program.matches(product([a], these + those))
        between = program.matches(product(these, those))
        columns.append(np.append(with_a, between))
        values.append(np.repeat([1.0, -1.0], [len(with_a), len(between)]))
    return Rows.from_lists("generalized transitivity", columns, values, upper=1)


FAMILIES: dict[str, Callable[[Program, FractionalPoint], Rows]] = {
    "order": order_cuts,
    "lifted mixed cycle": lifted_mixed_cycle_cuts,
    "generalized transitivity": generalized_transitivity_cuts,
}


def _most_violated(found: list[Any]) -> list[Any]:
    return nlargest(_MOST_CUTS, found, key=itemgetter(0))
