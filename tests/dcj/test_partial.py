"""A partial genome is compared on what it has."""

import pickle
import random

import pytest

from skbio_ilp import Genome, NotProvenError, dcj_distance, pairwise_distances, replay, sort_by_dcj
from skbio_ilp.core.chromosomes.standard import same_chromosomes, standard_genome
from skbio_ilp.core.genome import altered, flip, keeping


def part(text):
    return Genome(text, partial=True)


@pytest.mark.parametrize(
    ("excerpt", "whole", "distance"),
    [
        ("3 4 5", "1 2 3 4 5 6 )", 0),
        ("6 1 2", "1 2 3 4 5 6 )", 0),
        ("3 4 5 )", "1 2 3 4 5 6 )", 0),
        ("-5 -4 -3", "1 2 3 4 5 6 |", 0),
        ("2 5", "1 2 3 4 5 6 | 7 8 ) 9 |", 0),
        ("5 6 | -3 -2 | 8 7 |", "1 2 3 4 5 6 | 7 8 )", 0),
        ("3 L 4", "1 L 2 3 L 4 L )", 0),
        ("3 -L 4", "1 L 2 3 L 4 L )", 1),
        ("2 -4 -3 5", "1 2 3 4 5 6 )", 1),
        ("-2 3 4", "1 2 3 4 5 6 |", 1),
        ("2 4 3 5", "1 2 3 4 5 6 )", 2),
        ("2 3", "1 2 | 3 4 |", 1),
        ("3 4 5 )", "1 2 3 4 5 6 |", 1),
        ("x 2 3", "1 2 3 4 )", 1),
        ("2 2 3", "1 2 3 4 )", 1),
        ("b c a", "a -a -b", 1),
        ("b a c", "c -c -b", 1),
        ("a b c", "a b x -b a -c c", 0),
        ("a b | b c | a |", "a b c | a b |", 0),
        ("1 x | y 2 | z |", "1 | 2 |", 2),
    ],
)
def test_an_excerpt_against_the_whole(excerpt, whole, distance):
    assert dcj_distance(whole, part(excerpt)) == distance
    result = sort_by_dcj(part(excerpt), whole)
    assert result.distance == distance
    assert same_chromosomes(replay(result.a, result.events), result.b)
    assert "partial" in str(result)


@pytest.mark.parametrize(
    ("a", "b", "distance"),
    [("1 2 3 4 5 6", "5 6 7 8 1 2", 0), ("L 1 2 L 3", "2 L 3 4", 0), ("1 2 3 4", "2 -3 4 5", 1)],
)
def test_two_partial_genomes(a, b, distance):
    assert dcj_distance(part(a), part(b)) == distance


def test_any_stretch_is_no_step_from_its_genome_whatever_the_copies():
    rng = random.Random(1)
    for _ in range(200):
        genes = [rng.choice(["", "-"]) + rng.choice("abcde") for _ in range(rng.randint(2, 12))]
        circular = rng.random() < 0.5
        start = rng.randrange(len(genes))
        stretch = (genes[start:] + genes[:start] * circular)[: rng.randint(1, len(genes))]
        if rng.random() < 0.5:
            stretch = [flip(gene) for gene in reversed(stretch)]
        whole = " ".join(genes) + (" ) " if circular else " | ") + rng.choice(["", "a x |"])
        assert dcj_distance(part(stretch), whole) == 0, (stretch, whole)


def test_a_long_tandem_array_needs_no_search():
    result = sort_by_dcj(f"p q {'x ' * 3000} r", part(f"p -q {'x ' * 2995} r"), time_limit=0)
    assert (result.distance, result.optimal) == (1, True)


def test_a_choice_of_copies_that_was_not_searched_is_not_proven():
    rng = random.Random(3)
    whole, piece = ([rng.choice("+-") + rng.choice("abcdef") for _ in range(n)] for n in (18, 12))
    best, hurried = (sort_by_dcj(whole, part(piece), time_limit=own) for own in (None, 0))
    assert best.optimal
    assert hurried.bound <= best.distance < hurried.distance


def test_a_search_that_gives_up_blames_no_limit(monkeypatch):
    monkeypatch.setattr("skbio_ilp.dcj.matching._PARTIAL_TURNS", 0)
    rng = random.Random(3)
    whole, piece = ([rng.choice("+-") + rng.choice("abcdef") for _ in range(n)] for n in (90, 80))
    with pytest.raises(NotProvenError, match=r"partial genome's copies .*; use sort_by_dcj"):
        dcj_distance(whole, part(piece))


def test_a_matrix_agrees_with_each_pair_and_tells_a_partial_genome_apart():
    rng = random.Random(2)
    orders = [" ".join(rng.choices(["a", "b", "-b", "c", "d", "-a"], k=7)) for _ in range(5)]
    genomes = [*map(Genome, orders), *map(part, orders), Genome(orders[0], circular=True)]
    expected = [[dcj_distance(a, b) for b in genomes] for a in genomes]
    assert pairwise_distances(genomes, "dcj").values.tolist() == expected


def test_the_mark_is_kept_and_is_stored_only_when_true():
    genome = Genome.from_chromosomes(["a b", "c"], partial=True)
    copies = [altered(genome, name="x"), keeping(genome, [True, False, True]), Genome(genome)]
    assert all(own.partial for own in [*copies, standard_genome(genome)])
    assert pickle.loads(pickle.dumps(genome)) == genome != Genome(genome, partial=False)
    assert not Genome(genome, partial=False).partial
