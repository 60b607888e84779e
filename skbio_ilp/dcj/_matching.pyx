"""The relational graph of two genomes, contracted to the genes whose partners are undecided.

Gene g has the ends 2g and 2g + 1. An end has an adjacency in its own genome, or is a telomere,
and an edge across to the like end of its gene's partner, unless the gene is unmatched. So the
graph falls into cycles and paths, and `cost_of` their tally is twice the distance.

Deciding a gene splices its ends out: `link` then leads from each undecided end along fixed edges
to another, or to a terminal, and whatever is complete goes into the tally. Every family gets as
many pairs as its smaller side has genes.

The closing rule: if `link` joins like ends of copies g in A and h in B, some best matching pairs
them. Take one that pairs g with h' and g' with h. An unmatched gene counts here as paired with a
stand-in, on the circles that an optimal completion adds to the other genome (`scenario`).
Exchanging partners splits a cycle off at this end of the genes, and at their other end it is one
DCJ, which loses at most one. It can cost more only by leaving g' or h' unmatched as the last
matched gene of a circle, which `may_give_way` rules out.

Beside a partial genome an unmatched gene is *hidden*: its two ends are joined, as if it had never
been there. The telomeres of a partial genome are *loose ends*, which may be joined for nothing. So
a path between two of them counts as a cycle, and those that lead to unmatched genes cancel in
pairs. A linear *piece* without a matched gene is not joined, and keeps its two such paths. A
chromosome whose genes are all hidden leaves a false cycle, which its count as a singleton cancels.

Taking a gene out of both genomes never raises the cost, and pairing two linked copies costs the
same as taking them out. So the closing rule holds for hidden genes too, and `known_cost` is a
bound.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from ..core.pseudorandom cimport uniform

cdef long ENDS_PER_POLL = 500_000

# The temperatures are in the units of `cost_of`. A hotter run leaves a good start sooner, and a
# colder one stays in its local optimum.
cdef double HOTTEST = 0.5, COLDEST = 0.15
# A proposal follows at most this many links in search of a move that closes a cycle.
cdef int LOOKAHEAD = 6
cdef long STEPS_PER_POLL = 200_000
# About this many genes are cooled at once. In a larger region, the gain in one part is lost in the
# random changes of another.
cdef int REGION = 80
# One call cools each gene at least this often, on average.
cdef int COOLINGS = 2
# Steps beyond this many in one cooling gain less than further coolings do.
cdef long MOST_STEPS_PER_GENE = 10_000


@cython.final
cdef class Graph:
    """A partly decided matching, with the tally of its complete cycles and paths.

    Circles are numbered from 0, and the first `pieces` of them are linear pieces. `paths` counts
    the paths that are complete already.
    """

    def __init__(self, side, circle, link, paths=None, partial=(False, False), pieces=0):
        cdef int gene, sides = 0, circles = 0, size = len(side)
        self.size, self.side, self.circle = size, side, circle
        for gene in range(size):
            sides = max(sides, (self.side[gene] | 1) + 1)
            circles = max(circles, self.circle[gene] + 1)
        cdef int[::1] space = np.zeros(9 * size + 2 * sides + 2 * circles + 2, np.intc)
        self.state, space = space[: 3 * size + sides + circles], space[3 * size + sides + circles :]
        self.link, self.partner = self.state[: 2 * size], self.state[2 * size : 3 * size]
        self.undecided = self.state[3 * size : 3 * size + sides]
        self.anchors = self.state[3 * size + sides :]
        self.members, self.fresh = space[:size], space[size : 5 * size]
        self.seen, self.first = space[5 * size : 6 * size + circles], space[6 * size + circles :]

        cdef const int[::1] links = link
        self.link[:] = links
        self.partner[:] = UNDECIDED
        for gene in range(size):
            self.first[self.side[gene] + 1] += 1
        for gene in range(sides):
            self.first[gene + 1] += self.first[gene]
        for gene in range(size):
            self.members[self.first[self.side[gene]] + self.undecided[self.side[gene]]] = gene
            self.undecided[self.side[gene]] += 1
        memset(&self.tally, 0, sizeof(Tally))
        self.tally.partial, self.tally.pieces = partial, pieces
        if paths is not None:
            self.tally.paths = paths
        for gene in range(circles):
            count_unanchored(&self.tally, gene, 1)

    @property
    def partial(self):
        return self.tally.partial[0], self.tally.partial[1]

    @property
    def pieces(self):
        return self.tally.pieces

    @property
    def paths(self):
        return self.tally.paths

    @property
    def cost(self):
        """Twice the distance before rounding, once every gene is decided."""
        return cost_of(&self.tally)

    def copy(self):
        cdef Graph twin = Graph(self.side, self.circle, self.link)
        twin.state[:] = self.state
        twin.tally = self.tally
        return twin

    cdef void join(self, int one, int other) noexcept:
        if one >= 0:
            self.link[one] = other
        if other >= 0:
            self.link[other] = one
        if one < 0 and other < 0:
            count_joined_path(&self.tally, ~one, ~other, 1)
        elif one >= 0 and other >= 0:
            self.fresh[self.fresh_count] = one
            self.fresh_count += 1

    cdef inline void splice(self, int one, int other) noexcept:
        if self.link[one] == other:
            self.tally.cycles += 1
        else:
            self.join(self.link[one], self.link[other])

    cdef void set_partner(self, int gene, int other) noexcept:
        cdef int end, each
        if other != NONE:
            for end in range(2):
                self.splice(2 * gene + end, 2 * other + end)
        elif is_hidden(&self.tally, self.side[gene]):
            self.splice(2 * gene, 2 * gene + 1)
        else:
            for end in range(2):
                self.join(self.link[2 * gene + end], ~(UNMATCHED_A + (self.side[gene] & 1)))
        self.partner[gene] = other
        self.undecided[self.side[gene]] -= 1
        if other == NONE:
            return
        self.partner[other] = gene
        self.undecided[self.side[other]] -= 1
        self.tally.pairs += 1
        for each in (self.circle[gene], self.circle[other]):
            if each != NONE:
                count_unanchored(&self.tally, each, -(self.anchors[each] == 0))
                self.anchors[each] += 1

    cdef int next_undecided(self, int side) noexcept:
        cdef int index = self.first[side]
        while self.partner[self.members[index]] != UNDECIDED:
            index += 1
        return self.members[index]

    cdef void settle(self, int side) noexcept:
        """Decide a family in which no choice is left."""
        cdef int index
        if self.undecided[side] == 1 == self.undecided[side ^ 1]:
            self.set_partner(self.next_undecided(side), self.next_undecided(side ^ 1))
        elif (self.undecided[side] == 0) != (self.undecided[side ^ 1] == 0):
            for index in range(self.first[side & ~1], self.first[(side | 1) + 1]):
                if self.partner[self.members[index]] == UNDECIDED:
                    self.set_partner(self.members[index], NONE)

    cdef bint may_give_way(self, int gene) noexcept:
        """Whether every other copy can lose its match to this one without leaving a singleton."""
        cdef int index, other, circle, side = self.side[gene]
        if self.tally.singletons == 0 == self.tally.pieces or is_hidden(&self.tally, side):
            return True
        if self.undecided[side] <= self.undecided[side ^ 1]:
            return True
        for index in range(self.first[side], self.first[side + 1]):
            other = self.members[index]
            circle = self.circle[other]
            if self.partner[other] == UNDECIDED and circle != NONE and circle != self.circle[gene]:
                if self.anchors[circle] == 0:
                    return False
        return True

    cdef void close(self) noexcept:
        """Apply the closing rule to the fresh links, and to those that come of it."""
        cdef int end, far
        while self.fresh_count:
            self.fresh_count -= 1
            end = self.fresh[self.fresh_count]
            far = self.link[end]
            if (
                self.partner[end >> 1] == UNDECIDED
                and far >= 0
                and (end ^ far) & 1 == 0
                and self.side[end >> 1] == self.side[far >> 1] ^ 1
                and self.may_give_way(end >> 1)
                and self.may_give_way(far >> 1)
            ):
                self.set_partner(end >> 1, far >> 1)
                self.settle(self.side[end >> 1])

    def reduce(self):
        """Make every decision that is known to be safe."""
        cdef int side
        for side in range(0, self.undecided.shape[0], 2):
            self.settle(side)
        self.close()

    def decide(self, const int[::1] genes, const int[::1] partners, bint closing):
        """Give each gene its partner, or none, in turn; skip what is no longer possible."""
        cdef int index, gene, other, side
        for index in range(genes.shape[0]):
            gene, other = genes[index], partners[index]
            side = self.side[gene]
            if self.partner[gene] != UNDECIDED:
                continue
            if other == NONE:
                if self.undecided[side] <= self.undecided[side ^ 1]:
                    continue
            elif self.partner[other] != UNDECIDED or self.side[other] != side ^ 1:
                continue
            self.set_partner(gene, other)
            self.settle(side)
            if closing:
                self.close()
            self.fresh_count = 0

    def decide_rest(self):
        """Pair the undecided copies in the order that they come in."""
        cdef int side, index, gene, other
        for side in range(0, self.undecided.shape[0], 2):
            other = self.first[side + 1]
            for index in range(self.first[side], self.first[side + 1]):
                gene = self.members[index]
                if self.partner[gene] == UNDECIDED:
                    while self.partner[self.members[other]] != UNDECIDED:
                        other += 1
                    self.set_partner(gene, self.members[other])
                    self.settle(side)
                    self.close()

    cdef int pass_over(self, int end) noexcept:
        """Follow links through undecided genes, to a terminal or to a gene that is marked."""
        end = self.link[end]
        while end >= 0 and not self.seen[end >> 1]:
            self.seen[end >> 1] = True
            end = self.link[end ^ 1]
        return end

    cdef int known_cost(self) noexcept:
        """The cost with the undecided genes taken out, and the circles that they may yet anchor."""
        cdef Tally tally = self.tally
        cdef int gene, circle, far
        self.seen[:] = False
        for gene in range(self.size):
            if self.partner[gene] != UNDECIDED or self.seen[gene]:
                continue
            circle, self.seen[gene] = self.circle[gene], True
            if circle != NONE and self.anchors[circle] == 0:
                count_unanchored(&tally, circle, self.seen[self.size + circle] - 1)
                self.seen[self.size + circle] = True
                continue
            far = self.pass_over(2 * gene)
            if far >= 0:
                tally.cycles += 1
            else:
                count_joined_path(&tally, ~far, ~self.pass_over(2 * gene + 1), 1)
        return cost_of(&tally)

    cpdef int bound(self) noexcept:
        """A lower bound on the cost of every way to decide the remaining genes.

        Each new pair adds 2. A cycle takes 2 off, and has two links or one between the genomes.
        A path from A to B takes 1 off. The other terms can only grow.
        """
        if self.tally.partial[0] or self.tally.partial[1]:
            return self.known_cost()
        cdef int gene, end, far, side, cost = cost_of(&self.tally) - 2 * self.tally.singletons
        cdef int telomeres[2]
        telomeres[0] = telomeres[1] = 0
        for side in range(0, self.undecided.shape[0], 2):
            cost += 2 * min(self.undecided[side], self.undecided[side + 1])
        for end in range(2 * self.size):
            if self.partner[end >> 1] == UNDECIDED:
                far = self.link[end]
                if far > end:
                    cost -= 2 if self.side[end >> 1] == self.side[far >> 1] ^ 1 else 1
                elif far < 0 and ~far <= TELOMERE_B:
                    telomeres[~far] += 1
        return cost - min(telomeres[0], telomeres[1])

    def components(self, bint telomeres_together):
        """A label for each undecided gene, and NONE for the rest.

        Genes share a label if they are of one family, are linked, or lie on one circle that has
        no matched gene yet. With the telomeres go such pieces, but not the loose ends.
        """
        cdef int families = self.undecided.shape[0] // 2, end, family, far, circle
        cdef int telomeres = families + self.anchors.shape[0]
        cdef int[::1] above = np.arange(telomeres + 1, dtype=np.intc)
        cdef int[::1] labels = np.full(self.size, NONE, np.intc)
        for end in range(2 * self.size):
            if self.partner[end >> 1] == UNDECIDED:
                family, far = self.side[end >> 1] >> 1, self.link[end]
                circle = self.circle[end >> 1]
                if far >= 0:
                    above[_top(above, family)] = _top(above, self.side[far >> 1] >> 1)
                elif telomeres_together and ~far <= TELOMERE_B and not self.tally.partial[~far]:
                    above[_top(above, family)] = _top(above, telomeres)
                if circle != NONE and self.anchors[circle] == 0:
                    above[_top(above, family)] = _top(above, families + circle)
                    if telomeres_together and circle < self.tally.pieces:
                        above[_top(above, family)] = _top(above, telomeres)
        for end in range(self.size):
            if self.partner[end] == UNDECIDED:
                labels[end] = _top(above, self.side[end] >> 1)
        return np.asarray(labels)


cdef inline int _top(int[::1] above, int item) noexcept:
    while above[item] != item:
        above[item] = above[above[item]]
        item = above[item]
    return item


@cython.final
cdef class _Exhaustive:
    cdef Graph graph
    cdef int[:, ::1] saved  # the graph's state at each depth
    cdef object best, expired
    cdef int cost
    cdef long nodes_left, ends_seen

    cdef bint visit(self, int depth) except -1:
        """Whether the whole subtree was searched."""
        cdef Graph graph = self.graph
        cdef int side, index, gene, chosen = NONE
        self.nodes_left -= 1
        self.ends_seen += 2 * graph.size
        if self.ends_seen > ENDS_PER_POLL:
            self.ends_seen = 0
            if self.expired():
                self.nodes_left = 0
        if graph.bound() >= self.cost:
            return True
        # A gene of a smaller side must be matched; take one with the fewest partners to try.
        for side in range(graph.undecided.shape[0]):
            if 0 < graph.undecided[side] <= graph.undecided[side ^ 1]:
                if chosen == NONE or graph.undecided[side ^ 1] < graph.undecided[chosen ^ 1]:
                    chosen = side
        if chosen == NONE:
            if graph.cost < self.cost:
                self.cost, self.best = graph.cost, np.array(graph.partner)
            return True
        cdef Tally tally = graph.tally
        cdef size_t size = graph.state.shape[0] * sizeof(int)
        memcpy(&self.saved[depth, 0], &graph.state[0], size)
        gene = graph.next_undecided(chosen)
        for index in range(graph.first[chosen ^ 1], graph.first[(chosen ^ 1) + 1]):
            if graph.partner[graph.members[index]] == UNDECIDED:
                graph.set_partner(gene, graph.members[index])
                graph.settle(chosen)
                graph.close()
                if self.nodes_left <= 0 or not self.visit(depth + 1):
                    return False
                memcpy(&graph.state[0], &self.saved[depth, 0], size)
                graph.tally = tally
        return True


def search_all(Graph graph, int cost, long most_nodes, expired):
    """Return the best matching found below `cost`, or None, and whether the search finished."""
    cdef _Exhaustive search = _Exhaustive()
    search.graph, search.cost, search.nodes_left = graph.copy(), cost, most_nodes
    search.expired = expired
    search.saved = np.empty((graph.size // 2 + 1, graph.state.shape[0]), np.intc)
    finished = search.visit(0)
    return search.best, finished


@cython.final
cdef class _Matching:
    """Simulated annealing over the matchings of a graph in which no gene is decided yet.

    A move pairs two copies, and their old partners with each other. Only the cycles and paths
    through those genes change, so only they are walked. This finds matchings and proves nothing.
    """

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

    cdef int propose(self, int end) noexcept:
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
            other = self.propose(2 * gene + (index & 1))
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
