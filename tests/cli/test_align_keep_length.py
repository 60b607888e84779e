"""`align --add-to --keep-length`."""

import json
from io import StringIO
from pathlib import Path

import numpy as np
import pytest
from Bio import AlignIO

OLD = ">a\nMKWVTF-ISLLHCYRW\n>b\nMKWVTF-ISL-HCYRW\n"
NEW = ">c\nPPMKWVTFISLLHggdCYRW\n"
CUT = OLD + ">c\nMKWVTF-ISLLHCYRW\n"
INSERTIONS = [
    {"id": "c", "start": 0, "stop": 2, "column": 0, "residues": "PP"},
    {"id": "c", "start": 13, "stop": 16, "column": 12, "residues": "ggd"},
]


@pytest.fixture
def add(cli, file):
    def run(*flags, old=OLD, new=NEW):
        given = "--add-to", file(old, "old.fa"), "--keep-length"
        return cli("align", file(new, "new.fa"), *given, *flags)

    return run


def test_insertions_are_dropped_and_reported(add):
    run = add("--json", "a.json", "--report", "page.html")
    document = json.loads(Path("a.json").read_text())
    assert (run.out, document["insertions"]) == (CUT, INSERTIONS)
    assert document["rows"][2] == "PPMKWVTFISLLHggdCYRW"
    assert "5 residues in 2 insertions" in run.err
    assert "'ggd' at residue 14 of 'c' (after column 12)" in run.err
    for text in (run.err, Path("page.html").read_text()):
        assert "the score and the proof refer to the alignment with its insertions" in text


def test_nothing_is_reported_without_insertions(add):
    run = add("--json", "-", new=">c\nMKWVTFISLLHCYRW\n")
    assert run.json["insertions"] == [] and "insertion" not in run.err


def test_each_file_has_its_insertions(add):
    run = add("--each", "--out-dir", "out", "--json", "-", "--format", "nexus")
    assert run.json["alignments"][0]["insertions"] == INSERTIONS
    written = AlignIO.read("out/new.nex", "nexus")
    assert str(written[2].seq) == "MKWVTF-ISLLHCYRW"
    assert written[2].annotations["molecule_type"] == "protein"


def test_confidences_follow_the_given_columns(add):
    run = add("--objective", "accuracy", "--confidence", "c.tsv", "--format", "stockholm")
    places = [line.split("\t")[3] for line in Path("c.tsv").read_text().splitlines()[1:]]
    assert [int(place) for place in places if place] == [*range(1, 7), *range(8, 17)]
    assert places.count("") == 5
    marks = AlignIO.read(StringIO(run.out), "stockholm").column_annotations["posterior_probability"]
    assert (len(marks), marks.index("."), marks.count(".")) == (16, 6, 1)


@pytest.mark.parametrize("objective", ["score", "accuracy"])
@pytest.mark.parametrize("codons", [[], ["--codons"]])
@pytest.mark.parametrize("seed", range(4))
def test_the_given_rows_stay_and_no_residue_is_lost(add, seed, codons, objective):
    rng = np.random.default_rng(seed)
    gene = rng.choice(["ATG", "TGG", "CAT", "GCC", "AAA", "TTC"], 14)
    cells = np.where(rng.random((2, 10)) < 0.4, "---", gene[2:12])
    given = ["".join(row)[: 30 - seed % 3] for row in cells] + ["-" * (30 - seed % 3)]
    old = "".join(f">old{n}\n{row}\n" for n, row in enumerate(given))
    new = {"x": "".join(gene), "y": "".join(rng.permutation(gene))}
    text = "".join(f">{id}\n{letters}\n" for id, letters in new.items())
    run = add("--json", "a.json", "--objective", objective, *codons, old=old, new=text)
    assert run.out.startswith(old)
    insertions = json.loads(Path("a.json").read_text())["insertions"]
    for record in AlignIO.read(StringIO(run.out), "fasta")[3:]:
        row = str(record.seq)
        for own in reversed([own for own in insertions if own["id"] == record.id]):
            assert new[record.id][own["start"] : own["stop"]] == own["residues"]
            row = row[: own["column"]] + own["residues"] + row[own["column"] :]
        assert row.replace("-", "") == new[record.id]


def test_it_needs_an_alignment_and_all_its_columns(add, cli, file):
    assert "--keep-length needs --add-to" in cli("align", file(NEW), "--keep-length").refusal()
    assert "--keep-length or --trim" in add("--objective", "accuracy", "--trim", 0).refusal()
