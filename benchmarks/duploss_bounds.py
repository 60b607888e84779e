"""The linear program behind the duplication-loss bound on trees: our solver beside HiGHS.

Both get the same program, of words up to four genes and with no cuts. Ours stops when its certified
bound is within 1% of its estimate. `benchmarks.ancestors` has the bounds of whole searches.
"""

import argparse
import json
import sys
import time

import numpy as np
from scipy.optimize import linprog

from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.duploss.tree.program import TreeProgram, numbered, vocabulary
from skbio_ilp.duploss.tree.proof import Relaxation

from .common import Table, hardware, run_command


def simulated_program(leaves: int, moves: int) -> TreeProgram:
    settings = ["--model", "duploss", "--leaves", str(leaves), "--moves", str(moves), "--seed", "0"]
    command = [sys.executable, "-m", "skbio_ilp", "simulate", "-q", *settings]
    nodes = json.loads(run_command([*command, "-o", "/dev/null", "--json", "-"]).value)["nodes"]
    shape = Shape([-1, *(node["parent"] for node in nodes[1:])])
    genomes = numbered({k: nodes[k]["genome"]["genes"] for k in shape.leaves}, inverted=False)
    words = vocabulary(list(genomes.values()), 4, inverted=False)
    return TreeProgram(shape, genomes, words, {}, (1, 1), Budget().poll, inverted=False)


def by_halpern(program: TreeProgram, limit: float) -> float | None:
    budget = Budget(limit)
    relaxation = Relaxation(program, 0, Budget().poll)
    while not budget.expired():
        estimate, bound = relaxation.solve(200), relaxation.bound()
        if abs(estimate - bound) <= 0.01 * estimate:
            return bound
    return None


def by_highs(program: TreeProgram, limit: float, method: str) -> float | None:
    matrix, floors, equal = program.rows.matrix, program.rows.floors, program.rows.equal
    rows = -matrix[~equal], -floors[~equal], matrix[equal], floors[equal]
    ranges = np.c_[0 * program.costs, program.highs]
    found = linprog(program.costs, *rows, ranges, method, options={"time_limit": limit})
    return float(found.fun) if found.success else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solver")
    limit = parser.parse_args().limit
    print(hardware())
    table = Table("Leaves", "Events a branch", "Variables", "Solver", "Value", "CPU seconds")
    for leaves, moves in ((3, 2), (10, 2), (10, 10)):
        program = simulated_program(leaves, moves)
        for solver in ("ours", "highs-ds", "highs-ipm"):
            started = time.process_time()
            ours = solver == "ours"
            value = by_halpern(program, limit) if ours else by_highs(program, limit, solver)
            seconds = f"{time.process_time() - started:.2f}"
            shown = "at limit" if value is None else f"{value:.2f}"
            table.row(leaves, moves, len(program.costs), solver, shown, seconds)


if __name__ == "__main__":
    main()
