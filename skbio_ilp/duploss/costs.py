"""What duplications and losses cost."""

import math
from collections.abc import Callable, Iterable
from copy import copy
from fractions import Fraction
from numbers import Real
from typing import Self, TypeAlias

from ..core.arguments import brief, check_number
from ..core.display import describe_function
from ..core.errors import InputError
from ..core.events import Duplication, Loss

DupCost: TypeAlias = float | Callable[[int], float]

# A computed cost such as 0.1 * 3 may differ from the intended one by this relative error.
ROUNDING = 8e-16
_LARGEST_COST = 1e100  # Sums and squares of costs must stay finite.
# Raising these two limits finds a common step for more costs, but such a step is too fine to raise
# a bound much by rounding.
_LARGEST_DENOMINATOR = 1000
_MOST_STEPS_IN_A_COST = 10**5


class Costs:
    """The checked costs of events. A cost function is called once for each length that occurs."""

    def __init__(self, dup_cost: DupCost = 1, loss_cost: float = 1) -> None:
        self.loss = _check_cost("loss_cost", loss_cost)
        if not callable(dup_cost):
            if not isinstance(dup_cost, Real):
                raise TypeError(
                    f"dup_cost must be a number or a function of the length, not {brief(dup_cost)}"
                )
            dup_cost = _check_dup_cost("dup_cost", dup_cost)
        self._dup_cost = dup_cost
        self._asked: dict[int, float] = {}

    @property
    def by_length(self) -> bool:
        """Whether copies of different lengths may differ in cost."""
        return callable(self._dup_cost)

    def duplication(self, length: int) -> float:
        if not callable(self._dup_cost):
            return self._dup_cost
        if length not in self._asked:
            cost = self._dup_cost(length)
            self._asked[length] = _check_dup_cost(f"dup_cost({length})", cost)
        return self._asked[length]

    def describe_duplication(self) -> str:
        if callable(self._dup_cost):
            return describe_function(self._dup_cost, "the length")
        return f"{self._dup_cost:.10g}"

    def with_loss(self, loss: float) -> Self:
        """These costs with another cost of a loss. Both share the cost function's answers."""
        other = copy(self)
        other.loss = loss
        return other

    def of(self, events: Iterable[Loss | Duplication]) -> float:
        return math.fsum(
            self.loss * (event.stop - event.start)
            if isinstance(event, Loss)
            else self.duplication(event.stop - event.start)
            for event in events
        )


def _check_cost(name: str, value: object) -> float:
    cost = check_number(name, value, least=0)
    if cost > _LARGEST_COST:
        raise InputError(f"{name} must be at most {_LARGEST_COST:g}, not {brief(value)}")
    return cost


def _check_dup_cost(name: str, cost: object) -> float:
    forbidden = isinstance(cost, Real) and float(cost) == math.inf
    return math.inf if forbidden else _check_cost(name, cost)


def common_step(costs: Iterable[float]) -> float | None:
    """The largest number that divides all the costs, if there is one of a useful size."""
    positive = [cost for cost in costs if cost > 0]
    if not positive:
        return 1.0
    least, parts = min(positive), 1
    for cost in positive:
        ratio = cost / least
        if ratio > _MOST_STEPS_IN_A_COST:
            return None
        fraction = Fraction(ratio).limit_denominator(_LARGEST_DENOMINATOR)
        parts = math.lcm(parts, fraction.denominator)
        if not math.isclose(fraction, ratio, rel_tol=ROUNDING) or parts > _LARGEST_DENOMINATOR:
            return None
    return least / parts
