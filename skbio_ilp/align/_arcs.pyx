"""Variable reduction: the arcs that lie on a path close to their pair's best."""

from libc.stdlib cimport free

import numpy as np

from ._memory cimport resized
from ._order cimport Penalties
from ._problem cimport Pair, across_gaps, down_gaps, gap_cost, match_score
from ._suffixes cimport Suffix, Suffixes
from ._sweep cimport Cell, Sweep, best_of, larger


cdef inline double best_from(const Suffix* suffix) noexcept:
    return larger(suffix.after_down, suffix.after_across)


def surviving_arcs(Suffixes suffixes, Penalties penalties, double cap, Py_ssize_t most):
    """The arcs that lose at most `cap`; None if there are more than `most`.

    Returns rows of (pair, row, column, last row, last column), and each arc's true score.
    """
    cdef Sweep sweep = Sweep(suffixes.problem, penalties, suffixes.bands)
    cdef Cell* cells = <Cell*>resized(NULL, sweep.widest * sizeof(Cell))
    cdef const Pair* pair
    cdef int index, row, column
    cdef double least
    arcs = []
    try:
        for index in range(suffixes.problem.pair_count):
            pair = &suffixes.problem.pairs[index]
            least = best_from(suffixes.at(pair.first_row, 0)) - cap
            sweep.begin(index, False)
            for row in range(pair.rows + 1):
                sweep.advance(cells)
                for column in range(sweep.low, sweep.high + 1):
                    add_arcs(arcs, suffixes, index, row, column, &cells[column - sweep.low], least)
                    if len(arcs) > most:
                        return None
    finally:
        free(cells)
    table = np.array(arcs).reshape(-1, 6)
    return table[:, :5].astype(np.int64), table[:, 5]


cdef int add_arcs(
    list arcs, Suffixes suffixes, int index, int row, int column, const Cell* cell, double least
) except -1:
    """Add the arcs out of one cell that some path worth `least` uses."""
    cdef const Pair* pair = &suffixes.problem.pairs[index]
    cdef Py_ssize_t here = pair.first_row + row
    cdef double value, score
    cdef int length
    if row < pair.rows and suffixes.holds(here + 1, column + 1):
        value = best_of(cell) + suffixes.at(here, column).match_gain
        if value + best_from(suffixes.at(here + 1, column + 1)) >= least:
            arcs.append((index, row, column, row + 1, column + 1, match_score(pair, row, column)))

    value, length = larger(cell.matched, cell.across), 1
    while row + length <= pair.rows and suffixes.holds(here + length, column):
        value += suffixes.at(here + length - 1, column).down_gain
        score = -gap_cost(pair, down_gaps(pair, column), row, length)
        if value + score + suffixes.at(here + length, column).after_down >= least:
            arcs.append((index, row, column, row + length, column, score))
        length += 1
    suffixes.problem.clock.tick(length)

    value, length = larger(cell.matched, cell.down), 1
    while suffixes.holds(here, column + length):
        score = -gap_cost(pair, across_gaps(pair, row), column, length)
        if value + score + suffixes.at(here, column + length).after_across >= least:
            arcs.append((index, row, column, row, column + length, score))
        length += 1
    return suffixes.problem.clock.tick(length)
