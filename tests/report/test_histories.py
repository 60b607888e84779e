from itertools import permutations, product

import pytest

from skbio_ilp import Chromosome, Genome, sort_by_dcj
from skbio_ilp.core.chromosomes.steps import Doubling, Flank, Insertion, Rearrangement
from skbio_ilp.report.histories import History, describe_steps, positions_note, steps_table
from skbio_ilp.report.pairs import tdrl_notes


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        ("a b c d", "a -c -b d", "reversal of b ... c: cut between a and b, and between c and d"),
        ("a b c", "-a b c", "reversal of a: cut at the end before a, and between a and b"),
        ("a b | c d |", "a d | c b |", "translocation: cut between a and b, and between c and d"),
        ("a | b |", "a b", "fusion: join the end after a to the end before b"),
        ("a b", "a | b |", "fission: cut between a and b"),
        ("a b )", "a b", "linearisation: cut between b and a"),
        ("a x y b", "a b", "deletion of x y between a and b"),
        ("a", "a x", "insertion of x at the end after a"),
        ("a | x )", "a", "deletion of x, a whole circular chromosome"),
        ("a | x |", "a", "deletion of x, a whole linear chromosome"),
        ("a", "a | x )", "insertion of x, a whole circular chromosome"),
        ("a", "a | x |", "insertion of x, a whole linear chromosome"),
        ("a 1 2 3 4 5 6 7 8 9 b", "a b", "deletion of 1 2 3 ... 7 8 9 (9 genes) between a and b"),
    ],
)
def test_each_kind_in_words(a, b, words):
    result = sort_by_dcj(a, b)
    assert list(describe_steps(result.a, result.events)) == [words]
    assert positions_note(result.events, result.a, "a", "b") == ""


def test_bases_count_from_one_and_an_inserted_gene_is_marked():
    start = Genome.from_chromosomes([Chromosome("a b", "I"), Chromosome("c", "II")])
    a, b, x = Flank("a", 0, "I", 99), Flank("b", 1, "I", 200), Flank("x", 3, "new", 49)
    events = [Insertion(("x",), ((a, b),)), Rearrangement("fission", ((x, b),))]
    assert list(describe_steps(start, events)) == [
        "insertion of x between a and b (I:100, 201)",
        "fission: cut between x and b (*new:50, I:201)",
    ]
    assert positions_note(events, start, "p", "q").endswith("whose place is that in q.")
    heading, _, row = (
        line.split("\t") for line in steps_table([History("p", "q", start, events)]).splitlines()
    )
    assert len(row) == len(heading)
    assert row[3:13] == ["fission", "", "x", "q", "new", "50", "b", "p", "I", "201"]


@pytest.mark.parametrize(
    ("a", "b", "gene"),
    [
        ("p q x r s | f g h i |", "p q r s | f g x h i |", "x"),
        ("p q x r s | f g h i |", "p q r s | f g -x h i |", "x"),
        ("a x b c d e", "a b c d x e", "x"),
        ("a x b c d e )", "a b c d x e )", "x"),
        ("a b c | d e f | g h i |", "a e f | d h i | g b c |", None),
        ("a b c d e f g", "a e f d b c g", None),
    ],
)
def test_only_steps_that_move_one_stretch_are_a_transposition(a, b, gene):
    result = sort_by_dcj(a, b)
    first, _ = describe_steps(result.a, result.events)
    table = steps_table([History("a", "b", result.a, result.events)])
    assert table.count("transposition") == (2 if gene else 0)
    assert first.replace("of -", "of ").startswith("transposition of x (cost 2)") == bool(gene)


def test_a_fission_says_that_it_forms_a_circle():
    result = sort_by_dcj("a b c d", "a d | b c )")
    [words] = describe_steps(result.a, result.events)
    assert words.startswith("fission that forms a circle of b ... c")


def test_a_doubling_in_words():
    [words] = describe_steps(Genome("a b"), [Doubling()])
    assert words.startswith("whole-genome duplication")


@pytest.mark.parametrize("end", ["|", ")"])
def test_the_note_of_a_tandem_duplication_agrees_with_all_ways_to_lose(end):
    def readings(order):
        return {order[k:] + order[:k] for k in range(5 if end == ")" else 1)}

    made = set()
    for genes, kept in product(readings("abcde"), product([0, 1], repeat=5)):
        made |= readings("".join(sorted(genes, key=lambda gene: kept[genes.index(gene)])))
    for order in map("".join, permutations("abcde")):
        result = sort_by_dcj(f"a b c d e {end}", f"{' '.join(order)} {end}")
        assert bool(tdrl_notes(result)) == (order in made - readings("abcde"))
