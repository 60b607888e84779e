"""Ever higher bounds from the tree's linear program: solve a little, certify, add cuts, and go on.

Only a dual point is used. Whatever its quality, it gives an inequality that each labelling obeys,
which is computed afresh in double precision and which `TreeProgram.certified` turns into a bound.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, block_diag, csr_array, eye_array, vstack

from ...core.incumbent import Incumbent, round_up
from ...core.limits import Budget, Expired, Poll
from ...core.shape import Shape
from ..branch import Genes
from ..costs import common_step
from ..options import DuplossOptions
from .halpern import Halpern, Rows
from .order import leaf_pairs
from .program import TreeProgram, numbered, vocabulary

# Each stage has a longest word, and a number of nearest leaves under each child for order cuts.
_STAGES = ((2, 3), (4, 6), (8, 12))
# A program's size is its words times its nodes. The first stage is only for large programs.
_LARGE = 30_000
_BYTES_PER_SIZE = 3500
_ENTRIES_PER_SIZE = 35
# Work is counted in steps of the solver for one entry of the matrix.
_SECONDS_PER_WORK = 2.5e-9
_STEPS_TO_BUILD, _STEPS_TO_REPAIR, _FIRST_STEPS = 160, 40, 200
_GROWTH, _MOST_ROUNDS = 1.2, 20
_WIDEST_RATIO = 1000  # Single precision loses the lower price beside a much higher one.
_MARGIN = 2e-5  # A repair aims this far inside the dual's constraints, so as to reach them.
_CUT_SCALE = 10  # A row with larger entries gets longer steps.


class Progress(NamedTuple):
    """A proven bound, and the work, in nominal seconds, that is done once the next one is found."""

    bound: float
    work: float


def rising_bounds(
    shape: Shape,
    leaves: Mapping[int, Genes],
    groups: Mapping[Sequence[int], float],
    options: DuplossOptions,
    budget: Budget,
) -> Iterator[Progress]:
    """Bounds on the tree's cost, until the budget ends or no higher one is in reach.

    `groups` holds the bounds of cherries, and of cherries followed by their aunts. There are no
    bounds if the cost of a copy depends on its length, or if one price dwarfs the other.
    """
    if options.costs.by_length:
        return
    prices = options.costs.duplication(1), options.costs.loss
    unit = min(prices)
    if not unit or max(prices) > _WIDEST_RATIO * unit:
        return
    step, scaled = common_step(prices), (prices[0] / unit, prices[1] / unit)
    genomes, inverted = numbered(leaves, inverted=options.inverted), options.inverted
    floors: dict[Sequence[int], float] = {
        (*group, shape.parents[group[0]]) if len(group) > 2 else group: bound / unit
        for group, bound in groups.items()
    }

    def rounded(bound: float) -> float:
        error = Incumbent(bound * unit).error
        return round_up(bound * unit, step, error) if step else bound * unit - error

    best, work, last = 0.0, 0.0, None
    with suppress(Expired):
        for longest, nearest in _STAGES:
            budget.poll()
            words = vocabulary(list(genomes.values()), longest, inverted=inverted)
            size, scope = len(words) * len(shape), (len(words), min(nearest, len(leaves) - 1))
            if scope == last or (longest == 2 and size < _LARGE):
                continue
            last, steps, before = scope, _FIRST_STEPS, -math.inf
            work += _SECONDS_PER_WORK * _ENTRIES_PER_SIZE * size * (_STEPS_TO_BUILD + steps)
            yield Progress(best, work)
            if size * _BYTES_PER_SIZE > budget.memory:
                budget.out_of_memory()
                return
            program = TreeProgram(
                shape, genomes, words, floors, scaled, budget.poll, inverted=inverted
            )
            relaxation = Relaxation(program, nearest, budget.poll)
            for _ in range(_MOST_ROUNDS):
                estimate = relaxation.solve(steps)
                best = max(best, rounded(relaxation.bound()))
                steps = round(steps * _GROWTH)
                work += _SECONDS_PER_WORK * relaxation.work(steps)
                yield Progress(best, work)
                # The stage ends when the program's optimum has settled, and the bound is near it.
                slack = estimate * (0.02 if longest == 2 else 0.0005) + 0.01
                if abs(estimate - before) < slack and rounded(estimate - slack) <= best:
                    break
                before = estimate
                relaxation.separate()
            del program, relaxation


class Relaxation:
    """The program with its order cuts, and the last solution.

    Each word of a pair of leaves has a variable for its intact occurrences, so that cuts are short.
    That variable and its row are in the program only while a cut uses them.
    """

    def __init__(self, program: TreeProgram, nearest: int, poll: Poll) -> None:
        self._program, self._poll, self._pairs = program, poll, []
        for pair in leaf_pairs(program, nearest):
            poll()
            self._pairs.append(pair)
        size = len(program.costs)
        self._intact = vstack([csr_array((0, size)), *(own.intact for own in self._pairs)], "csr")
        self._highs = np.concatenate([[], *(pair.highs for pair in self._pairs)])
        self._cuts, self._limits = csr_array((0, len(self._highs))), np.zeros(0)
        self._primal = np.zeros(size + len(self._highs))
        self._dual = np.zeros(len(program.rows.floors) + len(self._highs))
        self._weight = 1.0
        self._assemble()

    def _assemble(self) -> None:
        program, rows = self._program, self._program.rows
        used = np.unique(self._cuts.indices)
        size, height, cuts = len(program.costs), len(rows.floors), len(self._limits)
        self._columns = np.r_[:size, size + used]
        self._lines = np.r_[:height, height + used, height + len(self._highs) + np.arange(cuts)]
        blocks = [
            [rows.matrix, None],
            [-self._intact[used], eye_array(len(used))],
            [None, -self._cuts[:, used]],
        ]
        self._rows = Rows(
            block_array(blocks, format="csr"),
            np.r_[rows.floors, np.zeros(len(used)), -self._limits],
            np.r_[rows.equal, np.zeros(len(used) + cuts, bool)],
        )
        self._poll()
        self._costs = np.r_[program.costs, np.zeros(len(used))]
        self._tops = np.r_[program.highs, self._highs[used]]
        start = self._primal[self._columns], self._dual[self._lines]
        self._solver = Halpern(self._rows, self._costs, self._tops, start, self._weight)

    def work(self, steps: int) -> int:
        """What a round of cuts, some steps and a bound takes."""
        solving = (steps + 2 * _STEPS_TO_REPAIR) * self._rows.matrix.nnz
        return int(solving) + sum(pair.work for pair in self._pairs)

    def solve(self, steps: int) -> float:
        """Take some steps, and estimate the program's optimum. That estimate is no bound."""
        self._solver.run(steps, self._poll)
        self._primal[self._columns], self._dual[self._lines] = self._solver.solution
        self._weight = self._solver.weight
        return float((self._costs * self._primal[self._columns]).sum())

    def bound(self) -> float:
        """The certified value of the dual point, after a repair.

        Negative reduced costs of unbounded variables are dear to certify. Without its objective,
        the dual gets rid of them in a few steps.
        """
        rows, size = self._rows, len(self._program.costs)
        repair = Halpern(
            replace(rows, floors=0 * rows.floors),
            self._costs - _MARGIN,
            np.where(np.isinf(self._tops), np.inf, 0),
            (0 * self._costs, self._dual[self._lines]),
            1.0,
        )
        repair.run(_STEPS_TO_REPAIR, self._poll)
        dual = repair.solution[1].astype(float)
        dual = np.where(rows.equal, dual, np.maximum(dual, 0))
        reduced = self._costs - dual @ rows.matrix
        value = (dual * rows.floors).sum() + (
            np.minimum(reduced[size:], 0) * self._tops[size:]
        ).sum()
        return self._program.certified(float(value), reduced[:size])

    def separate(self) -> None:
        """Replace the idle cuts by violated ones."""
        size, first = len(self._program.costs), len(self._dual) - len(self._limits)
        blocks, limits = [], []
        for pair in self._pairs:
            self._poll()
            if cut := pair.cut(self._primal[:size]):
                limits.append(cut[1])
            blocks.append(csr_array(cut[0][None] if cut else (0, len(pair.highs))))
        if limits:
            busy = self._dual[first:] > 1e-6
            new = _CUT_SCALE * block_diag(blocks, "csr")
            self._cuts = vstack([self._cuts[busy], new], "csr")
            self._limits = np.r_[self._limits[busy], _CUT_SCALE * np.array(limits)]
            self._dual = np.r_[self._dual[:first], self._dual[first:][busy], np.zeros(len(limits))]
            idle = np.setdiff1d(np.arange(len(self._highs)), self._columns[size:] - size)
            self._primal[size + idle] = np.clip(
                self._intact[idle] @ self._primal[:size], 0, self._highs[idle]
            )
            self._assemble()
