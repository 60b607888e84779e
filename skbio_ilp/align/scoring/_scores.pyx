"""Kernels that score a given alignment: counts of its gaps, and the score of each pair."""

from libc.stdint cimport uint64_t

import numpy as np

from ..pairwise._problem cimport Pair, Problem, across_gaps, down_gaps, gap_cost, match_score

# Counts the gaps of many pairs of aligned rows, 64 columns at a time.
#
# A gap of a pair is a run of residues of one row against none of the other, in the columns where
# either has one. It is an end gap if it is the first or the last run of the pair.

cdef extern from *:
    int popcount "__builtin_popcountll"(unsigned long long) nogil

cdef enum:
    MATCHES, ONLY_FIRST, ONLY_SECOND


def packed(layout):
    """Each row of a layout as bits, with the first column in the lowest."""
    octets = np.packbits(layout, axis=1, bitorder="little")
    words = np.zeros((len(octets), -(-octets.shape[1] // 8) * 8), np.uint8)
    words[:, : octets.shape[1]] = octets
    return words.view("<u8").astype(np.uint64, copy=False)


def count_gaps(
    const uint64_t[::1] row,
    const uint64_t[:, ::1] others,
    const double[::1] weights,
    double[:, ::1] counts,
):
    """Add the weight of each of `others` to ``counts[is_end, length]`` for each gap with `row`."""
    cdef Py_ssize_t other, word
    cdef uint64_t first, second, rest, same, run
    cdef int kind, next_kind, length
    cdef bint is_first
    for other in range(others.shape[0]):
        kind, length, is_first = MATCHES, 0, True
        for word in range(row.shape[0]):
            first, second = row[word], others[other, word]
            rest = first | second
            while rest:
                if rest & -rest & first & second:
                    next_kind, same = MATCHES, first & second
                elif rest & -rest & first:
                    next_kind, same = ONLY_FIRST, first & ~second
                else:
                    next_kind, same = ONLY_SECOND, second & ~first
                if next_kind != kind and kind != MATCHES:
                    counts[is_first, length] += weights[other]
                    length, is_first = 0, False
                kind = next_kind
                # The bits below the lowest one of another kind; all, if there is none.
                run = rest & ((rest & ~same & -(rest & ~same)) - 1)
                rest &= ~run
                if kind == MATCHES:
                    is_first = False
                else:
                    length += popcount(run)
        if kind != MATCHES:
            counts[1, length] += weights[other]


cdef int PAIRS_BETWEEN_POLLS = 200


def pair_scores(Problem problem, const unsigned char[:, ::1] present, bint may_stop):
    """Each pair's score in an alignment that is given as flags by sequence and column."""
    cdef const Pair* pair
    cdef double[::1] scores = np.empty(problem.pair_count)
    cdef double score
    cdef int index, i, row, column, down, across
    cdef bint has_first, has_second
    problem.clock.work += problem.pair_count * present.shape[1] // 4
    for index in range(problem.pair_count):
        if may_stop and (index + 1) % PAIRS_BETWEEN_POLLS == 0:
            problem.clock.poll()
        pair = &problem.pairs[index]
        row = column = down = across = 0
        score = 0
        for i in range(present.shape[1] + 1):
            # One more column, with both, closes the last gap.
            has_first = i == present.shape[1] or present[pair.first, i]
            has_second = i == present.shape[1] or present[pair.second, i]
            if down and has_second:
                score -= gap_cost(pair, down_gaps(pair, column), row - down, down)
                down = 0
            if across and has_first:
                score -= gap_cost(pair, across_gaps(pair, row), column - across, across)
                across = 0
            if has_first and has_second:
                if i < present.shape[1]:
                    score += match_score(pair, row, column)
            else:
                down, across = down + has_first, across + has_second
            row, column = row + has_first, column + has_second
        scores[index] = score
    return np.asarray(scores)
