"""DCJ ancestors: real trees, and the true adjacencies of simulated ones beside AGORA.

We get only the families. AGORA is also told which copies are orthologous, and gets each gene in
every ancestor between its descendants. Adjacencies are compared by family, and the root is left
out, since no data place it.
"""

import argparse
import bz2
import json
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, count
from pathlib import Path

import numpy as np

from skbio_ilp import Genome, Insertion, Node, reconstruct_ancestors
from skbio_ilp.core.chromosomes.ends import neighbour_pairs
from skbio_ilp.core.genome import altered, bare, flip
from skbio_ilp.dcj.simulate import evolve, numbered_genome
from skbio_ilp.phylo.ancestors_result import inner_places, leaves_of
from skbio_ilp.phylo.trees.simulate import simulate_tree
from skbio_ilp.report.ancestors import plain_newick

from .common import Table, add_data_flag, hardware, megabytes, run_command

Adjacencies = Counter[tuple[str, str]]

WELL_SUPPORTED = 0.95
GENES, CHROMOSOMES, LEAVES = 1000, 5, 10
RATES = (10, 50, 100, 200)
SHARES = {
    "reversal": 60,
    "translocation": 16,
    "fission": 1,
    "fusion": 1,
    "deletion": 10,
    "insertion": 12,
}
COPIES = 0.4  # The share of inserted genes that are copies; half of those are in tandem.
REAL = (
    ("campanulaceae.txt", "campanulaceae-dcj59.nwk", "--circular --any-chromosomes"),
    ("campanulaceae.txt", "campanulaceae-dcj59.nwk", "--circular"),
    ("../studies/ants29.gb.gz", None, ""),
    ("../studies/ants29.gb.gz", None, "--prove --time-limit 60"),
    ("natural/yeasts15.unimog", "natural/yeasts15.nwk", "--time-limit 300"),
)


def simulated(moves: int, seed: int) -> tuple[Sequence[Node], dict[str, str]]:
    """Nodes whose genes all have their own names, and the family of each that is a copy."""
    rng, names = np.random.default_rng([seed, moves]), map(str, count(GENES + 1))
    nodes = simulate_tree(
        numbered_genome(GENES, CHROMOSOMES),
        LEAVES,
        lambda parent: evolve(parent, moves, rng=rng, shares=SHARES, new_names=names),
        rng=rng,
    )
    family: dict[str, str] = {}
    for step in (event for node in nodes for event in node.events if isinstance(event, Insertion)):
        for gene in map(bare, step.genes):
            if rng.random() < COPIES:
                beside = step.cuts[0][0] if rng.random() < 0.5 else None
                origin = bare(beside.gene) if beside else str(rng.integers(1, GENES + 1))
                family[gene] = family.get(origin, origin)
    return nodes, family


def by_family(genome: Genome, family: Mapping[str, str]) -> Genome:
    names = (gene.replace(bare(gene), family.get(bare(gene), bare(gene))) for gene in genome.genes)
    return altered(genome, genes=tuple(names))


def adjacencies(genome: Genome) -> Adjacencies:
    return _either_way(neighbour_pairs(genome))


def supported(node: Node, least: float) -> Adjacencies:
    chosen = (share >= least for share in node.shares or ())
    return _either_way(compress(neighbour_pairs(node.genome), chosen))


def _either_way(pairs: Iterable[tuple[str, str]]) -> Adjacencies:
    return Counter(min((a, b), (flip(b), flip(a))) for a, b in pairs)


def run_agora(script: Path, nodes: Sequence[Node]) -> dict[str, Genome]:
    below: list[dict[str, list[str]]] = [defaultdict(list) for _ in nodes]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for leaf in leaves_of(nodes):
            rows = [
                f"{number}\t{i}\t{i + 1}\t{-1 if gene[0] == '-' else 1}\t{leaf.name}_{bare(gene)}\n"
                for number, chromosome in enumerate(leaf.genome.chromosomes, start=1)
                for i, gene in enumerate(chromosome.genes)
            ]
            (folder / f"genes.{leaf.name}").write_text("".join(rows))
            place: int | None = nodes.index(leaf)
            while place is not None:
                for gene in map(bare, leaf.genome.genes):
                    below[place][gene].append(f"{leaf.name}_{gene}")
                place = nodes[place].parent
        for place in inner_places(nodes):
            children = [own for own, node in zip(below, nodes, strict=True) if node.parent == place]
            groups = [
                " ".join(members) + "\n"
                for gene, members in below[place].items()
                if all(len(child.get(gene, ())) < len(below[0][gene]) for child in children)
            ]
            (folder / f"groups.{nodes[place].name}").write_text("".join(groups))
        (folder / "tree").write_text(plain_newick(nodes))
        inputs = [folder / "tree", folder / "groups.%s", folder / "genes.%s"]
        run_command([sys.executable, script, *inputs, f"-workingDir={folder}/out", "-nbThreads=1"])
        found = {}
        for path in folder.glob("out/ancGenomes/*/ancGenome.*.list.bz2"):
            blocks = defaultdict(list)
            for line in bz2.decompress(path.read_bytes()).decode().splitlines():
                block, _, _, strand, members = line.split("\t")
                blocks[block].append("-" * (strand == "-1") + members.rpartition("_")[2])
            found[path.name.split(".")[1]] = Genome.from_chromosomes(blocks.values())
        return found


def accuracy(found: Iterable[Adjacencies], truth: Iterable[Adjacencies]) -> list[int]:
    """The adjacencies that are right, that were found, and that are true."""
    pairs = zip(found, truth, strict=True)
    sizes = (((ours & true).total(), ours.total(), true.total()) for ours, true in pairs)
    return list(map(sum, zip(*sizes, strict=True)))


def simulated_trees(rates: Sequence[int], seeds: range, agora: Path | None) -> None:
    table = Table(
        *("Events a branch", "True cost", "Cost", "Bound", "Seconds", "Precision", "Recall"),
        *("Supported: precision", "Recall", "AGORA's precision", "Its recall"),
    )
    for moves in rates:
        totals, counts = np.zeros(4), np.zeros((2 + bool(agora), 3))
        for seed in seeds:
            nodes, family = simulated(moves, seed)
            leaves = [by_family(leaf.genome, family) for leaf in leaves_of(nodes)]
            began = time.process_time()
            result = reconstruct_ancestors(plain_newick(nodes), leaves, "dcj")
            seconds = time.process_time() - began
            totals += sum(node.cost for node in nodes), result.cost, result.bound, seconds
            answers = [
                {node.name: supported(node, least) for node in result.nodes if node.shares}
                for least in (0, WELL_SUPPORTED)
            ]
            if agora:
                answers.append(
                    {
                        k: adjacencies(by_family(g, family))
                        for k, g in run_agora(agora, nodes).items()
                    }
                )
            inner = [nodes[place] for place in inner_places(nodes) - {0}]
            truth = [adjacencies(by_family(node.genome, family)) for node in inner]
            counts += [accuracy((own[node.name] for node in inner), truth) for own in answers]
        shares = (f"{right / size:.2%}" for right, *sizes in counts for size in sizes)
        table.row(moves, *(f"{total / len(seeds):.0f}" for total in totals), *shares)


def real_trees(folder: Path) -> None:
    table = Table("Genomes", "Flags", "Start", "Cost", "Bound", "Ancestors' genes", "Seconds", "MB")
    for genomes, tree, flags in REAL:
        words = [*flags.split(), *(["--tree", str(folder / tree)] if tree else []), "--json", "-"]
        command = [sys.executable, "-m", "skbio_ilp", "ancestors", "--model", "dcj"]
        run = run_command([*command, folder / genomes, *words])
        result = json.loads(run.value)
        inner = {node["parent"] for node in result["nodes"]} - {None}
        sizes = [len(result["nodes"][place]["genome"]["genes"]) for place in inner]
        costs = (result[field] for field in ("start_cost", "cost", "bound"))
        spread = f"{min(sizes)} to {max(sizes)}"
        table.row(Path(genomes).name, flags, *costs, spread, f"{run.wall:.1f}", megabytes(run.peak))


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--only", choices=["real", "simulated"])
    parser.add_argument("--agora", type=Path, metavar="SCRIPT", help="its src/agora-basic.py")
    parser.add_argument("--rates", type=int, nargs="+", default=RATES, help="events a branch")
    parser.add_argument("--seeds", type=int, nargs=2, default=(100, 103), metavar=("FIRST", "STOP"))
    args = parser.parse_args(words)
    print(hardware())
    if args.only != "simulated":
        real_trees(args.data / "gene-orders")
    if args.only != "real":
        simulated_trees(args.rates, range(*args.seeds), args.agora)


if __name__ == "__main__":
    main()
