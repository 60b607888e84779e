"""Exhaustive searches to compare the solver with, and orders that are rich in hurdles."""

from functools import cache
from itertools import combinations, product

import numpy as np

from skbio_ilp.reversals._signed import signed_distance


def reverse(order, start, stop, signed):
    middle = order[start:stop][::-1]
    return order[:start] + (tuple(-gene for gene in middle) if signed else middle) + order[stop:]


@cache
def distances(n, signed, circular):
    """The distance of every order of 1..n, by breadth-first search from the sorted ones."""
    identity = tuple(range(1, n + 1))
    level = {identity}
    if circular:
        readings = identity, reverse(identity, 0, n, signed)
        level = {order[k:] + order[:k] for order in readings for k in range(n)}
    found = {}
    depth = 0
    while level:
        found.update(dict.fromkeys(level, depth))
        spans = list(combinations(range(n + 1), 2))
        level = {reverse(order, *span, signed) for order in level for span in spans} - found.keys()
        depth += 1
    return found


def best_over_signings(genes, circular=False, flippable=None):
    """The least signed distance over every way to flip the genes at the `flippable` positions."""
    codes = np.array([2 * abs(gene) + (gene < 0) for gene in genes], dtype=np.intc)
    flippable = np.arange(len(genes)) if flippable is None else np.array(flippable, dtype=int)
    order = codes - 2 if circular else np.insert(codes, 0, 0)
    places = flippable + (not circular)
    signings = np.tile(order, (2 ** len(places), 1))
    signings[:, places] ^= np.array(list(product((0, 1), repeat=len(places))), dtype=np.intc)
    return min(map(signed_distance, signings))


def chain(*intervals):
    """Orders of 1..k side by side, each numbered on from the last."""
    genes = []
    for interval in intervals:
        genes += [gene + len(genes) for gene in interval]
    return genes


def nested(rng, depth):
    """An order without minus signs whose unoriented components lie in and beside each other."""
    frames = [(2, 1), (2, 1), (3, 2, 1), (2, 4, 1, 3), (1,)]
    frame = frames[rng.integers(len(frames))]
    intervals = [nested(rng, depth - 1) if depth and rng.random() < 0.5 else [1] for _ in frame]
    inner = []
    for rank, interval in zip(frame, intervals, strict=True):
        offset = sum(len(other) for k, other in zip(frame, intervals, strict=True) if k < rank)
        inner += [gene + offset for gene in interval]
    return [1, *(gene + 1 for gene in inner), len(inner) + 2]
