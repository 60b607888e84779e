"""What each part of the solver buys, on short sets (BLOSUM62, 8 + 2L + 2√L, ends charged)."""

import importlib
import time
from collections.abc import Sequence

from skbio_ilp.align.ablation import CUT_FAMILIES, Ablation
from skbio_ilp.align.goal import Goal
from skbio_ilp.align.scoring.objective import make_objective
from skbio_ilp.align.sequences import read_records
from skbio_ilp.align.solve import solve
from skbio_ilp.core.limits import Budget

from . import alignment
from .alignment import Outcome
from .common import Table, hardware, megabytes, run_function

_SETS = ["1aab", "1aho", "1csy", "1hfh", "1idy", "1r69", "1ubi", "2trx"]
_SWITCHED_OFF = {
    "no heuristic": Ablation(heuristic=False),
    "no multipliers": Ablation(multipliers=False),
    "no transitivity multipliers": Ablation(transitivity_multipliers=False),
    "no reduction": Ablation(reduction=False),
}
_ORDER, *_OPTIONAL_CUTS = CUT_FAMILIES
# The multipliers leave the cuts little to do, so the families are also compared without them.
VARIANTS = {
    "search": {"all parts": Ablation(), **_SWITCHED_OFF},
    "branch-and-cut": {
        "all parts": Ablation(),
        **_SWITCHED_OFF,
        "order cuts only": Ablation(cuts=(_ORDER,)),
        "no multipliers, order cuts only": Ablation(multipliers=False, cuts=(_ORDER,)),
        **{
            f"no multipliers, order and {family} cuts": Ablation(
                multipliers=False, cuts=(_ORDER, family)
            )
            for family in _OPTIONAL_CUTS
        },
    },
}


def main(words: Sequence[str] | None = None) -> None:
    parser = alignment.make_parser(__doc__, time_limit=2)
    parser.add_argument("--methods", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--only", default="", help="the variants whose name holds this text")
    args = parser.parse_args(words)
    sets = alignment.read_sets(args.data / "alignments/balibase2-ref1/in", args.sets or _SETS)
    optima = alignment.read_expected(args.data, "align-short.tsv")
    print(f"{hardware()}; {args.time_limit:g} s a set; CPU seconds, and the gap left if unproven")
    table = Table("Method", "Variant", *sets, "Proven", "CPU (s)", "Peak (MB)")
    for method in args.methods:
        for variant, ablation in VARIANTS[method].items():
            if args.only not in variant:
                continue
            run = run_function(
                _solve_all, sets, method, ablation, args.time_limit, args.memory_limit
            )
            for name in sets.keys() & optima.keys():
                alignment.check(f"{name}, {method}, {variant}", run.value[name], optima[name][0])
            solves = run.value.values()
            table.row(
                method,
                variant,
                *map(_cell, solves),
                sum(outcome.optimal for outcome in solves),
                f"{sum(outcome.cpu for outcome in solves):.2f}",
                megabytes(run.peak),
            )


def _cell(outcome: Outcome) -> str:
    gap = "" if outcome.optimal else f" ({outcome.bound - outcome.score:.0f})"
    return f"{outcome.cpu:.2f}{gap}"


def _solve_all(
    sets: dict[str, list[str]],
    method: str,
    ablation: Ablation,
    time_limit: float,
    memory_limit: str,
) -> dict[str, Outcome]:
    if method == "branch-and-cut":
        # SCIP is loaded before the clock starts.
        importlib.import_module("skbio_ilp.align.ilp.branch_cut")
    matrix, gap_cost = alignment.CONCAVE["sub_score"], alignment.CONCAVE["gap_cost"]
    outcomes = {}
    for name, sequences in sets.items():
        records = read_records(name, sequences)
        objective = make_objective(records, matrix, gap_cost, False, None, None, None)
        cpu = time.process_time()
        with Budget(time_limit, memory_limit) as budget:
            solution = solve(objective, method, Goal(budget), ablation)
        assert solution is not None
        seconds = budget.elapsed, time.process_time() - cpu
        status = "proven" if solution.optimal else budget.stopped_by
        outcomes[name] = Outcome(objective.score(solution.layout), solution.bound, status, *seconds)
    return outcomes


if __name__ == "__main__":
    main()
