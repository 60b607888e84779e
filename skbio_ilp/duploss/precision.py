"""Costs that lie very far apart or very close, and what floating point can tell apart."""

import math
from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np

from ..core.events import Loss
from .arrays import Floats
from .branch import Branch
from .costs import ROUNDING, Costs, common_step

# Both tolerances are relative. Lowering them tells more costs apart, but may mistake a rounding
# error for a saving.
TIE = 1e-13  # Sums of a history's events that are this close differ by rounding alone.
# The recurrence rounds at every step of a path, so its totals need a wider tolerance.
PATH_TIE = 1e-12

# A difference in cost is trusted if it is this many times the possible error.
_SAFETY = 4
_WIDE_GAP = 1000  # Costs so many times apart form two tiers. Nearer ones need no milder costs.
# Near ties are sought among this many multiples of a cost. More find rarer ties, slowly.
_MOST_MULTIPLES = 30


class Tiers:
    """Milder costs that rank all histories of up to `events` events as the given ones do.

    Let each cost be a whole number of units and a rest, and let no history's rests add up to half
    a unit. Histories then rank by units first and rests second, under any unit that is so large.
    This brings 1 and 1e9 closer, and it parts 1 from 1 + 1e-9.
    """

    def __init__(self, costs: Floats, events: int) -> None:
        self._given = self._milder = np.unique(costs)
        self._reach = 2 ** (2 * events).bit_length()
        self._units: list[tuple[float, float]] = []
        above_gaps = np.flatnonzero(self._given[1:] > _WIDE_GAP * self._given[:-1]) + 1
        for first in above_gaps[::-1]:
            self._shrink_unit_of(float(self._milder[first]))

    def _shrink_unit_of(self, cost: float) -> None:
        costs = self._milder
        for parts in range(1, _MOST_MULTIPLES + 1):
            unit = cost / parts or cost
            rests = _rests(costs, unit)
            smaller = self._reach * float(np.abs(rests).max())
            if smaller == 0:
                return
            if _WIDE_GAP * smaller < self._reach * unit and 2 * smaller < unit:
                self._milder = np.rint((costs - rests) / unit) * smaller + rests
                self._units.append((unit, smaller))
                return

    def milder(self, costs: Floats) -> Floats:
        """The milder cost that replaces each of the given costs."""
        return self._milder[np.searchsorted(self._given, costs)] if self._units else costs

    def given_bound(self, bound: float) -> float:
        """A bound under the given costs, from one under the milder costs."""
        for unit, smaller in reversed(self._units):
            units = round(bound / smaller)
            bound = (units * unit + (bound - units * smaller)) * (1 - 2 * ROUNDING)
        return bound


def _rests(costs: Floats, unit: float) -> Floats:
    """How far each cost lies above the nearest multiple of `unit`, beyond mere rounding."""
    rests = np.fmod(costs, unit)
    rests[rests > unit / 2] -= unit
    return np.where(np.abs(rests) > ROUNDING * costs, rests, 0.0)


def finest_difference(costs: Floats) -> float:
    """The smallest gap between a cost and 0, the next cost, or a multiple of the least cost.

    The last kind of gap is also measured for small multiples of each cost.
    """
    costs = np.unique(costs[costs > 0])
    if not len(costs):
        return math.inf
    multiples = np.outer(np.arange(1, _MOST_MULTIPLES + 1), costs).ravel()
    gaps = np.diff(costs)
    apart = np.concatenate([np.abs(_rests(multiples, costs[0])), gaps[gaps > ROUNDING * costs[1:]]])
    return float(apart[apart > 0].min(initial=costs[0]))


def stands_out(difference: float, error: float) -> bool:
    """Whether a search with this error cannot have missed such a difference in cost."""
    return difference > _SAFETY * error


def balanced_loss(loss: float, copies: Collection[float], most_events: int) -> float:
    """A cost of a loss, nearer to those of the `copies`, that ranks all histories as `loss` does.

    Once one event of a kind outweighs `most_events` of the other, more weight changes nothing.
    """
    dearest = max(copies, default=0)
    if not (dearest and loss):
        return loss
    if loss > dearest * (most_events + 1):
        return dearest * (most_events + 1)
    return max(loss, (common_step(copies) or 0) / (most_events + 1))


def finest_saving(
    branches: Iterable[Branch], costs: Costs, copies: Collection[float] = ()
) -> float:
    """Estimate the smallest saving that other losses or `copies` could bring on these branches."""
    prices = _prices(branches, costs)
    menu = np.array([*prices, costs.loss, *copies])
    return finest_difference(menu[menu <= math.fsum(prices.elements())])


def is_cheaper(branches: Iterable[Branch], others: Iterable[Branch], costs: Costs) -> bool:
    """Whether `branches` cost less than `others`.

    Equal prices cancel first, so that expensive events on both sides hide no cheap event.
    """
    own, other = _prices(branches, costs), _prices(others, costs)
    added, saved = (math.fsum(prices.elements()) for prices in (own - other, other - own))
    return added < saved * (1 - TIE)


def _prices(branches: Iterable[Branch], costs: Costs) -> Counter[float]:
    prices: Counter[float] = Counter()
    for branch in branches:
        for event in branch.events:
            if isinstance(event, Loss):
                prices[costs.loss] += event.stop - event.start
            else:
                prices[costs.duplication(event.stop - event.start)] += 1
    return prices
