"""A matrix holds each pair's own distance, whatever the names, the order and the limits."""

import itertools

import numpy as np
import pytest

from skbio_ilp import Genome, InputError, duploss_distance, pairwise_distances, reversal_distance


def _study(rng):
    """Genomes, a metric, its options, and the function for one pair."""
    signed, circular = rng.random() < 0.5, rng.random() < 0.5
    signs, size = ["", "-"] if signed else [""], rng.randint(2, 10)
    if rng.random() < 0.5:
        orders = [rng.sample(range(size), size) for _ in range(rng.randint(2, 4))]
        model = "reversal", {}, reversal_distance
    else:
        orders = [rng.choices(range(4), k=rng.randint(1, size)) for _ in range(rng.randint(2, 4))]
        costs = {"dup_cost": rng.choice([1, 0.3, 1e9]), "loss_cost": rng.choice([1, 0.1, 1e-6])}
        model = "duploss", costs, duploss_distance
    genomes = [
        Genome([f"{rng.choice(signs)}g{gene}" for gene in order], circular=circular, signed=signed)
        for order in orders
    ]
    return genomes, *model


def check_entries_are_the_pairs_distances(rng):
    genomes, metric, options, distance = _study(rng)
    named = dict(zip(rng.sample("abcdef", len(genomes)), genomes, strict=True))
    result = pairwise_distances(named, metric, **options)
    for a, b in itertools.permutations(range(len(genomes)), 2):
        if result.proven[a, b]:
            expected = distance(genomes[a], genomes[b], **options)
            np.testing.assert_allclose(result.values[a, b], expected, rtol=1e-14)
    assert result.optimal or result.stats["stopped_by"] == "precision"


def check_ignoring_strands_is_obeyed_or_refused(rng):
    orders = [rng.sample(range(1, 7), 6) for _ in range(3)]
    stranded = [[gene * rng.choice([1, -1]) for gene in order] for order in orders]
    for metric in ("reversal", "duploss"):
        ignored = pairwise_distances(stranded, metric, signed=False, circular=False)
        assert (ignored.values == pairwise_distances(orders, metric, circular=False).values).all()
    with pytest.raises(InputError, match="needs strands"):
        pairwise_distances(stranded, "dcj", signed=False)


def check_limits_change_no_proven_entry(rng):
    genomes, metric, options, _ = _study(rng)
    full = pairwise_distances(genomes, metric, **options)
    limits = {"time_limit": rng.choice([0, 1e-4, 1e-3, None]), "memory_limit": "1M"}
    jobs = 2 if rng.random() < 0.05 else 1
    short = pairwise_distances(genomes, metric, n_jobs=jobs, **options, **limits)
    both = short.proven & full.proven
    np.testing.assert_allclose(short.values[both], full.values[both], rtol=1e-14)
    assert (short.bounds <= full.values * (1 + 1e-14)).all()
