"""A shortest scenario for a signed order, in quadratic time.

Hurdles go first (Hannenhalli and Pevzner 1995); the oriented rest is sorted without any test for
safe reversals (Tannier, Bergeron and Sagot 2007). `_breakpoints` describes the codes.
"""

import numpy as np

from ._breakpoints cimport BreakpointGraph, across, edge_at

cdef Py_ssize_t WORK_BETWEEN_POLLS = 1 << 21


cdef class _Sorter:
    """An order that starts with gene +0, which never moves. Pair g is genes g and g + 1."""

    cdef int size
    cdef int[::1] order
    cdef int[::1] place  # of each gene: 2 * position + (1 if reversed else 0); gene 0 ends it too
    cdef object poll
    cdef Py_ssize_t work

    def __init__(self, order, poll):
        self.size = len(order)
        self.order = np.array(order, dtype=np.intc)
        self.place = np.empty(self.size + 1, dtype=np.intc)
        self.poll = poll
        cdef int position
        for position in range(self.size):
            self.place[self.order[position] >> 1] = 2 * position + (self.order[position] & 1)
        self.place[self.size] = 2 * self.size

    cdef int reverse(self, int start, int stop) except -1:
        cdef int* order = &self.order[0]
        cdef int* place = &self.place[0]
        cdef int left, right
        stop -= 1
        while start <= stop:
            left, right = order[stop] ^ 1, order[start] ^ 1
            order[start], order[stop] = left, right
            place[left >> 1] = 2 * start + (left & 1)
            place[right >> 1] = 2 * stop + (right & 1)
            start += 1
            stop -= 1
        self.work += self.size
        if self.work > WORK_BETWEEN_POLLS:
            self.work = 0
            self.poll()
        return 0

    cdef inline bint oriented(self, int pair) noexcept:
        return (self.place[pair] ^ self.place[pair + 1]) & 1

    cdef inline bint adjacent(self, int pair) noexcept:
        return self.place[pair + 1] - self.place[pair] == (-2 if self.place[pair] & 1 else 2)

    cdef tuple join(self, int pair):
        """Apply the reversal that makes an oriented pair adjacent, and return its span."""
        cdef int head = (self.place[pair] >> 1) + 1 - (self.place[pair] & 1)
        cdef int tail = (self.place[pair + 1] >> 1) + (self.place[pair + 1] & 1)
        self.reverse(min(head, tail), max(head, tail))
        return min(head, tail), max(head, tail)

    cdef list clear_hurdles(self):
        cdef BreakpointGraph graph = BreakpointGraph(self.size)
        cdef int first, second
        cdef list spans = []
        while True:
            graph.distance(&self.order[0], self.size)
            if graph.hurdle_count == 0:
                return spans
            if graph.hurdle_count & 1 and graph.simple_hurdle >= 0:
                # Cut the hurdle, between the two red edges that one blue edge joins.
                first = graph.simple_hurdle
                second = edge_at(graph.slot[across(self.order[first] ^ 1, self.size)], self.size)
            else:
                # Merging neighbours could turn what lies around them into a new hurdle.
                first, second = graph.hurdles[0], graph.hurdles[graph.hurdle_count // 2]
            first, second = min(first, second) + 1, max(first, second) + 1
            self.reverse(first, second)
            spans.append((first, second))

    cdef list order_of_pairs(self):
        """The pairs to join, in turn, when there is no hurdle. Leaves the order scrambled.

        Join oriented pairs blindly. When only unoriented ones are left, undo reversals until one
        of those is oriented and go on from there: what was undone stays valid afterwards.
        """
        cdef int[::1] pending = np.arange(self.size, dtype=np.intc)
        cdef int count = self.size, index, pair
        cdef bint undoing = False
        cdef list done = [], spans = [], postponed = []
        while True:
            index, pair = count - 1, -1
            while index >= 0 and pair < 0:
                if self.oriented(pending[index]):
                    pair = pending[index]
                if pair >= 0 or self.adjacent(pending[index]):
                    count -= 1
                    pending[index] = pending[count]
                index -= 1
            if pair >= 0:
                undoing = False
                done.append(pair)
                spans.append(self.join(pair))
                continue
            # An odd number of inserted reversals has done the work of the next postponed one.
            if not undoing and postponed and not self.oriented(postponed[len(postponed) - 1]):
                postponed.pop()
            if count == 0:
                return done + postponed[::-1]
            undoing = True
            start, stop = spans.pop()
            self.reverse(start, stop)
            postponed.append(done.pop())


def signed_scenario(order, poll):
    """The (start, stop) spans that sort `order`, which starts with +0. `poll()` may raise."""
    cdef _Sorter sorter = _Sorter(order, poll)
    cdef list spans = sorter.clear_hurdles()
    cdef list pairs = _Sorter(sorter.order, poll).order_of_pairs()
    return spans + [sorter.join(pair) for pair in pairs]
