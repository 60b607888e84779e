"""The order inequalities, which make pairwise paths one alignment, as penalties on those paths."""

cimport cython

import numpy as np


cdef inline Py_ssize_t row_of(Problem problem, int x, int y) noexcept:
    """The row that decides [x <= y]: that of the residue in the pair's first sequence."""
    cdef int s = problem.owner[x], t = problem.owner[y]
    cdef Py_ssize_t first_row = problem.pairs[problem.pair_index[s, t]].first_row
    return first_row + (x - problem.offsets[s] if s < t else y - problem.offsets[t])


cdef class Penalties:
    """Multipliers of order inequalities, as gains on the places that residues take.

    Adding ``multiplier * (1 - [a <= b] - [b <= c] + [a <= c])`` lowers no alignment's score, so
    `constant` plus the best path of each pair under these gains is an upper bound.
    """

    def __init__(self, Problem problem, const int64_t[::1] keys, const double[::1] multipliers):
        cdef Py_ssize_t i
        cdef Triple triple
        self.keys, self.multipliers = keys, multipliers
        self.thresholds = np.empty(3 * len(keys), np.intc)
        self.amounts = np.empty(3 * len(keys))
        self.starts = np.zeros(problem.total_rows + 1, np.intp)
        for i in range(keys.shape[0]):
            triple = triple_of(keys[i])
            self.starts[row_of(problem, triple.a, triple.b)] += 1
            self.starts[row_of(problem, triple.b, triple.c)] += 1
            self.starts[row_of(problem, triple.a, triple.c)] += 1
        for i in range(problem.total_rows):
            self.starts[i + 1] += self.starts[i]
        for i in range(keys.shape[0]):
            triple = triple_of(keys[i])
            self.constant += multipliers[i]
            self.add_term(problem, triple.a, triple.b, -multipliers[i])
            self.add_term(problem, triple.b, triple.c, -multipliers[i])
            self.add_term(problem, triple.a, triple.c, multipliers[i])
        problem.clock.tick(3 * len(keys))

    @cython.final
    cdef void add_term(self, Problem problem, int x, int y, double amount) noexcept:
        """Add ``amount * [x <= y]``, filling each row from its end."""
        cdef int s = problem.owner[x], t = problem.owner[y]
        cdef Py_ssize_t row = row_of(problem, x, y)
        self.starts[row] -= 1
        cdef Py_ssize_t slot = self.starts[row]
        if s < t:
            self.constant += amount
            self.thresholds[slot] = 2 * (y - problem.offsets[t]) + 2
            self.amounts[slot] = -amount
        else:
            self.thresholds[slot] = 2 * (x - problem.offsets[s]) + 1
            self.amounts[slot] = amount
