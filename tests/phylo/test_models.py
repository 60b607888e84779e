"""A model is one module and one row of the table, and no layer above knows it by name."""

import io
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

import skbio_ilp
from skbio_ilp import Genome, Loss, distance_matrix, reconstruct_ancestors
from skbio_ilp.cli import main
from skbio_ilp.core.events import apply_event
from skbio_ilp.phylo.models import MODELS
from skbio_ilp.report.ancestors import event_counts
from skbio_ilp.report.histories import History, describe_event, events_table, follow

PACKAGE = Path(skbio_ilp.__file__).parent
GENOMES = {"a": "1 2 3 4 5", "b": "1 3 2 4 5", "c": "1 2 3 5 4"}


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setitem(MODELS, "breakpoint", "tests.phylo.breakpoints")


@pytest.fixture
def command(toy, tmp_path, capsys):
    path = tmp_path / "genomes.txt"
    path.write_text("".join(f">{name}\n{genes}\n" for name, genes in GENOMES.items()))

    def run(name, *words, status=0):
        assert main([name, str(path), *map(str, words)]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_new_model_gets_a_matrix(toy, n_jobs):
    matrix = distance_matrix(GENOMES, "breakpoint", weight=2, n_jobs=n_jobs)
    assert matrix.data.tolist() == [[0, 4, 4], [4, 0, 6], [4, 6, 0]]


@pytest.mark.parametrize("tree", ["((a,b),c);", None])
def test_a_new_model_gets_ancestors_and_their_page(toy, tree):
    result = reconstruct_ancestors(tree, GENOMES, "breakpoint")
    assert (result.model, result.cost) == ("breakpoint", 4)
    assert {str(genome) for genome in result.ancestors} == {GENOMES["a"]}
    result.report(page := io.StringIO())
    assert "2 turns, at a cost of 4" in page.getvalue()
    assert "A paper on breakpoints." in page.getvalue()


def test_a_new_model_gets_its_flags_text_and_json(command, tmp_path):
    text = command("ancestors", "--model", "breakpoint").out
    assert "(breakpoints, unsigned, linear)" in text and "turns" in text
    stored = json.loads(command("ancestors", "--model", "breakpoint", "--json", "-").out)
    assert (stored["model"], stored["cost"], stored["options"]["weight"]) == ("breakpoint", 4, 1)
    pairs = tmp_path / "pairs.tsv"
    words = ["--metric", "breakpoint", "--weight", 3, "--pairs-out", pairs, "--json", "-"]
    assert json.loads(command("distances", *words).out)["values"][0] == [0, 6, 6]
    assert "breakpoint unsigned linear weight=3" in pairs.read_text()
    assert "belongs to the breakpoint model" in command("distances", "--weight", 3, status=2).err


def test_the_help_loads_no_solver():
    script = "import sys, skbio_ilp.cli.parser as p; p.build_parsers(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    inside = tuple(module.removesuffix("model") for module in MODELS.values())
    assert {name.rpartition(".")[2] for name in loaded if name.startswith(inside)} <= {
        "model",
        "options",
    }


@dataclass(frozen=True)
class Transposition:
    """It has all the fields of a duplication."""

    kind: str = "transposition"
    start: int = 0
    stop: int = 1
    to: int = 2
    inverted: bool = False


@pytest.mark.parametrize(
    "use",
    [
        lambda event: apply_event(["a", "b"], event, True),
        lambda event: describe_event(event, ["a", "b"]),
        lambda event: events_table([History("x", "y", Genome("a b"), [event])]),
        lambda event: follow([0, 1], [event], iter([2])),
        lambda event: event_counts(skbio_ilp.Node("y", 0, Genome("a"), (event,)), "duploss"),
    ],
)
def test_an_unknown_kind_of_event_is_an_error(use):
    use(Loss(0, 1))
    with pytest.raises(TypeError, match="not a kind of event"):
        use(Transposition())
