"""Where a stretch of a genome can be copied from, and in which order copies can be made.

An origin is an anchor and a direction (+1, or -1 if inverted): gene k of the target is the copy
of gene ``anchor + k * direction``. It serves every target length up to its `length`. The
origins of position s are entries ``first[s]:first[s + 1]`` of those three arrays, longest first.

Bounds rest on the list being complete: it has every origin that avoids its target, or says that it
has not. Histories rest on the ranks: copies whose origins are older than their targets form no
cycle. Random choices affect only how good a ranking is.
"""

import numpy as np

from libc.stdint cimport int8_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport qsort

cdef enum:
    # The limits are polled after this much work. Less stops sooner, but spends longer in Python.
    WORK_BETWEEN_POLLS = 1 << 20
    # A walk takes this many moves to reach a cycle, and as many to find its cheapest copy to break.
    WALK = 12


cdef int _descending(const void* left, const void* right) noexcept nogil:
    cdef int64_t x = (<int64_t*>left)[0], y = (<int64_t*>right)[0]
    return (x < y) - (x > y)


def find_origins(const int[::1] genes, bint inverted, int shortest, int64_t most, poll):
    """List each position's origins of at least `shortest` genes, longest first.

    Returns (first, anchor, direction, length, complete). Only the `most` longest of a position
    are kept; `complete` says that none was dropped.
    """
    cdef int n = genes.shape[0]
    codes = np.asarray(genes)
    counts = np.bincount(codes, minlength=(codes.max(initial=0) | 1) + 1)
    cdef int64_t[::1] places = np.argsort(codes, kind="stable").astype(np.int64)
    cdef int64_t[::1] gene_first = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
    cdef int64_t room = np.minimum(counts[codes] + inverted * counts[codes ^ 1], most).sum()
    first_, anchor_ = np.empty(n + 1, np.int64), np.empty(room, np.intc)
    direction_, length_ = np.empty(room, np.int8), np.empty(room, np.intc)
    cdef int64_t[::1] first = first_, keys = np.empty(n + 1, np.int64)
    cdef int[::1] anchor = anchor_, length = length_
    cdef int8_t[::1] direction = direction_
    # shared[start % 2, flip, other]: how far the genes agree from `start` and from `other`.
    cdef int[:, :, ::1] shared = np.zeros((2, 2, n + 1), np.intc)
    cdef int start, flip, gene, other, following, usable
    cdef int64_t k, found, work = 0
    cdef bint complete = True

    first[n] = room
    for start in range(n - 1, -1, -1):
        found = 0
        for flip in range(1 + inverted):
            gene = genes[start] ^ flip
            for k in range(gene_first[gene], gene_first[gene + 1]):
                other = places[k]
                following = other - 1 if flip else other + 1
                usable = 1
                if start + 1 < n and 0 <= following < n:
                    if genes[following] == genes[start + 1] ^ flip:
                        usable += shared[(start + 1) % 2, flip, following]
                shared[start % 2, flip, other] = usable
                # The origin must not run into its target.
                if not flip:
                    usable = min(usable, abs(other - start))
                elif other > start:
                    usable = min(usable, (other - start + 1) // 2)
                if usable >= shortest:
                    keys[found] = <int64_t>usable << 32 | (1 - flip) * (<int64_t>1 << 31) | other
                    found += 1
            work += 8 * (gene_first[gene + 1] - gene_first[gene])
        qsort(&keys[0], found, sizeof(int64_t), _descending)
        if found > most:
            found, complete = most, False
        room -= found
        first[start] = room
        for k in range(found):
            length[room + k] = keys[k] >> 32
            direction[room + k] = 1 if keys[k] >> 31 & 1 else -1
            anchor[room + k] = keys[k] & 0x7FFFFFFF
        if work > WORK_BETWEEN_POLLS:
            work = 0
            poll()
    return first_ - room, anchor_[room:], direction_[room:], length_[room:], complete


cdef class Chronology:
    """Orders the genes of one genome by the time at which they came to be."""

    cdef const int64_t[::1] first
    cdef const int[::1] anchor, length
    cdef const int8_t[::1] direction
    cdef int n, clock
    cdef int[::1] rank, owner
    cdef uint8_t[::1] exists
    cdef uint64_t random_state
    cdef int64_t work
    cdef object poll

    def __init__(self, origins, poll):
        self.first, self.anchor = origins.first, origins.anchor
        self.direction, self.length = origins.direction, origins.length
        self.n = self.first.shape[0] - 1
        self.poll = poll

    cdef int tick(self, int64_t work) except -1:
        self.work += work
        if self.work > WORK_BETWEEN_POLLS:
            self.work = 0
            self.poll()
        return 0

    cdef int random_below(self, int count) noexcept:
        self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.random_state >> 33) % count

    cdef int existing_prefix(self, int64_t origin, int size) noexcept:
        cdef int k = 0
        size = min(size, self.length[origin])
        while k < size and self.exists[self.anchor[origin] + k * self.direction[origin]]:
            k += 1
        self.work += k + 1
        return k

    cdef int origin_count(self, int start, int size) noexcept:
        cdef int64_t origin = self.first[start]
        while origin < self.first[start + 1] and self.length[origin] >= size:
            origin += 1
        return origin - self.first[start]

    cdef int64_t existing_origin(self, int start, int size) noexcept:
        cdef int count = self.origin_count(start, size), shift = self.random_below(max(count, 1)), k
        cdef int64_t origin
        for k in range(count):
            origin = self.first[start] + (k + shift) % count
            if self.existing_prefix(origin, size) == size:
                return origin
        return -1

    cdef int pieces(self, int start, int stop) noexcept:
        """How many events make a stretch from the genes that exist, greedily."""
        cdef int count = 0, longest
        cdef int64_t origin
        while start < stop:
            longest = 1
            for origin in range(self.first[start], self.first[start + 1]):
                if self.length[origin] <= longest:
                    break
                longest = max(longest, self.existing_prefix(origin, stop - start))
            start += longest
            count += 1
        return count

    cdef int victim(self, int copy, const int[::1] start, const int[::1] stop) except -1:
        """Walk from a stuck copy to the cycle that holds it up; pick the cheapest one to break."""
        cdef int best = copy, fewest = self.n + 1, move, size, k, count
        cdef int64_t origin
        for move in range(2 * WALK):
            size = stop[copy] - start[copy]
            origin = self.first[start[copy]]
            origin += self.random_below(self.origin_count(start[copy], size))
            k = self.random_below(size)
            while self.exists[self.anchor[origin] + k * self.direction[origin]]:
                k = (k + 1) % size
            copy = self.owner[self.anchor[origin] + k * self.direction[origin]]
            if move >= WALK:
                count = self.pieces(start[copy], stop[copy])
                if count < fewest:
                    best, fewest = copy, count
            self.tick(1)
        return best

    cdef void create(self, int start, int stop, bint backwards) noexcept:
        cdef int k, position
        for k in range(stop - start):
            position = stop - 1 - k if backwards else start + k
            if self.rank[position] < 0 and (self.exists[position] or self.owner[position] < 0):
                self.rank[position] = self.clock
                self.clock += 1

    def order(self, const int[::1] start, const int[::1] stop, uint64_t seed=0, bint lazy=False):
        """Make the given disjoint copies, each as soon as one of its origins exists.

        Returns each gene's rank in time, and each copy's origin. Where all remaining copies wait
        for each other, one is made anyway, and its origin is -1. The other genes come first, or
        if `lazy` when a copy first needs them.
        """
        cdef int count = start.shape[0], left = count, copy, k, end, before
        rank, source_ = np.full(self.n, -1, np.intc), np.full(count, -1, np.int64)
        cdef int64_t[::1] source = source_
        cdef int[::1] waiting = np.arange(count, dtype=np.intc)
        cdef int64_t origin
        self.rank, self.owner = rank, np.full(self.n, -1, np.intc)
        self.exists = np.ones(self.n, np.uint8)
        self.clock, self.random_state = 0, seed
        for copy in range(count):
            self.owner[start[copy]:stop[copy]] = copy
            self.exists[start[copy]:stop[copy]] = False
            k = self.random_below(copy + 1)
            waiting[copy], waiting[k] = waiting[k], waiting[copy]
        if not lazy:
            self.create(0, self.n, self.random_below(2))
        while left:
            before, left = left, 0
            for k in range(before):
                copy = waiting[k]
                if self.exists[start[copy]]:
                    continue
                origin = source[copy] = self.existing_origin(start[copy], stop[copy] - start[copy])
                self.tick(1)
                if origin < 0:
                    waiting[left] = copy
                    left += 1
                    continue
                end = self.anchor[origin] + (stop[copy] - start[copy] - 1) * self.direction[origin]
                self.create(min(end, self.anchor[origin]), max(end, self.anchor[origin]) + 1, False)
                self.exists[start[copy]:stop[copy]] = True
                self.create(start[copy], stop[copy], self.random_below(2))
            if left == before:
                copy = self.victim(waiting[0], start, stop)
                self.exists[start[copy]:stop[copy]] = True
                self.create(start[copy], stop[copy], self.random_below(2))
        self.create(0, self.n, self.random_below(2))
        return rank, source_

    def reach(self, const int[::1] rank):
        """For each start, the longest target with an origin that is older than all of it."""
        reach_ = np.zeros(self.n, np.intc)
        cdef int[::1] reach = reach_
        cdef int start, k, oldest_in_target, youngest_in_origin
        cdef int64_t origin
        for start in range(self.n):
            for origin in range(self.first[start], self.first[start + 1]):
                if self.length[origin] <= reach[start]:
                    break
                k, oldest_in_target, youngest_in_origin = 0, self.n, -1
                while k < self.length[origin]:
                    oldest_in_target = min(oldest_in_target, rank[start + k])
                    youngest_in_origin = max(
                        youngest_in_origin, rank[self.anchor[origin] + k * self.direction[origin]]
                    )
                    if youngest_in_origin >= oldest_in_target:
                        break
                    k += 1
                reach[start] = max(reach[start], k)
                self.tick(k + 1)
        return reach_
