import json
from dataclasses import replace

import pytest

from skbio_ilp import Genome, reconstruct_ancestors
from skbio_ilp.report.ancestors import ancestors_fields, ancestors_files, ancestors_text
from skbio_ilp.report.document import json_document

PLAIN = "1 2 3 | 4 5 6 | 7 8"
GENOMES = {
    "a": PLAIN,
    "b": PLAIN,
    "c": PLAIN,
    "turned": "1 -2 3 | 4 -5 6 | 7 8",
    "swapped": "1 5 6 | 4 2 3 | 7 8",
    "fused": "1 2 3 4 5 6 | 7 8",
    "split": "1 2 3 | 4 5 6 | 7 | 8",
}


@pytest.fixture(scope="module")
def star():
    tree = f"({','.join(f'{name}:9' for name in GENOMES)})top:9;"
    return reconstruct_ancestors(tree, GENOMES, "dcj", keep_root=True, support=False)


def stored(result):
    return json.loads(json_document("", {}, ancestors_fields(result)))


def test_branches_count_the_kinds_apart(star):
    lines = ancestors_files(star)["branches.tsv"].splitlines()
    assert [line.split("\t")[7:] for line in [lines[0], *lines[-4:]]] == [
        ["cost", "reversals", "translocations", "fusions", "fissions"],
        *map(list, ["22000", "10100", "10010", "10001"]),
    ]


def test_events_are_branch_lengths_whatever_they_cost(star):
    expected = "(a:0,b:0,c:0,turned:2,swapped:1,fused:1,split:1)top;\n"
    assert ancestors_files(star)["events.nwk"] == expected
    copied = reconstruct_ancestors("(a,b)top;", {"a": "x y", "b": "x y x y"}, dup_cost=1.5)
    assert ancestors_files(copied)["events.nwk"] == "(a:0,b:1)top;\n"


def test_ends_have_their_support(star):
    genome = Genome("7 ) 1 -2 | 3 |", "top")
    root = replace(star.nodes[0], genome=genome, shares=(1, 1), end_shares=((1, 0.5), (0.25, 1)))
    result = replace(star, nodes=(root, replace(root, name="a", parent=0)))
    lines = ancestors_files(result)["adjacencies.tsv"].splitlines()
    assert [line.split("\t") for line in lines[2:]] == [
        ["top", "2", "0", "", "1", "1"],
        ["top", "2", "1", "1", "'-2", "1"],
        ["top", "2", "2", "'-2", "", "0.5"],
        ["top", "3", "0", "", "3", "0.25"],
        ["top", "3", "1", "3", "", "1"],
    ]
    assert stored(result)["nodes"][0]["end_support"][:2] == [[None, "1", 1], ["-2", None, 0.5]]


def test_a_profile_comes_with_its_range_and_its_caveat(star):
    result = replace(star, profiles={"top": {2: 7, 3: 5, 4: 8, 5: 6, 6: 7}, "late": {}})
    text, fields = ancestors_text(result), stored(result)
    assert "top has 3 to 5 chromosomes within one event" in text and "proves nothing" in text
    assert "no room for the profile of late" in text
    assert fields["profile_ranges"] == {"top": [3, 5]} and fields["profiles"]["top"]["4"] == 8
    assert "proves nothing" in fields["profile_note"]


def test_the_bound_says_that_it_takes_the_doubling_as_given(star):
    result = replace(star, doubled=("a",))
    assert "doubled above a" in ancestors_text(result) and "doubl" not in ancestors_text(star)
    assert "doubling" in stored(result)["bound_scope"]
