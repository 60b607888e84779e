import pytest

from skbio_ilp import Chromosome, Genome, sort_by_dcj
from skbio_ilp.core.chromosomes.steps import Flank, Insertion, Rearrangement
from skbio_ilp.report.histories import History, describe_steps, positions_note, steps_table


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
