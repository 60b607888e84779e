"""The cycles and paths that a group's matchings can have, priced by weights on the edges.

A walk alternates between edges of options and links. Its profit is the gain of its kind less the
weights of its edges, none of which is negative. It has one root: the lowest end of a cycle, or
the lower of the two outermost ends of a path. An end lies on one walk of a matching, so all of a
matching's walks profit by at most the sum, over the roots, of their best walks' profits.

A root with too many walks is priced by shortest paths instead. That admits walks which no matching
has, and so can only raise the sum.
"""

cimport cython
from libc.limits cimport LONG_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np

from ..core.ascent cimport Column, ascend_columns
from ._matching cimport NONE, UNDECIDED, UNMATCHED_A, UNMATCHED_B

cdef enum:
    # CYCLE is a kind of walk, and also stands for the terminal from which a cycle starts.
    CYCLE = 16
    # `outcome` gives ONWARD for a walk that goes on, and BARRED for a walk of another root.
    ONWARD = -1
    BARRED = -2
    ARCS_PER_POLL = 1_000_000
    # `extend` recurses once for each edge, so this cap on a walk protects the stack.
    DEEPEST = 2_000

# A walk with a smaller profit changes the bound by too little to be worth a column.
cdef double PROFITABLE = 1e-3


@cython.final
cdef class Walker:
    cdef const int[::1] link, side
    cdef int[::1] first, target, edge  # the arcs from each end; a target below 0 is a terminal
    cdef const double[::1] weight, gain
    cdef object poll
    cdef long arcs_seen, next_poll
    cdef int root, origin              # the terminal that the walk starts from
    cdef double top                    # the highest gain of a walk from there
    cdef list starts, edges, kinds
    cdef bint only_best                # whether `least` rises with each walk that beats it
    cdef double least                  # the profit that a walk must have
    cdef int[::1] best_path
    cdef int best_length, best_kind
    # For `relax`: the lightest way to each end, and the ends that were reached or are waiting.
    cdef double[::1] distance
    cdef int[::1] before, arrival, reached, queue, queued
    # For `extend`: the walk so far, the ends that it uses and the partners that it implies.
    cdef int[::1] path, used, partner
    cdef long most_walks, most_arcs

    def __init__(self, graph, genes, partners):
        self.link, self.side = graph.link, graph.side
        cdef int ends = 2 * graph.size
        own = (2 * genes[:, None] + [0, 1]).ravel()
        other = (2 * partners[:, None] + [0, 1]).ravel()
        edges, paired = np.arange(len(own)), other >= 0
        other[~paired] = ~(UNMATCHED_A + np.asarray(self.side)[own[~paired] >> 1] % 2)
        sources = np.append(own, other[paired])
        order = np.argsort(sources, kind="stable")
        self.first = np.searchsorted(sources[order], np.arange(ends + 1)).astype(np.intc)
        self.target = np.append(other, own[paired])[order].astype(np.intc)
        self.edge = np.append(edges, edges[paired])[order].astype(np.intc)
        self.distance = np.full(ends, INFINITY)
        self.before, self.arrival, self.reached, self.queue, self.queued = np.zeros((5, ends), "i")
        self.path, self.best_path, self.used = np.zeros((3, ends + 1), np.intc)
        self.partner = np.full(graph.size, UNDECIDED, np.intc)

    cdef int begin(self, weight, gain, poll) except -1:
        self.weight, self.gain, self.poll = weight, gain, poll
        self.arcs_seen, self.next_poll = 0, ARCS_PER_POLL
        self.starts, self.edges, self.kinds = [0], [], []
        self.used[:], self.partner[:] = False, UNDECIDED
        return 0

    cdef tuple found(self):
        return tuple([np.array(own, np.intc) for own in (self.starts, self.edges, self.kinds)])

    cdef int visit(self, int end) except -1:
        self.arcs_seen += self.first[end + 1] - self.first[end]
        if self.arcs_seen > self.next_poll:
            self.next_poll += ARCS_PER_POLL
            self.poll()
        return 0

    cdef bint set_origin(self, bint unmatched) noexcept:
        """A walk leaves its root by an edge, or by the link if the root is `unmatched`."""
        cdef int link = self.link[self.root], last = self.target[self.first[self.root + 1] - 1]
        if unmatched:
            self.origin = ~last
            if last >= 0 or link < 0:
                return False
        elif link >= 0:
            self.origin, self.top = CYCLE, self.gain[CYCLE]
            return link > self.root
        else:
            self.origin = ~link
        self.top = max(
            self.gain[4 * self.origin], self.gain[4 * self.origin + 1],
            self.gain[4 * self.origin + 2], self.gain[4 * self.origin + 3],
        )
        return True

    cdef inline int outcome(self, int end, int target) noexcept:
        """The kind of the walk that is complete after the arc, or ONWARD or BARRED."""
        if self.origin == CYCLE:
            if target == self.link[self.root]:
                return CYCLE
            return ONWARD if target > self.root and self.link[target] > self.root else BARRED
        if target < 0:
            return 4 * self.origin + ~target if end >= self.root else BARRED
        if target == self.root or self.link[target] == self.root:
            return BARRED
        if self.link[target] >= 0:
            return ONWARD
        return 4 * self.origin + ~self.link[target] if target > self.root else BARRED

    def best(self, weight, gain, long arcs_per_root, poll):
        """Price every root.

        Returns the profit of each root's best walk (or 0), the walks that are worth a column, and
        for each of those whether some matching can have it.
        """
        cdef double[::1] profits = np.zeros(self.link.shape[0])
        cdef int root
        cdef bint real
        cdef list reals = []
        self.begin(weight, gain, poll)
        self.only_best, self.most_walks = True, LONG_MAX
        for root in range(self.link.shape[0]):
            self.root, self.least, self.best_length = root, 0, 0
            self.most_arcs = self.arcs_seen + arcs_per_root
            real = self.search_root()
            if not real:
                self.relax_root()
            profits[root] = self.least
            if self.least > PROFITABLE:
                self.record(self.best_path, self.best_length, self.best_kind)
                reals.append(real)
        return np.asarray(profits), self.found(), np.array(reals, bool)

    def near_best(self, weight, gain, const double[::1] least, most_walks, most_arcs, poll):
        """List every walk with a profit of ``least[root]`` or more; None if a cap is reached."""
        cdef int root
        self.begin(weight, gain, poll)
        self.only_best, self.most_walks, self.most_arcs = False, most_walks, most_arcs
        for root in range(self.link.shape[0]):
            self.root, self.least = root, least[root]
            if not self.search_root():
                return None
        return self.found()

    cdef int record(self, int[::1] path, int length, int kind) except -1:
        cdef int index
        for index in range(length):
            self.edges.append(path[index])
        self.starts.append(len(self.edges))
        self.kinds.append(kind)
        return 0

    cdef bint search_root(self) except -1:
        """Depth-first search of the root's walks. Returns whether it was complete."""
        cdef int root = self.root
        cdef bint complete = not self.set_origin(False) or self.extend(root, 0, 0)
        if complete and self.set_origin(True):
            self.path[0] = self.edge[self.first[root + 1] - 1]
            self.partner[root >> 1] = NONE
            complete = self.extend(self.link[root], 1, self.weight[self.path[0]])
            self.partner[root >> 1] = UNDECIDED
        return complete

    cdef bint extend(self, int end, int length, double so_far) except -1:
        cdef int arc, target, kind, gene = end >> 1, other
        cdef bint free = self.partner[gene] == UNDECIDED, complete
        cdef double total
        self.visit(end)
        if length > DEEPEST or self.arcs_seen > self.most_arcs or len(self.kinds) > self.most_walks:
            return False
        for arc in range(self.first[end], self.first[end + 1]):
            total, target = so_far + self.weight[self.edge[arc]], self.target[arc]
            other = target >> 1 if target >= 0 else NONE
            if total > self.top - self.least or (other != NONE and self.used[target]):
                continue
            if self.partner[gene] != other:
                if not free or (other != NONE and self.partner[other] != UNDECIDED):
                    continue
            self.path[length], kind = self.edge[arc], self.outcome(end, target)
            if kind == ONWARD:
                self.used[end] = self.used[target] = True
                self.partner[gene], self.partner[other] = other, gene
                complete = self.extend(self.link[target], length + 1, total)
                self.used[end] = self.used[target] = False
                if free:
                    self.partner[gene] = self.partner[other] = UNDECIDED
                if not complete:
                    return False
            elif kind == BARRED or _is_idle(kind) or self.gain[kind] - total < self.least:
                continue
            elif not self.only_best:
                self.record(self.path, length + 1, kind)
            elif self.gain[kind] - total > self.least:
                self.least, self.best_kind = self.gain[kind] - total, kind
                self.best_length = length + 1
                memcpy(&self.best_path[0], &self.path[0], self.best_length * sizeof(int))
        return True

    cdef int relax_root(self) except -1:
        if self.set_origin(False):
            self.relax(self.root, NONE)
        if self.set_origin(True):
            self.relax(self.link[self.root], self.edge[self.first[self.root + 1] - 1])
        return 0

    cdef int relax(self, int start, int first_edge) except -1:
        """Label-correcting shortest paths, which take polynomial time but may break a matching."""
        cdef int size = self.queue.shape[0], head = 0, waiting = 1, count = 1, arc, end, far, kind
        cdef double total
        self.distance[start] = 0 if first_edge == NONE else self.weight[first_edge]
        self.arrival[start], self.before[start] = first_edge, NONE
        self.queue[0] = self.reached[0] = start
        while waiting:
            end = self.queue[head]
            head, waiting, self.queued[end] = (head + 1) % size, waiting - 1, False
            self.visit(end)
            for arc in range(self.first[end], self.first[end + 1]):
                total = self.distance[end] + self.weight[self.edge[arc]]
                if total >= self.top - self.least:
                    continue
                kind = self.outcome(end, self.target[arc])
                if kind >= 0 and self.gain[kind] - total > self.least:
                    self.least, self.best_kind = self.gain[kind] - total, kind
                    self.trace_back(end, self.edge[arc])
                elif kind == ONWARD and total < self.distance[self.link[self.target[arc]]]:
                    far = self.link[self.target[arc]]
                    if self.distance[far] == INFINITY:
                        self.reached[count], count = far, count + 1
                    self.distance[far], self.before[far] = total, end
                    self.arrival[far] = self.edge[arc]
                    if not self.queued[far]:
                        self.queue[(head + waiting) % size] = far
                        waiting, self.queued[far] = waiting + 1, True
        for end in range(count):
            self.distance[self.reached[end]] = INFINITY
        return 0

    cdef void trace_back(self, int end, int last_edge) noexcept:
        self.best_path[0], self.best_length = last_edge, 1
        while end != NONE and self.arrival[end] != NONE:
            self.best_path[self.best_length] = self.arrival[end]
            self.best_length, end = self.best_length + 1, self.before[end]


cdef inline bint _is_idle(int kind) noexcept:
    """Whether the walk joins unmatched genes of both genomes, which adds nothing to the gain."""
    return kind == 4 * UNMATCHED_A + UNMATCHED_B or kind == 4 * UNMATCHED_B + UNMATCHED_A


def ascend(
    columns, gains, limits, double[::1] values, double[::1] duals, double penalty, int steps
):
    """Move `values` and `duals` towards the LP's optimum. Each row of `columns` is a column."""
    cdef const int[::1] starts = columns.starts.astype(np.intc)
    cdef const int[::1] rows = columns.columns.astype(np.intc)
    cdef const double[::1] signs = np.ascontiguousarray(columns.values), gain = gains
    cdef double[::1] prices = np.asarray(duals) - penalty * limits
    cdef int index, first, count = gain.shape[0]
    cdef unsigned char[::1] storage = np.empty((count + 1) * sizeof(Column), np.uint8)
    cdef Column* table = <Column*>&storage[0]
    for index in range(count):
        first = starts[index]
        table[index].entries, table[index].signs = &rows[first], &signs[first]
        table[index].length, table[index].gain = starts[index + 1] - first, gain[index]
    ascend_columns(
        table, count, 0, 1, &values[0], &duals[0], &prices[0], len(duals), penalty, steps
    )
