import random
import warnings
from collections import Counter
from io import StringIO

import pytest

from skbio_ilp import (
    Chromosome,
    Genome,
    InputError,
    InputWarning,
    dcj_distance,
    read_genomes,
    synteny_blocks,
)
from skbio_ilp.core.genome import altered
from skbio_ilp.io.genomes import format_genomes

pytestmark = pytest.mark.filterwarnings("ignore::skbio_ilp.InputWarning")


def genome(name, chromosomes, circular=False):
    own = [Chromosome(genes, circular=circular) for genes in chromosomes]
    return Genome.from_chromosomes(own, name=name)


def rearranged(chromosomes, moves, rng):
    """Inversions and translocations, without strands."""
    own = [list(each) for each in chromosomes]
    for _ in range(moves):
        a, b = rng.sample(own, 2)
        i, j = (rng.randrange(20, len(each) - 60) for each in (a, b))
        if rng.random() < 0.5:
            a[i : i + 40] = a[i : i + 40][::-1]
        else:
            a[i:], b[j:] = b[j:], a[i:]
    return own


def study(seed, moves=0, kept=0.12):
    """Two relatives, and a tetraploid in which most genes have lost one copy or the other."""
    rng = random.Random(seed)
    root = [range(start, start + 500) for start in (1, 501, 1001)]
    lost = {gene: rng.randrange(2) for gene in range(1, 1501) if rng.random() > kept}
    twice = [[gene for gene in own if lost.get(gene) != side] for own in root for side in (0, 1)]
    return [
        genome("near", root),
        genome("far", rearranged(root, 2, rng)),
        genome("tetraploid", rearranged(twice, moves, rng)),
    ]


def distance_after_doubling(blocks):
    return dcj_distance(
        genome("twice", [own.genes for own in blocks[0].chromosomes] * 2), blocks[2]
    )


@pytest.mark.parametrize(("seed", "moves"), [(0, 0), (1, 3), (2, 5)])
def test_events_after_a_duplication_are_found_despite_alternating_losses(seed, moves):
    blocks = synteny_blocks(study(seed, moves), doubled="tetraploid")
    copies = [set(Counter(gene.lstrip("-") for gene in own.genes).values()) for own in blocks]
    assert copies == [{1}, {1}, {2}]
    assert [own.chromosome_count for own in blocks] == [3, 3, 6]
    assert (dcj_distance(*blocks[:2]), distance_after_doubling(blocks)) == (2, moves)
    assert min(own.resolution.coverage for own in blocks) > 0.9


def test_the_order_of_the_genomes_changes_no_block():
    genomes = study(3, 4)
    blocks = synteny_blocks(genomes, doubled="tetraploid")
    assert synteny_blocks(genomes[::-1], doubled="tetraploid") == blocks[::-1]


def test_one_relative_is_enough_and_a_name_given_twice_has_four_copies():
    plain = genome("a", [range(1, 101)])
    many = genome("b", [range(1, 101)] * 3 + [[*range(1, 51), *range(100, 50, -1)]])
    with pytest.warns(InputWarning, match="2 blocks of 5 markers kept every copy in b"):
        blocks = synteny_blocks([plain, many], doubled=["b", "b"])
    assert blocks[1].genes == ("1", "2") * 3 + ("1", "-2")


def test_a_block_may_cross_the_origin_of_a_circle():
    turned = [*range(31, 101), *range(1, 31)]
    inverted = [*range(1, 41), *range(60, 40, -1), *range(61, 101)]
    given = {"a": [turned], "b": [inverted], "c": [range(1, 101), turned]}
    blocks = synteny_blocks([genome(*own, True) for own in given.items()], doubled="c")
    twice = genome("twice", [blocks[0].genes] * 2, True)
    assert (dcj_distance(*blocks[:2]), dcj_distance(twice, blocks[2])) == (1, 0)


@pytest.mark.parametrize("doubled", ["tetraploid", lambda genomes: [genomes[2].name]])
def test_reading_makes_the_same_blocks(doubled):
    genomes = study(1, 3)
    read = read_genomes(StringIO(format_genomes(genomes)), blocks=5, doubled=doubled)
    assert read == synteny_blocks(genomes, doubled="tetraploid")


def test_bases_measure_genes_but_do_not_coarsen_a_table_of_blocks():
    placed = [
        altered(own, positions=tuple((1000 * i, 1000 * i + 800) for i in range(len(own))))
        for own in study(1, 3)
    ]
    blocks = synteny_blocks(placed, min_bases=5000, doubled="tetraploid")
    assert distance_after_doubling(blocks) == 3
    with pytest.raises(InputError, match="cannot be made coarser"):
        read_genomes(StringIO(format_genomes(blocks, "bed")), blocks="9kb", doubled="tetraploid")


def test_an_undeclared_duplication_is_named():
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        synteny_blocks(study(0, kept=0.2))
    assert "tetraploid looks polyploid" in str(heard[0].message)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"doubled": "tetraploid"}, "applies only with blocks"),
        ({"doubled": "tetraplod", "blocks": 5}, "did you mean tetraploid"),
        ({"doubled": ["near", "far", "tetraploid"], "blocks": 5}, "covers every genome"),
        ({"doubled": ["far", "tetraploid"], "blocks": 5}, "with all its copies in far"),
    ],
)
def test_a_doubling_that_cannot_hold_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        read_genomes(StringIO(format_genomes(study(0))), **options)
