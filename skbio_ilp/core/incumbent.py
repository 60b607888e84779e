"""The best cost and bound of a search, and the one rounding rule that its proof rests on."""

import math

# A bound is trusted to this share of the cost, unless a solver has a finer estimate.
_ROUNDING = 1e-9
# A bound this near to a multiple of the step, as a share of the step, counts as that multiple.
_STEP_MARGIN = 1e-3


def round_up(bound: float, step: float = 1, error: float = 0) -> float:
    """The least multiple of `step` that a cost can be, given a lower bound off by `error`."""
    return step * math.ceil((bound - _margin(step, error)) / step)


def _margin(step: float, error: float) -> float:
    return max(_STEP_MARGIN * step, 2 * error)


class Incumbent:
    """The best cost so far. A subclass keeps its solution, and negates a score to be maximised.

    Attributes
    ----------
    bound
        No solution that beats the incumbent costs less. It is never above the cost.
    divisor
        A number that divides the cost of every solution, if one is known.
    """

    def __init__(self, cost: float, bound: float = 0.0, divisor: float | None = None) -> None:
        self.cost, self.bound, self.divisor = cost, bound, divisor

    @property
    def error(self) -> float:
        """The most by which floating point may have raised a bound."""
        return _ROUNDING * abs(self.cost)

    @property
    def tie(self) -> float:
        """Without a step, costs this close count as equal."""
        return self.error

    @property
    def step(self) -> float | None:
        """The divisor, unless the error could blur it, or the cost lies just above a multiple."""
        step, error = self.divisor, self.error
        if step and step > 4 * error and round_up(self.cost, step, error) >= self.cost - error:
            return step
        return None

    @property
    def cutoff(self) -> float:
        """No better solution costs more than this, so whatever is bounded above it may go."""
        if step := self.step:
            return round_up(self.cost, step, self.error) - step + _margin(step, self.error)
        return self.cost - self.tie

    @property
    def closed(self) -> bool:
        """Whether nothing is left to search."""
        return self.bound >= self.cost

    def raise_bound(self, bound: float) -> None:
        """Take note that no better solution costs less than `bound`."""
        if bound > self.cutoff:
            bound = self.cost
        elif (step := self.step) and bound > -math.inf:
            bound = round_up(bound, step, self.error)
        self.bound = min(self.cost, max(self.bound, bound))
