cimport cython

from ._problem cimport Problem


# A multiplier that falls due when a given residue is placed, if one residue lies behind and
# another ahead. Each is judged before the column, or after it.
cdef struct Trigger:
    int behind_sequence, behind_residue
    int ahead_sequence, ahead_residue
    bint behind_after, ahead_after
    double multiplier


# A multiplier that falls due if the column holds two sequences and lacks a third.
cdef struct Charge:
    int holds, also_holds, lacks
    double multiplier


@cython.final
cdef class Slack:
    cdef Problem problem
    cdef Py_ssize_t[::1] starts
    cdef Trigger* triggers
    # What the next column may be charged: `alone[s]` for holding sequence s, and `charges`,
    # filed under the last sequence that each one mentions.
    cdef double[::1] alone
    cdef Charge* charges
    cdef int[::1] counts
    cdef Py_ssize_t stride

    cdef void add(self, int placed, int behind, bint behind_after, int ahead, bint ahead_after,
                  double multiplier) noexcept
    cdef int move_to(self, const int* point) except -1

    cdef inline double due(self, int sequence, const char* column) noexcept:
        """What is settled by deciding `sequence`, after the sequences before it."""
        cdef double total = self.alone[sequence] if column[sequence] else 0
        cdef const Charge* charge = &self.charges[sequence * self.stride]
        cdef int i
        for i in range(self.counts[sequence]):
            if column[charge[i].holds] & column[charge[i].also_holds] & ~column[charge[i].lacks]:
                total += charge[i].multiplier
        return total
