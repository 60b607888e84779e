import pickle

import numpy as np
import pytest

from skbio_ilp import Chromosome, Genome
from skbio_ilp.core.genome import altered, as_genome, same_order


@pytest.mark.parametrize(
    "genes",
    [
        "1 -2 3",
        " +1\t\N{MINUS SIGN}2\n3 ",
        [1, -2, 3],
        ("1", -2, np.int64(3)),
        np.array([1, -2, 3]),
        Genome("1 -2 3"),
    ],
)
def test_every_spelling_gives_the_same_genome(genes):
    genome = Genome(genes)
    assert (genome.genes, genome.signed, genome.circular) == (("1", "-2", "3"), True, False)
    assert (len(genome), list(genome), str(genome)) == (3, ["1", "-2", "3"], "1 -2 3")


def test_signed_follows_the_signs_unless_it_is_set():
    assert not Genome("a b").signed
    assert Genome("+a b").signed
    assert Genome("a b", signed=True).signed
    assert Genome("a -b", signed=False) == Genome("a b")


def test_a_genome_is_an_immutable_value():
    genome = Genome("a -b", "x", circular=True)
    assert {genome: 1}[pickle.loads(pickle.dumps(genome))] == 1
    with pytest.raises(AttributeError):
        genome.name = "y"


@pytest.mark.parametrize("genes", ["a - b", "--a", ["a", ""], ["- a"]])
def test_a_stray_sign_is_refused(genes):
    with pytest.raises(ValueError, match=r"^b holds .* not a gene"):
        as_genome(genes, "b")


@pytest.mark.parametrize("genes", [None, 5, b"ab", {1, 2}, {"a": 1}, [1.5], [True], [[1]]])
def test_other_types_are_refused(genes):
    with pytest.raises(TypeError, match=r"^b must"):
        as_genome(genes, "b")


@pytest.mark.parametrize(
    ("other", "signed", "circular", "expected"),
    [
        ("b c a", True, False, False),
        ("b c a", True, True, True),
        ("-a -c -b", True, True, True),
        ("a c b", True, True, False),
        ("a c b", False, True, True),
        ("a -b c", False, False, True),
        ("a b", False, True, False),
    ],
)
def test_circles_are_the_same_up_to_rotation_and_reflection(other, signed, circular, expected):
    assert same_order(Genome("a b c"), Genome(other), signed=signed, circular=circular) is expected


WHOLE = Genome.from_chromosomes(
    [
        Chromosome("a -b", "I", positions=[(0, 5), (7, 9)]),
        Chromosome("c", "plasmid", circular=True, positions=[(3, 4)]),
    ],
    "x",
)


@pytest.mark.parametrize("text", ["a -b | c )", "+a -b | | c ) |", "a -b |\nc )\n"])
def test_a_string_may_hold_several_chromosomes(text):
    genome = Genome(text, "x")
    assert (genome, hash(genome), str(genome)) == (WHOLE, hash(WHOLE), "a -b | c )")
    assert (genome.genes, genome.signed, genome.circular) == (("a", "-b", "c"), True, False)


def test_one_chromosome_is_a_plain_genome():
    assert Genome("a b )") == Genome("a b", circular=True)
    assert Genome("a b |") == Genome.from_chromosomes(["a b", []]) == Genome("a b")
    assert Genome("trnF(gaa) gi|42|").chromosomes == (Chromosome(["trnF(gaa)", "gi|42|"]),)


def test_a_genome_stored_with_four_fields_gets_the_others():
    old = object.__new__(Genome)
    vars(old).update(genes=("a", "b"), name=None, circular=True, signed=False)
    assert vars(pickle.loads(pickle.dumps(old))) == vars(Genome("a b )"))


def test_a_misspelt_field_is_refused():
    assert altered(Genome("a"), partial=True).partial
    with pytest.raises(TypeError, match="no field partail"):
        altered(Genome("a"), partail=True)


@pytest.mark.parametrize("other", ["a -b c |", "a | -b c )", "a -b | c |", "c ) a -b |"])
def test_the_division_and_the_topologies_count_in_equality(other):
    assert Genome(other, "x") != WHOLE


def test_copies_keep_chromosomes_names_and_positions():
    for copy in (pickle.loads(pickle.dumps(WHOLE)), Genome(WHOLE, "x")):
        assert (copy, copy.chromosomes) == (WHOLE, WHOLE.chromosomes)
        assert [own.positions for own in copy.chromosomes] == [((0, 5), (7, 9)), ((3, 4),)]
    assert Genome(WHOLE, signed=False) == Genome("a b | c )")
    assert eval(repr(WHOLE)) == WHOLE


def test_a_chromosome_is_an_immutable_value():
    own = WHOLE.chromosomes[0]
    assert {Chromosome("a -b", "I"): 1}[pickle.loads(pickle.dumps(own))] == 1
    assert own not in (Chromosome("a -b"), Chromosome("a -b", "I", circular=True))
    with pytest.raises(AttributeError):
        own.name = "II"


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"genes": "a | b |"}, ValueError, "genes holds 2 chromosomes"),
        ({"name": 1}, TypeError, "name must"),
        ({"circular": "yes"}, TypeError, "circular must"),
        ({"positions": []}, ValueError, "0 entries for 1 genes"),
        ({"positions": [(5, 2)]}, ValueError, r"positions holds \(5, 2\)"),
        ({"positions": [(0.5, 2)]}, TypeError, "positions must"),
        ({"positions": [3]}, TypeError, "positions must"),
    ],
)
def test_bad_chromosomes_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        Chromosome(**{"genes": "a", **arguments})


@pytest.mark.parametrize("chromosomes", ["a b", None, Chromosome("a")])
def test_chromosomes_come_in_a_list(chromosomes):
    with pytest.raises(TypeError, match="chromosomes must be a list"):
        Genome.from_chromosomes(chromosomes)
