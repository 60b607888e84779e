"""Words of k letters as numbers, and the anchors that they give between two long sequences."""

import math

import numpy as np

from ..arrays import Longs

# The multiplier is odd and large, so that different words seldom get one number.
_MIXER = 0x9E3779B1


def kmers(letters: np.ndarray, k: int) -> Longs:
    """One number for the word at each position; overflow is harmless in a heuristic."""
    count = max(len(letters) - k + 1, 0)
    words = np.zeros(count, np.int64)
    for offset in range(k):
        words = (words + letters[offset : offset + count]) * _MIXER
    return words


def rare_length(letters: np.ndarray, trials: float) -> int:
    """The least k at which that many pairs of random words give about one match."""
    shares = np.bincount(letters) / len(letters)
    # A nearly uniform text would ask for endless words.
    chance = min(float(shares @ shares), 0.5)
    return max(2, math.ceil(math.log(trials) / -math.log(chance)))


# A rectangle between anchors is kept whole up to this size, and a larger one is searched again.
_SMALL_CELLS = 10_000
# A chain loses this many letters for each doubling of a jump between diagonals. At this rate no
# chance match pays for a detour.
_JUMP_COST = 2
_MOST_ANCHORS_SKIPPED = 200


def corners(upper: np.ndarray, lower: np.ndarray) -> Longs:
    """Points (row, column) that a good path probably passes, rising in both."""
    cells = len(upper) * len(lower)
    if cells <= _SMALL_CELLS:
        return np.zeros((0, 2), np.int64)
    k = rare_length(np.concatenate([upper, lower]), cells)
    found = _chain(_anchors(upper, lower, k), k)
    if not len(found):
        return found
    edges = np.vstack([[0, 0], found, [len(upper), len(lower)]])
    parts = [found]
    for at in np.flatnonzero(np.diff(edges, axis=0).prod(axis=1) > _SMALL_CELLS):
        (top, left), (bottom, right) = edges[at : at + 2]
        parts.append(edges[at] + corners(upper[top:bottom], lower[left:right]))
    return np.sort(np.vstack(parts), axis=0)


def _anchors(upper: np.ndarray, lower: np.ndarray, k: int) -> Longs:
    """The row, column and length of each run of matching words, by row."""
    (these, rows), (those, columns) = _single(kmers(upper, k)), _single(kmers(lower, k))
    _, here, there = np.intersect1d(these, those, assume_unique=True, return_indices=True)
    order = np.argsort(rows[here])
    rows, columns = rows[here][order], columns[there][order]
    firsts = np.flatnonzero((np.diff(rows, prepend=-2) != 1) | (np.diff(columns, prepend=-2) != 1))
    return np.array([rows[firsts], columns[firsts], np.diff(firsts, append=len(rows)) + k - 1])


def _single(words: Longs) -> tuple[Longs, Longs]:
    distinct, places, counts = np.unique(words, return_index=True, return_counts=True)
    return distinct[counts == 1], places[counts == 1]


def _chain(anchors: Longs, k: int) -> Longs:
    """Points along the heaviest chain of anchors, or none if it has under 2k letters."""
    rows, columns, lengths = anchors
    diagonals, scores = columns - rows, lengths.astype(float)
    before = np.full(len(rows), -1)
    for at in range(1, len(rows)):
        near = slice(max(0, at - _MOST_ANCHORS_SKIPPED), at)
        room = np.minimum(rows[at] - rows[near], columns[at] - columns[near])
        jumps = _JUMP_COST * np.log2(1 + np.abs(diagonals[near] - diagonals[at]))
        gains = np.where(room > 0, scores[near] - jumps + np.minimum(room - lengths[near], 0), 0)
        best = int(gains.argmax())
        if gains[best] > 0:
            scores[at] += gains[best]
            before[at] = near.start + best
    points = [np.zeros((0, 2), np.int64)]
    at = int(scores.argmax()) if scores.max(initial=0) >= 2 * k else -1
    while at >= 0:
        points.append(anchors[:2, at] + np.arange(k // 2, lengths[at], 2 * k)[:, None])
        at = before[at]
    # Anchors may overlap, so each coordinate is sorted by itself.
    return np.sort(np.vstack(points), axis=0)
