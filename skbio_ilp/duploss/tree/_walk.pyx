"""A random walk over the labellings of a tree, and the quick pricing of the branches it changes."""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, isnan, log
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ...core.pseudorandom cimport uniform

cdef enum:
    # One branch gets at most this many runs of the recurrence. More break rarer cycles, slowly.
    MOST_TRIES = 24
    # At most this many copies of a cycle are barred in turn.
    MOST_IN_A_CYCLE = 8
    # The recurrence keeps this many entries a gene on average, and drops any further ones.
    ENTRIES_PER_GENE = 64
    WORK_PER_POLL = 1 << 20

cdef struct Order:
    int size
    int *genes
    int *ending  # For each gene, the longest stretch ending there that has an origin elsewhere.

cdef struct Entry:
    double paid
    int used
    int stop
    int before

cdef enum:
    # One edit inserts at most this many genes.
    LONGEST_WORD = 64
    # Drawing an edit counts as this many steps, beside those of pricing it.
    WORK_PER_MOVE = 20

# Rounding may change a branch's cost by this share.
cdef double ROUNDING = 1e-12

cdef struct Stretch:
    int start
    int stop


@cython.final
cdef class Pricer:
    """A pricer of branches between genomes of up to `room` genes, with codes below `codes`.

    `work` counts the steps taken.

    The recurrence runs over the child's genes. An entry has `used` some of the parent's genes, and
    has `paid` for each copy and for a loss of each gene in it. The branch costs that much, plus a
    loss for each gene by which the parent is longer. Copies that descend from each other in a
    cycle are barred one at a time. That search is capped, so a price is only an upper bound,
    though nearly always the optimum. Once `poll` has raised, the pricer must not be used again.
    """

    cdef long long work, _polled
    cdef double loss
    cdef object _duplication, _poll
    cdef bint _inverted
    cdef int _room, _tries, _count
    cdef double _best
    cdef double[::1] _prices, _least
    cdef int[::1] _latest, _earlier, _run, _first, _came, _starts, _stops, _covered
    cdef int[:, ::1] _allowed
    cdef Entry *_entries

    def __init__(self, int room, int codes, duplication, double loss, bint inverted, poll):
        self._poll = poll
        self._room, self._duplication, self.loss, self._inverted = room, duplication, loss, inverted
        self._prices, self._least = np.full(room + 1, np.nan), np.full(room + 1, np.inf)
        self._latest = np.full(codes, -1, np.intc)
        self._run = np.zeros(3 * room + 1, np.intc)
        self._earlier, self._first, self._came = np.zeros((3, room + 2), np.intc)
        self._starts, self._stops, self._covered = np.zeros((3, room + 1), np.intc)
        self._allowed = np.zeros((MOST_TRIES + 1, room + 1), np.intc)
        self._entries = <Entry *>PyMem_Malloc(sizeof(Entry) * ENTRIES_PER_GENE * (room + 1))
        if not self._entries:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self._entries)

    def repeats(self, int[::1] genes):
        """For each gene of a non-empty genome, the longest copy that can end there."""
        cdef int[::1] ending = np.empty(genes.shape[0], np.intc)
        cdef Order own = Order(genes.shape[0], &genes[0], &ending[0])
        self.find_repeats(&own)
        return np.asarray(ending)

    cdef int spend(self, long long steps) except -1:
        self.work += steps
        if self.work - self._polled >= WORK_PER_POLL:
            self._polled = self.work
            self._poll()
        return 0

    cdef int find_repeats(self, Order *own) except -1:
        """Fill `own.ending` from the dot plot's diagonals, and antidiagonals for inversions."""
        cdef int *genes = own.genes
        cdef int *ending = own.ending
        cdef int *along = &self._run[0]
        cdef int *across = along + self._room
        cdef int p, q, length, steps
        for q in range(own.size):
            ending[q], steps = 0, 1
            p = self._earlier[q] = self._latest[genes[q]]
            while p >= 0:
                along[q - p] = along[q - p] + 1 if p and genes[p - 1] == genes[q - 1] else 1
                length = min(along[q - p], q - p)
                ending[p], ending[q] = max(ending[p], length), max(ending[q], length)
                p, steps = self._earlier[p], steps + 1
            p = self._latest[genes[q] ^ 1] if self._inverted else -1
            while p >= 0:
                length = across[p + q] + 1 if p + 2 < q and genes[p + 1] == genes[q - 1] ^ 1 else 1
                across[p + q], ending[q] = length, max(ending[q], length)
                ending[p + length - 1] = max(ending[p + length - 1], length)
                p, steps = self._earlier[p], steps + 1
            self._latest[genes[q]] = q
            self.spend(steps)
        for q in range(own.size - 1, -1, -1):
            self._latest[genes[q]] = -1
            if q:
                ending[q - 1] = max(ending[q - 1], ending[q] - 1)
        return 0

    cdef double price(self, Order *parent, Order *child, double ceiling, int *sources) except -1:
        """The cost of a history of the branch; infinite if none is found below `ceiling`.

        `sources` receives each of the child's genes' positions in the parent, or -1 for a copy.
        """
        self._best, self._tries = ceiling, MOST_TRIES
        memcpy(&self._allowed[0, 0], child.ending, child.size * sizeof(int))
        self._search(parent, child, 0, sources)
        return max(self._best, 0) if self._best < ceiling else INFINITY

    cdef int _search(self, Order *parent, Order *child, int depth, int *sources) except -1:
        cdef int[MOST_IN_A_CYCLE] starts, stops
        cdef int *allowed = &self._allowed[depth, 0]
        cdef int *fewer = &self._allowed[depth + 1, 0]
        cdef int last = self._cheapest(parent, child, allowed), entry, before, k, j, count
        cdef Entry *entries = self._entries
        self._tries -= 1
        if last < 0:
            return 0
        entry, self._count = last, 0
        while entry:
            before = entries[entry].before
            if entries[entry].used == entries[before].used:
                self._starts[self._count] = entries[before].stop
                self._stops[self._count] = entries[entry].stop
                self._count += 1
            entry = before
        if not self._stuck(child, &self._starts[0], &self._stops[0]):
            self._best = entries[last].paid + self.loss * (parent.size - child.size)
            memset(sources, -1, child.size * sizeof(int))
            while last:
                if entries[last].used > entries[entries[last].before].used:
                    sources[entries[last].stop - 1] = entries[last].used - 1
                last = entries[last].before
            return 0
        self._shrink_cycle(child, &self._starts[0], &self._stops[0])
        count = min(self._count, <int>MOST_IN_A_CYCLE)
        memcpy(starts, &self._starts[0], count * sizeof(int))
        memcpy(stops, &self._stops[0], count * sizeof(int))
        for k in range(count):
            if self._tries > 0:
                for j in range(child.size):
                    fewer[j] = allowed[j] if j + 1 < stops[k] else min(allowed[j], j - starts[k])
                self._search(parent, child, depth + 1, sources)
        return 0

    cdef int _cheapest(self, Order *parent, Order *child, int *allowed) except -2:
        """The last entry of the cheapest history, cycles or not; -1 if none beats the best."""
        cdef Entry *entries = self._entries
        cdef int *first = &self._first[0]
        cdef int *came = &self._came[0]
        cdef double *least = &self._least[0]
        cdef int surplus = parent.size - child.size, count = 1, stop, entry, used, low, high, length
        cdef long long steps
        cdef double loss = self.loss, best = self._best, paid, price
        cdef double most = best - loss * surplus
        if most <= 0:
            return -1
        entries[0], first[0], first[1] = Entry(0, 0, 0, 0), 0, 1
        for stop in range(1, child.size + 1):
            low, high, steps = parent.size + 1, -1, 2
            for entry in range(first[stop - 1], first[stop]):
                paid = entries[entry].paid
                for used in range(entries[entry].used + 1, parent.size + 1):
                    steps += 1
                    if paid + loss * (used - stop) >= best:
                        break
                    if parent.genes[used - 1] == child.genes[stop - 1]:
                        if paid < least[used]:
                            least[used], came[used] = paid, entry
                            low, high = min(low, used), max(high, used)
                        break
            for length in range(1, allowed[stop - 1] + 1):
                if loss * length >= most:
                    break
                if isnan(self._prices[length]):
                    self._prices[length] = self._duplication(length) + loss * length
                price, steps = self._prices[length], steps + 1
                # Later entries have paid less.
                for entry in range(first[stop - length + 1] - 1, first[stop - length] - 1, -1):
                    paid, used, steps = entries[entry].paid + price, entries[entry].used, steps + 1
                    if paid >= most:
                        break
                    if paid < least[used] and paid + loss * (used - stop) < best:
                        least[used], came[used] = paid, entry
                        low, high = min(low, used), max(high, used)
            paid = INFINITY
            for used in range(low, high + 1):
                if least[used] < paid and count < ENTRIES_PER_GENE * (self._room + 1):
                    paid = least[used]
                    entries[count] = Entry(paid, used, stop, came[used])
                    count += 1
                least[used] = INFINITY
            first[stop + 1] = count
            self.spend(steps + max(high - low, 0))
        return count - 1 if count > first[child.size] else -1

    cdef bint _has_origin(self, Order *own, int start, int stop) except -1:
        """Whether the stretch has an equal one that is not covered."""
        cdef int *genes = own.genes
        cdef int *covered = &self._covered[0]
        cdef int length = stop - start, origin, k
        self.spend(own.size // 4)
        for origin in range(own.size - length + 1):
            k = 0
            while k < length and genes[origin + k] == genes[start + k] and not covered[origin + k]:
                k += 1
            if k < length and self._inverted:
                k = 0
                while k < length and genes[origin + k] == genes[stop - 1 - k] ^ 1:
                    if covered[origin + k]:
                        break
                    k += 1
            if k == length:
                return True
        return False

    cdef void _cover(self, int start, int stop, int value) noexcept:
        cdef int k
        for k in range(start, stop):
            self._covered[k] = value

    cdef bint _stuck(self, Order *own, int *starts, int *stops) except -1:
        """Whether some copies cannot be made. Those are moved first, and `_count` counts them."""
        cdef int k, before = -1
        for k in range(self._count):
            self._cover(starts[k], stops[k], True)
        while self._count != before:
            before = self._count
            for k in range(before - 1, -1, -1):
                if self._has_origin(own, starts[k], stops[k]):
                    self._cover(starts[k], stops[k], False)
                    self._count -= 1
                    starts[k], starts[self._count] = starts[self._count], starts[k]
                    stops[k], stops[self._count] = stops[self._count], stops[k]
        for k in range(self._count):
            self._cover(starts[k], stops[k], False)
        return self._count > 0

    cdef int _shrink_cycle(self, Order *own, int *starts, int *stops) except -1:
        """Drop some of the stuck copies, so long as the others stay stuck."""
        cdef int count = self._count, trial = 0
        while trial < count and count > 2:
            starts[trial], starts[count - 1] = starts[count - 1], starts[trial]
            stops[trial], stops[count - 1] = stops[count - 1], stops[trial]
            self._count = count - 1
            if self._stuck(own, starts, stops):
                count = self._count
            else:
                trial += 1
        self._count = count
        return 0


cdef class Walk:
    """A random walk over the labellings of a tree, whose genomes may grow to `room` genes.

    `unit` is the cost of a typical event.

    A move picks a place where a parent and its child differ, and edits one of the two there. The
    same edit may spread to the nodes around it that have the same stretch. Each node and each
    branch has two slots, one for the current labelling and one for the move on trial.

    `saving` is how much less the best labelling so far costs than the first, and `_excess` how much
    more the current one costs. Every branch always has a history. After a limit, only `best` may
    be read.
    """

    cdef readonly double saving
    cdef double _excess, _unit
    cdef Pricer _pricer
    cdef uint64_t _state
    cdef int _nodes, _room, _length, _edited, _touched, _most_gaps
    cdef int[LONGEST_WORD] _word
    cdef int[::1] _parents, _child, _sibling, _slot, _branch_slot, _gaps, _best_sizes
    cdef int[::1] _region, _branches, _on_trial, _starts, _stops
    cdef int[:, ::1] _sizes, _best
    cdef int[:, :, ::1] _genes, _ending, _sources
    cdef double[:, ::1] _costs

    def __init__(
        self, parents, genomes, sources, costs, Pricer pricer, int room, double unit, uint64_t seed
    ):
        cdef int node, nodes = len(parents)
        cdef Order own
        self._nodes, self._room, self._pricer, self._unit = nodes, room, pricer, unit
        self._parents, self._state = np.array(parents, np.intc), seed
        self._child, self._sibling = np.zeros((2, nodes), np.intc)  # 0 stands for none.
        self._slot, self._branch_slot, self._gaps, self._best_sizes = np.zeros((4, nodes), np.intc)
        self._region, self._branches, self._on_trial = np.zeros((3, nodes), np.intc)
        self._starts, self._stops = np.zeros((2, nodes), np.intc)
        self._sizes, self._best = np.zeros((nodes, 2), np.intc), np.zeros((nodes, room), np.intc)
        genes, self._ending, origins = np.zeros((3, nodes, 2, room), np.intc)
        self._genes, self._sources = genes, origins
        self._costs = np.repeat(np.array(costs, float)[:, None], 2, axis=1)
        for node in range(nodes - 1, -1, -1):
            size = self._sizes[node, 0] = len(genomes[node])
            genes[node, 0, :size] = genomes[node]
            own = self._order(node, 0)
            pricer.find_repeats(&own)
            if node:
                origins[node, 0, :size] = sources[node]
                self._sibling[node] = self._child[self._parents[node]]
                self._child[self._parents[node]] = node
        for node in range(1, nodes):
            self._count_gaps(node)
        self._keep()

    def genome(self, int node):
        return np.array(self._genes[node, self._slot[node], : self._sizes[node, self._slot[node]]])

    def best(self, int node):
        return np.array(self._best[node, : self._best_sizes[node]])

    def anneal(self, double work, double heat, clock):
        """Accept worse moves ever more rarely. `heat` is the mean increase allowed at first.

        `clock` gives the share of the cooling that is due by now. A walk that is behind it skips
        ahead, so as to end cold. Returns whether all the work was done.
        """
        return self._run(work, heat, clock)

    def drift(self, double work):
        """Take each move after which the tree costs no more than the first labelling."""
        self._run(work, 0, None)

    cdef bint _run(self, double work, double heat, clock) except -1:
        cdef long long first = self._pricer.work, polled = self._pricer._polled
        cdef double allowed, done = 0, skipped = 0
        while done < work and self._most_gaps:
            self._pricer.spend(1)
            if heat:
                allowed = -heat * (1 - done / work) * log(uniform(&self._state))
            else:
                allowed = max(-self._excess, 0)
            self._edited = 0
            if self._propose():
                self._settle(allowed)
                if heat and -self._excess > self.saving + 1e-9 * self._unit:
                    self.saving = -self._excess
                    self._keep()
            done = self._pricer.work - first + skipped
            if clock is not None and polled != self._pricer._polled:
                polled = self._pricer._polled
                skipped += max(<double>clock() * work - done, 0)
                done = self._pricer.work - first + skipped
        return not skipped

    cdef inline int _below(self, int limit) noexcept:
        return <int>(uniform(&self._state) * limit)

    cdef inline Order _order(self, int node, int trial) noexcept:
        cdef int slot = self._slot[node] ^ trial
        return Order(
            self._sizes[node, slot], &self._genes[node, slot, 0], &self._ending[node, slot, 0]
        )

    cdef void _keep(self) noexcept:
        cdef int node
        cdef Order own
        for node in range(self._nodes):
            own = self._order(node, 0)
            self._best_sizes[node] = own.size
            memcpy(&self._best[node, 0], own.genes, own.size * sizeof(int))

    cdef int _gap(self, int node, int wanted, Stretch *above, Stretch *under) noexcept:
        """Find a gap of a branch, between two inherited genes; if it has fewer, count them."""
        cdef int *sources = &self._sources[node, self._branch_slot[node], 0]
        cdef int size = self._order(node, 0).size, count = 0, k
        above.start = under.start = 0
        for k in range(size + 1):
            above.stop = sources[k] if k < size else self._order(self._parents[node], 0).size
            if above.stop >= 0:
                under.stop = k
                if above.stop > above.start or k > under.start:
                    if count == wanted:
                        break
                    count += 1
                above.start, under.start = above.stop + 1, k + 1
        return count

    cdef void _count_gaps(self, int node) noexcept:
        cdef Stretch above, under
        self._gaps[node] = self._gap(node, -1, &above, &under)
        self._most_gaps = max(self._most_gaps, self._gaps[node])

    cdef bint _propose(self) except -1:
        cdef int node = 1 + self._below(self._nodes - 1), gap = self._below(self._most_gaps)
        cdef Stretch above, under
        if gap >= self._gaps[node]:
            return False
        self._pricer.spend(WORK_PER_MOVE - 1)
        self._gap(node, gap, &above, &under)
        if self._child[node] and self._below(2):
            return self._edit(node, under, self._parents[node], above)
        return self._edit(self._parents[node], above, node, under)

    cdef Stretch _part(self, Stretch whole) noexcept:
        """Draw a part of a stretch: one gene, or all the genes from it to one end."""
        cdef int place = whole.start + self._below(whole.stop - whole.start), kind = self._below(4)
        return Stretch(whole.start if kind == 0 else place, whole.stop if kind == 1 else place + 1)

    cdef bint _edit(self, int node, Stretch here, int other, Stretch there) except -1:
        """Draw an edit of the node's side of a gap, and put it on trial."""
        cdef Order own = self._order(node, 0), donor = self._order(other, 0)
        cdef int kind = self._below(10), cut = 0, k
        if kind < 2:  # Take the other's side.
            pass
        elif kind < 4:  # Drop a part.
            if here.start == here.stop:
                return False
            here, there = self._part(here), Stretch(0, 0)
        elif kind < 7:  # Put in a part of the other's side, or a gene from anywhere.
            here.start = here.stop = here.start + self._below(here.stop - here.start + 1)
            if kind == 6:
                donor = self._order(self._below(self._nodes), 0)
                there = self._sequel(&own, here.start, &donor)
            if there.start == there.stop:
                return False
            there = self._part(there)
        else:  # Let a part change places with the genes before or after it.
            if here.start == here.stop:
                here = Stretch(max(here.start - 1, 0), min(here.stop + 1, own.size))
                if here.start == here.stop:
                    return False
            here, k = self._part(here), 1 + self._below(1 + self._below(4))
            if self._below(2):
                cut, here.stop = here.stop - here.start, here.stop + k
            else:
                cut, here.start = k, here.start - k
            if here.start < 0 or here.stop > own.size:
                return False
            donor, there = own, here
        self._length = there.stop - there.start
        if self._length > LONGEST_WORD:
            return False
        for k in range(self._length):
            self._word[k] = donor.genes[there.start + (k + cut) % self._length]
        self._apply(node, here)
        self._spread()
        return self._edited > 0

    cdef Stretch _sequel(self, Order *own, int place, Order *donor) noexcept:
        """Draw a gene of the donor, if possible one that follows the gene before `place`."""
        cdef int start, k
        if not donor.size:
            return Stretch(0, 0)
        start = self._below(donor.size)
        for k in range(max(start, 1), donor.size if place else 0):
            if donor.genes[k - 1] == own.genes[place - 1]:
                return Stretch(k, k + 1)
        return Stretch(start, start + 1)

    cdef int _apply(self, int node, Stretch here) except -1:
        """Put the word in place of a stretch, in the node's other slot."""
        cdef Order old = self._order(node, 0), new = self._order(node, 1)
        cdef int rest = old.size - here.stop
        new.size = here.start + self._length + rest
        if new.size > self._room:
            return 0
        memcpy(new.genes, old.genes, here.start * sizeof(int))
        memcpy(new.genes + here.start, self._word, self._length * sizeof(int))
        memcpy(new.genes + new.size - rest, old.genes + here.stop, rest * sizeof(int))
        self._pricer.find_repeats(&new)
        self._sizes[node, self._slot[node] ^ 1], self._on_trial[node] = new.size, True
        self._starts[node], self._stops[node] = here.start, here.stop
        self._region[self._edited] = node
        self._edited += 1
        return 0

    cdef int _spread(self) except -1:
        """Spread half of the edits to neighbours, with chances `up` and `down` in eighths."""
        cdef int up = 0, down = 0, done = 0, node, child
        if self._below(2):
            up, down = 4 + self._below(5), self._below(3) * (3 + self._below(2))
        while done < self._edited:
            node, done = self._region[done], done + 1
            if node and not self._on_trial[self._parents[node]] and self._below(8) < up:
                self._follow(node, self._parents[node])
            child = self._child[node]
            while child:
                if self._child[child] and not self._on_trial[child] and self._below(8) < down:
                    self._follow(node, child)
                child = self._sibling[child]
        return 0

    cdef int _follow(self, int node, int other) except -1:
        """Edit a neighbour too, if the edited genes are all inherited, and side by side in it."""
        cdef int lower = max(node, other), start = self._starts[node], stop = self._stops[node]
        cdef int *sources = &self._sources[lower, self._branch_slot[lower], 0]
        cdef int left = 0, right = self._order(other, 0).size, shared = 0, first = 0, k, own, its
        for k in range(self._order(lower, 0).size):
            if sources[k] >= 0:
                own, its = (k, sources[k]) if lower == node else (sources[k], k)
                if own < start:
                    left = its + 1
                elif own >= stop:
                    right = its
                    break
                else:
                    first = first if shared else its
                    if its != first + shared:
                        return 0
                    shared += 1
        if start == stop:
            first = left + self._below(right - left + 1)
        if shared == stop - start:
            self._apply(other, Stretch(first, first + shared))
        return 0

    cdef int _settle(self, double allowed) except -1:
        """Price the branches of the edited nodes; keep the move unless it adds too much."""
        cdef int k, node, parent, child, slot
        cdef double added = 0, hope = 0, old, new, reach
        cdef Order above, under
        self._touched = 0
        for k in range(self._edited):
            node = self._region[k]
            if node and not self._on_trial[self._parents[node]]:
                self._touch(node)
            child = self._child[node]
            while child:
                self._touch(child)
                child = self._sibling[child]
        # `reach` guesses the most that the edit saves on one branch, so that pricing can stop
        # early.
        node = self._region[0]
        reach = self._pricer.loss * (self._length + self._stops[node] - self._starts[node])
        reach += 2 * self._unit
        for k in range(self._touched):
            node = self._branches[k]
            hope += min(self._costs[node, self._branch_slot[node]], reach)
        for k in range(self._touched):
            node = self._branches[k]
            slot, parent = self._branch_slot[node] ^ 1, self._parents[node]
            old = self._costs[node, slot ^ 1]
            hope = hope - min(old, reach) if k + 1 < self._touched else 0
            above = self._order(parent, self._on_trial[parent])
            under = self._order(node, self._on_trial[node])
            new = old + allowed - added + min(hope, 2 * reach)
            new += ROUNDING * (old + self._unit + self._pricer.loss * self._room)
            new = self._pricer.price(&above, &under, new, &self._sources[node, slot, 0])
            self._costs[node, slot], added = new, added + new - old
            if new == INFINITY:
                break
        for k in range(self._edited):
            node = self._region[k]
            self._on_trial[node] = False
            self._slot[node] ^= added < INFINITY
        if added < INFINITY:
            self._excess += added
            for k in range(self._touched):
                self._branch_slot[self._branches[k]] ^= 1
                self._count_gaps(self._branches[k])
        return 0

    cdef inline void _touch(self, int node) noexcept:
        self._branches[self._touched] = node
        self._touched += 1
