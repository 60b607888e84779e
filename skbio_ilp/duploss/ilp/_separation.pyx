"""Separation of the paper's cliques (7), duplication islands (8) and lifted duplication cycles (9).

An island is a set of genes that a point explains only by copies from each other. The first gene
of a set S to exist is ancestral, or is made by a copy whose origin avoids S. So the steps that
touch S, less the copies all of whose origins touch it too, sum to at least 1. That sum is the
set's *inflow*, and its row is valid for any S, however S was found.

The arrays are those of `Steps` and `Origins`, and `value` has an entry for each step. `find` is a
bounded search in place of the minimum cut of Theorem 4, and `cycles` follows Theorem 5.

Cliques are separated as in Theorems 2 and 3.

Match k lies in `row[k]` and `column[k]`, and has `value[k]` at the point. With matches sorted by
rising row and then falling column, a clique is a subsequence whose columns never rise. A Fenwick
tree over the columns finds the heaviest one that ends at each match, in place of the pair graph.

Any two members of a clique exclude each other, so its row is valid. At an integral point two
crossing matches weigh 2, so none is missed.
"""

import numpy as np

from libc.stdint cimport int8_t, int64_t, uint8_t

cdef double SUPPORT = 1e-6  # Smaller values are the LP solver's noise.
# A smaller inflow is violated. A value nearer to 1 gives more cuts, which move the bound less.
cdef double VIOLATED = 1 - 1e-3
# A set of corresponding genes also blocks the parts of a copy, which makes its row stronger.
cdef double OFFSET_PENALTY = 0.3

cdef enum:
    # The limits are polled after this much work. Less stops sooner, but spends longer in Python.
    WORK_BETWEEN_POLLS = 1 << 20

cdef enum:
    OPEN, INSIDE, OUTSIDE

# A heavier clique is violated. A value nearer to 1 gives more cuts, which move the bound less.
cdef double CLIQUE_VIOLATED = 1 + 1e-3
# Every match weighs a little, so that the heaviest clique is a maximal one.
cdef double LIFT = 1e-9


cdef class Islands:
    """Separation for one genome's steps."""

    cdef const int64_t[::1] first
    cdef const int[::1] anchor, length, start, stop
    cdef const int8_t[::1] direction
    cdef const uint8_t[::1] copied
    cdef int64_t[::1] step_first
    cdef int n
    cdef object poll
    cdef int64_t work
    # These hold the LP point: its ancestral share at each gene, and the copies that cover the gene.
    cdef const double[::1] value
    cdef double[::1] ancestral, sure_inflow
    cdef int64_t[::1] cover_first, cover, seen
    cdef int64_t visit
    # These hold the state of the search for one island.
    cdef uint8_t[::1] state
    cdef int[::1] members, best_members
    cdef int size, best_size, retries, next_gene
    cdef double best, paid

    def __init__(self, steps, poll):
        origins = steps.origins
        self.first, self.anchor = origins.first, origins.anchor
        self.direction, self.length = origins.direction, origins.length
        self.start, self.stop = steps.start, steps.stop
        self.copied = steps.copied.view(np.uint8)
        self.n, self.poll = len(steps.genes), poll
        self.step_first = np.searchsorted(steps.start, np.arange(self.n + 1)).astype(np.int64)
        self.seen = np.zeros(self.start.shape[0], np.int64)
        self.members, self.best_members = np.empty((2, self.n), np.intc)

    cdef int tick(self) except -1:
        if self.work > WORK_BETWEEN_POLLS:
            self.work = 0
            self.poll()
        return 0

    cdef int load(self, const double[::1] value) except -1:
        cdef int64_t step
        cdef int gene
        self.value, self.ancestral = value, np.zeros(self.n)
        self.cover_first = np.zeros(self.n + 1, np.int64)
        for step in range(value.shape[0]):
            if not self.copied[step]:
                self.ancestral[self.start[step]] += value[step]
            elif value[step] > SUPPORT:
                for gene in range(self.start[step], self.stop[step]):
                    self.cover_first[gene] += 1
        for gene in range(self.n):
            self.cover_first[gene + 1] += self.cover_first[gene]
        self.cover = np.empty(self.cover_first[self.n], np.int64)
        for step in range(value.shape[0]):
            if self.copied[step] and value[step] > SUPPORT:
                for gene in range(self.start[step], self.stop[step]):
                    self.cover_first[gene] -= 1
                    self.cover[self.cover_first[gene]] = step
        return 0

    cdef int64_t freest_origin(self, int64_t step, int* open_genes) noexcept:
        """The copy's origin with no gene inside and the fewest open; -1 if there is none."""
        cdef int start = self.start[step], size = self.stop[step] - start, k, count, state
        cdef int64_t origin, best = -1
        open_genes[0] = size + 1
        for origin in range(self.first[start], self.first[start + 1]):
            if self.length[origin] < size or open_genes[0] == 0:
                break
            count = k = 0
            while k < size:
                state = self.state[self.anchor[origin] + k * self.direction[origin]]
                count += state == OPEN
                if state == INSIDE or count >= open_genes[0]:
                    break
                k += 1
            if k == size:
                best, open_genes[0] = origin, count
            self.work += k + 1
        return best

    cdef int rule_out_fed_genes(self) except -1:
        """Mark the genes with a whole unit of inflow from marked ones: no island holds them."""
        cdef int gene, open_genes
        cdef int64_t k
        cdef bint changed = True
        self.state, self.sure_inflow = np.full(self.n, OPEN, np.uint8), np.zeros(self.n)
        while changed:
            changed = False
            for gene in range(self.n):
                if self.state[gene] != OPEN:
                    continue
                self.sure_inflow[gene] = self.ancestral[gene]
                for k in range(self.cover_first[gene], self.cover_first[gene + 1]):
                    self.freest_origin(self.cover[k], &open_genes)
                    if open_genes == 0:
                        self.sure_inflow[gene] += self.value[self.cover[k]]
                if self.sure_inflow[gene] >= VIOLATED:
                    self.state[gene], changed = OUTSIDE, True
                self.tick()
        return 0

    cdef double inflow(self) except -1:
        """The members' inflow. Sets `paid`, the part that no open gene can block, and
        `next_gene`, an open gene that helps to block the heaviest copy of the rest (or -1)."""
        cdef double blockable = 0, heaviest = 0, score, least
        cdef int member, gene, open_genes, offset = 0, size = 0, k
        cdef int64_t entry, step, origin, chosen = -1
        self.paid, self.next_gene = 0, -1
        self.visit += 1
        for member in range(self.size):
            gene = self.members[member]
            if self.state[gene] != INSIDE:
                continue
            self.paid += max(self.ancestral[gene], 0)
            for entry in range(self.cover_first[gene], self.cover_first[gene + 1]):
                step = self.cover[entry]
                if self.seen[step] == self.visit:
                    continue
                self.seen[step] = self.visit
                origin = self.freest_origin(step, &open_genes)
                if open_genes == 0:
                    self.paid += self.value[step]
                elif origin >= 0:
                    blockable += self.value[step]
                    if self.value[step] > heaviest:
                        heaviest, chosen = self.value[step], origin
                        offset, size = gene - self.start[step], self.stop[step] - self.start[step]
            self.tick()
        least = 2
        for k in range(size):
            gene = self.anchor[chosen] + k * self.direction[chosen]
            score = self.sure_inflow[gene] + (0 if k == offset else OFFSET_PENALTY)
            if self.state[gene] == OPEN and score < least:
                least, self.next_gene = score, gene
        return self.paid + blockable

    cdef int grow(self, int gene) except -1:
        """Search the sets with `gene` added, with and without a next gene."""
        cdef double inflow
        cdef int following
        self.members[self.size], self.state[gene] = gene, INSIDE
        self.size += 1
        excluded = []
        while True:
            inflow = self.inflow()
            if inflow < self.best - SUPPORT:
                self.best, self.best_size = inflow, self.size
                self.best_members[:self.size] = self.members[:self.size]
            following = self.next_gene
            if following < 0 or self.paid >= self.best - SUPPORT:
                break
            self.grow(following)
            if self.retries <= 0 or self.best <= SUPPORT:
                break
            self.retries -= 1
            self.state[following] = OUTSIDE
            excluded.append(following)
        for following in excluded:
            self.state[following] = OPEN
        self.state[gene] = OPEN
        self.size -= 1
        return 0

    cdef tuple trimmed_best(self):
        """The best set, less the genes that it can spare."""
        cdef int k, left = self.best_size
        self.size = self.best_size
        for k in range(self.size):
            self.members[k] = self.best_members[k]
            self.state[self.members[k]] = INSIDE
        for k in range(self.size):
            self.state[self.members[k]] = OPEN
            if left > 1 and self.inflow() <= self.best + SUPPORT:
                left -= 1
            else:
                self.state[self.members[k]] = INSIDE
        island = []
        for k in range(self.size):
            if self.state[self.members[k]] == INSIDE:
                island.append(self.members[k])
                self.state[self.members[k]] = OPEN
        self.size = 0
        return tuple(sorted(island))

    def find(self, value, int retries, int most):
        """Return up to `most` sets with an inflow below 1.

        The search from each gene backtracks `retries` times at most. At an integral point it
        needs none: a copy that cannot be made has an open gene in each of its origins.
        """
        cdef int gene, seed
        cdef uint8_t[::1] covered = np.zeros(self.n, np.uint8)
        self.load(value)
        self.rule_out_fed_genes()
        islands = {}
        for seed in range(self.n):
            if self.state[seed] != OPEN or covered[seed] or len(islands) >= most:
                continue
            self.best, self.size, self.best_size, self.retries = VIOLATED, 0, 0, retries
            self.grow(seed)
            if self.best_size == 0:
                self.state[seed] = OUTSIDE
                continue
            island = self.trimmed_best()
            islands[island] = None
            for gene in island:
                covered[gene] = True
        return list(islands)

    def cycles(self, value, int most):
        """Return up to `most` sets of genes on violated lifted duplication cycles.

        An arc from gene j to gene i has length 1 less the copies that make j and have i in every
        origin. A cycle shorter than 1 is violated; Dijkstra's method finds it.
        """
        self.load(value)
        cdef int[:, ::1] needs = np.zeros((self.cover.shape[0], 2), np.intc)
        cdef double[::1] distance = np.full(self.n, VIOLATED), weight = np.zeros(self.n)
        cdef int[::1] parent = np.empty(self.n, np.intc), reached = np.empty(self.n + 1, np.intc)
        cdef uint8_t[::1] covered = np.zeros(self.n, np.uint8)
        cdef int seed, gene, other, done, count, k
        cdef int64_t entry
        cdef double here, length
        for entry in range(self.cover.shape[0]):
            self.common_origin(self.cover[entry], &needs[entry, 0])
            self.tick()
        found = {}
        for seed in range(self.n):
            if covered[seed] or len(found) >= most:
                continue
            gene, here, done, count = seed, 0, 0, 0
            while True:
                for entry in range(self.cover_first[gene], self.cover_first[gene + 1]):
                    for other in range(needs[entry, 0], needs[entry, 1]):
                        weight[other] += self.value[self.cover[entry]]
                for entry in range(self.cover_first[gene], self.cover_first[gene + 1]):
                    for other in range(needs[entry, 0], needs[entry, 1]):
                        length, weight[other] = here + max(1 - weight[other], 0), 0
                        if length < distance[other]:
                            if distance[other] == VIOLATED:
                                reached[count] = other
                                count += 1
                            distance[other], parent[other] = length, gene
                        self.work += 1
                if done == count:
                    break
                for k in range(done + 1, count):
                    if distance[reached[k]] < distance[reached[done]]:
                        reached[k], reached[done] = reached[done], reached[k]
                gene, here = reached[done], distance[reached[done]]
                done += 1
                self.work += count
                self.tick()
                if gene == seed:
                    cycle = []
                    while not cycle or gene != seed:
                        cycle.append(gene)
                        covered[gene], gene = True, parent[gene]
                    found[tuple(sorted(cycle))] = None
                    break
            for k in range(count):
                distance[reached[k]] = VIOLATED
        return list(found)

    cdef void common_origin(self, int64_t step, int* span) noexcept:
        """Set `span` to the genes that all origins of a copy share."""
        cdef int start = self.start[step], size = self.stop[step] - start, left
        cdef int64_t origin
        span[0], span[1] = 0, self.n
        for origin in range(self.first[start], self.first[start + 1]):
            if self.length[origin] < size or span[0] >= span[1]:
                break
            left = self.anchor[origin] - (size - 1 if self.direction[origin] < 0 else 0)
            span[0], span[1] = max(span[0], left), min(span[1], left + size)
            self.work += 1

    def rows(self, list islands, int64_t most_entries):
        """Return (starts, columns): the steps of each set's inflow, until `most_entries`."""
        # How many genes outside the set lie in a row from each gene on, to the right and left.
        cdef int[::1] right = np.empty(self.n + 1, np.intc), left = np.empty(self.n + 1, np.intc)
        cdef uint8_t[::1] inside = np.zeros(self.n, np.uint8)
        row_ = np.empty(self.start.shape[0], np.int64)
        cdef int64_t[::1] row = row_
        cdef int gene, free, clear, size
        cdef int64_t origin, step, count
        starts, columns = [0], [row_[:0]]
        for island in islands:
            if starts[len(starts) - 1] > most_entries:
                break
            inside[:] = False
            for gene in island:
                inside[gene] = True
            right[self.n] = self.n + 1
            for gene in range(self.n - 1, -1, -1):
                right[gene] = 0 if inside[gene] else right[gene + 1] + 1
            for gene in range(self.n):
                left[gene] = 0 if inside[gene] else left[gene - 1] + 1 if gene else 1
            count = 0
            for gene in range(self.n):
                step = self.step_first[gene + 1] - 1
                if step < self.step_first[gene] or self.stop[step] - gene <= right[gene]:
                    continue
                free = 0
                for origin in range(self.first[gene], self.first[gene + 1]):
                    if self.length[origin] <= free:
                        break
                    if self.direction[origin] > 0:
                        clear = right[self.anchor[origin]]
                    else:
                        clear = left[self.anchor[origin]]
                    free = max(free, min(clear, self.length[origin]))
                    self.work += 1
                for step in range(self.step_first[gene], self.step_first[gene + 1]):
                    size = self.stop[step] - gene
                    if size > right[gene] and (size <= free or not self.copied[step]):
                        row[count] = step
                        count += 1
            starts.append(starts[len(starts) - 1] + count)
            columns.append(row_[:count].copy())
            self.work += self.n + count
            self.tick()
        return starts, np.concatenate(columns)


cdef class _Chains:
    cdef double[::1] weight
    cdef int[::1] previous, tree

    def __init__(self, int count, int width):
        self.weight, self.previous = np.empty(count), np.empty(count, np.intc)
        self.tree = np.full(width + 1, -1, np.intc)

    cdef double add(self, int match, int place, double value) noexcept:
        """Extend the heaviest chain that ends at `place` (from 1) or before; return its weight."""
        cdef int best = -1, node = place
        while node:
            if self.tree[node] >= 0:
                if best < 0 or self.weight[self.tree[node]] > self.weight[best]:
                    best = self.tree[node]
            node -= node & -node
        self.previous[match] = best
        self.weight[match] = max(value, 0) + LIFT + (self.weight[best] if best >= 0 else 0)
        while place < self.tree.shape[0]:
            if self.tree[place] < 0 or self.weight[self.tree[place]] < self.weight[match]:
                self.tree[place] = match
            place += place & -place
        return self.weight[match]

    cdef list chain(self, int match):
        members = []
        while match >= 0:
            members.append(match)
            match = self.previous[match]
        return members


def crossing_cliques(const int[::1] column, const double[::1] value, int width):
    """Return violated cliques, enough to hold every used match that lies in one."""
    cdef int count = column.shape[0], match, member
    cdef _Chains before = _Chains(count, width), after = _Chains(count, width)
    cdef uint8_t[::1] covered = np.zeros(count, np.uint8)
    for match in range(count):
        before.add(match, width - column[match], value[match])
    for match in range(count - 1, -1, -1):
        after.add(match, column[match] + 1, value[match])
    through = np.asarray(before.weight) + np.asarray(after.weight) - np.asarray(value)
    violated = np.flatnonzero((through > CLIQUE_VIOLATED) & (np.asarray(value) > SUPPORT))
    cliques = []
    for match in violated[np.argsort(-through[violated], kind="stable")]:
        if not covered[match]:
            clique = before.chain(match) + after.chain(after.previous[match])
            for member in clique:
                covered[member] = True
            cliques.append(clique)
    return cliques


def spanning_cliques(
    const int[::1] row,
    const int[::1] column,
    const double[::1] value,
    int width,
    const int[::1] start,
    const int[::1] stop,
    const double[::1] copy_value,
    poll,
):
    """Return violated cliques of matches and of the copies that span all their rows.

    Each is (matches, first row, last row). The copies are sorted by start.
    """
    cdef int count = row.shape[0], first = 0, match, best, low, reach, last
    cdef _Chains chains = _Chains(count, width)
    # spanning[r]: the value of the copies that start by row `low` and hold row r.
    cdef double[::1] spanning = np.zeros(np.max(stop, initial=0) + 1)
    cdef int64_t copy = 0
    cdef double heaviest, weight
    cdef bint used
    cliques = []
    reach = 0
    while first < count:
        low, match, used = row[first], first, False
        while first < count and row[first] == low:
            used |= value[first] > SUPPORT
            first += 1
        while copy < start.shape[0] and start[copy] <= low:
            for last in range(low, stop[copy]):
                spanning[last] += copy_value[copy]
            reach = max(reach, stop[copy])
            copy += 1
        if not used or reach <= low + 1:
            continue
        chains.tree[:] = -1
        heaviest, best = CLIQUE_VIOLATED, -1
        while match < count and row[match] < reach:
            weight = chains.add(match, width - column[match], value[match]) + spanning[row[match]]
            if weight > heaviest:
                heaviest, best = weight, match
            match += 1
        if best >= 0:
            clique = chains.chain(best)
            if row[clique[len(clique) - 1]] == low:
                cliques.append((clique, low, row[best]))
        poll()
    return cliques
