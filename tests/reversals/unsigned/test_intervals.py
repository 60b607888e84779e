import numpy as np
import pytest

from skbio_ilp import reversal_distance, sort_by_reversals
from skbio_ilp.reversals.unsigned import strips

from ..oracle import chain

# Each signing of its single gene either loses a cycle or leaves a hurdle.
FORCED_HURDLE = [4, 5, 3, 1, 2, 6, 7, 8]


@pytest.mark.parametrize("mirrored", [False, True])
def test_many_intervals_with_a_forced_hurdle_need_few_nodes(mirrored):
    genes = chain([1, 2, 3], *[FORCED_HURDLE] * 40)
    result = sort_by_reversals(genes[::-1] if mirrored else genes, circular=True, time_limit=10)
    assert (result.distance, result.optimal) == (120, True)
    assert result.stats["nodes"] <= 3


def framed(rng, depth):
    """A shuffle of short strips and of further intervals, some reversed, between two strips."""
    if not depth and rng.random() < 0.6:
        return chain([1, 2], FORCED_HURDLE)
    parts = [
        framed(rng, depth - 1) if depth and rng.random() < 0.4 else range(1, rng.integers(2, 5))
        for _ in range(rng.integers(2, 5))
    ]
    genes = chain([1, 2], *parts, [1, 2])
    first, *inner, last = np.split(genes, np.cumsum([2, *map(len, parts)]))
    shuffle = [inner[k][:: -1 if rng.random() < 0.1 else 1] for k in rng.permutation(len(inner))]
    return np.concatenate([first, *shuffle, last]).tolist()


def test_signing_intervals_first_keeps_the_optimum(monkeypatch):
    rng = np.random.default_rng(0)
    orders = [chain(*(framed(rng, 2) for _ in range(rng.integers(1, 4)))) for _ in range(150)]
    found = [reversal_distance(genes) for genes in orders]
    monkeypatch.setattr(strips, "_MOST_FREE", 0)
    assert [reversal_distance(genes) for genes in orders] == found
