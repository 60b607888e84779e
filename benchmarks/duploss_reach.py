"""Time and peak memory of duplication-loss alignment on real, large and repetitive genomes."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean

import numpy as np

from skbio_ilp import Genome

from .common import Table, add_data_flag, hardware, megabytes, run_function
from .duploss import Pair, all_pairs, check, known_costs, proven, simulated, solve_all


def _unrelated(genes: int, families: int) -> list[Pair]:
    a, b = np.random.default_rng(0).integers(1, families + 1, (2, genes))
    return [(Genome(a), Genome(b))]


def _circles(pairs: Sequence[Pair]) -> list[Pair]:
    return [(Genome(a, circular=True), Genome(b, circular=True)) for a, b in pairs]


SETS: dict[str, Callable[[Path], list[Pair]]] = {
    "bacillus12": lambda data: all_pairs(data, "bacillus12"),
    "vibrio4-oriented": lambda data: all_pairs(data, "vibrio4-oriented"),
    "vibrio4-linear": lambda data: all_pairs(data, "vibrio4-as-deposited"),
    "vibrio4-circular": lambda data: all_pairs(data, "vibrio4-as-deposited", circular=True),
    "simulated": lambda _: simulated((4000, 400, 2000), 5),
    "simulated-circular": lambda _: _circles(simulated((4000, 400, 2000), 2)),
    "identical": lambda _: [(Genome(["x"] * 500), Genome(["x"] * n)) for n in (1, 100, 499)],
    "unrelated": lambda _: _unrelated(1000, 20),
    "periodic": lambda _: [(Genome(["x", "y"] * 250), Genome(["x", "x", "y"] * 100))],
}
_WITH_KNOWN_COSTS = ("bacillus12", "vibrio4-oriented")


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--time-limit", type=float, default=10, help="a pair (default: 10)")
    args = parser.parse_args(words)
    print(hardware())
    table = Table("Set", "Proven", "Mean s", "Slowest s", "Peak MB", "Unproven: bound, cost")
    for name in args.sets:
        run = run_function(solve_all, SETS[name](args.data), args.time_limit)
        times = [one.seconds for one in run.value]
        gaps = "; ".join(f"{one.bound:g}, {one.cost:g}" for one in run.value if not one.optimal)
        seconds = f"{mean(times):.3f}", f"{max(times):.3f}"
        table.row(name, proven(run.value), *seconds, megabytes(run.peak), gaps)
        if name in _WITH_KNOWN_COSTS:
            check(run.value, known_costs(args.data, name))


if __name__ == "__main__":
    main()
