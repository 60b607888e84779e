"""Exact values of signings of a collapsed order, and local search over them.

Signs are indexed by position. `strips.py` explains the collapsed order and its strips of two.

The search's bound rests on `certain_hurdle_cost`. A component that touches no free sign is the same
in every completion, and further unoriented components never lower the hurdle cost. So counting all
the others as harmless gives a cost that every completion pays. `Annealer` only proposes signs.
"""

from libc.math cimport exp
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from .._signed cimport BreakpointGraph, across, edge_at
from ...core.pseudorandom cimport uniform

cdef int64_t WORK_BETWEEN_POLLS = 1 << 19


cdef class Signings:
    """Evaluates signs for the circle `genes`; `doubles` marks the strips of two."""

    cdef int size
    cdef const int[::1] genes
    cdef const unsigned char[::1] doubles
    cdef int[::1] order
    cdef BreakpointGraph graph

    def __init__(self, const int[::1] genes, const unsigned char[::1] doubles):
        self.size = genes.shape[0]
        self.genes = genes
        self.doubles = doubles
        self.order = np.empty(self.size, dtype=np.intc)
        self.graph = BreakpointGraph(self.size)

    cdef inline int* harmless_at(self, int slot) noexcept:
        return &self.graph.harmless[self.graph.component[edge_at(slot, self.size)]]

    cdef inline bint by_unoriented(self, int position) noexcept:
        return not (self.harmless_at(2 * position)[0] and self.harmless_at(2 * position + 1)[0])

    cdef int analyse(self, const signed char[::1] signs, list flips) except -1:
        """The distance, with free signs read as plus and the components they touch as harmless."""
        cdef int position
        cdef int* cycle = self.graph.cycle
        for position in range(self.size):
            self.order[position] = 2 * self.genes[position] + (signs[position] == MINUS)
        self.graph.find_cycles(&self.order[0], self.size)
        self.graph.find_components()
        for position in range(self.size):
            if signs[position] == FREE:
                self.harmless_at(2 * position)[0] = True
                self.harmless_at(2 * position + 1)[0] = True
            elif (
                self.doubles[position]
                and cycle[position] == cycle[edge_at(2 * position, self.size)]
                and self.by_unoriented(position)
            ):
                self.harmless_at(2 * position)[0] = True
                if flips is not None:
                    flips.append(position)
        return self.size - self.graph.cycles + self.graph.hurdle_cost()

    def distance(self, const signed char[::1] signs):
        """The exact distance under a full signing, with the best use of the strips of two."""
        return self.analyse(signs, None)

    def doubles_to_flip(self, const signed char[::1] signs):
        """The strips of two that `distance` flips: one for each unoriented component with any."""
        flips = []
        self.analyse(signs, flips)
        return flips

    def cycle_labels(self, const signed char[::1] signs):
        """For the red edge after each position, the first red edge of its cycle."""
        self.analyse(signs, None)
        return np.array(<int[:self.size]>self.graph.cycle)

    def certain_hurdle_cost(self, const signed char[::1] signs):
        """What every completion of a partial signing pays beyond its cycle bound."""
        return self.analyse(signs, None) - self.size + self.graph.cycles

    cdef int count_unoriented(self) noexcept:
        cdef int edge, count = 0
        for edge in range(self.size):
            count += self.graph.component[edge] == edge and not self.graph.harmless[edge]
        return count

    def dominant(self, signs):
        """The completion with the most cycles, then the fewest unoriented components.

        Tries them all. Returns `signs` itself if that one has several unoriented components.
        """
        cdef Py_ssize_t[::1] free = np.flatnonzero(signs == FREE)
        cdef signed char[::1] trial = signs.copy()
        cdef int choice, index, unoriented, most = 0, fewest = 0
        best = signs
        for choice in range(1 << free.shape[0]):
            for index in range(free.shape[0]):
                trial[free[index]] = choice >> index & 1
            self.analyse(trial, None)
            unoriented = self.count_unoriented()
            if self.graph.cycles > most or (self.graph.cycles == most and unoriented < fewest):
                most, fewest, best = self.graph.cycles, unoriented, np.array(trial)
        return best if fewest <= 1 else signs

    def by_hurdles(self, const signed char[::1] signs, const signed char[::1] fixed):
        """The positions, free in `fixed`, that touch an unoriented component under `signs`."""
        cdef int position
        self.analyse(signs, None)
        if self.graph.hurdle_count == 0:
            return []
        return [
            position
            for position in range(self.size)
            if fixed[position] == FREE and self.by_unoriented(position)
        ]


cdef class Annealer:
    """Simulated annealing for the most cycles, one sign at a time.

    Each slot is labelled with its cycle and, in the last bit, the direction of travel. The two
    labels of a position then tell at once whether its flip splits a cycle, merges two or neither.
    """

    cdef int size
    cdef int[::1] blue  # the far end of each extremity's blue edge; extremities are by position
    cdef signed char[::1] signs
    cdef int64_t[::1] label
    cdef int64_t unused_label, work
    cdef uint64_t state

    def __init__(self, const int[::1] genes):
        cdef int end, far
        cdef int[::1] position = np.argsort(genes).astype(np.intc)
        self.size = genes.shape[0]
        self.label = np.empty(2 * self.size, dtype=np.int64)
        self.blue = np.empty(2 * self.size, dtype=np.intc)
        for end in range(2 * self.size):
            far = across(2 * genes[end >> 1] + (end & 1), self.size)
            self.blue[end] = 2 * position[far >> 1] + (far & 1)
        self.state = 1

    cdef inline void paint(self, int slot, int64_t label) noexcept:
        """Label the path that leaves `slot` by its blue edge, up to its return to that position."""
        cdef int home = slot >> 1, size = self.size, steps = 0
        cdef int64_t* labels = &self.label[0]
        cdef const int* blue = &self.blue[0]
        cdef const signed char* signs = &self.signs[0]
        while True:
            steps += 1
            labels[slot] = label
            slot = blue[slot ^ signs[slot >> 1]]
            slot ^= signs[slot >> 1]
            labels[slot] = label ^ 1
            if slot >> 1 == home:
                break
            slot = across(slot, size)
            if slot >> 1 == home:
                labels[slot] = label
                break
        self.work += steps

    cdef int label_cycles(self) noexcept:
        cdef int first, slot, cycles = 0
        self.label[:] = -1
        for first in range(2 * self.size):
            if self.label[first] >= 0:
                continue
            slot = first
            while self.label[slot] < 0:
                self.label[slot] = 2 * cycles
                slot = self.blue[slot ^ self.signs[slot >> 1]]
                slot ^= self.signs[slot >> 1]
                self.label[slot] = 2 * cycles + 1
                slot = across(slot, self.size)
            cycles += 1
        self.unused_label = 2 * cycles
        return cycles

    def run(
        self, signed char[::1] best, movable, int passes, double hot, double cold, int enough, poll
    ):
        """Cool from `hot` to `cold`, flipping only where `movable`.

        `best` is the start, and then the last of the best signs seen. `enough` cycles end the run.
        """
        cdef Py_ssize_t[::1] free = np.flatnonzero(movable)
        self.signs = best.copy()
        cdef int cycles = self.label_cycles(), most = cycles, done, index, position
        cdef int64_t difference
        cdef double merge_chance
        for done in range(passes):
            merge_chance = exp(-1 / (hot + (cold - hot) * done / passes))
            for index in range(free.shape[0]):
                position = free[index]
                difference = self.label[2 * position] ^ self.label[2 * position + 1]
                if difference == 0:
                    self.signs[position] ^= 1
                    self.paint(2 * position, self.unused_label)
                    self.unused_label += 2
                    cycles += 1
                    if cycles >= most:
                        most = cycles
                        best[:] = self.signs
                elif difference == 1:
                    if uniform(&self.state) < 0.5:
                        self.signs[position] ^= 1
                        self.paint(2 * position, self.label[2 * position])
                elif uniform(&self.state) < merge_chance:
                    self.signs[position] ^= 1
                    self.paint(2 * position, self.label[2 * position])
                    cycles -= 1
                self.work += 1
                if self.work > WORK_BETWEEN_POLLS:
                    self.work = 0
                    poll()
            if most >= enough:
                break
