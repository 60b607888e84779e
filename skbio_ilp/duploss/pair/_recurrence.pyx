"""The cheapest labelled alignment when duplication cycles are ignored.

Cell (i, j) stands for the first i genes of one genome and the first j of the other. A path moves
by a loss or a copy in one genome, or by keeping an equal gene in both. `Moves` holds one genome's
steps by their start, and `Table` a band of cells in one flat array.

Every labelled alignment is a path of the same price, so the cheapest path bounds all those in the
band, and a step whose cheapest path exceeds a limit is in no alignment within that limit.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

cdef enum:
    # The limits are polled after this much work. Less stops sooner, but spends longer in Python.
    WORK_BETWEEN_POLLS = 1 << 21


cdef class Moves:
    """One genome's steps at given prices; those of infinite price are left out.

    Entries ``first[p]:first[p + 1]`` are the losses and copies that start at p, shortest first.
    """

    cdef const int[::1] genes
    cdef int64_t[::1] first, step, keep_step
    cdef int[::1] stop
    cdef double[::1] price, keep_price
    cdef int64_t step_count

    def __init__(self, steps, const double[::1] prices):
        cdef const int[::1] start = steps.start, stop = steps.stop
        cdef const uint8_t[::1] kept = steps.kept.view(np.uint8)
        cdef int64_t step, count = 0
        self.genes, self.step_count = steps.genes, prices.shape[0]
        cdef int n = self.genes.shape[0], position
        self.first = np.zeros(n + 2, np.int64)
        self.step = np.empty(self.step_count, np.int64)
        self.stop = np.empty(self.step_count, np.intc)
        self.price = np.empty(self.step_count)
        self.keep_step = np.empty(n + 1, np.int64)
        self.keep_price = np.full(n + 1, INFINITY)
        for step in range(self.step_count):
            if kept[step]:
                self.keep_step[start[step]], self.keep_price[start[step]] = step, prices[step]
            elif prices[step] < INFINITY:
                self.step[count], self.stop[count] = step, stop[step]
                self.price[count] = prices[step]
                self.first[start[step] + 1] += 1
                count += 1
        for position in range(n + 1):
            self.first[position + 1] += self.first[position]


cdef inline void _relax(
    double* row, const double* other, double price, int low, int high
) noexcept nogil:
    cdef int j
    cdef double value
    for j in range(low, high):
        value = price + other[j]
        row[j] = value if value < row[j] else row[j]


cdef class Table:
    """The cells of a band: row i has the columns from ``low[i]`` up to ``high[i]``."""

    cdef int n, m
    cdef int[::1] low, high
    cdef int64_t[::1] offset
    cdef double[::1] cells
    cdef int64_t work
    cdef object poll

    def __init__(self, low, high, int m, poll):
        self.low, self.high, self.n, self.m, self.poll = low, high, len(low) - 1, m, poll
        widths = np.maximum(high - low, 0).astype(np.int64)
        self.offset = np.cumsum(widths) - widths - low
        self.cells = np.empty(widths.sum() + 1)

    cdef inline double* row(self, int i) noexcept:
        return &self.cells[0] + self.offset[i]

    cdef inline bint holds(self, int i, int j) noexcept:
        return self.low[i] <= j < self.high[i]

    cdef inline double at(self, int i, int j) noexcept:
        return self.row(i)[j] if self.holds(i, j) else INFINITY

    cdef int tick(self, int i, Moves a, Moves b) except -1:
        if self.low[i] < self.high[i]:
            self.work += (self.high[i] - self.low[i]) * (2 + a.first[i + 1] - a.first[i])
            self.work += 2 * (b.first[self.high[i]] - b.first[self.low[i]])
        if self.work > WORK_BETWEEN_POLLS:
            self.work = 0
            self.poll()
        return 0

    cdef inline double match(self, int i, int j, Moves a, Moves b) noexcept:
        """The cost from (i, j) to the end, keeping both genes."""
        if i == self.n or j == self.m or a.genes[i] != b.genes[j]:
            return INFINITY
        return a.keep_price[i] + b.keep_price[j] + self.at(i + 1, j + 1)

    cdef void fill_to_end(self, int i, Moves a, Moves b) noexcept:
        """Set row i to the cost of reaching the last cell, given that of the later rows."""
        cdef double* row = self.row(i)
        cdef int low = self.low[i], high = self.high[i], j, stop
        cdef int64_t k
        cdef double best
        for j in range(low, high):
            row[j] = self.match(i, j, a, b)
        if i == self.n and self.holds(i, self.m):
            row[self.m] = 0
        for k in range(a.first[i], a.first[i + 1]):
            stop = a.stop[k]
            _relax(
                row, self.row(stop), a.price[k],
                max(low, self.low[stop]), min(high, self.high[stop]),
            )
        for j in range(high - 1, low - 1, -1):
            best = row[j]
            for k in range(b.first[j], b.first[j + 1]):
                if b.stop[k] >= high:
                    break
                best = min(best, b.price[k] + row[b.stop[k]])
            row[j] = best

    cdef int64_t fill_within(
        self, int i, Moves a, Moves b, double limit, int64_t room, int longest
    ) noexcept:
        """Lay row i out just below cell `room`, as wide as it holds costs of at most `limit`.

        Returns the room that is left. No move of b is longer than `longest`.
        """
        cdef int low = self.m + 1, high = 0, j, stop
        cdef int64_t k
        cdef double* row
        if i == self.n:
            low, high = self.m, self.m + 1
        elif self.high[i + 1]:
            low, high = max(self.low[i + 1] - 1, 0), self.high[i + 1]
        for k in range(a.first[i], a.first[i + 1]):
            stop = a.stop[k]
            if self.high[stop]:
                low, high = min(low, self.low[stop]), max(high, self.high[stop])
        if high == 0:
            return room
        self.low[i], self.high[i], self.offset[i] = low, high, room - high
        self.fill_to_end(i, a, b)
        row, j = self.row(i), low - 1
        while low < high and row[low] > limit:
            low += 1
        if low == high:
            self.low[i] = self.high[i] = 0
            return room
        # Further left, only b's moves lead into the row.
        while j >= 0 and j + longest >= low:
            row[j] = INFINITY
            for k in range(b.first[j], b.first[j + 1]):
                if b.stop[k] >= high:
                    break
                row[j] = min(row[j], b.price[k] + row[b.stop[k]])
            if row[j] <= limit:
                low = j
            j -= 1
        while row[high - 1] > limit:
            high -= 1
        self.low[i], self.high[i] = low, high
        return self.offset[i] + low

    cdef int fill_from_start(self, Moves a, Moves b) except -1:
        cdef double* row
        cdef int i, j, low, high, stop
        cdef int64_t k
        for i in range(self.n + 1):
            row = self.row(i)
            for j in range(self.low[i], self.high[i]):
                row[j] = 0 if i == 0 and j == 0 else INFINITY
            self.tick(i, a, b)
        for i in range(self.n + 1):
            row, low, high = self.row(i), self.low[i], self.high[i]
            for j in range(low, high):
                for k in range(b.first[j], b.first[j + 1]):
                    if b.stop[k] >= high:
                        break
                    row[b.stop[k]] = min(row[b.stop[k]], b.price[k] + row[j])
                if i < self.n and j < self.m and a.genes[i] == b.genes[j]:
                    if self.holds(i + 1, j + 1):
                        self.row(i + 1)[j + 1] = min(
                            self.row(i + 1)[j + 1], a.keep_price[i] + b.keep_price[j] + row[j]
                        )
            for k in range(a.first[i], a.first[i + 1]):
                stop = a.stop[k]
                _relax(
                    self.row(stop), row, a.price[k],
                    max(low, self.low[stop]), min(high, self.high[stop]),
                )
            self.tick(i, a, b)
        return 0

    def cheapest(self, Moves a, Moves b):
        """Return the least price (infinite without a path) and a mask of its steps, a's first."""
        cdef int i, j = 0
        for i in range(self.n, -1, -1):
            self.fill_to_end(i, a, b)
            self.tick(i, a, b)
        taken_ = np.zeros(a.step_count + b.step_count, bool)
        cdef uint8_t[::1] taken = taken_.view(np.uint8)
        cdef double total = self.at(0, 0), rest
        cdef int64_t k
        i = 0
        while total < INFINITY and (i < self.n or j < self.m):
            rest = self.at(i, j)
            if self.match(i, j, a, b) == rest:
                taken[a.keep_step[i]] = taken[a.step_count + b.keep_step[j]] = True
                i, j = i + 1, j + 1
                continue
            for k in range(a.first[i], a.first[i + 1]):
                if a.price[k] + self.at(a.stop[k], j) == rest:
                    taken[a.step[k]], i = True, a.stop[k]
                    break
            else:
                k = b.first[j]
                while b.price[k] + self.at(i, b.stop[k]) != rest:
                    k += 1
                taken[a.step_count + b.step[k]], j = True, b.stop[k]
        return total, taken_

    def survivors(self, Moves a, Moves b, double limit, int64_t most_matches):
        """Find what lies on some path of price at most `limit`.

        Returns a mask of steps, the narrowed band (low, high), and the matches as rows of (i, j),
        or None if there are over `most_matches`.
        """
        self.fill_from_start(a, b)
        alive_ = np.zeros(a.step_count + b.step_count, bool)
        low_, high_ = np.zeros(self.n + 1, np.intc), np.zeros(self.n + 1, np.intc)
        matches_ = np.empty((min(most_matches, self.cells.shape[0]), 2), np.intc)
        cdef uint8_t[::1] alive = alive_.view(np.uint8)
        cdef int[::1] low = low_, high = high_
        cdef int[:, ::1] matches = matches_
        cdef double[::1] spare = np.empty(self.m + 1)
        cdef int i, j
        cdef int64_t k, count = 0
        # One table serves both directions: each row is read just before it is overwritten.
        for i in range(self.n, -1, -1):
            for j in range(self.low[i], self.high[i]):
                spare[j] = limit - self.row(i)[j]
            self.fill_to_end(i, a, b)
            for j in range(self.low[i], self.high[i]):
                if self.row(i)[j] > spare[j]:
                    continue
                if high[i] == 0:
                    low[i] = j
                high[i] = j + 1
                if self.match(i, j, a, b) <= spare[j]:
                    alive[a.keep_step[i]] = alive[a.step_count + b.keep_step[j]] = True
                    if count < most_matches:
                        matches[count, 0], matches[count, 1] = i, j
                    count += 1
                for k in range(a.first[i], a.first[i + 1]):
                    if a.price[k] + self.at(a.stop[k], j) <= spare[j]:
                        alive[a.step[k]] = True
                for k in range(b.first[j], b.first[j + 1]):
                    if b.price[k] + self.at(i, b.stop[k]) <= spare[j]:
                        alive[a.step_count + b.step[k]] = True
            self.tick(i, a, b)
        return alive_, low_, high_, matches_[:count][::-1].copy() if count <= most_matches else None


def band_within(Moves a, Moves b, double limit, int64_t most_cells, poll):
    """Return a band (low, high) with every cell from which the end costs at most `limit`.

    Prices must not be negative. Time and memory grow with the band, not with the whole table.
    Returns None if it has over `most_cells`.
    """
    cdef int n = a.genes.shape[0], m = b.genes.shape[0], longest = 1, i, j
    cdef int64_t room = min(most_cells, <int64_t>(n + 1) * (m + 1)) + m + 1
    low, high = np.zeros(n + 1, np.intc), np.zeros(n + 1, np.intc)
    cdef Table table = Table(low, high, m, poll)
    table.cells = np.empty(room)
    for j in range(m):
        if b.first[j] < b.first[j + 1]:
            longest = max(longest, b.stop[b.first[j + 1] - 1] - j)
    for i in range(n, -1, -1):
        if room <= m:
            return None
        room = table.fill_within(i, a, b, limit, room, longest)
        table.tick(i, a, b)
    return low, high
