from itertools import count

import numpy as np
import pytest

from skbio_ilp.core.limits import Expired
from skbio_ilp.reversals._median import Condensed, RandomWalk
from skbio_ilp.reversals.median import distance_between, signed_median

from .oracle import chain, distances, nested, reverse


def never():
    """A poll that never stops the kernel."""


def codes(genes, circular=False):
    order = [2 * abs(gene) + (gene < 0) for gene in genes]
    return np.array([code - 2 for code in order] if circular else [0, *order], dtype=np.intc)


def genes_of(order, circular):
    signed = [(code // 2 + circular) * (-1 if code & 1 else 1) for code in order.tolist()]
    return tuple(signed if circular else signed[1:])


def searched_distance(order, target, circular):
    place = {gene: k for k, gene in enumerate(target, start=1)}
    place |= {-gene: -k for gene, k in place.items()}
    return distances(len(order), True, circular)[tuple(place[gene] for gene in order)]


def least_score(trio, circular):
    """Each order is reached from each of the three by renaming the table's genes."""
    table = distances(len(trio[0]), True, circular)
    orders, steps = np.array(list(table)), np.array(list(table.values()))
    scores = 0
    for target in trio:
        renamed = np.sign(orders) * np.array(target)[np.abs(orders) - 1]
        scores = scores + steps[np.lexsort(renamed.T)]
    return scores.min()


def random_order(rng, n, minus=0.5):
    return tuple(((rng.permutation(n) + 1) * np.where(rng.random(n) < minus, -1, 1)).tolist())


def scrambled(rng, n, k):
    order = tuple(range(1, n + 1))
    for _ in range(k):
        order = reverse(order, *sorted(rng.choice(n + 1, 2, replace=False)), True)
    return order


def trios(rng, n):
    for _ in range(25 if n < 6 else 5):
        yield [random_order(rng, n) for _ in range(3)]
        # Without minus signs every component is unoriented.
        yield [random_order(rng, n, minus=0) for _ in range(3)]
        yield [scrambled(rng, n, rng.integers(3)) for _ in range(3)]


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 6])
def test_median_equals_exhaustive_search(n, circular):
    for trio in trios(np.random.default_rng(n), n):
        orders = np.array([codes(order, circular) for order in trio])
        least = least_score(trio, circular)
        # A poor incumbent leaves all the work to the branching.
        for incumbent in (None, codes(range(1, n + 1), circular)):
            median = signed_median(orders, never, incumbent=incumbent)
            found = genes_of(median.order, circular)
            assert (median.score, median.bound, median.proven) == (least, least, True), trio
            assert sum(searched_distance(found, order, circular) for order in trio) == least
        for most_work in (0, 150, 600):
            capped = signed_median(orders, never, most_work=most_work)
            assert capped.bound <= least <= capped.score


def test_a_hurdle_counts():
    # Cycles alone would give 2.
    orders = np.array([codes([1, 2]), codes([1, 2]), codes([2, 1])])
    assert signed_median(orders, never).score == 3


def test_a_fortress_counts():
    super_hurdle = [2, 4, 3, 5, 1, 6]
    fortress = codes(chain(*[super_hurdle] * 3))
    identity = codes(range(1, 19))
    alone = distance_between(codes(super_hurdle), codes(range(1, 7)))
    # Alone, both its components are hurdles; three in a row have three hurdles and the fortress.
    distance = 3 * (alone - 2) + 3 + 1
    median = signed_median(np.array([identity, identity, fortress]), never, incumbent=fortress)
    assert (median.score, median.bound) == (distance, distance)


def test_no_order_near_the_median_of_nested_hurdles_beats_the_bound():
    rng = np.random.default_rng(0)
    for _ in range(15):
        first = nested(rng, 1)[:-1]
        n = len(first)
        orders = np.array([codes(first), codes(range(1, n + 1)), codes(scrambled(rng, n, 2))])
        median = signed_median(orders, never, incumbent=orders[0], most_work=10**7)
        best = genes_of(median.order, False)
        moved = (codes(reverse(best, a, b, True)) for b in range(n + 1) for a in range(b))
        assert min(sum(distance_between(m, o) for o in orders) for m in moved) >= median.bound
        assert median.bound <= signed_median(orders, never, most_work=10**6).score


def test_an_equal_incumbent_is_kept():
    orders = np.array([codes([1, 2, 3]), codes([1, -2, 3]), codes([-3, 2, -1])])
    table = distances(3, True, False)
    medians = [signed_median(orders, never, incumbent=codes(order)) for order in table]
    kept = [
        genes_of(median.order, False) == order for median, order in zip(medians, table, strict=True)
    ]
    scores = [sum(distance_between(codes(order), o) for o in orders) for order in table]
    assert kept == [score == min(scores) for score in scores]


def test_a_hard_median_stops_when_told():
    rng = np.random.default_rng(0)
    orders = np.array([codes(random_order(rng, 80)) for _ in range(3)])
    polls = count()

    def poll():
        if next(polls) >= 5:
            raise Expired

    median = signed_median(orders, poll)
    assert next(polls) <= 7
    assert median.bound < median.score == sum(distance_between(median.order, o) for o in orders)


@pytest.mark.parametrize("circular", [False, True])
def test_condensing_keeps_orders_and_distances(circular):
    rng = np.random.default_rng(1)
    for _ in range(100):
        orders = np.array([codes(scrambled(rng, 14, rng.integers(3)), circular) for _ in range(4)])
        condensed = Condensed(orders)
        assert condensed.orders.shape[1] < 15
        for order, blocks in zip(orders, condensed.orders, strict=True):
            expanded = condensed.expand(blocks)
            assert expanded[0] == distance_between(expanded, order) == 0
            assert distance_between(blocks, condensed.orders[1]) == distance_between(
                order, orders[1]
            )


@pytest.mark.parametrize("keep_best", [False, True])
@pytest.mark.parametrize("free", [[], [0, 3, 4, 11]])
def test_a_walk_reports_true_distances(free, keep_best):
    rng = np.random.default_rng(2)
    for seed in range(20):
        orders = np.array([codes(random_order(rng, 12, 0.1), circular=True) for _ in range(5)])
        walk = RandomWalk(orders, np.array(free, dtype=np.intc), seed)
        before = walk.distances.sum()
        walk.run(500, 0.5, keep_best, 10**9, never)
        neighbours = [o ^ flips[o >> 1] for o, flips in zip(orders[1:], walk.flips, strict=True)]
        assert walk.distances.tolist() == [distance_between(walk.centre, o) for o in neighbours]
        assert set(np.nonzero(walk.flips)[1]) <= set(free)
        assert walk.distances.sum() < before
