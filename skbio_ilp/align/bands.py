"""Bands: for each row of each pair's table, its first and its last column."""

from itertools import combinations

import numpy as np

from .arrays import Ints


class Grid:
    """The rows of all pairs, one pair after another."""

    def __init__(self, lengths: list[int]) -> None:
        self.lengths = lengths
        self.offsets = np.cumsum([0, *lengths])
        self.pairs = list(combinations(range(len(lengths)), 2))
        self.starts = np.cumsum([0, *(lengths[s] + 1 for s, _ in self.pairs)])

    def full(self) -> Ints:
        last = np.repeat([self.lengths[t] for _, t in self.pairs], np.diff(self.starts))
        return np.array([np.zeros_like(last), last], np.intc)

    def cells(self, bands: Ints) -> int:
        return int(np.subtract(bands[1], bands[0]).sum(dtype=np.int64)) + len(bands[0])

    def largest(self, bands: Ints) -> int:
        """The cells of the pair that has most."""
        widths = np.subtract(bands[1], bands[0], dtype=np.int64) + 1
        return int(np.add.reduceat(widths, self.starts[:-1]).max())

    def diagonal(self, radius: int) -> Ints:
        """Bands around the straight line between each table's corners."""
        bands = []
        for s, t in self.pairs:
            rows, columns = self.lengths[s], self.lengths[t]
            bands.append(around(np.arange(rows + 1) * columns // rows, columns, radius))
        return np.concatenate(bands, axis=1)


def halves(bands: Ints, rows: slice, row: int, column: int) -> list[Ints]:
    """Split a pair's `rows` by whether its path leaves `row` by `column` or later.

    The list is empty if that would not leave a path, and fewer cells, on each side.
    """
    low, high = bands[:, rows]
    if not (low[row + 1] <= column < high[row]):
        return []
    left, right = bands.copy(), bands.copy()
    left[1, rows][: row + 1] = np.minimum(high[: row + 1], column)
    right[0, rows][row + 1 :] = np.maximum(low[row + 1 :], column + 1)
    return [left, right]


def around(path: np.ndarray, columns: int, radius: int) -> Ints:
    """The band within `radius` rows and columns of a path that leaves row r at ``path[r]``."""
    rows = np.arange(len(path))
    entered = np.concatenate([[0], path[:-1]])
    low = entered[np.maximum(rows - radius, 0)] - radius
    high = np.append(path[:-1], columns)[np.minimum(rows + radius, rows[-1])] + radius
    return np.array([low, high], np.intc).clip(0, columns)


def union(these: Ints, those: Ints) -> Ints:
    return np.array([np.minimum(these[0], those[0]), np.maximum(these[1], those[1])])
