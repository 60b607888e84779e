"""All ancestors of a tree changing by DCJs, with the copies on each branch matched once for all.

The genes of all nodes are numbered in one row, and `beside` holds their adjacencies. The branch
above node n has two *views*: 2n looks down it from the parent, and 2n + 1 up it from n. Under a
view, gene g has the partner ``partner[base[view] + g]``.

A move joins an end to one that lies a few steps along its cycle or path on some branch, so it
splits that component. It is taken by Metropolis's rule on the sum of the distances, with a
penalty for each chromosome that the form does not allow, and a price on the numbers of chromosomes.
The tallies know no circles without a matched gene, and a partial leaf only roughly, so they guide
the search and prove nothing.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport uint64_t
from libc.stdlib cimport abs, calloc, free

import numpy as np

from ...core.pseudorandom cimport uniform
from .._matching cimport NONE, TELOMERE_A, UNMATCHED_A, Tally, cost_of, count_path

cdef enum:
    TELOMERE = -1
    STAY = -2  # in place of an end to join

cdef double FURTHER = 0.5  # The chance that a move looks one step further along its component.
cdef double PULL = 1.5     # The least price of each chromosome between a pinned node and its target.
cdef double FORCED = 0.1   # The share of blind cuts and fusions in a pinned node off its target.
cdef long WORK_PER_POLL = 500_000


cdef class Drift:
    cdef readonly int[::1] beside
    cdef readonly long work
    cdef public double steadiness          # the price of each of the `changes`
    cdef public int pinned, target         # a node or NONE, and the chromosomes that it should have
    cdef const int[::1] first_gene, first_view, views, base, partner
    cdef const unsigned char[::1] partial  # of a view: whether it passes over unmatched genes
    cdef int[::1] circles, telomeres       # of each node
    cdef int[::1] parents
    cdef long[::1] seen                    # for each end, the last round of counting to reach it
    cdef Tally* tallies                    # of each branch
    cdef Tally* trial                      # of each view of the node in hand
    cdef long round, next_poll, most_circles, leaf_circles
    cdef bint linear
    cdef uint64_t random

    def __init__(
        self, beside, first_gene, first_view, views, base, partner, partial, circles, form, seed
    ):
        """Node n's genes begin at ``first_gene[n]``, and its `views` at ``first_view[n]``."""
        cdef int node, index, end, nodes = len(first_gene) - 1
        self.beside, self.first_gene, self.first_view = beside, first_gene, first_view
        self.views, self.base, self.partner, self.partial = views, base, partner, partial
        self.circles, self.telomeres = circles, np.zeros(nodes, np.intc)
        self.most_circles, self.linear = form
        self.parents, self.pinned = np.zeros(nodes, np.intc), NONE
        self.seen, self.random = np.zeros(len(beside), "l"), seed
        self.tallies = <Tally*>calloc(2 * nodes, sizeof(Tally))
        if not self.tallies:
            raise MemoryError
        self.trial = self.tallies + nodes
        for node in range(nodes):
            for end in range(2 * self.first_gene[node], 2 * self.first_gene[node + 1]):
                self.telomeres[node] += self.beside[end] == TELOMERE
            for index in range(self.first_view[node], self.first_view[node + 1]):
                if self.views[index] & 1 == 0:
                    self.parents[self.views[index] >> 1] = node
                    self.count_branch(
                        self.views[index], 2 * self.first_gene[node], 2 * self.first_gene[node + 1]
                    )
            if self.first_view[node] == self.first_view[node + 1] and not self.partial[2 * node]:
                self.leaf_circles = max(self.leaf_circles, self.circles[node])

    def __dealloc__(self):
        free(self.tallies)

    cdef void count_branch(self, int view, int low, int high) noexcept:
        """The parent has the ends from `low` to `high`."""
        cdef Tally* tally = &self.tallies[view >> 1]
        cdef int end, child = view >> 1
        self.round += 1
        for end in range(low, high):
            if not (self.partial[view] and self.across(view, end) == NONE):
                self.count(tally, view, end, 1)
        for end in range(2 * self.first_gene[child], 2 * self.first_gene[child + 1]):
            self.count(tally, view + 1, end, 1)
            tally.pairs += end & 1 and self.across(view + 1, end) != NONE

    @property
    def cost(self):
        return sum([_distance(&self.tallies[node]) for node in range(self.circles.shape[0])])

    @property
    def faults(self):
        """The chromosomes that the form does not allow, in all ancestors, or that miss a target."""
        return self.miss + sum([self.faults_of(node) for node in range(self.circles.shape[0])])

    @property
    def miss(self):
        if self.pinned == NONE:
            return 0
        return abs(self.surplus(self.circles[self.pinned], self.telomeres[self.pinned]))

    @property
    def changes(self):
        """The changes in the number of chromosomes, on all branches but those to partial leaves."""
        return sum([
            abs(self.number_of(node) - self.factor(node) * self.number_of(self.parents[node]))
            for node in range(1, self.circles.shape[0])
            if not self.partial[2 * node]
        ])

    cdef int factor(self, int node) noexcept:
        """How many copies of the parent the node's branch begins with."""
        return 1

    cdef inline int number_of(self, int node) noexcept:
        return self.number_with(self.circles[node], self.telomeres[node], self.leaf_circles)

    cdef inline int number_with(self, int circles, int telomeres, long most_circles) noexcept:
        """Further circles do not count, because a transposition has to pass through one."""
        return min(circles, most_circles) + (telomeres // 2 if self.linear else 0)

    cdef inline int surplus(self, int circles, int telomeres) noexcept:
        return self.number_with(circles, telomeres, self.most_circles) - self.target

    cdef double price(
        self, int node, int circles, int telomeres, double heat, double penalty
    ) noexcept:
        """What the node pays for having these chromosomes."""
        cdef int index, view, above, below
        cdef int number = self.number_with(circles, telomeres, self.leaf_circles)
        cdef double price = penalty * self.faults_with(circles, telomeres)
        if node == self.pinned:
            price += max(PULL, penalty) * abs(self.surplus(circles, telomeres))
        if self.pinned != NONE:
            # There are more ways to cut than to fuse, so heat alone would break chromosomes up.
            return price + heat / 2 * number
        for index in range(self.first_view[node], self.first_view[node + 1]):
            view = self.views[index]
            above = self.number_of(self.parents[node]) if view & 1 else number
            below = number if view & 1 else self.number_of(view >> 1)
            if not self.partial[view]:
                price += self.steadiness * abs(below - self.factor(view >> 1) * above)
        return price

    cdef inline int faults_of(self, int node) noexcept:
        if self.first_view[node] == self.first_view[node + 1]:
            return 0
        return self.faults_with(self.circles[node], self.telomeres[node])

    cdef inline int faults_with(self, int circles, int telomeres) noexcept:
        return max(circles - self.most_circles, 0) + (0 if self.linear else telomeres // 2)

    cdef inline int across(self, int view, int end) noexcept:
        cdef int gene = self.partner[self.base[view] + (end >> 1)]
        return NONE if gene == NONE else 2 * gene + (end & 1)

    cdef inline int matched_from(self, int view, int end) noexcept:
        """The first end of a matched gene that is entered from `end` on, or TELOMERE."""
        cdef int start = end
        while end != TELOMERE and self.across(view, end) == NONE:
            end = self.beside[end ^ 1]
            self.work += 1
            if end == start:
                return TELOMERE
        return end

    @cython.final
    cdef int walk(self, int view, int end, bint crossing) noexcept:
        """Mark the ends in one direction. Returns ~terminal, or the first end after a cycle."""
        cdef int start = end
        while True:
            self.seen[end] = self.round
            self.work += 1
            if crossing:
                end = self.across(view, end)
                if end == NONE:
                    return ~(UNMATCHED_A + (view & 1))
                view ^= 1
            else:
                end = self.beside[end]
                if self.partial[view]:
                    end = self.matched_from(view, end)
                if end == TELOMERE:
                    return ~(TELOMERE_A + (view & 1))
            if end == start:
                return end
            crossing = not crossing

    cdef inline void count(self, Tally* tally, int view, int end, int change) noexcept:
        if self.seen[end] == self.round:
            return
        cdef int reached = self.walk(view, end, False)
        if reached >= 0:
            tally.cycles += change
        else:
            count_path(tally, ~reached, ~self.walk(view, end, True), change)

    cdef void recount(self, int node, const int* ends, int change) noexcept:
        """Add the components through four ends to the node's trial tallies, or take them off."""
        cdef int index, first = self.first_view[node]
        for index in range(first, self.first_view[node + 1]):
            self.round += 1
            self.count_around(&self.trial[index - first], self.views[index], ends, change)

    cdef void count_around(self, Tally* tally, int view, const int* ends, int change) noexcept:
        cdef int each, end
        for each in range(4):
            end = ends[each]
            if end != TELOMERE and self.partial[view] and self.across(view, end) == NONE:
                end = self.matched_from(view, end)
            if end != TELOMERE:
                self.count(tally, view, end, change)

    cdef int circles_through(self, const int* ends) noexcept:
        cdef int each, end, found = 0
        self.round += 1
        for each in range(4):
            end = ends[each]
            while end != TELOMERE and self.seen[end] != self.round:
                self.seen[end] = self.seen[end ^ 1] = self.round
                end = self.beside[end ^ 1]
                self.work += 1
                found += end == ends[each]
        return found

    cdef inline void join(self, int one, int other) noexcept:
        if one != TELOMERE:
            self.beside[one] = other
        if other != TELOMERE:
            self.beside[other] = one

    cdef int propose(self, int view, int end) noexcept:
        """An end to join to this one, or TELOMERE, or STAY. Unmatched genes are passed over."""
        cdef int start = self.matched_from(view, end), far = start
        while far != TELOMERE:
            far = self.matched_from(view ^ 1, self.beside[self.across(view, far)])
            if far == TELOMERE:
                return STAY if self.partial[view] else TELOMERE
            far = self.across(view ^ 1, far)
            if uniform(&self.random) > FURTHER:
                # The run of unmatched genes beside that end may move with it.
                while self.beside[far] != TELOMERE and self.across(view, self.beside[far]) == NONE:
                    if uniform(&self.random) < 0.5:
                        break
                    far = self.beside[far] ^ 1
                return STAY if far == end else far
            far = self.matched_from(view, self.beside[far])
            if far == start:
                break
        return STAY

    cdef int next_telomere(self, int node, int end) noexcept:
        """The node's next end after this one, by number, that ends a chromosome. It has some."""
        while True:
            end = end + 1 if end + 1 < 2 * self.first_gene[node + 1] else 2 * self.first_gene[node]
            if self.beside[end] == TELOMERE:
                return end

    cdef void force(self, int node, int end, double heat, double penalty) noexcept:
        """Try a fission or a fusion towards the target, which no branch may have to propose."""
        cdef int surplus = self.surplus(self.circles[node], self.telomeres[node])
        if surplus < 0 and self.beside[end] != TELOMERE:
            self.try_move(node, end, TELOMERE, heat, penalty)
        elif surplus > 0 and self.telomeres[node]:
            end = self.next_telomere(node, end)
            self.try_move(node, end, self.next_telomere(node, end), heat, penalty)

    cdef void try_move(self, int node, int end, int other, double heat, double penalty) noexcept:
        """Try the DCJ that joins two ends. At zero heat, only a move of equal cost is taken."""
        cdef int[4] ends = [end, other, self.beside[end], TELOMERE]
        cdef int first = self.first_view[node], degree = self.first_view[node + 1] - first
        cdef int index, change = 0, circles, telomeres, faults = self.faults_of(node)
        cdef double allowed = -heat * log(uniform(&self.random))
        if other != TELOMERE:
            ends[3] = self.beside[other]
        for index in range(degree):
            self.trial[index] = self.tallies[self.views[first + index] >> 1]
            change -= _distance(&self.trial[index])
        self.recount(node, ends, -1)
        self.join(ends[0], ends[1])
        self.join(ends[2], ends[3])
        self.recount(node, ends, 1)
        for index in range(degree):
            change += _distance(&self.trial[index])
        # Circles are slow to count, so a move is first held against the most that it could save.
        cdef double saving = penalty * min(faults, 2)
        if self.leaf_circles or node == self.pinned or min(ends[1], ends[2], ends[3]) == TELOMERE:
            saving += self.steadiness * degree
            if self.pinned != NONE:
                saving += heat / 2 + (max(PULL, penalty) if node == self.pinned else 0)
        cdef bint taken = change - saving <= allowed if heat else change == 0
        if taken:
            circles, telomeres = self.circles_through(ends), self.telomeres_among(ends)
        self.join(ends[0], ends[2])
        self.join(ends[1], ends[3])
        if not taken:
            return
        circles += self.circles[node] - self.circles_through(ends)
        telomeres += self.telomeres[node] - self.telomeres_among(ends)
        allowed += self.price(node, self.circles[node], self.telomeres[node], heat, penalty)
        if heat and change + self.price(node, circles, telomeres, heat, penalty) > allowed:
            return
        if not heat and self.faults_with(circles, telomeres) > 1:
            return
        self.join(ends[0], ends[1])
        self.join(ends[2], ends[3])
        self.circles[node], self.telomeres[node] = circles, telomeres
        for index in range(degree):
            self.tallies[self.views[first + index] >> 1] = self.trial[index]

    cdef inline int telomeres_among(self, const int* ends) noexcept:
        cdef int each, found = 0
        for each in range(4):
            found += ends[each] != TELOMERE and self.beside[ends[each]] == TELOMERE
        return found

    def sweep(self, double heat, double penalty, poll):
        """Offer each ancestor as many moves as it has ends."""
        cdef int node, first, degree, low, size, end, other, _
        for node in range(self.circles.shape[0]):
            first, degree = self.first_view[node], self.first_view[node + 1] - self.first_view[node]
            low = 2 * self.first_gene[node]
            size = 2 * self.first_gene[node + 1] - low
            for _ in range(size if degree else 0):
                if self.work > self.next_poll:
                    self.next_poll = self.work + WORK_PER_POLL
                    poll()
                self.work += 2
                end = low + <int>(uniform(&self.random) * size)
                if node == self.pinned and uniform(&self.random) < FORCED:
                    self.force(node, end, heat, penalty)
                other = self.propose(self.views[first + <int>(uniform(&self.random) * degree)], end)
                if other != STAY and other != self.beside[end]:
                    self.try_move(node, end, other, heat, penalty)

    def vote(self, const int[::1] reference, int[::1] votes, int[::1] samples, int weight):
        """Add a vote for each `reference` adjacency or telomere that a faultless ancestor has."""
        cdef int node, end
        for node in range(self.circles.shape[0]):
            if self.faults_of(node) == 0:
                samples[node] += weight
                for end in range(2 * self.first_gene[node], 2 * self.first_gene[node + 1]):
                    votes[end] += weight * (self.beside[end] == reference[end])


cdef inline int _distance(const Tally* tally) noexcept:
    return (cost_of(tally) + 1) >> 1


include "_doubling.pxi"
