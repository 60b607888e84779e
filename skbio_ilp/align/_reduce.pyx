"""Variable reduction by third sequences.

An alignment that passes cell (r, c) of a pair is then at some position z of each other sequence,
so it also passes (r, z) and (c, z) in two more pairs. The losses of all these pairs add up.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from ._arcs cimport Arc
from ._penalties cimport Penalties
from ._problem cimport Pair, Problem
from ._suffixes cimport Suffixes
from ._sweep cimport larger

cdef enum:
    MATCH, DOWN, ACROSS, KINDS


def consistent_arcs(Suffixes suffixes, Penalties penalties, arcs, double target):
    """Drop arcs that no alignment scoring `target` can use, while that shortens the list well."""
    cdef Reduction reduction = Reduction(suffixes)
    while len(arcs):
        count = len(arcs)
        arcs = arcs[reduction.needed(arcs, penalties.constant - target)]
        if len(arcs) > 0.99 * count:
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

    def __init__(self, Suffixes suffixes):
        self.suffixes, self.problem = suffixes, suffixes.problem
        self.before, self.after = np.empty((2, suffixes.size, KINDS))
        self.own_loss, self.other_loss = np.empty((2, suffixes.size))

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
        cdef int index, row, column, third, z
        cdef Py_ssize_t cell
        cdef double least
        cdef int[:, :, ::1] spans = self.spans(cap)
        cdef const int* first_span
        cdef const int* second_span
        self.other_loss[:] = 0
        for index in range(self.problem.pair_count):
            pair = &self.problem.pairs[index]
            for row in range(pair.rows + 1):
                for column in range(self.suffixes.bands[0, pair.first_row + row], self.suffixes.bands[1, pair.first_row + row] + 1):
                    cell = self.cell(index, row, column)
                    for third in range(self.problem.count):
                        if third == pair.first or third == pair.second or self.own_loss[cell] > cap:
                            continue
                        first_span = &spans[self.boundary(pair.first, row), third, 0]
                        second_span = &spans[self.boundary(pair.second, column), third, 0]
                        least = INFINITY
                        for z in range(max(first_span[0], second_span[0]), min(first_span[1], second_span[1]) + 1):
                            least = min(least, self.loss_at(pair.first, row, third, z) + self.loss_at(pair.second, column, third, z))
                        self.other_loss[cell] += least
                        self.problem.clock.tick(1 + max(first_span[1] - first_span[0], 0) // 2)
        return 0

    cdef int[:, :, ::1] spans(self, double cap):
        """By position in one sequence: the first and last position in another that is in reach."""
        cdef int[:, :, ::1] spans = np.empty((self.problem.residues + self.problem.count, self.problem.count, 2), np.intc)
        cdef const Pair* pair
        cdef int index, row, column
        spans[:, :, 0] = self.problem.residues
        spans[:, :, 1] = -1
        for index in range(self.problem.pair_count):
            pair = &self.problem.pairs[index]
            for row in range(pair.rows + 1):
                for column in range(self.suffixes.bands[0, pair.first_row + row], self.suffixes.bands[1, pair.first_row + row] + 1):
                    if self.own_loss[self.cell(index, row, column)] <= cap:
                        widen(&spans[self.boundary(pair.first, row), pair.second, 0], column)
                        widen(&spans[self.boundary(pair.second, column), pair.first, 0], row)
        return spans

    cdef inline double loss_at(self, int s, int x, int t, int y) noexcept:
        cdef int index = self.problem.pair_index[s, t]
        return self.own_loss[self.cell(index, x, y) if s < t else self.cell(index, y, x)]

    cdef inline int boundary(self, int sequence, int position) noexcept:
        return self.problem.offsets[sequence] + sequence + position

    cdef inline Py_ssize_t cell(self, int pair, int row, int column) noexcept:
        return self.suffixes.origins[self.problem.pairs[pair].first_row + row] + column

    cdef inline Py_ssize_t along(self, const Arc* arc, int step) noexcept:
        return self.cell(arc.pair, min(arc.row + step, arc.last_row), min(arc.column + step, arc.last_column))


cdef inline int length_of(const Arc* arc) noexcept:
    return max(arc.last_row - arc.row, arc.last_column - arc.column)


cdef inline void relax(double* by_kind, const Arc* arc, double value) noexcept:
    """Offer a path that has this arc at its open end to the kinds of arc that may come next to it."""
    cdef int kind
    for kind in range(KINDS):
        if kind == MATCH or kind != kind_of(arc):
            by_kind[kind] = larger(by_kind[kind], value + arc.penalised)


cdef inline void widen(int* span, int position) noexcept:
    span[0], span[1] = min(span[0], position), max(span[1], position)
