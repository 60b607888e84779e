"""What the bound gets by default, and what a proof adds."""

import numpy as np
import pytest

from skbio_ilp.core.limits import Budget
from skbio_ilp.duploss.tree import effort, search

from .test_tree import BALANCED, Countdown, evolved, label, ladder


@pytest.fixture
def short_walks(monkeypatch):
    monkeypatch.setattr(effort, "_LONGER", 1)


def test_the_whole_tree_proves_more_than_its_cherries(monkeypatch):
    genomes = evolved(np.random.default_rng(0), BALANCED, families=100, moves=1)
    found = label(BALANCED, genomes)
    monkeypatch.setattr(effort, "rising_bounds", lambda *_: ())
    assert label(BALANCED, genomes).bound < found.bound == sum(found.costs)


def test_a_proof_raises_the_bound_and_lowers_the_cost(monkeypatch, short_walks):
    for step in ("anneal", "descend"):
        monkeypatch.setattr(search._TreeSearch, step, lambda *_: None)
    monkeypatch.setattr(search, "allowance", lambda *_, brief: 0)
    genomes = evolved(np.random.default_rng(3), ladder(5))
    plain, proven = (label(ladder(5), genomes, prove=prove) for prove in (False, True))
    assert plain.bound < proven.bound <= sum(proven.costs) < sum(plain.costs)
    assert proven.converged
    assert label(ladder(5), genomes, n_jobs=2, prove=True) == proven


def test_a_proof_fits_its_walks_into_the_limit(monkeypatch):
    monkeypatch.setattr(effort, "_LONGER", 1e12)
    monkeypatch.setattr(effort, "rising_bounds", lambda *_: ())
    genomes = evolved(np.random.default_rng(3), ladder(5))
    found = label(ladder(5), genomes, Budget(0.5), prove=True)
    assert not found.converged
    assert found.bound < sum(found.costs) <= found.start_cost


def test_a_limit_anywhere_in_a_proof_is_reported(short_walks):
    genomes = evolved(np.random.default_rng(3), ladder(4), size=8, families=3)
    whole = label(ladder(4), genomes, prove=True)
    for polls in (10, 100, 1000):
        found = label(ladder(4), genomes, Countdown(polls), prove=True)
        assert found.bound <= whole.bound
        assert not found.converged or found == whole
