"""Common subsequences, for quick answers and estimates.

`common_subsequence` takes time that grows with the differences (Wu, Manber, Myers and Miller).
`furthest` has the last column reached on each diagonal, and each row of `slides` a run of matches
with the run before it. Runs hold only equal genes and advance in both genomes, so the answer is
always a common subsequence. No bound rests on its being the longest.

`common_lengths` fills 64 columns of the table at a time, after Crochemore, Iliopoulos, Pinzon and
Reid (2001), "A fast and practical bit-vector algorithm for the longest common subsequence problem",
Information Processing Letters 80, 279-285.
`places[g]` has a bit for each of those columns that holds gene g, and `carries` takes each row's
addition on to the next 64. A row of the table rises by at most 1 a column, so one bit a column
holds it exactly, and its rises add up to the length.
"""

import numpy as np

from libc.stdint cimport uint8_t, uint64_t

cdef enum:
    # One piece has at most this many slides, of 16 bytes each. More give longer subsequences.
    MOST_SLIDES = 1 << 19
    DIAGONAL = 0
    START = 1
    STOP = 2
    BEFORE = 3


def common_subsequence(const int[::1] a, const int[::1] b, double most_pieces=float("inf")):
    """Masks of the genes of `a` and of `b` that match, in order.

    It is a longest one unless long genomes differ widely; those are matched piece by piece.
    A piece takes a few milliseconds, and what lies beyond `most_pieces` stays unmatched.
    """
    if a.shape[0] > b.shape[0]:
        return common_subsequence(b, a, most_pieces)[::-1]
    in_a, in_b = np.zeros(a.shape[0], bool), np.zeros(b.shape[0], bool)
    cdef int i = 0, j = 0
    while i < a.shape[0] and most_pieces > 0:
        most_pieces -= 1
        i_more, j_more = _match(a[i:], b[j:], in_a[i:].view(np.uint8), in_b[j:].view(np.uint8))
        i, j = i + i_more, j + j_more
    return in_a, in_b


cdef tuple _match(
    const int[::1] a, const int[::1] b, unsigned char[::1] in_a, unsigned char[::1] in_b
):
    """Mark matches from the start on, and return how far they were settled in each genome.

    Diagonal k holds the cells (j - k, j). A slide is a run of matches along one diagonal.
    """
    cdef int m = a.shape[0], n = b.shape[0], surplus = n - m, skipped = 0, count = 0
    cdef int zero = m + 1, turn, k, j, slide
    cdef long long room = min(<long long>(m + 1) * (n + 1), MOST_SLIDES + 2 * surplus + 4)
    cdef int[:, ::1] slides = np.empty((room, 4), np.intc)
    cdef int[::1] furthest = np.full(m + n + 3, -1, np.intc)
    cdef int[::1] latest = np.full(m + n + 3, -1, np.intc)
    while furthest[zero + surplus] < n and count + surplus + 2 * skipped < room:
        # Diagonals are visited from both sides towards that of the last cell.
        for turn in range(surplus + 2 * skipped + 1):
            k = turn - skipped if turn < surplus + skipped else 2 * (surplus + skipped) - turn
            if furthest[zero + k - 1] + 1 > furthest[zero + k + 1]:
                j, slides[count, BEFORE] = furthest[zero + k - 1] + 1, latest[zero + k - 1]
            else:
                j, slides[count, BEFORE] = furthest[zero + k + 1], latest[zero + k + 1]
            slides[count, DIAGONAL], slides[count, START] = k, j
            while j - k < m and j < n and a[j - k] == b[j]:
                j += 1
            slides[count, STOP] = furthest[zero + k] = j
            latest[zero + k] = count
            count += 1
        skipped += 1
    slide = latest[zero + surplus]
    while slide >= 0:
        for j in range(slides[slide, START], slides[slide, STOP]):
            in_a[j - slides[slide, DIAGONAL]] = in_b[j] = True
        slide = slides[slide, BEFORE]
    return furthest[zero + surplus] - surplus, furthest[zero + surplus]


def common_lengths(
    const int[::1] genes, const int[::1] others, const Py_ssize_t[::1] ends, int kinds
):
    """The length for `genes` and each ``others[ends[k]:ends[k + 1]]``; genes are below `kinds`."""
    lengths = np.zeros(ends.shape[0] - 1, dtype=np.intc)
    cdef int[::1] found = lengths
    cdef uint64_t[::1] places = np.zeros(kinds, dtype=np.uint64)
    cdef uint8_t[::1] carries = np.zeros(others.shape[0], dtype=np.uint8)
    cdef Py_ssize_t first = 0, last, column, other, row
    cdef uint64_t level, matched, total, carried  # A 0 in `level` is a column where the row rises.
    with nogil:
        while first < genes.shape[0]:
            last = min(first + 64, genes.shape[0])
            for column in range(first, last):
                places[genes[column]] |= (<uint64_t>1) << (column - first)
            for other in range(found.shape[0]):
                level = ~(<uint64_t>0)
                for row in range(ends[other], ends[other + 1]):
                    matched = level & places[others[row]]
                    total = level + matched
                    carried = total + carries[row]
                    carries[row] = (total < level) | (carried < total)
                    level = carried | (level - matched)
                found[other] += count_bits(~level)
            for column in range(first, last):
                places[genes[column]] = 0
            first = last
    return lengths


cdef inline int count_bits(uint64_t bits) noexcept nogil:
    cdef int count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count
