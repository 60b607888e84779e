from io import StringIO

import pytest

from skbio_ilp import Genome, read_genomes, replay
from skbio_ilp.core.stats import Stats

THREE = ">human\n1 2 3 4\n>mouse\n1 -3 -2 4\n>fly\n-4 -3 -2 -1\n"


def genes_after(start, events):
    return list(replay(Genome(**start), events).genes)


def test_reversals_prints_the_steps_and_one_closing_line(cli, file):
    run = cli("reversals", file(THREE), "--pair", "mouse", "human")
    assert run.status == 0
    assert run.out.splitlines() == [
        "mouse to human (signed, linear)",
        "distance 1, proven optimal",
        "  1. reverse positions 2-3 (-3 -2)",
    ]
    assert run.err.startswith("skbio-ilp: signed, linear: distance 1, proven optimal in ")
    assert run.err.count("\n") == 1


@pytest.mark.parametrize(
    ("flags", "distance"),
    [([], 2), (["--signed"], 3), (["--circular"], 0), (["--unsigned", "--linear", "--jobs", 2], 2)],
)
def test_one_genome_is_sorted_under_the_chosen_model(cli, file, flags, distance):
    result = cli("reversals", file(">a\n3 4 1 2\n"), *flags, "--json", "-").json
    assert (result["distance"], result["bound"], result["optimal"]) == (distance, distance, True)


def test_the_reversals_in_the_json_replay(cli, examples):
    result = cli("reversals", examples / "permutation.txt", "--json", "-").json
    assert genes_after(result["a"], result["events"]) == result["b"]["genes"]
    assert result["options"]["time_limit"] == 60


def test_a_pair_is_chosen_by_name_or_place_across_files(cli, file):
    files = [file(THREE), "--signed", file(">yeast\n1 2 3 4\n", "more.txt")]
    result = cli("reversals", *files, "--pair", "yeast", 3, "--json", "-").json
    assert (result["a"]["name"], result["b"]["name"]) == ("yeast", "fly")


@pytest.mark.parametrize(
    ("command", "text", "flags", "message"),
    [
        ("reversals", THREE, [], "choose two with --pair A B from human, mouse, fly"),
        ("reversals", THREE, ["--pair", "humn", "fly"], "did you mean human?"),
        ("reversals", ">2\n1 2\n>3\n2 1\n", ["--pair", 1, 2], "no genome is called '1'"),
        ("reversals", ">a\nx y\n>b\nx z\n", [], "lacks z"),
        ("reversals", ">a\nx y\n", [], "give a second genome"),
        ("reversals", THREE, ["--signed", "--unsigned"], "not allowed with"),
        ("duploss", ">a\n1 2\n", [], "two genomes are needed"),
        ("duploss", THREE, ["--loss-cost", "-1"], "--loss-cost: expected 0 or more"),
        ("gene-order", ">a\n$ 1 2 $\n", [], "input.txt, line 2: "),
    ],
)
def test_bad_input_gets_one_message(cli, file, command, text, flags, message):
    assert message in cli(command, file(text), *flags).refusal()


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        ([], 3),
        (["--inverted"], 1),
        (["--loss-cost", 2], 6),
        (["--inverted", "--dup-cost", 0.5, "--dup-cost-per-gene", 0.25], 1.25),
    ],
)
def test_duploss_costs_and_histories(cli, file, flags, cost):
    result = cli("duploss", file(">p\na b c -c -b -a\n>q\na b c\n"), *flags, "--json", "-").json
    assert (result["cost"], result["optimal"]) == (cost, True)
    for side in "ab":
        assert genes_after(result["ancestor"], result[f"events_{side}"]) == result[side]["genes"]


def test_duploss_says_that_it_cut_the_circles(cli, examples):
    assert "circles cut" in cli("duploss", examples / "mitochondria.txt").err


def test_gene_order_merges_files(cli, file):
    run = cli("gene-order", file(">a\nx,-y\n"), file(">b\ny x z\n", "b.txt"), "--circular")
    assert run.out == ">a\nx -y )\n>b\ny x z )\n"
    assert run.err == "skbio-ilp: signed, circular: 2 genomes of 2 to 3 genes\n"


def test_simulated_duplications_come_with_their_true_history(cli):
    truth = cli("simulate", "--length", 20, "--moves", 4, "-o", "pair", "--json", "-").json
    for genome in read_genomes("pair"):
        events = truth[f"events_{genome.name}"]
        assert len(events) == 4
        assert genes_after(truth["ancestor"], events) == list(genome.genes)


def test_simulated_reversals_come_with_their_true_history(cli):
    flags = ["--model", "reversal", "--moves", 3, "--signed", "--circular"]
    truth = cli("simulate", *flags, "-o", "pair", "--json", "-").json
    a, b = read_genomes("pair")
    assert a.signed and a.circular and len(truth["events"]) == 3
    assert replay(a, truth["events"]).genes == b.genes


def test_the_seed_decides_the_permutation(cli):
    first, again, other = (
        cli("simulate", "--model", "permutation", "--seed", seed).out for seed in (1, 1, 2)
    )
    assert first == again != other
    assert sorted(map(int, read_genomes(StringIO(first))[1])) == list(range(1, 101))


def test_simulate_refuses_a_flag_that_it_would_ignore(cli):
    assert (
        "--moves does not apply"
        in cli("simulate", "--model", "permutation", "--moves", 0).refusal()
    )


@pytest.mark.parametrize("command", ["reversals", "duploss", "distances", "ancestors"])
@pytest.mark.parametrize(("seconds", "late"), [(2.9, False), (8.6, True)])
def test_the_closing_line_owns_up_to_an_overrun(cli, file, monkeypatch, command, seconds, late):
    real = Stats.__getitem__
    monkeypatch.setattr(
        Stats, "__getitem__", lambda stats, key: seconds if "seconds" in key else real(stats, key)
    )
    words = ["--metric", "duploss"] if command == "distances" else []
    run = cli(command, file(">a\n1 2 3\n>b\n1 -3 -2\n"), "--time-limit", 2, *words)
    assert ("the first answer alone took 8.6 s, longer than the limit of 2 s" in run.err) == late


def test_text_warns_that_it_loses_the_mark_of_a_partial_genome(cli, file):
    path = file(">a\n1 2 3\n>b\n1 -2\n")
    run = cli("gene-order", path, "--partial", "b")
    assert "cannot mark b as partial; pass --partial b again" in run.err
    assert "warning" not in cli("gene-order", path, "--partial", "none").err
