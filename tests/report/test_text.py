from types import SimpleNamespace

import pytest

from skbio_ilp import Duplication, Genome, Loss, Reversal, duploss_align
from skbio_ilp.report.histories import describe_event, describe_events, history_lines
from skbio_ilp.report.pairs import duploss_text
from skbio_ilp.report.summary import verdict


def test_positions_count_from_one_in_the_order_that_the_last_event_left():
    events = [Reversal(0, 2), Duplication(0, 1, 3, inverted=True), Loss(3, 4), Duplication(1, 3, 0)]
    assert history_lines(describe_events(Genome("a -b c"), events)) == [
        "  1. reverse positions 1-2 (a -b)",
        "  2. copy position 1 (b), inverted, to after position 3 (c)",
        "  3. lose position 4 (-b)",
        "  4. copy positions 2-3 (-a c) to the start",
    ]


def test_a_long_span_is_named_by_its_ends():
    text = describe_event(Reversal(0, 10), list("abcdefghij"))
    assert text == "reverse positions 1-10 (a b c ... h i j)"


def test_the_alignment_labels_each_column():
    text = duploss_text(duploss_align("x y z x y", "w x y z"))
    assert text.splitlines()[-3:] == ["a  . x y z x y", "   L = = = D D", "b  w x y z . ."]


def test_a_long_alignment_wraps_and_keeps_every_gene():
    genes = [f"gene{number}" for number in range(60)]
    lines = duploss_text(duploss_align(genes, genes)).splitlines()
    rows = [line for line in lines if line.startswith("b  ")]
    assert max(map(len, rows)) <= 100
    assert [gene for row in rows for gene in row.split()[1:]] == genes


@pytest.mark.parametrize(
    ("value", "bound", "expected"),
    [
        (0.1 + 0.2, 0.1 + 0.2, "x 0.3, proven optimal"),
        (-0.0, -0.0, "x 0, proven optimal"),
        (26, 25, "x 26, not proven (bound: the optimum is at least 25)"),
        (-9, -8.5, "x -9, not proven (bound: the optimum is at most -8.5)"),
    ],
)
def test_the_verdict_says_on_which_side_the_bound_lies(value, bound, expected):
    assert verdict("x", value, SimpleNamespace(bound=bound, optimal=value == bound)) == expected
