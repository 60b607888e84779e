"""A random walk among the labellings of a tree that cost no more than the one it starts from.

Ties are often parted by a dearer labelling, so a step is a short trial of several moves close to
each other. A move swaps the partners of two adjacencies, which may even cut a circle in two, and
only cycles are counted meanwhile. A trial stands only if all its genomes are orders again, and
their exact distances add up to no more than before.

`_signed` describes the ends. A branch has its lower node's number, and under unsigned reversals
it has `flips` as in `problem`.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from .._signed cimport BreakpointGraph, find_mates
from ...core.pseudorandom cimport uniform

cdef enum:
    # One trial attempts at most this many moves.
    ATTEMPTS = 12
    # At most this many neighbouring nodes make the same move together.
    LARGEST_GROUP = 16
    # After this many moves in one trial, flips are no longer fitted.
    MOST_MOVES = 500
    # During a trial the cost may rise by at most this much.
    HIGHEST = 2

cdef int64_t WORK_BETWEEN_POLLS = 1 << 19
# This is the chance that a trial keeps a move that raises the cost, after its first move.
cdef double FURTHER_UPHILL = 0.3
# An end that has a breakpoint on only one branch is seldom in a tie, so only this share of such
# ends get a trial.
cdef double UNCONTESTED_SHARE = 0.1
cdef double FLIP_SHARE = 0.4
# This share of the moves ignore the cycles, since such a move can still remove a hurdle.
cdef double UNGUIDED_SHARE = 0.1


cdef struct Move:
    int node
    int ends[4]  # 0-1 and 2-3 become 0-2 and 1-3; a flip has only the first, and then -1


cdef class TieWalk:
    """`orders` has a signed order for each node, read from the same gene.

    Genes from `first_free` on may turn over at no cost. `counts` has, for each position of
    `orders`, the samples in which its gene is followed by the same one as there.
    """

    cdef readonly object counts
    cdef int64_t work
    cdef int nodes, size, first_free, logged, touched
    cdef uint64_t state, signature  # The signature is 0 while a trial has changed nothing.
    cdef BreakpointGraph graph
    cdef const int[:, ::1] orders
    cdef const int[::1] parents
    cdef int[::1] first, near  # A node's neighbours are near[first[node]:first[node + 1]].
    cdef uint8_t[::1] is_leaf, is_touched
    cdef int[:, ::1] mate, scratch, tally
    cdef uint8_t[:, ::1] flips
    cdef int[::1] lengths, cycles  # of each branch
    cdef int[::1] branches, measured  # that the trial has touched, and their new lengths
    cdef int64_t[::1] breakpoints  # each a branch and an end that changes its mate there
    cdef int[::1] breaks  # of each end, in the whole tree
    cdef Move log[MOST_MOVES + ATTEMPTS * LARGEST_GROUP]

    def __init__(self, shape, const int[:, ::1] orders, int first_free, uint64_t seed):
        cdef int node
        self.nodes, self.size = orders.shape[0], orders.shape[1]
        self.orders, self.first_free, self.state = orders, first_free, seed
        self.parents = np.array(shape.parents, np.intc)
        near = [(*own, parent) for own, parent in zip(shape.children, shape.parents)]
        near[0] = shape.children[0]
        self.near = np.concatenate(near).astype(np.intc)
        self.first = np.cumsum([0, *map(len, near)], dtype=np.intc)
        self.is_leaf = np.array([not own for own in shape.children], np.uint8)
        self.is_touched = np.zeros(self.nodes, np.uint8)
        self.lengths, self.cycles, self.branches, self.measured = np.zeros((4, self.nodes), np.intc)
        self.mate = np.empty((self.nodes, 2 * self.size), np.intc)
        self.flips = np.zeros((self.nodes, self.size), np.uint8)
        self.tally = self.counts = np.zeros((self.nodes, self.size), np.intc)
        self.scratch = np.empty((2, 2 * self.size), np.intc)
        self.breakpoints = np.empty(2 * <int64_t>self.size * self.nodes, np.int64)
        self.breaks = np.empty(2 * self.size, np.intc)
        self.graph = BreakpointGraph(self.size)
        for node in range(self.nodes):
            find_mates(&orders[node, 0], self.size, &self.mate[node, 0])
        for node in range(1, self.nodes):
            self.lengths[node] = self.measure(node)
            self.cycles[node] = self.graph.cycles

    def wander(self, int64_t most_work, int trials_each, poll):
        """Make trials at random breakpoints: so many for each, unless the work runs out."""
        cdef int64_t found = self.find_breakpoints(), place, _
        cdef int64_t stop = self.work + most_work, next_poll = self.work
        cdef int branch, end
        for _ in range(found * trials_each):
            if self.work >= stop:
                break
            if self.work >= next_poll:
                next_poll = self.work + WORK_BETWEEN_POLLS
                poll()
            place = self.breakpoints[<int64_t>(uniform(&self.state) * found)]
            branch, end = place // (2 * self.size), place % (2 * self.size)
            self.work += 4
            if self.breaks[end] == 1 and uniform(&self.state) > UNCONTESTED_SHARE:
                continue
            if self.is_leaf[branch] or self.draw(2):
                self.trial(self.parents[branch], branch, self.seen(branch, end))
            else:
                self.trial(branch, self.parents[branch], end)

    def count(self, const int[::1] stand_ins):
        """Add a sample to `counts`, in which each inner node has the order of its stand-in."""
        cdef const int* order
        cdef const int* mate
        cdef int node, place, end, after
        for node in range(self.nodes):
            order, mate = &self.orders[node, 0], &self.mate[stand_ins[node], 0]
            for place in range(0 if self.is_leaf[node] else self.size):
                end, after = order[place] ^ 1, order[place + 1 if place + 1 < self.size else 0]
                if self.first_free == self.size:
                    self.tally[node, place] += mate[end] == after
                else:
                    self.tally[node, place] += after >> 1 in (mate[end] >> 1, mate[end ^ 1] >> 1)

    cdef int64_t find_breakpoints(self) noexcept:
        cdef int branch, end
        cdef int64_t found = 0
        self.breaks[:] = 0
        for branch in range(1, self.nodes):
            for end in range(2 * self.size if self.lengths[branch] else 0):
                if self.mate[branch, end] != self.facing(branch, self.parents[branch], end):
                    self.breakpoints[found] = 2 * <int64_t>self.size * branch + end
                    self.breaks[end] += 1
                    found += 1
        return found

    cdef void trial(self, int node, int guide, int end) noexcept:
        cdef int attempt, before, mark, excess = 0
        cdef Move* earlier
        for attempt in range(ATTEMPTS):
            mark, before = self.logged, excess
            self.propose(node, guide, end)
            excess = self.least_excess()
            if excess > HIGHEST or (
                mark and excess > before and uniform(&self.state) > FURTHER_UPHILL
            ):
                self.undo(mark)
                excess = before
            elif self.logged > mark and self.signature and excess <= 0 and self.settle():
                self.logged = 0
            if not self.logged or not self.signature:
                break
            earlier = &self.log[self.draw(self.logged)]
            node, end = earlier.node, earlier.ends[self.draw(4)]
            if earlier.ends[1] < 0:
                end = earlier.ends[0] ^ self.draw(2)
            guide = self.neighbour(node)
            if self.is_leaf[node] or (not self.is_leaf[guide] and self.draw(2)):
                node, end = guide, self.seen(max(node, guide), end)
            guide = self.neighbour(node)
        self.undo(0)
        self.signature = 0
        while self.touched:
            self.touched -= 1
            self.is_touched[self.branches[self.touched]] = False

    cdef void propose(self, int node, int guide, int end) noexcept:
        """Give `end` its mate in the guide, or one further round their cycle."""
        cdef int other = self.facing(node, guide, end), mark = self.logged
        cdef int gene, group, index
        self.work += 16
        if self.first_free < self.size and uniform(&self.state) < FLIP_SHARE:
            gene = (end if self.draw(2) else self.mate[node, end]) >> 1
            if gene >= self.first_free:
                self.record(max(node, guide), 2 * gene, -1, -1, -1)
            return
        if uniform(&self.state) < UNGUIDED_SHARE:
            other = self.draw(2 * self.size)
        while self.draw(2):
            other = self.facing(node, guide, self.mate[node, other])
        if other != end and other != self.mate[node, end]:
            group = 1 if self.draw(2) else 2 + self.draw(LARGEST_GROUP - 1)
            self.spread(node, end, other, mark + group)
            for index in range(mark, self.logged if self.first_free < self.size else 0):
                self.fit_flips(&self.log[index])

    cdef void fit_flips(self, const Move* move) noexcept:
        """Turn the genes of a swap over on each branch where that loses no cycle."""
        cdef int link, branch, corner, gene, before
        for link in range(self.first[move.node], self.first[move.node + 1]):
            branch = max(move.node, self.near[link])
            for corner in range(4):
                gene, before = move.ends[corner] >> 1, self.cycles[branch]
                if gene >= self.first_free and self.logged < MOST_MOVES:
                    self.record(branch, 2 * gene, -1, -1, -1)
                    if self.cycles[branch] < before + self.draw(2):
                        self.undo(self.logged - 1)

    cdef void spread(self, int node, int a, int c, int stop) noexcept:
        """Join `a` to `c`, and likewise in the neighbours that have the same two adjacencies."""
        cdef int b = self.mate[node, a], d = self.mate[node, c], link, other, branch
        self.record(node, a, b, c, d)
        for link in range(self.first[node], self.first[node + 1]):
            other = self.near[link]
            if self.logged < stop and not self.is_leaf[other]:
                if self.facing(node, other, a) == b and self.facing(node, other, c) == d:
                    branch = max(node, other)
                    self.spread(other, self.seen(branch, a), self.seen(branch, c), stop)

    cdef void record(self, int node, int a, int b, int c, int d) noexcept:
        cdef Move* move = &self.log[self.logged]
        move.node, move.ends[0], move.ends[1], move.ends[2], move.ends[3] = node, a, b, c, d
        self.logged += 1
        if b < 0:
            self.flip(node, a)
        else:
            self.swap(node, a, b, c, d)

    cdef void undo(self, int mark) noexcept:
        cdef Move* move
        while self.logged > mark:
            self.logged -= 1
            move = &self.log[self.logged]
            if move.ends[1] < 0:
                self.flip(move.node, move.ends[0])
            else:
                self.swap(move.node, move.ends[0], move.ends[2], move.ends[1], move.ends[3])

    cdef void swap(self, int node, int a, int b, int c, int d) noexcept:
        cdef int link, other
        cdef int* mate = &self.mate[node, 0]
        for link in range(self.first[node], self.first[node + 1]):
            other = self.near[link]
            self.gain(max(node, other), self.on_one_cycle(node, other, a, c))
        mate[a], mate[c], mate[b], mate[d] = c, a, d, b
        for link in range(self.first[node], self.first[node + 1]):
            other = self.near[link]
            self.gain(max(node, other), -self.on_one_cycle(node, other, a, b))
        self.signature ^= _key(node, a, b) ^ _key(node, c, d) ^ _key(node, a, c) ^ _key(node, b, d)

    cdef void flip(self, int branch, int end) noexcept:
        cdef int before = self.on_one_cycle(branch, self.parents[branch], end, end ^ 1)
        self.flips[branch, end >> 1] ^= 1
        self.gain(branch, before - self.on_one_cycle(branch, self.parents[branch], end, end ^ 1))
        self.signature ^= _key(branch, end, end)

    cdef inline void gain(self, int branch, int cycles) noexcept:
        self.cycles[branch] += cycles
        if not self.is_touched[branch]:
            self.is_touched[branch], self.branches[self.touched] = True, branch
            self.touched += 1

    cdef int on_one_cycle(self, int node, int other, int start, int goal) noexcept:
        cdef int end = start
        while True:
            self.work += 4
            end = self.facing(node, other, end)
            if end == goal or self.mate[node, end] == goal:
                return 1
            end = self.mate[node, end]
            if end == start:
                return 0

    cdef int least_excess(self) noexcept:
        """What the trial has added to the cost at least, by the cycles."""
        cdef int index, branch, excess = 0
        for index in range(self.touched):
            branch = self.branches[index]
            excess += self.size - self.cycles[branch] - self.lengths[branch]
        return excess

    cdef bint settle(self) noexcept:
        """Accept the trial if its genomes are single circles and their exact cost is no higher."""
        cdef int index, branch, length, excess = 0
        for index in range(self.touched):
            branch = self.branches[index]
            length = self.measure(branch)
            if length < 0:
                return False
            excess += length - self.lengths[branch]
            self.measured[index] = length
        if excess > 0:
            return False
        for index in range(self.touched):
            self.lengths[self.branches[index]] = self.measured[index]
        return True

    cdef int measure(self, int branch) noexcept:
        """The distance along a branch, or -1 if one of its genomes is not a single circle."""
        cdef int* order = &self.scratch[0, 0]
        cdef int* slot = &self.scratch[1, 0]
        cdef int position, upper = 0, lower = 0
        self.work += 8 * self.size
        for position in range(self.size):
            if position and not (upper and lower):
                return -1
            order[position] = self.seen(branch, upper)
            slot[lower], slot[lower ^ 1] = 2 * position, 2 * position + 1
            upper, lower = self.mate[self.parents[branch], upper ^ 1], self.mate[branch, lower ^ 1]
        return self.graph.distance_to(order, slot, self.size)

    cdef inline int seen(self, int branch, int end) noexcept:
        """The number that an end has on the other side of a branch, after the branch's flips."""
        return end ^ self.flips[branch, end >> 1]

    cdef inline int facing(self, int node, int other, int end) noexcept:
        """The mate that a node's end has in a neighbour."""
        cdef int branch = max(node, other)
        return self.seen(branch, self.mate[other, self.seen(branch, end)])

    cdef inline int neighbour(self, int node) noexcept:
        return self.near[self.first[node] + self.draw(self.first[node + 1] - self.first[node])]

    cdef inline int draw(self, int count) noexcept:
        return <int>(uniform(&self.state) * count)


cdef inline uint64_t _key(uint64_t node, uint64_t a, uint64_t b) noexcept:
    """A hash of an adjacency. A collision only ends a trial early."""
    cdef uint64_t key = (node << 44 ^ min(a, b) << 22 ^ max(a, b)) * 0x9E3779B97F4A7C15ULL + 1
    return (key ^ key >> 32) * 0xBF58476D1CE4E5B9ULL
