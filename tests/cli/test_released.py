"""Each release's names and flags are still there, and the files that it wrote open whole.

They are in the folder `released` beside the data, with one folder for each release.
"""

import csv
import json
import pickle
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import ete3
import pytest
from skbio import DistanceMatrix, Protein
from skbio.alignment import AlignPath

import skbio_ilp
from skbio_ilp import (
    Chromosome,
    Duplication,
    Genome,
    Loss,
    Reversal,
    dcj_distance,
    read_genomes,
    read_tree,
    replay,
)

EVENTS = {"reversal": Reversal, "loss": Loss, "duplication": Duplication}


@pytest.fixture(scope="module")
def releases(data_dir):
    folders = sorted(path.parent for path in data_dir.parent.glob("released/*/surface.txt"))
    assert folders, f"no release is beside {data_dir}"
    return folders


def stored(path):
    return json.loads(path.read_text())


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def genome_of(own):
    if type(own) is not dict:
        return own
    if "chromosomes" not in own:
        return Genome(**own)
    parts = [Chromosome(**part) for part in own["chromosomes"]]
    return Genome.from_chromosomes(parts, name=own["name"], signed=own["signed"])


def model_of(path):
    """The model of the reconstruction in the same folder as `path`."""
    return stored(path.with_name("ancestors.json"))["model"]


def assert_leads(start, events, end, model=None):
    start, end = genome_of(start), genome_of(end)
    if model == "dcj":
        assert dcj_distance(replay(start, events), end) == 0
        return
    events = [
        EVENTS[e["kind"]](**{k: v for k, v in e.items() if k != "kind"}) if type(e) is dict else e
        for e in events
    ]
    genes = replay(start, events).genes
    mirror = replay(end, [Reversal(0, len(end), end.signed)]).genes
    turns = [g[i:] + g[:i] for g in (end.genes, mirror) for i in range(len(g))]
    assert genes in (turns if end.circular else [end.genes])


def assert_has_keys(new, old):
    assert set(old) <= set(new)
    for key, value in old.items():
        if isinstance(value, dict) and key != "stats":
            assert_has_keys(new[key], value)


def assert_same_shape(old_path, new_path, rows=True):
    old, new = table(old_path), table(new_path)
    assert list(new[0])[: len(old[0])] == list(old[0])
    assert not rows or len(new) == len(old)


def run_again(cli, path, *words):
    """Today's JSON for a stored one's command, which must still have each of its fields."""
    old = stored(path)
    files = [path.parent / name for name in old["options"]["files"]]
    new = cli(old["command"], *files, *words, "--json", "-").json
    assert_has_keys(new, old)
    assert new["format_version"] == old["format_version"]
    return old, new


def open_surface(cli, path):
    command = [sys.executable, path.parents[1] / "surface.py", path]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def open_alignment(cli, path):
    old, _ = run_again(cli, path)
    sequences = [Protein(row.replace("-", "")) for row in old["rows"]]
    steps = old["path"]
    aligned = AlignPath(steps["lengths"], steps["states"], starts=steps["starts"])
    assert aligned.to_aligned(sequences) == old["rows"]
    assert skbio_ilp.multi_align_prot(sequences, start=old["rows"]).start_score == old["score"]


def open_accuracy(cli, path):
    old, new = run_again(cli, path, "--objective", "accuracy")
    assert list(old["msa"].values()) == old["rows"] == new["rows"]


def open_confidence(cli, path):
    proteins = path.parents[1] / "proteins.fasta"
    assert cli("align", proteins, "--objective", "accuracy", "--confidence", "new.tsv").status == 0
    assert_same_shape(path, Path("new.tsv"))
    columns = stored(path.with_name("accuracy.json"))["confidence"]
    assert [float(row["confidence"]) for row in table(path)] == columns


def open_check(cli, path):
    old, new = run_again(cli, path)
    assert (new["genomes"], new["artefacts"]) == (old["genomes"], old["artefacts"])


def open_steps(cli, path):
    words = ["--pair", *stored(path.with_name("dcj.json"))["options"]["pair"]]
    assert cli("dcj", path.with_name("genomes.txt"), *words, "--events-out", "new.tsv").status == 0
    assert_same_shape(path, Path("new.tsv"))


def open_scenario(cli, path):
    old, new = run_again(cli, path, "--pair", *stored(path)["options"]["pair"])
    assert_leads(old["a"], old["events"], old["b"], old["command"])
    assert new["distance"] == old["distance"] == len(old["events"])


def open_duploss(cli, path):
    old, new = run_again(cli, path, "--pair", *stored(path)["options"]["pair"])
    for side in "ab":
        assert_leads(old["ancestor"], old[f"events_{side}"], old[side])
    assert new["cost"] == old["cost"]


def open_distances(cli, path):
    old, new = run_again(cli, path, "--metric", stored(path)["metric"])
    assert (new["names"], new["values"]) == (old["names"], old["values"])


def open_reconstruction(cli, path):
    old, new = run_again(cli, path, "--model", stored(path)["model"])
    for node in old["nodes"][1:]:
        parent = old["nodes"][node["parent"]]
        assert_leads(parent["genome"], node["events"], node["genome"], old["model"])
    assert_has_keys(new["nodes"][0], old["nodes"][0])
    assert old["bound"] <= new["cost"] <= old["cost"]


def open_pairs(cli, path):
    metric, copy = path.stem.removeprefix("pairs-"), shutil.copyfile(path, path.name)
    words = ["--metric", metric, "--pairs-out", copy, "--resume", "--json", "-"]
    result = cli("distances", path.with_name("genomes.txt"), *words).json
    assert (result["optimal"], result["stats"]["pairs_searched"]) == (True, 0)
    assert table(Path(copy)) == table(path)


def open_matrix(cli, path):
    genomes = read_genomes(path.with_name("genomes.txt"))
    matrix = skbio_ilp.distance_matrix(genomes, path.stem.removeprefix("matrix-"))
    assert DistanceMatrix.read(str(path)) == matrix


def reconstructed(path):
    """The nodes of the JSON that belongs with a file under ``ancestors/``."""
    return stored(path.parents[1] / "ancestors.json")["nodes"]


def open_genomes(cli, path):
    nodes = stored(path.with_name("ancestors.json"))["nodes"]
    genomes = read_genomes(path)
    assert len(genomes) == path.read_text().count(">")
    assert set(genomes) < {genome_of(node["genome"]) for node in nodes}


def open_sequences(cli, path):
    assert list(cli("align", path, "--json", "-").json["msa"]) == [
        line[1:] for line in path.read_text().splitlines() if line.startswith(">")
    ]


def open_ancestors(cli, path):
    nodes = reconstructed(path)
    inner = sorted({node["parent"] for node in nodes[1:]})
    assert read_genomes(path) == [genome_of(nodes[i]["genome"]) for i in inner]


def open_tree(cli, path):
    nodes = reconstructed(path)
    branches = {(n["name"], nodes[n["parent"]]["name"], n["length"]) for n in nodes[1:]}
    ours, ete = read_tree(path), ete3.Tree(str(path), format=1)
    assert {(n.name, n.parent.name, n.length) for n in ours.preorder(False)} == branches
    assert {(n.name, n.up.name, n.dist) for n in ete.iter_descendants()} == branches
    genomes, model = path.parents[1] / "genomes.txt", ["--model", model_of(path.parent)]
    again = cli("ancestors", genomes, "--tree", path, *model, "--json", "-").json
    old = stored(path.parents[1] / "ancestors.json")
    assert old["bound"] <= again["cost"] <= old["cost"]


def open_branch_table(cli, path):
    words = ["--tree", path.with_name("tree.nwk"), "--model", model_of(path.parent)]
    assert cli("ancestors", path.parents[1] / "genomes.txt", *words, "--out-dir", "new").status == 0
    # Ancestors of equal cost may differ in their number of adjacencies, and an unproven tree may
    # since have lost an event.
    proven = stored(path.parents[1] / "ancestors.json")["optimal"]
    fixed = path.name == "branches.tsv" or (path.name == "events.tsv" and proven)
    assert_same_shape(path, Path("new", path.name), rows=fixed)


def open_pickle(cli, path):
    results = pickle.loads(path.read_bytes())
    assert results.pop("genomes") == read_genomes(path.with_name("genomes.txt"))
    for command, result in results.items():
        old = stored(path.with_name(f"{command}.json"))
        for name in {*dir(result), *(field.name for field in fields(result))}:
            getattr(result, name)
        for name in {"score", "distance", "cost", "bound", "optimal"} & set(old):
            assert getattr(result, name) == old[name]
        assert pickle.loads(pickle.dumps(result)) == result
        assert "proven" in str(result) and "proven" in result._repr_html_()
        if command in ("align", "accuracy"):
            assert [str(row) for row in result.msa] == old["rows"]
        elif command in ("reversals", "dcj"):
            assert_leads(result.a, result.events, result.b, command)
        elif command == "duploss":
            assert_leads(result.ancestor, result.events_b, result.b)
        elif command == "ancestors":
            for node in result.tree.iter_descendants():
                assert_leads(node.up.genome, node.events, node.genome, result.model)
        else:
            assert result.values.tolist() == old["values"]


OPENERS = {
    "surface.txt": open_surface,
    "align.json": open_alignment,
    "accuracy.json": open_accuracy,
    "confidence.tsv": open_confidence,
    "check.json": open_check,
    "reversals.json": open_scenario,
    "dcj.json": open_scenario,
    "events.tsv": open_steps,
    "duploss.json": open_duploss,
    "distances.json": open_distances,
    "ancestors.json": open_reconstruction,
    "pairs-*.tsv": open_pairs,
    "matrix-*.tsv": open_matrix,
    "genomes.txt": open_genomes,
    "*.fasta": open_sequences,
    "ancestors/ancestors.txt": open_ancestors,
    "ancestors/tree.*": open_tree,
    "ancestors/*.tsv": open_branch_table,
    "results.pickle": open_pickle,
}


def with_whole(releases):
    """A release keeps the files of whole genomes in a folder of their own."""
    return [*releases, *(release / "whole" for release in releases)]


@pytest.mark.parametrize("pattern", OPENERS)
def test_released_files_open_whole(cli, releases, pattern):
    paths = [path for folder in with_whole(releases) for path in folder.glob(pattern)]
    assert paths
    for path in paths:
        OPENERS[pattern](cli, path)


def test_no_released_file_is_passed_over(releases):
    opened = {p for folder in with_whole(releases) for known in OPENERS for p in folder.glob(known)}
    assert {p for release in releases for p in release.rglob("*") if p.is_file()} == opened
