"""The recurrence behind `bound.triple_bound`, over prefixes of sisters a and b and their aunt c.

Each pair of prefixes of a and b has two rows over those of c. In the `RUNNING` one, the last gene
of the sisters' parent was a copy, so that the next copied gene is free.
"""

import numpy as np

cdef enum:
    CLOSED = 0
    RUNNING = 1


def relaxed_triple(list genomes, list repeats, int duplication, int loss, int ceiling, poll):
    """The least cost, or `ceiling` if that is less. No genome is empty; no cost is above 2**28."""
    cdef const int[::1] a = genomes[0], b = genomes[1], c = genomes[2]
    cdef const int[::1] in_a = repeats[0], in_b = repeats[1], in_c = repeats[2]
    cdef int n = a.shape[0], m = b.shape[0], width = c.shape[0] + 1, i, j, k, length
    cdef int[:, :, ::1] table = np.empty((n + 1, m + 1, 2 * width), np.intc)
    cdef int[:, ::1] least = np.empty((n + 1, m + 1), np.intc)
    cdef int *rows
    for i in range(n + 1):
        poll()
        for j in range(m + 1):
            rows = &table[i, j, 0]
            for k in range(2 * width):
                rows[k] = ceiling
            if i == j == 0:
                rows[0] = 0
            for length in range(1, in_a[i - 1] + 1 if i else 0):
                if least[i - length, j] + duplication < ceiling:
                    _lower(rows, &table[i - length, j, 0], duplication, 2 * width)
            for length in range(1, in_b[j - 1] + 1 if j else 0):
                if least[i, j - length] + duplication < ceiling:
                    _lower(rows, &table[i, j - length, 0], duplication, 2 * width)
            if i and least[i - 1, j] + loss < ceiling:
                _inherit(rows, &table[i - 1, j, 0], a[i - 1], loss, c, duplication, loss)
            if j and least[i, j - 1] + loss < ceiling:
                _inherit(rows, &table[i, j - 1, 0], b[j - 1], loss, c, duplication, loss)
            if i and j and a[i - 1] == b[j - 1] and least[i - 1, j - 1] < ceiling:
                _inherit(rows, &table[i - 1, j - 1, 0], a[i - 1], 0, c, duplication, loss)
            least[i, j] = _least(rows, 2 * width)
            if least[i, j] < ceiling:
                _advance(rows + CLOSED * width, in_c, duplication, loss)
                _advance(rows + RUNNING * width, in_c, duplication, loss)
    return min(table[n, m, width - 1], table[n, m, 2 * width - 1])


cdef inline void _lower(int *row, const int *before, int cost, int size) noexcept:
    cdef int k
    for k in range(size):
        row[k] = min(row[k], before[k] + cost)


cdef inline int _least(const int *row, int size) noexcept:
    cdef int k, least = row[0]
    for k in range(size):
        least = min(least, row[k])
    return least


cdef void _inherit(
    int *rows, const int *before, int gene, int cost, const int[::1] c, int duplication, int loss
) noexcept:
    """Add a gene to the sisters' parent: a copy, a gene that the aunt lost, or one she shares."""
    cdef int width = c.shape[0] + 1, state, k
    for state in range(2):
        _lower(rows + RUNNING * width, before, cost + duplication * (state == CLOSED), width)
        _lower(rows, before, cost + loss, width)
        for k in range(1, width):
            if c[k - 1] == gene:
                rows[k] = min(rows[k], before[k - 1] + cost)
        before += width


cdef void _advance(int *row, const int[::1] in_c, int duplication, int loss) noexcept:
    """Add the aunt's own genes, which are copies or are lost on the way to the sisters' parent."""
    cdef int k, length
    for k in range(1, in_c.shape[0] + 1):
        row[k] = min(row[k], row[k - 1] + loss)
        length = in_c[k - 1]
        if length:
            row[k] = min(row[k], _least(row + k - length, length) + duplication)
