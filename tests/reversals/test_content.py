import pickle

import numpy as np
import pytest

from skbio_ilp import Genome, NotProvenError, replay, reversal_distance, sort_by_reversals
from skbio_ilp.core.genome import same_order
from skbio_ilp.reversals.content import check_same_genes, keep_shared_genes


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("circular", [False, True])
def test_extra_genes_do_not_change_the_scenario(signed, circular):
    rng = np.random.default_rng(5)
    model = {"signed": signed, "circular": circular}
    for _ in range(10):
        cores = [((rng.permutation(8) + 1) * rng.choice([-1, 1], 8)).tolist() for _ in "ab"]
        a, b = map(list, cores)
        for genes, extras in ((a, [9, -9, 10, 100]), (b, [9, -20, 100, 100])):
            for extra in extras:
                genes.insert(rng.integers(len(genes) + 1), extra)
        result = sort_by_reversals(a, b, shared_genes=True, **model)
        assert result.dropped_genes == ("9", "10", "20", "100")
        assert result.events == sort_by_reversals(*cores, **model).events
        assert same_order(replay(result.a, result.events), Genome(cores[1]), **model)
        assert reversal_distance(a, b, shared_genes=True, **model) == result.distance
        assert pickle.loads(pickle.dumps(result)) == result


def test_the_model_survives_when_the_only_sign_is_dropped():
    result = sort_by_reversals(Genome("y x -t", "first"), "x y", shared_genes=True)
    assert str(result) == "3 reversals (signed, linear): proven optimal; dropped t"
    assert result.a.name == "first"


def test_equal_content_drops_nothing():
    assert sort_by_reversals([2, 1], shared_genes=True) == sort_by_reversals([2, 1])
    assert sort_by_reversals([], [], shared_genes=True).dropped_genes == ()


def test_an_unproven_result_names_what_was_dropped():
    order = (np.random.default_rng(0).permutation(300) + 1).tolist()
    with pytest.raises(NotProvenError) as caught:
        reversal_distance([*order, "x"], range(1, 301), shared_genes=True, time_limit=0)
    assert caught.value.result.dropped_genes == ("x",)


@pytest.mark.parametrize("solve", [sort_by_reversals, reversal_distance])
@pytest.mark.parametrize(
    ("a", "b", "option", "message"),
    [
        ("x -y", "x z", False, "a lacks z; b lacks y. Pass shared_genes=True"),
        ("x -y", "x x", False, "b repeats x; b lacks y. Pass shared_genes=True"),
        ("COB", "cob", True, "no gene occurs exactly once.*COB, cob"),
        ("x", "x", "yes", "shared_genes must be True or False"),
    ],
)
def test_refusals(solve, a, b, option, message):
    with pytest.raises((ValueError, TypeError), match=message):
        solve(a, b, shared_genes=option)


def test_every_genome_of_a_run_counts_in_any_order():
    genomes = [Genome("w x y z"), Genome("z -y x w"), Genome("y x x z v")]
    kept, dropped = keep_shared_genes(genomes)
    assert list(map(str, kept)) == ["y z", "z -y", "y z"]
    assert dropped == ("v", "w", "x")
    assert keep_shared_genes(genomes[::-1]) == (kept[::-1], dropped)


def test_the_error_for_a_large_run_stays_short():
    labels = [f"g{number}" for number in range(50)]
    with pytest.raises(ValueError, match=r"Pass .*g5 repeats x; and 44 more like these$"):
        check_same_genes([Genome("x x")] * 50, labels)


@pytest.mark.parametrize("name", ["01", "0", "1.0", "1x", "\N{FULLWIDTH DIGIT ONE}", "9" * 30])
def test_a_name_that_resembles_a_number_is_another_gene(name):
    assert reversal_distance(["1", f"-{name}", "3"], ["1", name, "3"]) == 1
    with pytest.raises(ValueError, match="a lacks 1"):
        reversal_distance([name, "2"], ["1", "2"])
