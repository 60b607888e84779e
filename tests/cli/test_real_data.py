"""Published inputs through the command, against values computed elsewhere."""

import csv

import pytest


def table(path):
    with open(path, encoding="utf-8") as handle:
        return list(csv.DictReader(handle, delimiter="\t"))


def proven(cli, *words):
    run = cli(*words, "--require-optimal", "--time-limit", 600, "--json", "-")
    assert run.status == 0, run.err
    return run.json


@pytest.mark.parametrize(
    ("column", "gaps"),
    [
        ("blosum62_8_2L_2sqrtL", ["--gap-open", 8, "--gap-extend", 2, "--gap-sqrt", 2]),
        ("blosum62_11_L", ["--gap-open", 11, "--gap-extend", 1]),
    ],
    ids=["concave", "affine"],
)
def test_the_27_short_balibase_sets(cli, data_dir, column, gaps):
    expected = {
        row["name"]: float(row[column]) for row in table(data_dir / "expected/align-short.tsv")
    }
    inputs = data_dir / "alignments/balibase2-ref1/in"
    flags = ["--matrix", "BLOSUM62", "--charged-ends", *gaps]
    scores = {
        name: proven(cli, "align", inputs / f"{name}.fasta", *flags)["score"] for name in expected
    }
    assert len(scores) == 27 and scores == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("name", "distance"), [("permutation36", 26), ("drosophila25", 13)])
def test_unsigned_permutations(cli, data_dir, name, distance):
    assert proven(cli, "reversals", data_dir / f"gene-orders/{name}.txt")["distance"] == distance


@pytest.mark.parametrize("signs", ["signed", "unsigned"])
def test_plastomes_against_tobacco(cli, data_dir, signs):
    rows = table(data_dir / f"expected/reversals-campanulaceae-{signs}-circular.tsv")
    words = ["reversals", data_dir / "gene-orders/campanulaceae.txt", f"--{signs}", "--circular"]
    distances = [proven(cli, *words, "--pair", row[""], "Tobacco")["distance"] for row in rows]
    assert len(rows) == 13 and distances == [int(row["Tobacco"]) for row in rows]


def test_the_66_bacillus_pairs(cli, data_dir):
    rows = table(data_dir / "expected/duploss-bacillus12.tsv")
    words = ["duploss", data_dir / "gene-orders/bacillus12.txt", "--pair"]
    costs = [proven(cli, *words, row["a"], row["b"])["cost"] for row in rows]
    assert len(rows) == 66 and costs == [float(row["cost"]) for row in rows]
