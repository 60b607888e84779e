import re
from pathlib import Path

import pytest

from skbio_ilp import Chromosome, Genome, replay
from skbio_ilp.core.chromosomes.standard import same_chromosomes

PAIR = ">a\np q r x |\ns t |\n>b\np -q r s t |\n"


def genome(stored):
    if "chromosomes" not in stored:
        return Genome(**stored)
    return Genome.from_chromosomes(Chromosome(**own) for own in stored["chromosomes"])


def gff(*rows):
    lines = (
        f"{home}\t.\tCDS\t{first}\t{first + 89}\t.\t{strand}\t0\tID={gene};gene={gene}\n"
        for home, first, strand, gene in rows
    )
    return "##gff-version 3\n" + "".join(lines)


def test_the_distance_its_parts_and_the_model(cli, file):
    run = cli("dcj", file(PAIR), "--status", "status", "--require-optimal")
    assert run.status == 0
    assert "2 rearrangements (1 reversal, 1 fusion) and 1 indel (1 deletion)" in run.out
    assert run.err.startswith(
        "skbio-ilp: DCJ-indel, 6 genes on 2 linear chromosomes against 5 genes on 1 linear "
        "chromosome, no copies: distance 3, proven optimal"
    )
    assert Path("status").read_text() == "optimal\n"


def test_shared_genes_and_topology(cli, file):
    run = cli("dcj", file(PAIR), "--shared-genes", "--circular")
    assert "left out 1 family that only one genome has: x" in run.out
    assert "5 genes on 2 circular chromosomes" in run.err


def test_annotations_give_chromosomes_and_bases(cli, file):
    a = gff(("I", 101, "+", "abcA"), ("I", 301, "+", "abcB"), ("II", 11, "-", "abcC"))
    b = gff(("X", 1, "+", "abcA"), ("Y", 1, "+", "abcB"), ("Z", 1, "+", "abcC"))
    run = cli("dcj", file(a, "a.gff"), file(b, "b.gff"))
    assert "fission: cut between abcA and abcB (I:190, 301)" in run.out
    assert run.out.count("Brackets") == 1


def test_a_long_run_is_whole_in_the_table_and_the_json(cli, file):
    run = [f"x{number}" for number in range(20)]
    path = file(f">a\np {' '.join(run)} -q |\n>b\np -q |\n")
    assert "x9" not in cli("dcj", path, "--events-out", "steps.tsv").out
    assert " ".join(run) in Path("steps.tsv").read_text()
    assert cli("dcj", path, "--json", "-").json["events"][0]["genes"] == run


@pytest.mark.parametrize(
    ("a", "b", "flags", "warning"),
    [
        ("p q", "q p", [], "no gene has a strand"),
        ("p -q", "r s", [], "shares no gene with a"),
        ("p -q", "r s", ["--shared-genes"], "shares no gene with a"),
        ("-p " + "a{} ", "-p " + "b{} ", ["--shared-genes"], "no more than 1 gene"),
        ("-g{} x{} ", "-g{} ", [], "12 of the 12 steps are indels, .*--shared-genes"),
        ("-g{} -g0 ", "-g{} ", [], "extra copies"),
    ],
)
def test_one_warning_when_the_distance_may_mislead(cli, file, a, b, flags, warning):
    a, b = ("".join(g.format(k, k) for k in range(12)) if "{" in g else g for g in (a, b))
    run = cli("dcj", file(f">a\n{a} |\n>b\n{b} |\n"), *flags, "--quiet", "--plot", "p.svg")
    assert (run.status, run.err.count("\n")) == (0, 1)
    assert re.search(warning, run.err)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["dcj", "input.txt", "--unsigned"], "needs strands"),
        (["distances", "input.txt", "--metric", "dcj", "--unsigned"], "needs strands"),
        (["ancestors", "input.txt", "--model", "dcj", "--unsigned"], "needs strands"),
        (["simulate", "--model", "dcj", "--unsigned"], "--unsigned does not apply"),
        (["dcj", "input.txt", "--pair", "a", "c"], "no genome is called"),
        (["dcj", "input.txt", "--events-out", "input.txt"], "input"),
        (["simulate", "--model", "dcj", "--length", 2, "--chromosomes", 3], "as many genes"),
        (["simulate", "--model", "dcj", "--shares", "reversal"], "each kind once"),
        (["simulate", "--model", "dcj", "--shares", "inversion=1"], "inversion"),
        (["simulate", "--model", "dcj", "--shares", "fusion=1"], "too few"),
        (["simulate", "--chromosomes", 2], "does not apply"),
    ],
)
def test_refusals(cli, file, words, cause):
    file(PAIR)
    assert cause in cli(*words).refusal()


def test_the_simulated_and_the_found_history_both_replay(cli):
    flags = ["--model", "dcj", "--chromosomes", 4, "--moves", 30, "-o", "pair.txt", "--json", "-"]
    for found in (cli("simulate", *flags).json, cli("dcj", "pair.txt", "--json", "-").json):
        assert same_chromosomes(replay(genome(found["a"]), found["events"]), genome(found["b"]))


def test_a_simulated_tree(cli):
    flags = ["--model", "dcj", "--chromosomes", 3, "--circular", "--leaves", 4, "--json", "-"]
    nodes = cli("simulate", *flags, "--shares", "reversal=2,fission=1").json["nodes"]
    for node in nodes[1:]:
        parent = genome(nodes[node["parent"]]["genome"])
        assert same_chromosomes(replay(parent, node["events"]), genome(node["genome"]))


def test_ancestors_of_whole_genomes_replay_from_their_json(cli, file):
    genomes = file(PAIR + ">c\np q r |\ns t |\n>d\nq r |\n")
    tree = file("((a,b),(c,d));", "tree.nwk")
    words = ("ancestors", genomes, "--model", "dcj", "--tree", tree, "--partial", "d")
    run = cli(*words, "--json", "-", "--report", "page.html", "--out-dir", "out")
    assert "the bound holds for those: cost 3, proven optimal in" in run.err
    nodes = run.json["nodes"]
    for node in nodes[1:]:
        outcome = replay(genome(nodes[node["parent"]]["genome"]), node["events"])
        assert same_chromosomes(outcome, genome(node["genome"]))
    assert "\texcerpt\t" in Path("out/events.tsv").read_text()
    assert "a partial record shows 2 genes" in Path("page.html").read_text()
