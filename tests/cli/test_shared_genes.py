import pytest

from skbio_ilp import replay

THREE = ">a\nx -z -y t t w\n>b\nx y z t u w\n>c\nx y z\n"


def test_unequal_content_is_refused_in_command_line_words(cli, file):
    message = cli("reversals", file(THREE), "--pair", "a", "b").refusal()
    assert "a repeats t; a lacks u. Pass --shared-genes" in message
    assert "shared_genes" not in message


def test_every_genome_read_decides_what_is_shared(cli, file):
    run = cli("reversals", file(THREE), "--pair", "a", "b", "--shared-genes")
    assert run.status == 0
    assert run.out.splitlines()[2:] == [
        "positions count the 3 shared genes; dropped: t u w",
        "  1. reverse positions 2-3 (-z -y)",
    ]
    assert "3 shared genes (3 dropped): distance 1, proven optimal" in run.err


def test_json_names_the_dropped_genes_and_replays(cli, file):
    found = cli("reversals", file(THREE), "--pair", 1, 2, "--shared-genes", "--json", "-").json
    assert found["dropped_genes"] == ["t", "u", "w"]
    assert found["options"]["shared_genes"] is True
    assert list(replay(found["a"]["genes"], found["events"])) == found["b"]["genes"] == list("xyz")


def test_without_the_flag_only_the_pair_must_agree(cli, file):
    run = cli("reversals", file(THREE + ">d\nx -y z\n"), "--pair", "c", "d", "--json", "-")
    assert (run.json["distance"], run.json["dropped_genes"]) == (1, [])
    assert "dropped" not in run.err


def test_a_single_genome_with_a_repeat(cli, file):
    name = file(">a\n4 2 2 1\n")
    assert "a repeats 2; a lacks 3. Pass --shared-genes" in cli("reversals", name).refusal()
    found = cli("reversals", name, "--shared-genes", "--json", "-").json
    assert (found["distance"], found["dropped_genes"]) == (1, ["2", "3"])


@pytest.mark.parametrize("second", ["X Y", "x x y y"])
def test_nothing_shared_is_not_a_distance_of_zero(cli, file, second):
    run = cli("reversals", file(f">a\nx y\n>b\n{second}\n"), "--shared-genes")
    assert "no gene occurs exactly once" in run.refusal()
