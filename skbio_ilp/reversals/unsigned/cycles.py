"""The LP that bounds the alternating cycles (Caprara, Lancia and Ng 1999, section 2.1).

It has a variable for each cycle. Where their (2) covers each red edge once, we let each edge of
either colour be used at most once. The duals, their (5) and (6), are then never negative, so
`_cycles` finds the violated cycles (7) by shortest paths instead of the matchings of section 2.2.
As in section 2.4, a column may be a degenerate cycle, which uses an edge twice.

`optimal_weights` is their SOLVE_LP_RELAX. Two things go beyond the paper: `RestrictedLP` solves the
LP roughly and much faster, and `CyclePool` finds signings for hard orders by packing the cycles
that the LP's duals favour.
"""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ...core.limits import Budget, Poll
from ..arrays import MINUS, PLUS, Floats, Signs
from ._cycles import Packer, PricingGraph, ascend, column_entries, column_weights

# Columns of up to eight edges are violated at first. Lower duals let more and longer ones in.
_FIRST_DUAL = 0.12
# A higher penalty on an overloaded edge moves the duals faster, and the values slower.
_PENALTY = 0.03
# More steps give better duals for each round of pricing, but over columns that may not last.
_STEPS_PER_ROUND = 5
# A trial only ranks positions, and more steps hardly change the ranking.
_STEPS_PER_TRIAL = 1
# An unused column heavier than this is dropped; pricing finds it again if it is needed.
_STALE_WEIGHT = 1.1
_BYTES_PER_COLUMN = 120

# Longer runs find larger packings, and shorter ones offer more signings.
PASSES_PER_RUN = 1000
# A larger pool holds better packings, but makes each pass slower.
_CYCLES_PER_GENE = 32
_MOST_BYTES = 2**27
_BYTES_PER_CYCLE = 250
# A whole packing leaves edges unused, so it suits prices that are flatter than the LP's.
_FLATTENING = 0.7
# A heavy cycle is worth less, as it leaves less room for others.
_WEIGHT_PENALTY = 0.5
# A warmer packing escapes dead ends sooner, but holds fewer cycles.
_TEMPERATURE = 0.165
# A bisection finds the weight limit that fills the pool. Each of its steps lists the cycles anew.
_HEAVIEST, _BISECTIONS = 2.4, 8


@dataclass
class RestrictedLP:
    """Column generation with a first-order method in place of the simplex.

    Its values are only nearly feasible, but pricing turns any duals into a valid bound.
    """

    graph: PricingGraph
    columns: list[bytes]
    values: Floats
    duals: Floats

    @classmethod
    def start(cls, graph: PricingGraph) -> "RestrictedLP":
        return cls(graph, [], np.zeros(0), np.full(2 * graph.size, _FIRST_DUAL))

    @property
    def nbytes(self) -> int:
        return _BYTES_PER_COLUMN * len(self.columns) + self.duals.nbytes

    def estimate(self) -> float:
        """The LP's value, roughly; not a bound."""
        return float(min(self.values.sum(), self.duals.sum()))

    def copy(self) -> "RestrictedLP":
        return replace(self, values=self.values.copy(), duals=self.duals.copy())

    def restrict(self, signs: Signs) -> None:
        """Go on under these signs. The graph is shared, so call this after others have used it."""
        self.graph.restrict(signs)
        self._keep(self.graph.allowed(self.columns))

    def _keep(self, kept: NDArray[np.bool_]) -> None:
        self.columns = list(compress(self.columns, kept.tolist()))
        self.values = self.values[kept]

    def improve(self, steps: int = _STEPS_PER_ROUND) -> None:
        """Move towards the optimum over the present columns."""
        ascend(self.columns, self.values, self.duals, _PENALTY, steps)

    def advance(self, poll: Poll) -> Floats:
        """Price and improve once. Returns feasible weights."""
        poll()
        columns, weights = self.graph.price(self.duals, poll)
        self._keep((self.values > 0) | (column_weights(self.columns, self.duals) < _STALE_WEIGHT))
        self.columns += columns
        self.values = np.concatenate([self.values, np.zeros(len(columns))])
        self.improve()
        return weights

    def losses(self, signs: Signs, positions: list[int], poll: Poll) -> Floats:
        """Roughly what each sign (rows) at each position would take from the value; no bound."""
        used = self.copy()
        used._keep(self.values > 0)
        losses = np.full((2, len(positions)), used._value_under(signs))
        for index, position in enumerate(positions):
            trial = signs.copy()
            for sign in (PLUS, MINUS):
                poll()
                trial[position] = sign
                losses[sign, index] -= used._value_under(trial)
        return losses

    def _value_under(self, signs: Signs) -> float:
        trial = self.copy()
        trial.restrict(signs)
        trial.improve(_STEPS_PER_TRIAL)
        return float(trial.values.sum() + trial.duals.sum()) / 2

    def sign_support(self) -> Floats:
        return self.graph.sign_support(self.columns, self.values)


def optimal_weights(graph: PricingGraph, columns: list[bytes], budget: Budget) -> Floats | None:
    """Feasible weights of least sum, starting from `columns`; None if the solver stopped short."""
    # Loading SCIP takes longer than most solves.
    from ...core.scip.linear import PackingLP

    lp = PackingLP(2 * graph.size)
    unit_entries = [(row, 1.0) for row in range(2 * graph.size)]
    known: set[bytes] = set()
    while True:
        known.update(columns)
        lp.add_columns(column_entries(columns, unit_entries))
        if not lp.solve(budget.expired):
            return None
        light, weights = graph.price(lp.duals(), budget.poll)
        columns = [column for column in light if column not in known]
        if not columns:
            return weights


class CyclePool:
    """A long annealing run over the lightest cycles, taken a piece at a time."""

    def __init__(self, graph: PricingGraph, weights: Floats, budget: Budget) -> None:
        self._graph = graph
        self._poll = budget.poll
        prices = (1 - _FLATTENING) * weights + _FLATTENING * weights.mean()
        bytes_each = _BYTES_PER_CYCLE + 3 * graph.size // 8
        room = min(_MOST_BYTES, budget.memory // 4) // bytes_each
        self._cycles = self._lightest(prices, min(_CYCLES_PER_GENE * graph.size, room))
        self.nbytes = bytes_each * len(self._cycles)
        worth = 1 - _WEIGHT_PENALTY * (column_weights(self._cycles, prices) - 1)
        self._packer = Packer(self._cycles, worth, 2 * graph.size)

    def _lightest(self, prices: Floats, most: int) -> list[bytes]:
        """Bisect on the weight for nearly `most` cycles."""
        cycles: list[bytes] = []
        low, high = 0.0, _HEAVIEST
        for _ in range(_BISECTIONS):
            limit = (low + high) / 2
            found = self._graph.light_cycles(prices, limit, most, self._poll)
            if found is None:
                high = limit
            else:
                low, cycles = limit, found
        return cycles

    def next_support(self) -> Floats:
        """Continue the annealing, and return the support for each sign in its largest packing."""
        chosen = self._packer.run(PASSES_PER_RUN, _TEMPERATURE, self._poll)
        return self._graph.sign_support([self._cycles[i] for i in chosen], np.ones(len(chosen)))
