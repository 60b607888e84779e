"""What an alignment loses against the bound by leaving a penalised inequality slack.

[a <= b] + [b <= c] - [a <= c] <= 1 is slack for a <= c < b, b < a <= c and c < b < a. Each case is
known once its middle residue is placed, so the search can charge it there.
"""

cimport cython
from libc.stdlib cimport free

import numpy as np

from ._memory cimport resized
from ._order cimport Penalties, Triple, triple_of


@cython.final
cdef class Slack:
    """A column is `count` flags and one more that is always 0, which stands for no sequence."""

    def __init__(self, Problem problem, Penalties penalties):
        cdef Py_ssize_t i
        cdef Triple triple
        cdef double multiplier
        self.problem = problem
        self.starts = np.zeros(problem.residues + 1, np.intp)
        for i in range(penalties.keys.shape[0]):
            triple = triple_of(penalties.keys[i])
            self.starts[triple.a] += 1
            self.starts[triple.b] += 1
            self.starts[triple.c] += 1
        self.stride = problem.count * np.max(self.starts)
        self.starts = np.cumsum(self.starts)
        self.triggers = <Trigger*>resized(NULL, self.starts[problem.residues] * sizeof(Trigger))
        self.charges = <Charge*>resized(NULL, problem.count * self.stride * sizeof(Charge))
        self.alone = np.zeros(problem.count)
        self.counts = np.zeros(problem.count, np.intc)
        for i in range(penalties.keys.shape[0]):
            triple, multiplier = triple_of(penalties.keys[i]), penalties.multipliers[i]
            self.add(triple.c, triple.a, True, triple.b, True, multiplier)
            self.add(triple.a, triple.b, False, triple.c, False, multiplier)
            self.add(triple.b, triple.c, False, triple.a, True, multiplier)

    def __dealloc__(self):
        free(self.triggers)
        free(self.charges)

    cdef void add(self, int placed, int behind, bint behind_after, int ahead, bint ahead_after,
                  double multiplier) noexcept:
        cdef int s = self.problem.owner[behind], t = self.problem.owner[ahead]
        self.starts[placed] -= 1
        self.triggers[self.starts[placed]] = Trigger(
            s, behind - self.problem.offsets[s],
            t, ahead - self.problem.offsets[t],
            behind_after, ahead_after, multiplier,
        )

    cdef int move_to(self, const int* point) except -1:
        """Collect the charges on a column that follows `point[s]` residues of each sequence s."""
        cdef int count = self.problem.count, s, residue, also_holds, lacks, last
        cdef const Trigger* trigger
        cdef Py_ssize_t i, scanned = 0
        for s in range(count):
            self.alone[s], self.counts[s] = 0, 0
        for s in range(count):
            if point[s] == self.problem.lengths[s]:
                continue
            residue = self.problem.offsets[s] + point[s]
            scanned += self.starts[residue + 1] - self.starts[residue]
            for i in range(self.starts[residue], self.starts[residue + 1]):
                trigger = &self.triggers[i]
                if (
                    (trigger.behind_residue >= point[trigger.behind_sequence] + trigger.behind_after)
                    | (trigger.ahead_residue < point[trigger.ahead_sequence])
                ):
                    continue
                also_holds, lacks, last = s, count, s
                if trigger.behind_residue == point[trigger.behind_sequence]:
                    also_holds = trigger.behind_sequence
                    last = max(last, also_holds)
                if trigger.ahead_after and trigger.ahead_residue == point[trigger.ahead_sequence]:
                    lacks = trigger.ahead_sequence
                    last = max(last, lacks)
                if also_holds == s and lacks == count:
                    self.alone[s] += trigger.multiplier
                else:
                    self.charges[last * self.stride + self.counts[last]] = Charge(
                        s, also_holds, lacks, trigger.multiplier
                    )
                    self.counts[last] += 1
        return self.problem.clock.tick(scanned // 4)
