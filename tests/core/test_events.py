from dataclasses import asdict

import pytest

from skbio_ilp import Duplication, Genome, Loss, Reversal, replay


@pytest.mark.parametrize(
    ("genes", "event", "expected"),
    [
        ("a b c d", Reversal(1, 3), "a c b d"),
        ("a -b c d", Reversal(1, 3), "a -c b d"),
        ("a b c d", Reversal(1, 3, signed=True), "a -c -b d"),
        ("a -b c d", Reversal(1, 3, signed=False), "a c b d"),
        ("a b c d", Loss(1, 3), "a d"),
        ("a b c", Duplication(1, 3, to=0), "b c a b c"),
        ("a b c", Duplication(0, 2, to=1), "a a b b c"),
        ("a b c", Duplication(0, 2, to=3, inverted=True), "a b c -b -a"),
    ],
)
def test_an_event_and_its_json_form_have_the_stated_effect(genes, event, expected):
    assert str(replay(genes, [event])) == expected
    assert str(replay(genes, [asdict(event)])) == expected


def test_each_event_applies_to_what_the_last_one_left():
    start = Genome("a b", "x", circular=True)
    end = replay(start, [Duplication(0, 2, to=2), Loss(2, 3), Reversal(0, 3)])
    assert end == Genome("b b a", "x", circular=True)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (Loss(1, 4), "does not fit"),
        (Reversal(2, 1), "does not fit"),
        (Duplication(0, 1, to=4), "does not fit"),
        (Loss(-1, 2), "at least 0"),
        ({"kind": "swap"}, "must be one of"),
        ({"kind": "loss", "start": 0}, "lacks a position"),
    ],
)
def test_an_impossible_event_is_refused(event, message):
    with pytest.raises(ValueError, match=message):
        replay("a b c", [event])


def test_a_tuple_is_not_an_event():
    with pytest.raises(TypeError, match="events must hold events"):
        replay("a b c", [(0, 1)])
