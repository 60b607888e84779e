"""The kernels of the signed median: condensing orders, a random walk, and branch-and-bound.

`_signed` describes the codes, slots and edges.
"""

from libc.math cimport log
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcpy

import numpy as np

from ..core.pseudorandom cimport uniform
from ._signed cimport BreakpointGraph, across, edge_at, end_at, find_mates, find_slots

cdef int64_t WORK_BETWEEN_POLLS = 1 << 19
# This is the chance to go one edge further round a cycle. A higher one allows more kinds of move,
# but more of them are refused.
cdef double LONGER_STEP = 0.5
# This share of the moves on unsigned orders are flips, which find better signs but leave the centre
# where it is.
cdef double FLIP_SHARE = 0.3

cdef int NONE = -1
cdef int GENES = 3  # the row of `mate` that joins the two ends of each piece of the median


cdef class Condensed:
    """Several signed orders, with each run of genes that all of them share as one block.

    This loses no median and no labelling of a tree. Let all the given orders have gene b right
    after gene a. Deleting b from any other order M cannot raise a distance, because every scenario
    survives the deletion; putting b back right after a then changes none. So some optimum keeps
    them together.

    `opens_block` marks each position of the first order before which some other order has a
    breakpoint.

    `orders` has a row of block codes for each row given; the first is 0, 2, 4, ...
    """

    cdef readonly object orders
    cdef int[::1] reference  # the first order, turned so that it begins with a block
    cdef int[::1] starts     # of each block in `reference`, and the end

    def __init__(self, const int[:, ::1] orders):
        cdef int rows = orders.shape[0], size = orders.shape[1]
        cdef int row, position, end, first = 0, count = 0
        cdef int[:, ::1] scratch = np.zeros((3, 2 * size), dtype=np.intc)
        cdef int* slot = &scratch[0, 0]
        cdef int* opens_block = &scratch[1, 0]
        cdef int* block = &scratch[2, 0]
        find_slots(&orders[0, 0], 0, size, slot)
        for row in range(1, rows):
            end = slot[orders[row, size - 1] ^ 1]
            for position in range(size):
                if across(end, size) != slot[orders[row, position]]:
                    _open(opens_block, end, size)
                    _open(opens_block, slot[orders[row, position]], size)
                end = slot[orders[row, position] ^ 1]
        while first < size - 1 and not opens_block[first]:
            first += 1
        opens_block[first] = True

        self.reference = np.empty(size, dtype=np.intc)
        self.starts = np.empty(size + 1, dtype=np.intc)
        for position in range(size):
            end = first + position if first + position < size else first + position - size
            self.reference[position] = orders[0, end]
            if opens_block[end]:
                block[end] = count
                self.starts[count] = position
                count += 1
        self.starts[count] = size

        self.orders = np.empty((rows, count), dtype=np.intc)
        cdef int[:, ::1] codes = self.orders
        for row in range(rows):
            count = 0
            for position in range(size):
                end = slot[orders[row, position]]
                if opens_block[end >> 1]:
                    codes[row, count] = 2 * block[end >> 1] + (end & 1)
                    count += 1

    def expand(self, const int[::1] order):
        """An order of the blocks as an order of the genes, read from +0."""
        cdef int size = self.reference.shape[0]
        tables = np.empty((2, size), dtype=np.intc)
        cdef int[:, ::1] codes = tables
        cdef int index, start, stop, offset, zero = 0, filled = 0
        for index in range(order.shape[0]):
            start, stop = self.starts[order[index] >> 1], self.starts[(order[index] >> 1) + 1]
            for offset in range(stop - start):
                if order[index] & 1:
                    codes[0, filled] = self.reference[stop - 1 - offset] ^ 1
                else:
                    codes[0, filled] = self.reference[start + offset]
                if codes[0, filled] < 2:
                    zero = filled
                filled += 1
        cdef int backwards = codes[0, zero]
        for index in range(size):
            offset = zero + size - index if backwards else zero + index
            codes[1, index] = codes[0, offset - size if offset >= size else offset] ^ backwards
        return tables[1]

    def lone_genes(self):
        """The gene of each block that has only one, and -1 for the others."""
        result = np.full(self.orders.shape[1], -1, dtype=np.intc)
        cdef int[::1] genes = result
        cdef int index
        for index in range(genes.shape[0]):
            if self.starts[index + 1] == self.starts[index] + 1:
                genes[index] = self.reference[self.starts[index]] >> 1
        return result


cdef inline void _open(int* opens_block, int end, int size) noexcept:
    """Put a border between blocks at the slot `end` of the first order."""
    opens_block[(across(end, size) if end & 1 else end) >> 1] = True


cdef struct Apart:
    int distance  # of a neighbour from the centre
    int cycles


cdef class RandomWalk:
    """A random walk of a median, the centre, that favours a low sum of distances to its neighbours.

    Row 0 of each table is the centre. The walk proves no bound, but its distances are exact: a move
    stands only after it has been measured.

    After `run`, `centre`, `distances` and `flips` describe one state.

    A neighbour may turn over the genes in `free` at no cost, which is how unsigned orders move;
    `flips` has a row for each neighbour that says which it did. `work` counts elementary steps.
    """

    cdef readonly object centre, distances, flips
    cdef readonly int64_t work
    cdef int rows, size, total
    cdef uint64_t state
    cdef BreakpointGraph graph
    cdef const int[::1] free
    cdef int[:, ::1] order
    cdef int[:, ::1] slot       # of each extremity
    cdef int[:, ::1] mate       # the extremity that faces each extremity
    cdef Apart* now             # of each row
    cdef Apart* trial           # the same after a move
    cdef unsigned char[::1] storage
    cdef uint8_t[:, ::1] turned
    cdef int[::1] kept_centre
    cdef int[::1] kept_distances
    cdef uint8_t[:, ::1] kept_flips

    def __init__(self, const int[:, ::1] orders, const int[::1] free, uint64_t seed):
        cdef int row
        self.rows, self.size = orders.shape[0], orders.shape[1]
        self.free, self.state = free, seed
        self.graph = BreakpointGraph(self.size)
        self.order = np.array(orders)
        self.slot = np.empty((self.rows, 2 * self.size), dtype=np.intc)
        self.mate = np.empty((self.rows, 2 * self.size), dtype=np.intc)
        self.storage = np.empty(2 * self.rows * sizeof(Apart), dtype=np.uint8)
        self.now = <Apart*>&self.storage[0]
        self.trial = self.now + self.rows
        self.turned = np.zeros((self.rows - 1, self.size), dtype=np.uint8)
        self.kept_centre = self.centre = np.empty(self.size, dtype=np.intc)
        self.kept_distances = self.distances = np.empty(self.rows - 1, dtype=np.intc)
        self.kept_flips = self.flips = np.empty((self.rows - 1, self.size), dtype=np.uint8)
        for row in range(self.rows):
            find_slots(&orders[row, 0], 0, self.size, &self.slot[row, 0])
            find_mates(&orders[row, 0], self.size, &self.mate[row, 0])
        for row in range(1, self.rows):
            self.measure(row)
            self.now[row] = self.trial[row]
            self.total += self.now[row].distance
        self.keep()

    def run(self, int64_t steps, double temperature, bint keep_best, int64_t most_work, poll):
        """Try `steps` moves, and keep the last state.

        With `keep_best`, cool down to zero on the way, and keep the last of the cheapest states.
        """
        cdef double hot = temperature
        cdef int best = self.total
        cdef int64_t step, next_poll = self.work + WORK_BETWEEN_POLLS
        cdef bint moved
        for step in range(steps):
            if keep_best:
                temperature = hot * (1 - max(<double>step / steps, self.work / (most_work + 1.0)))
            if self.free.shape[0] and uniform(&self.state) < FLIP_SHARE:
                moved = self.try_flip(temperature)
            else:
                moved = self.try_reversal(temperature)
            if moved and keep_best and self.total <= best:
                best = self.total
                self.keep()
            self.work += 4
            if self.work > most_work:
                break
            if self.work > next_poll:
                next_poll = self.work + WORK_BETWEEN_POLLS
                if not keep_best:
                    self.keep()  # The poll may end the walk.
                poll()
        if not keep_best:
            self.keep()

    cdef bint try_reversal(self, double temperature) noexcept:
        """Reverse between two edges of the centre that lie on one cycle with some neighbour."""
        cdef int guide = 1 + self.draw(self.rows - 1), end = self.draw(2 * self.size)
        cdef int other = self.mate[guide, end]
        if other == self.mate[0, end]:
            return False
        while uniform(&self.state) < LONGER_STEP:
            other = self.mate[guide, self.mate[0, other]]
        return self.try_move(0, end, other, temperature)

    cdef bint try_flip(self, double temperature) noexcept:
        cdef int row = 1 + self.draw(self.rows - 1), gene = self.free[self.draw(self.free.shape[0])]
        if not self.try_move(row, 2 * gene, 2 * gene + 1, temperature):
            return False
        self.turned[row - 1, gene] ^= 1
        return True

    cdef bint try_move(self, int moving, int end, int other, double temperature) noexcept:
        """Reverse one row between the edges at two extremities, unless that costs too much."""
        cdef int low = edge_at(self.slot[moving, end], self.size)
        cdef int high = edge_at(self.slot[moving, other], self.size)
        if low == high:
            return False
        low, high = min(low, high), max(low, high)
        cdef int first = moving if moving else 1, stop = moving + 1 if moving else self.rows
        cdef int row, change = 0
        # Cycles alone bound the new distances from below, and refuse most moves.
        for row in range(first, stop):
            change += self.size - self.now[row].cycles - self.now[row].distance
            change -= self.cycles_gained(moving, 0 if moving else row, low, high)
        cdef double allowed = -temperature * log(uniform(&self.state))
        if change > allowed:
            return False
        self.reverse(moving, low, high)
        change = 0
        for row in range(first, stop):
            self.measure(row)
            change += self.trial[row].distance - self.now[row].distance
        if change > allowed:
            self.reverse(moving, low, high)
            return False
        for row in range(first, stop):
            self.now[row] = self.trial[row]
        self.total += change
        return True

    cdef int cycles_gained(self, int moving, int fixed, int low, int high) noexcept:
        cdef const int* red = &self.mate[moving, 0]
        cdef const int* blue = &self.mate[fixed, 0]
        cdef const int* order = &self.order[moving, 0]
        cdef int start = end_at(order, 2 * low + 1), goal = end_at(order, 2 * high + 1)
        cdef int end = blue[start], length = 1
        while end != goal and red[end] != goal and red[end] != start:
            end = blue[red[end]]
            length += 1
        self.work += length
        return (end == goal) - (red[end] == start)

    cdef void reverse(self, int row, int low, int high) noexcept:
        """Reverse what lies between the edges `low` and `high`."""
        cdef int* order = &self.order[row, 0]
        cdef int* slot = &self.slot[row, 0]
        cdef int* mate = &self.mate[row, 0]
        cdef int before = order[low] ^ 1, first = order[low + 1]
        cdef int last = order[high] ^ 1, after = mate[last]
        cdef int left = low + 1, right = high
        mate[before], mate[last], mate[first], mate[after] = last, before, after, first
        while left <= right:
            order[left], order[right] = order[right] ^ 1, order[left] ^ 1
            left += 1
            right -= 1
        find_slots(order, low + 1, high + 1, slot)

    cdef void measure(self, int row) noexcept:
        cdef int distance = self.graph.distance_to(&self.order[0, 0], &self.slot[row, 0], self.size)
        self.trial[row] = Apart(distance, self.graph.cycles)
        self.work += 4 * self.size

    cdef void keep(self) noexcept:
        cdef int row
        memcpy(&self.kept_centre[0], &self.order[0, 0], self.size * sizeof(int))
        memcpy(&self.kept_flips[0, 0], &self.turned[0, 0], (self.rows - 1) * <size_t>self.size)
        for row in range(1, self.rows):
            self.kept_distances[row - 1] = self.now[row].distance

    cdef inline int draw(self, int count) noexcept:
        return <int>(uniform(&self.state) * count)


cdef struct Choice:
    int end      # the extremity to find a partner for
    int partner
    int rise     # of the doubled bound, by that partner
    int slack    # how far the doubled bound could still rise before it
    bint last    # no other partner is left


cdef class MedianSearch:
    """Branch-and-bound for the reversal median of three signed circular orders.

    The median is built one adjacency at a time. Each is contracted in the three orders, seen as
    matchings of the gene extremities (Caprara 2003), and the triangle inequality on what is left
    bounds the cycles that any completion can have. Doubled, that bound starts as the sum of the
    three pairs' edges minus cycles. Joining two extremities raises it, for each pair of orders, by
    0 if they lie an odd number of edges apart on one cycle, by 1 if an even number, and by 2 if on
    two cycles. Hurdles only add to a distance, so the bound holds; each complete order is scored
    exactly.

    `order` and `score` are the cheapest order that `search` has scored, if it beat `score`.
    """

    cdef readonly object order
    cdef readonly int score
    cdef readonly int64_t work
    cdef int size, live_count, doubled_bound
    cdef BreakpointGraph graph
    cdef int[:, ::1] slot    # of each extremity in each order
    cdef int[:, ::1] whole   # `mate` before any contraction
    cdef int[:, ::1] mate    # the extremity that faces each live one, in each contracted order
    cdef int[:, ::1] label   # for each pair of orders: 2 * an extremity's cycle + its parity
    cdef int[::1] lengths    # of each cycle of one pair
    cdef int[::1] around     # the summed lengths of an extremity's three cycles
    cdef int[::1] live       # the extremities without a partner come first
    cdef int[::1] place      # in `live`
    cdef int[::1] median     # each extremity's partner
    cdef int[::1] built      # `median` as an order
    cdef unsigned char[::1] choices  # a stack of `Choice`, one for each adjacency

    def __init__(self, const int[:, ::1] orders, int score):
        cdef int row, end, ends = 2 * orders.shape[1]
        self.size, self.score = orders.shape[1], score
        self.graph = BreakpointGraph(self.size)
        self.slot = np.empty((3, ends), dtype=np.intc)
        self.label = np.empty((3, ends), dtype=np.intc)
        self.whole = np.empty((4, ends), dtype=np.intc)
        self.mate = np.empty((4, ends), dtype=np.intc)
        self.lengths, self.around = np.empty((2, ends), dtype=np.intc)
        self.live, self.place, self.median = np.empty((3, ends), dtype=np.intc)
        self.built = np.empty(self.size, dtype=np.intc)
        self.choices = np.empty(self.size * sizeof(Choice), dtype=np.uint8)
        for row in range(3):
            find_slots(&orders[row, 0], 0, self.size, &self.slot[row, 0])
            find_mates(&orders[row, 0], self.size, &self.whole[row, 0])
        for end in range(ends):
            self.whole[GENES, end] = end ^ 1
        self.restart()
        self.doubled_bound = 3 * self.size - self.label_cycles()

    def search(self, int target, int64_t most_work, poll):
        """Look for an order that scores `target` or less. False if `most_work` ran out first."""
        cdef Choice* first = <Choice*>&self.choices[0]
        cdef Choice* choice = first
        cdef int64_t next_poll = self.work + WORK_BETWEEN_POLLS
        self.restart()
        self.open(choice, 2 * target - self.doubled_bound)
        while True:
            if self.work > most_work:
                return False
            if self.work > next_poll:
                next_poll = self.work + WORK_BETWEEN_POLLS
                poll()
            if self.next_partner(choice):
                self.join(choice.end, choice.partner)
                if self.live_count:
                    self.open(choice + 1, choice.slack - choice.rise)
                    choice += 1
                    continue
                self.score_order()
                if self.score <= target:
                    return True
                self.separate(choice.end, choice.partner)
            while choice.last:
                if choice == first:
                    return True
                choice -= 1
                self.separate(choice.end, choice.partner)
            self.label_cycles()

    cdef void restart(self):
        cdef int end
        self.mate[:, :] = self.whole
        self.live_count = 2 * self.size
        for end in range(self.live_count):
            self.live[end] = self.place[end] = end

    cdef int label_cycles(self) noexcept:
        """Label the cycles of the three pairs of contracted orders, and count them."""
        cdef int pair, index, start, end, length, count = 0
        cdef int* label
        cdef const int* red
        cdef const int* blue
        for index in range(self.live_count):
            end = self.live[index]
            self.label[0, end] = self.label[1, end] = self.label[2, end] = NONE
            self.around[end] = 0
        for pair in range(3):
            label = &self.label[pair, 0]
            red, blue = &self.mate[pair, 0], &self.mate[(pair + 1) % 3, 0]
            for index in range(self.live_count):
                start = end = self.live[index]
                if label[start] == NONE:
                    count += 1
                    length = 0
                    while label[end] == NONE:
                        label[end], label[red[end]] = 2 * start, 2 * start + 1
                        end = blue[red[end]]
                        length += 1
                    self.lengths[start] = length
                self.around[start] += self.lengths[label[start] >> 1]
        self.work += 4 * self.live_count + 8
        return count

    cdef void open(self, Choice* choice, int slack) noexcept:
        """Branch on the extremity with the shortest cycles, which has the fewest cheap partners."""
        cdef int index, best = self.live[0]
        self.label_cycles()
        for index in range(1, self.live_count):
            if self.around[self.live[index]] < self.around[best]:
                best = self.live[index]
        choice.end, choice.partner, choice.rise, choice.slack = best, NONE, NONE, slack

    cdef bint next_partner(self, Choice* choice) noexcept:
        """Move on to the next partner that the slack allows, by rise and then by number."""
        cdef int64_t ends = 2 * self.size, key, best = 0
        cdef int64_t tried = choice.rise * ends + choice.partner
        cdef int index, pair, other, difference, rise, count = 0
        # Joining the two ends of one piece would close the circle too early.
        cdef int closing = self.mate[GENES, choice.end] if self.live_count > 2 else NONE
        for index in range(self.live_count):
            other = self.live[index]
            rise = 0
            for pair in range(3):
                difference = self.label[pair, other] ^ self.label[pair, choice.end]
                rise += 2 if difference > 1 else 1 - difference
            key = rise * ends + other
            if rise <= choice.slack and key > tried and other != choice.end and other != closing:
                best = min(best, key) if count else key
                count += 1
        choice.rise, choice.partner, choice.last = best // ends, best % ends, count <= 1
        return count > 0

    cdef void join(self, int end, int other) noexcept:
        cdef int row
        cdef int* mate
        self.median[end], self.median[other] = other, end
        for row in range(4):
            mate = &self.mate[row, 0]
            if mate[end] != other:
                mate[mate[end]], mate[mate[other]] = mate[other], mate[end]
        self.retire(end)
        self.retire(other)

    cdef void separate(self, int end, int other) noexcept:
        """Undo the latest `join`; its two extremities still hold their old mates."""
        cdef int row
        for row in range(4):
            self.mate[row, self.mate[row, end]] = end
            self.mate[row, self.mate[row, other]] = other
        self.live_count += 2

    cdef inline void retire(self, int end) noexcept:
        self.live_count -= 1
        cdef int moved = self.live[self.live_count], index = self.place[end]
        self.live[index], self.live[self.live_count] = moved, end
        self.place[moved], self.place[end] = index, self.live_count

    cdef void score_order(self):
        cdef int row, position, code = 0, score = 0
        for position in range(self.size):
            self.built[position] = code
            code = self.median[code ^ 1]
        for row in range(3):
            score += self.graph.distance_to(&self.built[0], &self.slot[row, 0], self.size)
        self.work += 12 * self.size
        if score < self.score:
            self.score, self.order = score, np.array(self.built)
