import random
from itertools import combinations

import pytest

from skbio_ilp import reversal_distance
from skbio_ilp.core.genome import flip

from .texts import MITOCHONDRION, PLASTID, genbank, proteins, read, read_noting

LARGE, REPEAT, SMALL = "a b c d e rps3", "r s t", "u v w x y"


def turned(genes):
    return [flip(gene) for gene in reversed(genes)]


def plastome(name, large=LARGE, repeat=REPEAT, small=SMALL, *, start=0, mirrored=False):
    large, repeat, small = (p.split() if isinstance(p, str) else p for p in (large, repeat, small))
    genes = [*large, *repeat, *small, *turned(repeat)]
    genes = genes[start:] + genes[:start]
    features = proteins(" ".join(turned(genes) if mirrored else genes), start=201)
    return genbank(*features, name=name, length=1000 * len(genes), source=PLASTID)


def distances(genomes):
    return [reversal_distance(a, b) for a, b in combinations(genomes, 2)]


def grown(name, rng, large=LARGE, small=SMALL):
    """The repeat takes genes from any of its four borders, and the record lies any way."""
    large, repeat, small = large.split(), REPEAT.split(), small.split()
    for _ in range(rng.randrange(3)):
        repeat.insert(0, large.pop() if rng.random() < 0.5 else flip(large.pop(0)))
    for _ in range(rng.randrange(3)):
        repeat.append(small.pop(0) if rng.random() < 0.5 else flip(small.pop()))
    small = turned(small) if rng.random() < 0.5 else small
    return plastome(
        name, large, repeat, small, start=rng.randrange(14), mirrored=rng.random() < 0.5
    )


@pytest.mark.parametrize("seed", range(12))
def test_borders_and_isomers_are_no_reversals_but_an_inversion_is(seed):
    rng = random.Random(seed)
    texts = [grown(f"P{number}", rng) for number in range(rng.randrange(2, 5))]
    assert set(distances(read(*texts, plastome=True))) == {0}
    inverted = grown("I", rng, *rng.choice([("a b -d -c e rps3", SMALL), (LARGE, "u v -w x y")]))
    other, *rest = read_noting(inverted, *texts, plastome=True)[0]
    assert set(distances(rest)) == {0}
    assert reversal_distance(other, rest[0]) == 1


def test_one_copy_is_enough_for_a_moved_border():
    texts = (
        plastome("A", "b c d e rps3", "-a r s t"),
        plastome("B", repeat="r s t -y", small="u v w x"),
    )
    assert distances(read(*texts, plastome("C"), inverted_repeat="one")) == [0, 0, 0]


def test_an_inversion_inside_the_repeat_counts_once():
    assert distances(read(plastome("A"), plastome("B", repeat="r -t -s"), plastome=True)) == [1]


@pytest.mark.parametrize("copies", ["one", "both"])
def test_the_rarer_isomer_is_named_and_can_be_turned(copies):
    texts = plastome("A", small=turned(SMALL.split())), plastome("B"), plastome("C")
    (a, b, _), (note,) = read_noting(*texts, inverted_repeat=copies)
    assert a.genes != b.genes
    assert "region of A faces the other way" in note
    assert "plastome=True" in note
    turned_a, same_b, _ = read(*texts, inverted_repeat=copies, plastome=True)
    assert turned_a.genes == same_b.genes == b.genes
    assert dict(zip(turned_a, turned_a.positions, strict=True))["u"] == (13200, 13800)


@pytest.mark.parametrize("left", [f"{LARGE} {REPEAT} {SMALL}", f"{LARGE} {SMALL} -t -s -r"])
def test_either_copy_may_be_lost(left):
    genomes, (note,) = read_noting(plastome("A"), plastome("B", left, "", ""), plastome=True)
    assert distances(genomes) == [0]
    assert "B show no inverted repeat" in note


def test_a_repeat_that_shrank_both_ways_is_told_of():
    texts = (
        plastome("A", f"{LARGE} q"),
        plastome("B", f"-q {LARGE}"),
        plastome("C", repeat="q r s t"),
    )
    genomes, (note,) = read_noting(*texts, plastome=True)
    assert sorted(distances(genomes)) == [0, 1, 1]
    assert "differ only in the borders" in note


def test_a_torn_plastome_follows_the_one_with_the_nearest_borders():
    in_irb = [plastome(name, f"{LARGE} p q r", "s t") for name in "AB"]
    in_ira, torn = plastome("C", f"-p {LARGE}", "q r s t"), plastome("D", repeat="p q r s t")
    for texts in ([torn, in_ira, *in_irb], [*in_irb, in_ira, torn]):
        genomes = {genome.name: genome for genome in read_noting(*texts, plastome=True)[0]}
        assert reversal_distance(genomes["C"], genomes["D"]) == 0


def test_a_split_glycine_trna_is_ucc_whatever_its_label():
    text = genbank('tRNA join(1..23,701..748) gene="trnG-GCC"', source=PLASTID)
    assert str(*read(text, trna_names="anticodon")) == "trnG-UCC"


def test_what_is_no_plastome_is_named():
    _, (note,) = read_noting(genbank(*proteins("cox1 cob"), source=MITOCHONDRION), plastome=True)
    assert "nothing shows X1 to be a plastome" in note


def test_mosses_and_flowering_plants_differ_by_the_two_known_inversions(data_dir):
    paths = data_dir / "studies/mosses6.gb.gz", data_dir / "annotations/NC_001879_tobacco.gb"
    physcomitrella, *mosses, tobacco = read_noting(*paths, plastome=True)[0]
    for other, expected in ((mosses[1], 0), (mosses[4], 0), (physcomitrella, 1), (tobacco, 1)):
        assert reversal_distance(mosses[0], other, shared_genes=True) == expected
