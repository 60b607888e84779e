"""The paper's "Variable reduction": by the pairwise bound, and then by third sequences."""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from ..pairwise._problem cimport (
    Pair, Penalties, Problem, across_gaps, down_gaps, gap_cost, match_score,
)
from ..pairwise._recurrence cimport Cell, Recurrence, Suffixes, best_from, best_of, larger

# The arcs that lie on a path close to their pair's best.
#
# This is the paper's variable reduction by the pairwise bound, under penalties. An arc goes only if
# the best path up to it, the arc and the best suffix together lose more than the cap. The `Arc`
# records come sorted by pair and first cell, which `Reduction` relies on.

cdef struct Arc:
    double score, penalised
    int pair, row, column, last_row, last_column


ARC = np.dtype(
    [("score", np.float64), ("penalised", np.float64)]
    + [(name, np.intc) for name in ("pair", "row", "column", "last_row", "last_column")],
    align=True,
)


def surviving_arcs(Suffixes suffixes, Penalties penalties, double cap, Py_ssize_t most):
    """The arcs that lose at most `cap`, by their first cell; None if there are over `most`."""
    cdef Recurrence recurrence = Recurrence(suffixes.problem, penalties, suffixes.bands)
    cdef const Pair* pair
    cdef int index, row, column
    cdef double least
    arcs = np.empty(most + 2 * recurrence.widest + 1, ARC)
    cdef Arc[::1] room = arcs
    cdef Arc* end = &room[0]
    for index in range(suffixes.problem.pair_count):
        pair = &suffixes.problem.pairs[index]
        least = best_from(suffixes.at(pair.first_row, 0)) - cap
        recurrence.begin(index, False)
        for row in range(pair.rows + 1):
            recurrence.advance(recurrence.cells)
            for column in range(recurrence.low, recurrence.high + 1):
                end = add_arcs(end, suffixes, index, row, column, recurrence.at(column), least)
                if end - &room[0] > most:
                    return None
    return arcs[:end - &room[0]]


cdef Arc* add_arcs(
    Arc* end, Suffixes suffixes, int index, int row, int column, const Cell* cell, double least
) except NULL:
    """Add the arcs out of one cell that some path worth `least` uses."""
    cdef const Pair* pair = &suffixes.problem.pairs[index]
    cdef Py_ssize_t here = pair.first_row + row
    cdef double gain, score, before
    cdef int length
    if row < pair.rows and suffixes.holds(here + 1, column + 1):
        gain = suffixes.at(here, column).match_gain
        if best_of(cell) + gain + best_from(suffixes.at(here + 1, column + 1)) >= least:
            score = match_score(pair, row, column)
            end[0] = Arc(score, gain, index, row, column, row + 1, column + 1)
            end += 1

    before, gain, length = larger(cell.matched, cell.across), 0, 1
    while row + length <= pair.rows and suffixes.holds(here + length, column):
        gain += suffixes.at(here + length - 1, column).down_gain
        score = -gap_cost(pair, down_gaps(pair, column), row, length)
        if before + score + gain + suffixes.at(here + length, column).after_down >= least:
            end[0] = Arc(score, score + gain, index, row, column, row + length, column)
            end += 1
        length += 1
    suffixes.problem.clock.tick(length)

    before, length = larger(cell.matched, cell.down), 1
    while suffixes.holds(here, column + length):
        score = -gap_cost(pair, across_gaps(pair, row), column, length)
        if before + score + suffixes.at(here, column + length).after_across >= least:
            end[0] = Arc(score, score, index, row, column, row, column + length)
            end += 1
        length += 1
    suffixes.problem.clock.tick(length)
    return end


# Variable reduction by third sequences, the last bound of the paper's section of that name.
#
# An alignment that passes cell (r, c) of a pair is then at some position z of each other sequence,
# so it also passes (r, z) and (c, z) in two more pairs. The losses of all these pairs add up. They
# are distinct pairs, so no loss counts twice, and no arc of a good enough alignment goes.

# Another round follows if at most this share of the arcs was kept.
cdef double KEPT_SHARE = 0.99

cdef enum:
    MATCH, DOWN, ACROSS, KINDS


def consistent_arcs(Suffixes suffixes, Penalties penalties, arcs, double target):
    """Drop arcs that no alignment scoring `target` can use, while that shortens the list well."""
    cdef Reduction reduction = Reduction(suffixes)
    while len(arcs):
        count = len(arcs)
        arcs = arcs[reduction.needed(arcs, penalties.constant - target)]
        if len(arcs) > KEPT_SHARE * count:
            break
    return arcs


cdef inline int kind_of(const Arc* arc) noexcept:
    return DOWN if arc.column == arc.last_column else ACROSS if arc.row == arc.last_row else MATCH


@cython.final
cdef class Reduction:
    cdef Suffixes suffixes
    cdef Problem problem
    # By cell and kind: the best path up to the cell that such an arc may follow, and the best path
    # from the cell that may follow such an arc.
    cdef double[:, ::1] before, after
    # By cell: the least loss of its own pair, and of the pairs that share a sequence with it.
    cdef double[::1] own_loss, other_loss
    # By position in one sequence: the first and last position in another that is in reach.
    cdef int[:, :, ::1] spans

    def __init__(self, Suffixes suffixes):
        self.suffixes, self.problem = suffixes, suffixes.problem
        self.before, self.after = np.empty((2, suffixes.size, KINDS))
        self.own_loss, self.other_loss = np.empty((2, suffixes.size))
        positions = self.problem.residues + self.problem.count
        self.spans = np.empty((positions, self.problem.count, 2), np.intc)

    cdef object needed(self, const Arc[::1] arcs, double cap):
        cdef double[::1] best = self.best_paths(arcs), losses = np.empty(len(arcs))
        cdef char[::1] keep = np.zeros(len(arcs), np.byte)
        cdef const Arc* arc
        cdef Py_ssize_t i, cell
        cdef int step, steps
        cdef double worst
        cap += np.sum(best)
        if cap < 0:
            return np.zeros(len(arcs), bool)
        self.own_loss[:] = INFINITY
        for i in range(arcs.shape[0]):
            arc = &arcs[i]
            losses[i] = best[arc.pair] - (
                self.before[self.along(arc, 0), kind_of(arc)]
                + arc.penalised
                + self.after[self.cell(arc.pair, arc.last_row, arc.last_column), kind_of(arc)]
            )
            for step in range(length_of(arc) + 1):
                cell = self.along(arc, step)
                self.own_loss[cell] = min(self.own_loss[cell], losses[i])
        self.add_third_sequences(cap)
        for i in range(arcs.shape[0]):
            worst = 0
            for step in range(length_of(&arcs[i]) + 1):
                worst = larger(worst, self.other_loss[self.along(&arcs[i], step)])
            keep[i] = losses[i] + worst <= cap
            self.problem.clock.tick(length_of(&arcs[i]))
        return np.asarray(keep).view(bool)

    cdef double[::1] best_paths(self, const Arc[::1] arcs):
        cdef double[::1] best = np.empty(self.problem.pair_count)
        cdef const Pair* pair
        cdef const Arc* arc
        cdef Py_ssize_t i, tail, head
        cdef int index
        self.before[:, :] = -INFINITY
        self.after[:, :] = -INFINITY
        for index in range(self.problem.pair_count):
            pair = &self.problem.pairs[index]
            self.before[self.cell(index, 0, 0), :] = 0
            self.after[self.cell(index, pair.rows, pair.columns), :] = 0
        for i in range(arcs.shape[0]):
            arc = &arcs[i]
            tail, head = self.along(arc, 0), self.along(arc, length_of(arc))
            relax(&self.before[head, 0], arc, self.before[tail, kind_of(arc)])
        for i in range(arcs.shape[0] - 1, -1, -1):
            arc = &arcs[i]
            tail, head = self.along(arc, 0), self.along(arc, length_of(arc))
            relax(&self.after[tail, 0], arc, self.after[head, kind_of(arc)])
        for index in range(self.problem.pair_count):
            best[index] = self.after[self.cell(index, 0, 0), MATCH]
        return best

    cdef int add_third_sequences(self, double cap) except -1:
        cdef const Pair* pair
        cdef int index, row, column, third
        cdef Py_ssize_t cell
        self.find_spans(cap)
        self.other_loss[:] = 0
        for index in range(self.problem.pair_count):
            pair = &self.problem.pairs[index]
            for row in range(pair.rows + 1):
                for column in range(self.low(pair, row), self.high(pair, row) + 1):
                    cell = self.cell(index, row, column)
                    if self.own_loss[cell] > cap:
                        continue
                    for third in range(self.problem.count):
                        if third != pair.first and third != pair.second:
                            self.other_loss[cell] += self.loss_with(pair, row, column, third)
                    self.problem.clock.tick(8 * self.problem.count)
        return 0

    cdef double loss_with(self, const Pair* pair, int row, int column, int third) noexcept:
        cdef const int* these = self.span(pair.first, row, third)
        cdef const int* those = self.span(pair.second, column, third)
        cdef double loss, least = INFINITY
        cdef int z
        for z in range(max(these[0], those[0]), min(these[1], those[1]) + 1):
            loss = self.loss_at(pair.first, row, third, z)
            least = min(least, loss + self.loss_at(pair.second, column, third, z))
        return least

    cdef void find_spans(self, double cap) noexcept:
        cdef const Pair* pair
        cdef int index, row, column
        self.spans[:, :, 0] = self.problem.residues
        self.spans[:, :, 1] = -1
        for index in range(self.problem.pair_count):
            pair = &self.problem.pairs[index]
            for row in range(pair.rows + 1):
                for column in range(self.low(pair, row), self.high(pair, row) + 1):
                    if self.own_loss[self.cell(index, row, column)] <= cap:
                        widen(self.span(pair.first, row, pair.second), column)
                        widen(self.span(pair.second, column, pair.first), row)

    cdef inline int low(self, const Pair* pair, int row) noexcept:
        return self.suffixes.bands[0, pair.first_row + row]

    cdef inline int high(self, const Pair* pair, int row) noexcept:
        return self.suffixes.bands[1, pair.first_row + row]

    cdef inline double loss_at(self, int s, int x, int t, int y) noexcept:
        cdef int index = self.problem.pair_index[s, t]
        return self.own_loss[self.cell(index, x, y) if s < t else self.cell(index, y, x)]

    cdef inline int* span(self, int sequence, int position, int other) noexcept:
        return &self.spans[self.problem.offsets[sequence] + sequence + position, other, 0]

    cdef inline Py_ssize_t cell(self, int pair, int row, int column) noexcept:
        return self.suffixes.origins[self.problem.pairs[pair].first_row + row] + column

    cdef inline Py_ssize_t along(self, const Arc* arc, int step) noexcept:
        cdef int row = min(arc.row + step, arc.last_row)
        return self.cell(arc.pair, row, min(arc.column + step, arc.last_column))


cdef inline int length_of(const Arc* arc) noexcept:
    return max(arc.last_row - arc.row, arc.last_column - arc.column)


cdef inline void relax(double* by_kind, const Arc* arc, double value) noexcept:
    """Offer a path with this arc at its open end to the kinds of arc that may adjoin it."""
    cdef int kind
    for kind in range(KINDS):
        if kind == MATCH or kind != kind_of(arc):
            by_kind[kind] = larger(by_kind[kind], value + arc.penalised)


cdef inline void widen(int* span, int position) noexcept:
    span[0], span[1] = min(span[0], position), max(span[1], position)
