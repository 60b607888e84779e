"""Ancestors on real trees beside the search's own start, and on simulated ones beside the truth."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any

from skbio_ilp import Genome, write_genomes
from skbio_ilp.core.genome import flip

from .common import Run, Table, add_data_flag, hardware, megabytes, run_command

_COMMAND = [sys.executable, "-m", "skbio_ilp"]
_REAL = [
    ("campanulaceae", 45, ["--model", "reversal", "--circular"]),
    ("bacillus12", 45, ["--model", "duploss"]),
    ("bacillus50", 600, ["--model", "duploss"]),
    ("bacillus12", 30, ["--model", "duploss", "--prove"]),
    ("bacillus50", 120, ["--model", "duploss", "--prove"]),
]
_RATES = {"reversal": (2, 5, 10, 20), "duploss": (1, 2, 5, 10)}


def reconstruct(genomes: Path, tree: Path | None, limit: float, flags: list[str]) -> Run[str]:
    limits = ["--time-limit", str(limit), "--json", "-"]
    given = [] if tree is None else ["--tree", str(tree)]
    return run_command([*_COMMAND, "ancestors", genomes, *given, *limits, *flags])


def status(result: dict[str, Any]) -> str:
    return "proven" if result["optimal"] else "local" if result["local_optimum"] else "at limit"


def real_trees(folder: Path) -> None:
    table = Table("Data", "Start", "Cost", "Saving", "Bound", "Optimum", "Seconds", "Peak MB")
    for name, limit, flags in _REAL:
        run = reconstruct(folder / f"{name}.txt", folder / f"{name}.nwk", limit, flags)
        result = json.loads(run.value)
        start, cost = result["start_cost"], result["cost"]
        costs = f"{start:g}", f"{cost:g}", f"{1 - cost / start:.0%}", f"{result['bound']:g}"
        label = f"{name}, --prove" if "--prove" in flags else name
        table.row(label, *costs, status(result), f"{run.wall:.1f}", megabytes(run.peak))


def adjacencies(genes: list[str], model: str) -> Counter[tuple[str, str]]:
    """Under reversals a pair of neighbours is the same read from the other strand."""
    if model == "duploss":
        return Counter(pairwise(genes))
    return Counter(min((a, b), (flip(b), flip(a))) for a, b in pairwise(genes))


def recovered(truth: dict[str, Any], result: dict[str, Any], model: str) -> float:
    """The share of the true ancestors' adjacencies that the same nodes were given.

    The root is left out: no data place it along the path between its children.
    """
    found = {node["name"]: node["genome"]["genes"] for node in result["nodes"]}
    inner = {node["parent"] for node in truth["nodes"]} - {None, 0}
    shared = total = 0
    for node in (truth["nodes"][place] for place in inner):
        true = adjacencies(node["genome"]["genes"], model)
        shared += (true & adjacencies(found[node["name"]], model)).total()
        total += true.total()
    return shared / total


def simulated_tree(model: str, moves: int, seed: int, limit: float) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        genomes, tree, history = (Path(folder, name) for name in ("genomes", "tree", "history"))
        settings = ["--model", model, "--leaves", "10", "--moves", str(moves), "--seed", str(seed)]
        files = ["-o", str(genomes), "--tree-out", str(tree), "--json", str(history)]
        signs = ["--signed"] if model == "reversal" else []
        subprocess.run([*_COMMAND, "simulate", "-q", *settings, *signs, *files], check=True)
        truth = json.loads(history.read_text())
        run = reconstruct(genomes, tree, limit, ["--model", model])
    result = json.loads(run.value)
    return {
        "true": truth["cost"],
        **{field: result[field] for field in ("cost", "bound", "optimal", "local_optimum")},
        "recovered": recovered(truth, result, model),
        "seconds": run.wall,
    }


def simulated_trees(trees: int, limit: float) -> None:
    table = Table(
        *("Model", "Events a branch", "True cost", "Cost", "Bound", "Proven", "Ended by itself"),
        *("Adjacencies recovered", "Seconds"),
    )
    for model, rates in _RATES.items():
        for moves in rates:
            runs = [simulated_tree(model, moves, seed, limit) for seed in range(trees)]
            average = {field: mean(run[field] for run in runs) for field in runs[0]}
            table.row(
                model,
                moves,
                *(f"{average[field]:.1f}" for field in ("true", "cost", "bound")),
                *(f"{average[f] * trees:.0f} of {trees}" for f in ("optimal", "local_optimum")),
                f"{average['recovered']:.1%}",
                f"{average['seconds']:.1f}",
            )


def large_study(model: str, leaves: int) -> tuple[str, list[Genome], int]:
    """A balanced tree with two events a branch, its leaves of about 100 genes, and its cost."""
    rng, genomes = random.Random(1), list[Genome]()

    def changed(parent: list[int]) -> list[int]:
        genes = list(parent)
        if model == "duploss":
            genes.pop(rng.randrange(len(genes)))
            start = rng.randrange(len(genes))
            to = rng.choice([k for k in range(len(genes)) if not start < k < start + 3])
            return genes[:to] + genes[start : start + rng.randint(1, 3)] + genes[to:]
        for _ in range(2):
            start, stop = sorted(rng.sample(range(len(genes) + 1), 2))
            genes[start:stop] = [-gene for gene in reversed(genes[start:stop])]
        return genes

    def clade(genes: list[int], size: int) -> str:
        if size > 1:
            halves = (clade(changed(genes), half) for half in (size // 2, (size + 1) // 2))
            return f"({','.join(halves)})"
        genomes.append(Genome(genes, name := f"leaf{len(genomes)}"))
        return name

    root = rng.choices(range(1, 51), k=100) if model == "duploss" else list(range(1, 101))
    return f"{clade(root, leaves)};", genomes, 4 * (leaves - 1)


def large_trees(leaves: int = 2000, limit: float = 1) -> None:
    table = Table("Model", "Tree", "True cost", "Cost", "Seconds of solving", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        genomes, tree = Path(folder, "genomes"), Path(folder, "tree")
        for model in _RATES:
            newick, study, true_cost = large_study(model, leaves)
            write_genomes(study, genomes)
            tree.write_text(newick)
            for label, given in (("given", tree), ("built", None)):
                run = reconstruct(genomes, given, limit, ["--model", model])
                result = json.loads(run.value)
                figures = f"{result['cost']:g}", f"{result['stats']['seconds']:.1f}"
                table.row(model, label, true_cost, *figures, megabytes(run.peak))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--only", choices=["real", "simulated", "large"])
    parser.add_argument("--trees", type=int, default=3, help="simulated for each rate")
    parser.add_argument("--limit", type=float, default=20, help="seconds for a simulated tree")
    args = parser.parse_args()
    print(hardware())
    if args.only in (None, "real"):
        real_trees(args.data / "gene-orders")
    if args.only in (None, "simulated"):
        simulated_trees(args.trees, args.limit)
    if args.only in (None, "large"):
        large_trees()


if __name__ == "__main__":
    main()
