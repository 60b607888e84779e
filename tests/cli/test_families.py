"""`--families`, and whole studies from their files to a DCJ matrix."""

import pytest


@pytest.fixture
def study(data_dir):
    return lambda pattern: sorted((data_dir / "studies").glob(pattern))


def dcj_matrix(cli, *words):
    run = cli("distances", "--metric", "dcj", *words)
    assert run.status == 0, run.err
    return [[int(cell) for cell in line.split("\t")[1:]] for line in run.out.splitlines()[1:]]


def test_the_matches_are_reported_unless_quiet(cli, file):
    words = ["gene-order", file(">p\na -b |\n"), "--families", file("a X\nb Y\n", "f.tsv")]
    run = cli(*words)
    assert run.out == ">p\nX -Y |\n"
    assert run.err.startswith("skbio-ilp: f.tsv lists, by name, 2 of 2 genes of p\n")
    assert cli(*words, "--quiet").err == ""
    assert cli(*words, "--families-out", "-").out == "gene\tfamily\tgenome\na\tX\tp\nb\tY\tp\n"
    assert "would overwrite an input" in cli(*words, "--families-out", "f.tsv").refusal()
    assert "needs --families" in cli(*words[:2], "--families-out", "out.tsv").refusal()


def test_aspergillus(cli, study):
    files, table = study("aspergillus/*_Afumigatus*"), study("aspergillus/*.tsv")
    assert dcj_matrix(cli, *files, "--families", *table) == [[0, 556], [556, 0]]


def test_moths(cli, study):
    assert dcj_matrix(cli, *study("moths/*")) == [[0, 834], [834, 0]]


def test_roary(cli, study):
    for families in (*study("roary/*.csv"), "similarity"):
        matrix = dcj_matrix(cli, *study("roary/*.gff"), "--families", families)
        assert matrix == [[0, 2, 2], [2, 0, 0], [2, 0, 0]]


def test_phages(cli, study):
    files = study("phages/*")
    matrix = dcj_matrix(cli, *files, "--families", "similarity", "--families-out", "f.tsv")
    assert matrix[0] == [0, 11, 16, 14, 14, 13]
    run = cli("duploss", *files[:2], "--families", "f.tsv", "--circular", "--json", "-")
    assert 59 <= len(run.json["ancestor"]["genes"]) <= 70


def test_mycoplasmas(cli, study):
    matrix = dcj_matrix(cli, *study("mycoplasma/*")[1:3], "--families", "similarity")
    assert 50 < matrix[0][1] < 90


def test_clustering_takes_the_jobs_and_the_time_limit(cli, study):
    words = [*study("phages/*")[:2], "--families", "similarity"]
    assert cli("gene-order", *words, "--jobs", 2).out == cli("gene-order", *words).out != ""
    assert "raise --time-limit" in cli("dcj", *words, "--time-limit", 0).refusal()
