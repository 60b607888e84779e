cimport cython
from libc.stdint cimport int64_t

from ._problem cimport Problem

# A residue's place in another sequence is 2b + 1 when it is matched with that sequence's residue
# b, and 2b when it stands against a gap just before b. So a <= b, which says that a's column is
# not after b's, holds when a's place is at most 2b + 1.

cdef enum:
    RESIDUE_BITS = 21


# The order inequality [a <= b] + [b <= c] - [a <= c] <= 1 on residues of three sequences.
cdef struct Triple:
    int a, b, c


cdef inline int64_t key_of(int a, int b, int c) noexcept nogil:
    return ((<int64_t>b << RESIDUE_BITS | a) << RESIDUE_BITS) | c


cdef inline Triple triple_of(int64_t key) noexcept nogil:
    cdef int64_t mask = (1 << RESIDUE_BITS) - 1
    return Triple(key >> RESIDUE_BITS & mask, key >> 2 * RESIDUE_BITS, key & mask)


cdef class Penalties:
    cdef readonly double constant
    cdef const int64_t[::1] keys
    cdef const double[::1] multipliers
    # The residue of row i gains amounts[j] at every place from thresholds[j] on, for j in
    # starts[i]:starts[i + 1].
    cdef Py_ssize_t[::1] starts
    cdef int[::1] thresholds
    cdef double[::1] amounts

    @cython.final
    cdef void add_term(self, Problem problem, int x, int y, double amount) noexcept
