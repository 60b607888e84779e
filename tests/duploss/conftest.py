from dataclasses import replace

import pytest

from skbio_ilp.duploss.pair.branch_and_bound import PairRelaxation


@pytest.fixture
def eager_splits(monkeypatch):
    """Short ascents and no repairs, so that small inputs are split before they are solved."""
    monkeypatch.setattr("skbio_ilp.duploss.pair.branch_and_bound._FAR_APART", 2)
    monkeypatch.setattr(PairRelaxation, "schedule", replace(PairRelaxation.schedule, most_rounds=3))
    monkeypatch.setattr("skbio_ilp.duploss.pair.heuristic.Heuristic.repair", lambda *_, **__: None)
