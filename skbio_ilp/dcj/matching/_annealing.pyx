"""Simulated annealing over the matchings of a graph in which no gene is decided yet.

A move pairs two copies, and their old partners with each other. Only the cycles and paths
through those genes change, so only they are walked. This finds matchings and proves nothing.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport uint64_t

import numpy as np

from ...core.pseudorandom cimport uniform
from ._graph cimport (
    NONE, UNMATCHED_A, Graph, Tally, cost_of, count_joined_path, count_unanchored, is_hidden
)

# In the units of `cost_of`. Hotter leaves a good start sooner, colder stays in its valley.
cdef double HOTTEST = 0.5, COLDEST = 0.15
cdef int LOOKAHEAD = 6  # Links walked in search of a move that closes a cycle.
cdef long STEPS_PER_POLL = 200_000
cdef int REGION = 80  # Genes cooled at once. In more, one part's gain is lost in another's noise.
cdef int COOLINGS = 2  # Of each gene in one call, at the least.
cdef long MOST_STEPS_PER_GENE = 10_000  # In one cooling; more do less than further coolings.


@cython.final
cdef class _Matching:
    cdef Graph graph
    cdef Tally tally
    cdef int[::1] partner, anchors
    cdef long[::1] seen  # for each end, the last round of counting that reached it
    cdef long round, steps, next_poll, last_step
    cdef int[::1] region, best  # whole families, and their best partners in this cooling
    cdef int[::1] gathered      # for each gene, the last of the `regions` that held it
    cdef int regions
    cdef uint64_t random

    cdef inline int across(self, int end) noexcept:
        if self.partner[end >> 1] == NONE:
            if is_hidden(&self.tally, self.graph.side[end >> 1]):
                return end ^ 1
            return ~(UNMATCHED_A + (self.graph.side[end >> 1] & 1))
        return 2 * self.partner[end >> 1] + (end & 1)

    cdef int walk(self, int end, bint linking) noexcept:
        """Mark the ends in one direction. Returns the terminal, or the first end after a cycle."""
        cdef int start = end
        while True:
            self.seen[end] = self.round
            self.steps += 1
            end = self.graph.link[end] if linking else self.across(end)
            if end < 0 or end == start:
                return end
            linking = not linking

    cdef void count(self, const int* genes, int number, int change) noexcept:
        """Add these genes, and all that runs through them, to the tally; or take them off."""
        cdef int index, gene, end, reached, circle
        self.round += 1
        for index in range(number):
            gene = genes[index]
            if gene == NONE:
                continue
            for end in range(2 * gene, 2 * gene + 2):
                if self.seen[end] != self.round:
                    reached = self.walk(end, True)
                    if reached >= 0:
                        self.tally.cycles += change
                    else:
                        count_joined_path(&self.tally, ~reached, ~self.walk(end, False), change)
            if self.partner[gene] != NONE:
                self.tally.pairs += change * (self.graph.side[gene] & 1)
                circle = self.graph.circle[gene]
                if circle != NONE:
                    count_unanchored(&self.tally, circle, -(self.anchors[circle] == 0))
                    self.anchors[circle] += change
                    count_unanchored(&self.tally, circle, self.anchors[circle] == 0)

    cdef inline void pair(self, int gene, int other) noexcept:
        if gene != NONE:
            self.partner[gene] = other
        if other != NONE:
            self.partner[other] = gene

    cdef void exchange(self, int gene, int other, int old, int others_old) noexcept:
        cdef int[4] genes = [gene, other, old, others_old]
        self.count(genes, 4, -1)
        self.pair(gene, other)
        self.pair(old, others_old)
        self.count(genes, 4, 1)

    cdef int suitor(self, int end) noexcept:
        """A copy for this end's gene: one that would close a cycle there, or else any."""
        cdef int _, far = end, side = self.graph.side[end >> 1] ^ 1
        cdef int first = self.graph.first[side], copies = self.graph.first[side + 1] - first
        if uniform(&self.random) < 0.5:
            for _ in range(LOOKAHEAD):
                far = self.graph.link[far]
                if far < 0:
                    break
                if self.graph.side[far >> 1] == side and (far ^ end) & 1 == 0:
                    return far >> 1
                far = self.across(far)
                if far < 0:
                    break
        return self.graph.members[first + <int>(uniform(&self.random) * copies)]

    cdef int gather(self, int gene, int most) noexcept:
        """Fill `region` with this gene's family and those nearest to it. Returns its size."""
        cdef int index = 0, size, end, far
        self.regions += 1
        size = self.add_family(gene, 0)
        while index < size < most:
            for end in range(2 * self.region[index], 2 * self.region[index] + 2):
                far = self.graph.link[end]
                if far >= 0 and self.gathered[far >> 1] != self.regions:
                    size = self.add_family(far >> 1, size)
            index += 1
        return size

    cdef int add_family(self, int gene, int size) noexcept:
        cdef int index, side = self.graph.side[gene] & ~1
        for index in range(self.graph.first[side], self.graph.first[side + 2]):
            self.region[size] = self.graph.members[index]
            self.gathered[self.region[size]] = self.regions
            size += 1
        return size

    cdef int cool(self, int size, long steps, expired) except -1:
        """Anneal the region, and leave it at the best that was met."""
        cdef int cost = cost_of(&self.tally), least = cost + 1, index, gene, other, old, others_old
        cdef long stop = self.steps + steps
        cdef double heat
        while self.steps < stop:
            if cost < least:
                least = cost
                for index in range(size):
                    self.best[index] = self.partner[self.region[index]]
            if self.steps > self.next_poll:
                self.next_poll = self.steps + STEPS_PER_POLL
                if expired():
                    self.last_step = 0
                    break
            self.steps += 1
            index = <int>(uniform(&self.random) * 2 * size)
            gene = self.region[index >> 1]
            other = self.suitor(2 * gene + (index & 1))
            old, others_old = self.partner[gene], self.partner[other]
            if old == other:
                continue
            self.exchange(gene, other, old, others_old)
            heat = COLDEST + (HOTTEST - COLDEST) * (stop - self.steps) / steps
            if cost_of(&self.tally) > cost - heat * log(uniform(&self.random)):
                self.exchange(gene, old, other, others_old)
            cost = cost_of(&self.tally)
        if cost > least:
            self.count(&self.region[0], size, -1)
            for index in range(size):
                self.partner[self.region[index]] = self.best[index]
            self.count(&self.region[0], size, 1)
        return 0


def anneal(Graph graph, partner, long steps_per_gene, uint64_t seed, expired):
    """The partners of a matching that is no worse than `partner`, even if time runs out."""
    cdef _Matching now = _Matching()
    now.graph, now.tally, now.random = graph, graph.tally, seed
    now.partner, now.anchors = np.array(partner), np.array(graph.anchors)
    now.seen = np.zeros(2 * graph.size, "l")
    now.region, now.best = np.arange(graph.size, dtype=np.intc), np.array(partner)
    now.gathered = np.zeros(graph.size, np.intc)
    now.count(&now.region[0], graph.size, 1)
    cdef int size
    now.last_step = steps_per_gene * graph.size
    while now.steps < now.last_step:
        size = now.gather(<int>(uniform(&now.random) * graph.size), REGION)
        now.cool(size, min(steps_per_gene // COOLINGS, MOST_STEPS_PER_GENE) * size, expired)
    return np.asarray(now.partner)
