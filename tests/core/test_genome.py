import pickle

import numpy as np
import pytest

from skbio_ilp import Genome
from skbio_ilp.core.genome import as_genome, same_order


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
