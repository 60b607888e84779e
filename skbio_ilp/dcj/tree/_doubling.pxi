# The drift on a tree with whole-genome duplications.
#
# A doubled branch is measured from a *double* of the parent, whose genes follow those of all nodes.
# The double has each of the parent's adjacencies twice: within the copies, or across them if just
# one of its ends is `flipped`. Crossing an adjacency thus matches a whole arm anew in one step.

cdef double LONGER = 0.7  # The chance that an exchange of partners takes in one more gene.
cdef double CROSSINGS = 0.3, EXCHANGES = 0.25  # The shares of ends that try each in a sweep.
cdef enum:
    LONGEST = 40


@cython.final
cdef class DoublingDrift(Drift):
    cdef const int[::1] doubles   # of each node: the first gene of the double above it, or NONE
    cdef const int[::1] siblings  # of each gene: the next copy in its genome, in a ring
    cdef int[::1] matching        # `partner`, which this class may change
    cdef unsigned char[::1] flipped

    def __init__(
        self, doubles, siblings, beside, first_gene, first_view, views, base, partner, *rest
    ):
        self.doubles, self.siblings, self.matching = doubles, siblings, partner
        self.flipped = np.zeros(len(beside), np.uint8)
        super().__init__(beside, first_gene, first_view, views, base, partner, *rest)

    cdef int factor(self, int node) noexcept:
        return 1 if self.doubles[node] == NONE else 2

    cdef inline bint from_double(self, int view) noexcept:
        return view & 1 == 0 and self.doubles[view >> 1] != NONE

    cdef inline int size_above(self, int view) noexcept:
        cdef int parent = self.parents[view >> 1]
        return 2 * (self.first_gene[parent + 1] - self.first_gene[parent])

    cdef inline int in_double(self, int view, int end, int copy) noexcept:
        if end == TELOMERE:
            return TELOMERE
        end += 2 * (self.doubles[view >> 1] - self.first_gene[self.parents[view >> 1]])
        return end + copy * self.size_above(view)

    cdef void mirror(self, int view, const int* ends) noexcept:
        """Give the double the parent's adjacencies at four ends."""
        cdef int each, copy, other, crossed
        for each in range(4):
            if ends[each] == TELOMERE:
                continue
            other, crossed = self.beside[ends[each]], 0
            if other != TELOMERE:
                crossed = self.flipped[self.in_double(view, ends[each], 0)]
                crossed ^= self.flipped[self.in_double(view, other, 0)]
            for copy in range(2):
                self.beside[self.in_double(view, ends[each], copy)] = self.in_double(
                    view, other, copy ^ crossed
                )

    cdef void count_branch(self, int view, int low, int high) noexcept:
        if self.from_double(view):
            low, high = self.in_double(view, low, 0), self.in_double(view, high, 1)
        Drift.count_branch(self, view, low, high)

    cdef void count_around(self, Tally* tally, int view, const int* ends, int change) noexcept:
        cdef int[4] copied
        cdef int copy, each
        if not self.from_double(view):
            Drift.count_around(self, tally, view, ends, change)
            return
        self.mirror(view, ends)
        for copy in range(2):
            for each in range(4):
                copied[each] = self.in_double(view, ends[each], copy)
            Drift.count_around(self, tally, view, copied, change)

    cdef int propose(self, int view, int end) noexcept:
        if not self.from_double(view):
            return Drift.propose(self, view, end)
        cdef int far = Drift.propose(
            self, view, self.in_double(view, end, uniform(&self.random) < 0.5)
        )
        if far < 0:
            return far
        far = (far - 2 * self.doubles[view >> 1]) % self.size_above(view)
        far += 2 * self.first_gene[self.parents[view >> 1]]
        return STAY if far == end else far

    cdef void try_move(self, int node, int end, int other, double heat, double penalty) noexcept:
        cdef int[4] ends = [end, other, self.beside[end], TELOMERE]
        cdef int index
        if other != TELOMERE:
            ends[3] = self.beside[other]
        Drift.try_move(self, node, end, other, heat, penalty)
        for index in range(self.first_view[node], self.first_view[node + 1]):
            if self.from_double(self.views[index]):
                self.mirror(self.views[index], ends)

    cdef bint accept(self, int view, const Tally* trial, double heat) noexcept:
        """Keep the branch's trial tally if Metropolis's rule allows it."""
        cdef int change = cost_of(trial) - cost_of(&self.tallies[view >> 1])
        if change > -2 * heat * log(uniform(&self.random)) if heat else change != 0:
            return False
        self.tallies[view >> 1] = trial[0]
        return True

    cdef void try_crossing(self, int view, int end, double heat) noexcept:
        cdef int[4] ends = [end, self.beside[end], TELOMERE, TELOMERE]
        cdef Tally trial = self.tallies[view >> 1]
        self.round += 1
        self.count_around(&trial, view, ends, -1)
        self.flipped[self.in_double(view, end, 0)] ^= 1
        self.round += 1
        self.count_around(&trial, view, ends, 1)
        if not self.accept(view, &trial, heat):
            # Flipping both ends restores the adjacency, and varies how the next DCJ will cross.
            self.flipped[self.in_double(view, ends[1], 0)] ^= 1
            self.mirror(view, ends)

    cdef void exchange(self, int view, int gene) noexcept:
        cdef int[2] genes = [gene, self.siblings[gene]]
        cdef int[2] partners = [
            self.matching[self.base[view] + genes[1]], self.matching[self.base[view] + gene]
        ]
        cdef int each
        for each in range(2):
            self.matching[self.base[view] + genes[each]] = partners[each]
            if partners[each] != NONE:
                self.matching[self.base[view ^ 1] + partners[each]] = genes[each]

    cdef void count_copies(
        self, Tally* tally, int view, const int* run, int size, int change
    ) noexcept:
        cdef int each, side
        self.round += 1
        for each in range(size):
            for side in range(2):
                self.count(tally, view, 2 * run[each] + side, change)
                self.count(tally, view, 2 * self.siblings[run[each]] + side, change)

    cdef void try_exchange(self, int view, int end, double heat) noexcept:
        """Let a run of genes from this end on exchange partners with their next copies."""
        cdef int[LONGEST] run
        cdef int size = 0, each
        cdef Tally trial = self.tallies[view >> 1]
        while end != TELOMERE and size < LONGEST:
            run[size], size, end = end >> 1, size + 1, self.beside[end ^ 1]
            if uniform(&self.random) > LONGER:
                break
        self.count_copies(&trial, view, run, size, -1)
        for each in range(size):
            self.exchange(view, run[each])
        self.count_copies(&trial, view, run, size, 1)
        if not self.accept(view, &trial, heat):
            for each in reversed(range(size)):
                self.exchange(view, run[each])

    def sweep(self, double heat, double penalty, poll):
        """Offer the ancestors their moves, and then each branch other matchings of its copies."""
        cdef int node, end, gene
        Drift.sweep(self, heat, penalty, poll)
        for node in range(1, self.circles.shape[0]):
            poll()
            if self.from_double(2 * node):
                gene = self.first_gene[self.parents[node]]
                for end in range(2 * gene, 2 * gene + self.size_above(2 * node)):
                    if self.beside[end] == TELOMERE:
                        if uniform(&self.random) < 0.5:
                            self.flipped[self.in_double(2 * node, end, 0)] ^= 1
                    elif uniform(&self.random) < CROSSINGS:
                        self.try_crossing(2 * node, end, heat)
            if self.partial[2 * node]:
                continue
            for end in range(2 * self.first_gene[node], 2 * self.first_gene[node + 1]):
                if self.siblings[end >> 1] != end >> 1 and uniform(&self.random) < EXCHANGES:
                    self.try_exchange(2 * node + 1, end, heat)
