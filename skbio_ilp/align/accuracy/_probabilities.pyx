"""The probabilities of matches: from one pair, and then from third sequences.

`forward_backward` sums over all alignments of two sequences within a band, and `consistent_edges`
is the consistency step.

An alignment weighs the product of its factors. A match has its cell's `odds`. A gap is short or
long, and has OPEN of its first residue, EXTEND of each, and SITE of the residue that it follows in
the other sequence. Gaps lie between matches. The first match has LEAD of its two residues, and the
last has TRAIL. `these` and `those` hold the factors by kind and residue, with one spare residue.

Row i has the columns `lows[i]:highs[i]`, both rising, and its cell j is `origins[i] + j`.

The sums in one row can differ by more than floating point spans: a path that has just passed a
long repeat dwarfs one that will catch up later. So each row is cut into strips of a few columns,
and each strip holds its forward sums divided by 2 ** level, for a level of its own. Its backward
sums are multiplied by the same number, and divided by the sum over all alignments.
"""

from libc.math cimport M_LN2, ilogb, log
from libc.stdint cimport int64_t

import numpy as np

from ..pairwise._clock cimport Clock

cdef enum:
    # OPEN, EXTEND and SITE each have two rows of factors: for short gaps, then for long ones.
    OPEN = 0
    EXTEND = 2
    SITE = 4
    LEAD = 6
    TRAIL = 7

# A match below FAINT of its strip is on no path. It gets DEAD, and every backward sum gets TRACE,
# because sums that fade to zero pass through denormal numbers, which are slow.
cdef double FAINT = 1e-200, DEAD = 1e-250, TRACE = 1e-50

cdef enum:
    # Over the columns of a strip, sums change by far less than FAINT.
    STRIP = 32
    # Levels are multiples of this, so that they seldom change.
    BITS = 32
    # A sum that is this many levels below another is negligible beside it.
    STEPS = 25

cdef double[::1] POWERS = np.ldexp(1.0, BITS * np.arange(-STEPS, STEPS + 1))


cdef inline double _scaled(double value, int bits) noexcept:
    """The value times 2 ** bits; a table is quicker than `ldexp`."""
    return value * POWERS[min(STEPS + bits // BITS, 2 * STEPS)] if bits >= -STEPS * BITS else 0


cdef inline void _rescale(double* sums, Py_ssize_t count, int bits) noexcept:
    cdef double factor = _scaled(1, bits)
    cdef Py_ssize_t at
    for at in range(count):
        sums[at] *= factor


cdef inline int _fitted(double mass, int level) noexcept:
    """The level for a `mass` that is now at this one. It falls by one step at most."""
    if mass > 2.0 ** BITS:
        return level + ilogb(mass) // BITS * BITS
    return level - BITS if level and mass < 2.0 ** -BITS else level


def forward_backward(
    const float[::1] odds,
    const int64_t[::1] origins,
    const int64_t[::1] lows,
    const int64_t[::1] highs,
    const double[:, ::1] these,
    const double[:, ::1] those,
    Clock clock,
    bint counting=False,
):
    """The logarithm of the sum, each cell's share of it, and the two sequences' `counts`.

    With `counting`, those say how often an alignment is expected to use each factor.
    """
    cdef Table table = Table()
    cdef Py_ssize_t rows = lows.shape[0], cells = odds.shape[0]
    table.odds, table.origins, table.lows, table.highs = odds, origins, lows, highs
    table.these, table.those, table.clock, table.counting = these, those, clock, counting
    table.matches, table.gaps = np.empty(cells), np.empty((cells if counting else 0, 4))
    table.levels = np.empty(cells // STRIP + 2 * rows, np.intc)
    table.shares = np.zeros(cells, np.float32)
    counts = np.zeros_like(these), np.zeros_like(those)
    table.these_counts, table.those_counts = counts
    table.forward()
    table.backward()
    return log(table.total) + table.top * M_LN2, np.asarray(table.shares), counts


cdef class Table:
    """The forward and backward passes over one band.

    `levels` stacks the level of every strip, row by row. The sum is `total`, at the level `top`.
    A gap `down` holds residues of the first sequence, and one `across` those of the second.
    """

    cdef const float[::1] odds
    cdef const int64_t[::1] origins, lows, highs
    cdef const double[:, ::1] these, those
    cdef double[::1] matches
    cdef int[::1] levels
    cdef Py_ssize_t strips
    cdef double total
    cdef int top
    cdef double[:, ::1] gaps, these_counts, those_counts
    cdef float[::1] shares
    cdef Clock clock
    cdef bint counting

    cdef int forward(self) except -1:
        cdef const double[:, ::1] these = self.these, those = self.those
        # The row above has four sums in each column: the two gaps, the match, and their total.
        cdef double[:, ::1] above = np.zeros((those.shape[1], 4))
        cdef double[::1] masses = np.zeros(those.shape[1] // STRIP + 1)
        cdef int[::1] above_levels = np.zeros(masses.shape[0], np.intc)
        cdef double[2] across, opening, staying, site
        cdef double start, diagonal, match, mass, ending
        cdef Py_ssize_t i, j, cell, strip, first, stop
        cdef int c, level, left_level
        for i in range(self.lows.shape[0]):
            for c in range(2):
                across[c], opening[c], site[c] = 0, these[OPEN + c, i], these[SITE + c, i]
                staying[c] = these[EXTEND + c, i]
            j, match, diagonal, level = self.lows[i] - 1, 0, 0, 0
            if i and j >= self.lows[i - 1]:
                diagonal, level = above[j, 3], above_levels[j // STRIP]
            for strip in range(self.lows[i] // STRIP, (self.highs[i] - 1) // STRIP + 1):
                first = max(self.lows[i], strip * STRIP)
                stop = min(self.highs[i], (strip + 1) * STRIP)
                left_level, level = level, max(
                    _fitted(masses[strip], above_levels[strip]),
                    _fitted(diagonal + match + across[0] + across[1], level),
                )
                if level != left_level:
                    diagonal = _scaled(diagonal, left_level - level)
                    match = _scaled(match, left_level - level)
                    for c in range(2):
                        across[c] = _scaled(across[c], left_level - level)
                if level != above_levels[strip]:
                    _rescale(&above[first, 0], 4 * (stop - first), above_levels[strip] - level)
                above_levels[strip] = self.levels[self.strips] = level
                self.strips += 1
                start, mass, ending = _scaled(these[LEAD, i], -level) + DEAD, 0, 0
                for j in range(first, stop):
                    cell = self.origins[i] + j
                    for c in range(2):
                        across[c] += match * those[OPEN + c, j] * site[c]
                        across[c] *= those[EXTEND + c, j]
                        above[j, c] += above[j, 2] * opening[c] * those[SITE + c, j]
                        above[j, c] *= staying[c]
                    match = self.odds[cell] * (diagonal + start * those[LEAD, j])
                    match = match if match > FAINT else DEAD
                    diagonal = above[j, 3]
                    above[j, 2] = self.matches[cell] = match
                    above[j, 3] = match + (above[j, 0] + above[j, 1]) + (across[0] + across[1])
                    mass += above[j, 3]
                    ending += match * those[TRAIL, j]
                    if self.counting:
                        for c in range(2):
                            self.gaps[cell, c], self.gaps[cell, 2 + c] = above[j, c], across[c]
                masses[strip] = mass
                if level > self.top:
                    self.total, self.top = _scaled(self.total, self.top - level), level
                self.total += _scaled(ending * these[TRAIL, i], level - self.top)
            self.clock.tick(self.highs[i] - self.lows[i])
        return 0

    cdef int backward(self) except -1:
        cdef const double[:, ::1] these = self.these, those = self.those
        cdef double[:, ::1] ours = self.these_counts, theirs = self.those_counts
        # The row below has three sums in each column: on entering either gap, and a match.
        cdef double[:, ::1] below = np.zeros((those.shape[1], 3))
        cdef int[::1] below_levels = np.zeros(those.shape[1] // STRIP + 1, np.intc)
        cdef double[2] across, opening, staying, site, down_opens, across_opens
        cdef double start = 0, ending, diagonal, onward, match, share
        cdef Py_ssize_t i, j, cell, strip, first, stop, last = self.lows.shape[0] - 1
        cdef int c, level, right_level
        for i in range(last, -1, -1):
            for c in range(2):
                across[c], opening[c], site[c] = 0, these[OPEN + c, i + 1], these[SITE + c, i]
                staying[c] = these[EXTEND + c, i]
            j = self.highs[i]
            diagonal = below[j, 2] if i < last and j < self.highs[i + 1] else 0
            level = below_levels[j // STRIP]
            for strip in range((self.highs[i] - 1) // STRIP, self.lows[i] // STRIP - 1, -1):
                first = max(self.lows[i], strip * STRIP)
                stop = min(self.highs[i], (strip + 1) * STRIP)
                self.strips -= 1
                right_level, level = level, self.levels[self.strips]
                if level != right_level:
                    diagonal = _scaled(diagonal, level - right_level)
                    for c in range(2):
                        across[c] = _scaled(across[c], level - right_level)
                if level != below_levels[strip]:
                    _rescale(&below[first, 0], 3 * (stop - first), level - below_levels[strip])
                below_levels[strip] = level
                if self.counting:
                    start = _scaled(these[LEAD, i], -level)
                ending = _scaled(these[TRAIL, i] / self.total, level - self.top) + DEAD
                for j in range(stop - 1, first - 1, -1):
                    cell = self.origins[i] + j
                    match, onward = self.matches[cell], diagonal + ending * those[TRAIL, j]
                    for c in range(2):
                        down_opens[c] = below[j, c] * opening[c] * those[SITE + c, j]
                        across_opens[c] = across[c] * those[OPEN + c, j + 1] * site[c]
                        onward += down_opens[c] + across_opens[c]
                    onward = (onward if match > FAINT else 0) + TRACE
                    self.shares[cell] = <float>(match * onward)
                    if self.counting:
                        for c in range(2):
                            ours[OPEN + c, i + 1] += match * down_opens[c]
                            theirs[SITE + c, j] += match * down_opens[c]
                            theirs[OPEN + c, j + 1] += match * across_opens[c]
                            ours[SITE + c, i] += match * across_opens[c]
                            ours[EXTEND + c, i] += self.gaps[cell, c] * (diagonal + below[j, c])
                            theirs[EXTEND + c, j] += self.gaps[cell, 2 + c] * (diagonal + across[c])
                        share = onward * self.odds[cell] * start * those[LEAD, j]
                        ours[LEAD, i] += share
                        theirs[LEAD, j] += share
                        share = match * ending * those[TRAIL, j]
                        ours[TRAIL, i] += share
                        theirs[TRAIL, j] += share
                    for c in range(2):
                        below[j, c] = (diagonal + below[j, c]) * staying[c]
                        across[c] = (diagonal + across[c]) * those[EXTEND + c, j]
                    diagonal = below[j, 2]
                    below[j, 2] = onward * self.odds[cell]
            self.clock.tick(self.highs[i] - self.lows[i])
        return 0


def consistent_edges(graph, const float[::1] votes, const float[::1] own, float least, Clock clock):
    """Yields each sequence's edges to the later ones, with probabilities of `least` or more.

    The new probability of a match is a weighted mean of the old one, which weighs the `own` votes
    of its two sequences, and of the probability of a path through each third sequence. A third
    sequence counts only as far as it has a partner for either residue, so fragments dilute nothing.
    """
    cdef const int64_t[::1] starts = graph.incidence[0], offsets = graph.offsets
    cdef const int[::1] partners = graph.incidence[1], owners = graph.owners
    cdef const float[::1] chances = graph.weights[graph.incidence[2]]
    cdef int count = graph.count, residues = owners.shape[0], s, t, a, b, c
    cdef float[:, ::1] cover = np.zeros((residues, count), np.float32)
    cdef float[::1] sums = np.zeros(residues, np.float32), covers, weights
    cdef int[::1] touched = np.empty(residues + 1, np.intc), seconds
    cdef Py_ssize_t at, onward, size, kept
    cdef float through, chance
    for a in range(residues):
        for at in range(starts[a], starts[a + 1]):
            cover[a, owners[partners[at]]] += votes[owners[partners[at]]] * chances[at]
    covers = np.sum(cover, axis=1)
    for s in range(count - 1):
        seconds, weights = np.empty(0, np.intc), np.empty(0, np.float32)
        kept, sizes = 0, []
        for a in range(offsets[s], offsets[s + 1]):
            size = 0
            for at in range(starts[a], starts[a + 1]):
                b = partners[at]
                if owners[b] > s:
                    touched[size] = b
                    size += sums[b] == 0
                    sums[b] += (own[s] + own[owners[b]]) * chances[at]
                through = votes[owners[b]] * chances[at]
                onward = starts[b + 1] - 1
                while through > 0 and onward >= starts[b] and partners[onward] >= offsets[s + 1]:
                    c = partners[onward]
                    touched[size] = c
                    size += sums[c] == 0
                    sums[c] += through * chances[onward]
                    onward -= 1
                clock.tick(1 + (starts[b + 1] - onward) // 4)
            if kept + size > seconds.shape[0]:
                seconds = np.resize(seconds, 2 * (kept + size))
                weights = np.resize(weights, 2 * (kept + size))
            for at in range(size):
                c = touched[at]
                t = owners[c]
                through = max(covers[a] - cover[a, t], covers[c] - cover[c, s])
                chance = sums[c] / (own[s] + own[t] + through)
                seconds[kept], weights[kept], sums[c] = c, min(chance, 1), 0
                kept += chance >= least
            sizes.append(kept)
        firsts = np.arange(offsets[s], offsets[s + 1], dtype=np.intc)
        firsts, found = firsts.repeat(np.diff(sizes, prepend=0)), np.asarray(seconds)[:kept]
        keys = (graph.owners[found].astype(np.int64) * residues + firsts) * residues + found
        order = np.argsort(keys)
        yield firsts[order], found[order], np.asarray(weights)[order]
