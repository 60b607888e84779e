"""Whether a small tree of signed orders has a labelling of at most a target cost.

The search takes a cherry, two leaves a and b at one fork, and tries each order g for the fork. It
pays d(a, g) + d(g, b), and goes on with the smaller tree in which g is a leaf. The orders come from
a breadth-first walk from a. Three rules shorten the walk, and all keep one best labelling.

- If g lies on a shortest way from a to the fork, the tree costs d(a, g) more than the tree with g
  in place of a. That tree costs at least half of any tour of its leaves. The walk ends where this
  sum is over the target.
- An adjacency that all leaves have is never broken, as `Condensed` explains.
- If one reversal of g lowers d(a, g) + d(g, b), it adds at most 1 to the fork's third branch. So
  the best labelling with the cheapest cherry does not have g on the fork.

A multifurcation is given as several forks that are tied: they must have the same order. The last
rule does not apply where the third branch is a tie. `_signed` describes the codes, slots and edges.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

import numpy as np

from ...core.limits import Expired
from .._median import MedianSearch

from .._signed cimport BreakpointGraph, across, edge_at, end_at, find_mates, find_slots

cdef enum:
    MOST_NODES = 32
    FIRST_ROOM = 32

cdef int NONE = -1
cdef int64_t WORK_BETWEEN_POLLS = 1 << 20
# A walk among the last three leaves hands over to the median search when it holds this many orders.
# That search is slower to set up, and quicker on long branches.
cdef int LONGEST_LAST_WALK = 24
cdef int MEDIAN_OVERHEAD = 10_000


@cython.final
cdef class _Queue:
    """Distinct orders, by their time of arrival. It raises `Expired` when it outgrows `memory`."""

    cdef int size, count, room
    cdef int64_t memory
    cdef int[:, ::1] orders
    cdef int[::1] table  # the rows of `orders`, hashed into the first 2 * room places

    def __init__(self, int size, int64_t memory):
        self.size, self.memory = size, memory
        self.orders = np.empty((FIRST_ROOM, size), dtype=np.intc)
        self.table = np.empty(2 * FIRST_ROOM, dtype=np.intc)

    cdef void clear(self, int room) noexcept:
        self.count, self.room = 0, room
        memset(&self.table[0], NONE, 2 * room * sizeof(int))

    cdef int* place_of(self, const int* order) noexcept:
        cdef uint64_t key = 0
        cdef int position, mask = 2 * self.room - 1
        for position in range(self.size):
            key = (key + order[position]) * 0x9E3779B97F4A7C15ULL
        position = (key >> 33) & mask
        while self.table[position] != NONE and memcmp(
            &self.orders[self.table[position], 0], order, self.size * sizeof(int)
        ):
            position = (position + 1) & mask
        return &self.table[position]

    cdef int add(self, const int* order, int low, int high) except -1:
        """Add the order with what lies between two edges reversed, unless that is here."""
        if self.count == self.room:
            self.grow()
        cdef int* added = &self.orders[self.count, 0]
        reverse_into(added, order, self.size, low, high)
        cdef int* place = self.place_of(added)
        if place[0] == NONE:
            place[0] = self.count
            self.count += 1
        return 0

    cdef int grow(self) except -1:
        cdef int row, count = self.count
        if 2 * count > self.orders.shape[0]:
            if 3 * sizeof(int) * count * (self.size + 2) > self.memory:
                raise Expired
            orders = np.empty((2 * count, self.size), dtype=np.intc)
            orders[:count] = self.orders
            self.orders, self.table = orders, np.empty(4 * count, dtype=np.intc)
        self.clear(2 * count)
        for row in range(count):
            self.place_of(&self.orders[row, 0])[0] = row
        self.count = count
        return 0


cdef inline void reverse_into(int* result, const int* order, int size, int low, int high) noexcept:
    cdef int position
    memcpy(result, order, size * sizeof(int))
    for position in range(low + 1, high + 1):
        result[position] = order[low + 1 + high - position] ^ 1


cdef inline int cycles_lost(const int* label, int low, int high) noexcept:
    """A reversal merges two cycles, or splits one whose two edges run in opposite directions."""
    cdef int difference = label[low] ^ label[high]
    return 1 if difference > 1 else -difference


cdef struct Cherry:
    int first, second, fork  # the walk goes from the leaf `first`
    int third                # the fork's other neighbour
    int count                # of the other leaves
    int others[MOST_NODES]
    int tour[MOST_NODES]     # the longest way from `second` through all others that ends at each


@cython.final
cdef class SubtreeSearch:
    """A tree of at most 32 nodes, with a row of `orders` for each.

    A fork has three `neighbours`, and a leaf has one and then -1. Forks with the same `origin` are
    tied. After `reaches` has said yes, `orders` is such a labelling. An instance answers once.
    """

    cdef readonly object orders
    cdef readonly int64_t work
    cdef int64_t most_work, next_poll
    cdef object poll
    cdef int size, nodes
    cdef BreakpointGraph graph
    cdef list queues               # one for each number of leaves
    cdef const int[:, ::1] neighbours
    cdef const int[::1] origin
    cdef int[:, ::1] order, slot, mate
    cdef int[:, ::1] label         # of each edge of the walk's order, against each leaf
    cdef int[::1] edges, trial
    cdef int stalk[MOST_NODES]     # the neighbour of each present leaf, and NONE for other nodes
    cdef int apart[MOST_NODES][MOST_NODES]
    cdef int longest[MOST_NODES][MOST_NODES]

    def __init__(self, orders, const int[:, ::1] neighbours, const int[::1] origin, int64_t memory):
        cdef int node, other
        self.order = self.orders = np.array(orders)
        self.nodes, self.size = self.order.shape[0], self.order.shape[1]
        if not 4 <= self.nodes <= MOST_NODES:
            raise ValueError(f"a subtree cannot have {self.nodes} nodes")
        self.neighbours, self.origin = neighbours, origin
        self.graph = BreakpointGraph(self.size)
        self.slot, self.mate, self.label = np.empty((3, self.nodes, 2 * self.size), dtype=np.intc)
        self.edges, self.trial = np.empty((2, self.size), dtype=np.intc)
        forks = self.nodes // 2 - 1
        self.queues = [_Queue(self.size, memory // forks) for _ in range(forks)]
        for node in range(self.nodes):
            self.stalk[node] = neighbours[node, 0] if neighbours[node, 1] == NONE else NONE
            if self.stalk[node] != NONE:
                self.index(node)
                for other in range(node + 1):
                    if self.stalk[other] != NONE:
                        self.measure(node, other)

    def reaches(self, int target, int64_t most_work, poll):
        """Whether a labelling costs `target` or less. `Expired` means that nothing is known."""
        self.most_work, self.poll = most_work, poll
        return self.solve(self.nodes // 2 + 1, target)

    cdef bint solve(self, int leaves, int target) except -1:
        cdef Cherry cherry
        self.choose(&cherry)
        cdef int first = cherry.first, second = cherry.second, fork = cherry.fork
        cdef _Queue queue = self.queues[leaves - 3]
        cdef int row = 0, steps = 0, level_end = 1, paid
        cdef bint plain_median = leaves == 3 and not (
            self.tied(first, fork) or self.tied(second, fork) or self.tied(cherry.third, fork)
        )
        queue.clear(FIRST_ROOM)
        queue.add(&self.order[first, 0], 0, 0)
        while row < queue.count:
            if plain_median and queue.count > LONGEST_LAST_WALK:
                return self.has_median(&cherry, target)
            if row == level_end:
                steps, level_end = steps + 1, queue.count
            self.spend()
            memcpy(&self.order[fork, 0], &queue.orders[row, 0], self.size * sizeof(int))
            row += 1
            if not self.tours_fit(&cherry, 2 * (target - steps)):
                continue
            self.index(fork)
            paid = steps + self.apart[fork][second]
            if paid == steps or not self.tied(second, fork):
                if leaves > 3:
                    if not self.dominated(&cherry, paid):
                        if self.peel(&cherry, leaves, target - paid):
                            return True
                elif self.apart[fork][cherry.third] <= target - paid:
                    if not (self.tied(cherry.third, fork) and self.apart[fork][cherry.third]):
                        return True
            if not self.tied(first, fork):
                self.extend(&cherry, queue, 2 * (target - steps - 1))
        return False

    cdef bint peel(self, const Cherry* cherry, int leaves, int target) except -1:
        """Solve the tree in which the cherry's fork is a leaf."""
        self.stalk[cherry.first] = self.stalk[cherry.second] = NONE
        self.stalk[cherry.fork] = cherry.third
        cdef bint found = self.solve(leaves - 1, target)
        self.stalk[cherry.first] = self.stalk[cherry.second] = cherry.fork
        self.stalk[cherry.fork] = NONE
        return found

    cdef bint has_median(self, const Cherry* cherry, int target) except -1:
        search = MedianSearch(self.orders[[cherry.first, cherry.second, cherry.third]], target + 1)
        finished = search.search(target, self.most_work - self.work, self.poll)
        self.work += MEDIAN_OVERHEAD + search.work
        if not finished:
            raise Expired
        if search.order is not None:
            self.orders[cherry.fork] = search.order
        return search.order is not None

    cdef void choose(self, Cherry* cherry) noexcept:
        """Take the cherry with the shortest walk, and find the tours of the other leaves."""
        cdef int first, second, other, score, best = INT_MAX, middle, index, start
        for first in range(self.nodes):
            if self.stalk[first] == NONE:
                continue
            for second in range(self.nodes):
                if second == first or self.stalk[second] != self.stalk[first]:
                    continue
                score = 0
                for other in range(self.nodes):
                    if self.stalk[other] != NONE and other != first and other != second:
                        score += 2 * self.apart[first][second]
                        score += self.apart[first][other] - self.apart[second][other]
                if self.tied(first, self.stalk[first]):
                    score = -1
                if score < best:
                    best, cherry.first, cherry.second = score, first, second
        cherry.fork = self.stalk[cherry.first]
        for index in range(3):
            other = self.neighbours[cherry.fork, index]
            if other != cherry.first and other != cherry.second:
                cherry.third = other
        cherry.count = 0
        middle = self.find_ways(cherry, cherry.third, cherry.fork)
        for index in range(cherry.count):
            cherry.tour[index] = 0
            for start in range(cherry.count):
                if cherry.count == 1 or (start < middle) != (index < middle):
                    score = self.apart[cherry.second][cherry.others[start]]
                    cherry.tour[index] = max(cherry.tour[index], score + self.longest[start][index])
        self.work += 4 * self.nodes * self.nodes

    cdef int find_ways(self, Cherry* cherry, int node, int behind) noexcept:
        """List the leaves beyond a node in `others`, and return where its second side starts.

        For two places in `others` on different sides, `longest` becomes the longest way from one
        to the other through all these leaves, in the order of some drawing of the tree.
        """
        cdef int start = cherry.count, index, side = 0, left, right, last, following, way
        cdef int middles[2]
        cdef int stops[2]
        if self.stalk[node] != NONE:
            cherry.others[start], self.longest[start][start] = node, 0
            cherry.count += 1
            return NONE
        for index in range(3):
            if self.neighbours[node, index] != behind:
                middles[side] = self.find_ways(cherry, self.neighbours[node, index], node)
                stops[side] = cherry.count
                side += 1
        for left in range(start, stops[0]):
            for right in range(stops[0], stops[1]):
                way = 0
                for last in range(start, stops[0]):
                    if middles[0] != NONE and (last < middles[0]) == (left < middles[0]):
                        continue
                    for following in range(stops[0], stops[1]):
                        if middles[1] == NONE or (following < middles[1]) != (right < middles[1]):
                            way = max(
                                way,
                                self.longest[left][last]
                                + self.apart[cherry.others[last]][cherry.others[following]]
                                + self.longest[following][right],
                            )
                self.longest[left][right] = self.longest[right][left] = way
        return stops[0]

    cdef bint tours_fit(self, const Cherry* cherry, int most) noexcept:
        """Measure the fork's order against the leaves, unless a tour is longer than `most`."""
        cdef int index
        most -= self.measure(cherry.fork, cherry.second)
        for index in range(cherry.count):
            if cherry.tour[index] + self.measure(cherry.fork, cherry.others[index]) > most:
                return False
        return True

    cdef bint dominated(self, const Cherry* cherry, int paid) noexcept:
        """Whether a reversal of the fork's order makes the cherry cheaper than `paid`."""
        cdef int first = cherry.first, second = cherry.second, fork = cherry.fork, low, high
        if paid == self.apart[first][second] or self.tied(cherry.third, fork):
            return False
        if self.tied(first, fork) or self.tied(second, fork):
            return False
        cdef int least = self.label_cycles(fork, first) + self.label_cycles(fork, second)
        cdef const int* one = &self.label[first, 0]
        cdef const int* two = &self.label[second, 0]
        cdef int* trial = &self.trial[0]
        for high in range(self.size):
            self.work += high
            for low in range(high):
                if least + cycles_lost(one, low, high) + cycles_lost(two, low, high) < paid:
                    reverse_into(trial, &self.order[fork, 0], self.size, low, high)
                    if self.distance(trial, first) + self.distance(trial, second) < paid:
                        return True
        return False

    cdef int extend(self, const Cherry* cherry, _Queue queue, int most) except -1:
        """Queue each reversal of the fork's order whose cycles allow tours of at most `most`."""
        cdef int fork = cherry.fork, count = 0, index, edge, end, facing
        cdef int left, right, low, high, lost
        cdef const int* other
        cdef int slack[MOST_NODES]
        cdef int least_slack = INT_MAX
        cdef const int* order = &self.order[fork, 0]
        cdef const int* second = &self.label[cherry.second, 0]
        cdef int* edges = &self.edges[0]
        cdef bint common
        most -= self.label_cycles(fork, cherry.second)
        for index in range(cherry.count):
            slack[index] = most - cherry.tour[index] - self.label_cycles(fork, cherry.others[index])
            least_slack = min(least_slack, slack[index])
        for edge in range(self.size):
            end = order[edge] ^ 1
            facing = self.mate[fork, end]
            common = facing == self.mate[cherry.first, end] == self.mate[cherry.second, end]
            for index in range(cherry.count):
                common = common and self.mate[cherry.others[index], end] == facing
            if not common:
                edges[count] = edge
                count += 1
        for right in range(count):
            high = edges[right]
            self.work += right
            self.spend()
            for left in range(right):
                low = edges[left]
                lost = cycles_lost(second, low, high)
                if lost - 1 > least_slack:
                    continue
                for index in range(cherry.count):
                    other = &self.label[cherry.others[index], 0]
                    if lost + cycles_lost(other, low, high) > slack[index]:
                        break
                else:
                    queue.add(order, low, high)
                    self.work += 3 * self.size
        return 0

    cdef int label_cycles(self, int node, int leaf) noexcept:
        """Label each edge with 2 * its cycle + its direction, and return edges minus cycles."""
        cdef int* label = &self.label[leaf, 0]
        cdef const int* order = &self.order[node, 0]
        cdef int first, edge, slot, size = self.size, cycles = 0
        memset(label, NONE, size * sizeof(int))
        for first in range(size):
            edge, slot = first, 2 * first + 1
            cycles += label[first] == NONE
            while label[edge] == NONE:
                label[edge] = 2 * first + (slot & 1)
                slot = self.slot[node, self.mate[leaf, end_at(order, across(slot, size))]]
                edge = edge_at(slot, size)
        self.work += 2 * size
        return size - cycles

    cdef void index(self, int node) noexcept:
        find_slots(&self.order[node, 0], 0, self.size, &self.slot[node, 0])
        find_mates(&self.order[node, 0], self.size, &self.mate[node, 0])

    cdef int distance(self, const int* order, int leaf) noexcept:
        self.work += 6 * self.size
        return self.graph.distance_to(order, &self.slot[leaf, 0], self.size)

    cdef int measure(self, int node, int leaf) noexcept:
        self.apart[node][leaf] = self.apart[leaf][node] = self.distance(&self.order[node, 0], leaf)
        return self.apart[node][leaf]

    cdef inline bint tied(self, int node, int other) noexcept:
        return self.origin[node] == self.origin[other]

    cdef inline int spend(self) except -1:
        if self.work > self.most_work:
            raise Expired
        if self.work > self.next_poll:
            self.next_poll = self.work + WORK_BETWEEN_POLLS
            self.poll()
        return 0
