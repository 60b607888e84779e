import json
import os
from pathlib import Path

import pytest

PAIR = ">a\n1 2 3\n>b\n2 1 3\n"


@pytest.fixture
def hard(cli):
    """A permutation that cannot be proven at once."""
    cli("simulate", "--model", "permutation", "--length", 400, "-o", "hard.txt")
    return "hard.txt"


def test_text_and_json_go_to_their_files(cli, file):
    run = cli("reversals", file(PAIR), "-o", "out.txt", "--json", "out.json", "--quiet")
    assert (run.status, run.out, run.err) == (0, "", "")
    assert "distance 1, proven optimal" in Path("out.txt").read_text()
    assert json.loads(Path("out.json").read_text())["distance"] == 1


@pytest.mark.parametrize(("flags", "status"), [([], 0), (["--require-optimal", "--quiet"], 3)])
def test_an_unproven_result_is_written_and_called_so(cli, hard, flags, status):
    run = cli("reversals", hard, "--time-limit", 0, *flags, "-o", "out.txt", "--json", "-")
    assert run.status == status
    assert run.json["bound"] < run.json["distance"] and not run.json["optimal"]
    assert "not proven" in Path("out.txt").read_text()
    assert f"at least {run.json['bound']}" in run.err and "raise --time-limit" in run.err


def test_require_optimal_accepts_a_proof(cli, file):
    assert cli("reversals", file(PAIR), "--require-optimal", "--time-limit", "none").status == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "input.txt"], "would overwrite an input"),
        (["-o", "x", "--json", "./x"], "would overwrite the file of --output"),
        (["-o", "x", "--json", "missing/x"], "its folder does not exist"),
        (["-o", "."], "cannot write ."),
        (["--time-limit", "soon"], "--time-limit: expected a number"),
        (["--memory-limit", "4"], "--memory-limit: expected a size"),
        (["--time", "4"], "unrecognized arguments"),
        (["absent.txt"], "absent.txt: No such file"),
        (["-", "-"], "only once"),
    ],
)
def test_a_refusal_leaves_every_file_alone(cli, file, flags, message):
    assert message in cli("reversals", file(PAIR), *flags).refusal()
    assert os.listdir() == ["input.txt"] and Path("input.txt").read_text() == PAIR


def test_control_characters_in_a_name_are_shown_not_obeyed(cli):
    assert r"a\n\x1b[2J" in cli("reversals", "a\n\x1b[2J").refusal()
