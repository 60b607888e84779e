import numpy as np
import pytest

from skbio_ilp import Genome, sort_by_dcj
from skbio_ilp.core.chromosomes.standard import same_chromosomes
from skbio_ilp.core.genome import bare
from skbio_ilp.dcj.simulate import evolve, numbered_genome
from skbio_ilp.report.readings import arranged, matched_blocks


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("a b c d", "a -c -b d", [(0, 0, 1, False), (1, 1, 2, True), (3, 3, 1, False)]),
        ("a b c", "a | b c |", [(0, 0, 1, False), (1, 1, 2, False)]),
        ("a | b |", "a b", [(0, 0, 1, False), (1, 1, 1, False)]),
        ("a x b", "a b", [(0, 0, 1, False), (2, 1, 1, False)]),
        ("a b", "-a -b", [(0, 0, 1, True), (1, 1, 1, True)]),
        ("a", "b", []),
    ],
)
def test_blocks_end_at_breakpoints_chromosome_ends_and_unmatched_genes(a, b, expected):
    result = sort_by_dcj(a, b)
    assert list(zip(*matched_blocks(result.a, result.b, result.matching), strict=True)) == expected


def test_the_same_chromosomes_are_arranged_alike():
    a, b = Genome("a b c | d e f g ) h |"), Genome("-h | -e -d -g -f ) a b c |")
    found = arranged(a, b, sort_by_dcj(a, b).matching)
    assert (str(found.genome), found.turned) == (str(a), (False, True, True))


@pytest.mark.parametrize("circular", [False, True])
def test_arranging_keeps_the_genome_and_the_matching(circular):
    a = numbered_genome(40, 4, circular=circular)
    for seed in range(10):
        b, _ = evolve(a, 15, rng=np.random.default_rng(seed))
        found = arranged(a, b, sort_by_dcj(a, b).matching)
        assert same_chromosomes(found.genome, b)
        assert all(bare(a.genes[i]) == bare(found.genome.genes[j]) for i, j in found.matching)
