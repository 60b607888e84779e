"""Finds weights under which some counts outweigh every common subsequence of two genomes."""

import numpy as np

from libc.math cimport sqrt

cdef enum:
    # These are the fields of a match of two equal genes. PAIR is the word that it forms with the
    # match just before it in both genomes, which is PREVIOUS, or -1 if there is none.
    COLUMN = 0
    FAMILY = 1
    PAIR = 2
    PREVIOUS = 3


def separate(const int[:, ::1] matches, int width, const double[::1] counts, int steps):
    """Whole weights of norm about 1024, and the weight of the heaviest common subsequence.

    The matches are sorted by row, and within a row by falling column. Frank-Wolfe steps move a
    mixture of subsequences towards `counts`, and the weights are what the mixture still lacks.
    """
    cdef int size = counts.shape[0], step, k
    cdef long long heaviest, limit = 0
    cdef double norm, excess, share, most = 0
    cdef double[::1] mixture = np.zeros(size), found = np.zeros(size)
    cdef long long[::1] weights = np.zeros(size, np.longlong), best = np.zeros(size, np.longlong)
    cdef long long[::1] prefixes = np.empty(width + 1, np.longlong)
    cdef long long[:, ::1] chains = np.empty((matches.shape[0] + 1, 3), np.longlong)
    for step in range(steps):
        norm = excess = 0
        for k in range(size):
            share = max(counts[k] - mixture[k], 0)
            norm += share * share
        norm = sqrt(norm)
        if norm < 0.01:
            break
        for k in range(size):
            weights[k] = <long long>(max(counts[k] - mixture[k], 0) / norm * 1024 + 0.5)
            excess += weights[k] * counts[k]
        heaviest = _heaviest(matches, weights, prefixes, chains, found)
        if excess - heaviest > most:
            most, limit = excess - heaviest, heaviest
            best[:] = weights
        share = _best_share(counts, mixture, found) if step else 1
        for k in range(size):
            mixture[k] += share * (found[k] - mixture[k])
    return np.asarray(best), limit


cdef long long _heaviest(
    const int[:, ::1] matches,
    const long long[::1] weights,
    long long[::1] prefixes,
    long long[:, ::1] chains,
    double[::1] found,
) noexcept:
    """The weight of the heaviest common subsequence, whose words are counted in `found`.

    Row k + 1 of `chains` has the best chain that ends in match k: its weight, the row before it,
    and whether the two form a pair. `prefixes` is a Fenwick tree of the best rows by column.
    """
    cdef Py_ssize_t k, column, before, previous, last = 0
    cdef long long weight
    prefixes[:] = 0
    chains[0, 0] = 0
    for k in range(matches.shape[0]):
        before, column = 0, matches[k, COLUMN]
        while column:
            if chains[prefixes[column], 0] > chains[before, 0]:
                before = prefixes[column]
            column &= column - 1
        weight, previous = chains[before, 0], matches[k, PREVIOUS] + 1
        if previous and chains[previous, 0] + weights[matches[k, PAIR]] >= weight:
            weight, before = chains[previous, 0] + weights[matches[k, PAIR]], previous
        weight += weights[matches[k, FAMILY]]
        chains[k + 1, 0], chains[k + 1, 1] = weight, before
        chains[k + 1, 2] = previous and before == previous
        if weight >= chains[last, 0]:
            last = k + 1
        column = matches[k, COLUMN] + 1
        while column < prefixes.shape[0] and weight >= chains[prefixes[column], 0]:
            prefixes[column] = k + 1
            column += column & -column
    weight = chains[last, 0]
    found[:] = 0
    while last:
        found[matches[last - 1, FAMILY]] += 1
        if chains[last, 2]:
            found[matches[last - 1, PAIR]] += 1
        last = chains[last, 1]
    return weight


cdef double _best_share(
    const double[::1] counts, const double[::1] mixture, const double[::1] found
) noexcept:
    """The share of `found` with which the mixture lacks least, by a few Newton steps."""
    cdef double share = 0, slope, curvature, change, lack
    cdef int k
    for _ in range(3):
        slope, curvature = 0, 1e-9
        for k in range(counts.shape[0]):
            change = found[k] - mixture[k]
            lack = counts[k] - mixture[k] - share * change
            if lack > 0:
                slope += lack * change
                curvature += change * change
        share = min(max(share + slope / curvature, 0), 1)
    return share
