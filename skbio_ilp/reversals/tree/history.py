"""From a labelled skeleton to a genome on every node of the shape and a history on every branch."""

from collections.abc import Mapping

import numpy as np

from ...core.events import Reversal
from ...core.genome import Genome, bare
from ...core.shape import Shape
from .._signed import signed_scenario
from ..arrays import Order, Span
from ..median import relative_to
from .labelling import Labelling
from .problem import Problem, from_zero, read_from, turned


def written_orders(leaves: Mapping[int, Genome], labelling: Labelling) -> dict[int, Order]:
    """A signed order for each node of the shape, read from where its genome will be."""
    problem = labelling.problem
    orders = _all_orders(labelling)
    if problem.circular:
        first = _first_code(leaves[min(leaves)], orders[min(leaves)], problem)
        orders = {node: read_from(order, first) for node, order in orders.items()}
    return orders


def histories(
    shape: Shape, leaves: Mapping[int, Genome], problem: Problem, orders: Mapping[int, Order]
) -> tuple[list[Genome], list[tuple[Reversal, ...]]]:
    cap, signed = problem.cap, problem.signed
    # Under flips that are not the best, a scenario may turn single genes over, which is free.
    shortest = 1 if signed else 2
    events: list[tuple[Reversal, ...]] = [()]
    for node in range(1, len(shape)):
        spans = _scenario(orders[shape.parents[node]], orders[node])
        events.append(
            tuple(Reversal(a - cap, b - cap, signed) for a, b in spans if b - a >= shortest)
        )
    genomes = {**problem.genomes({node: orders[node] for node in shape.inner}), **leaves}
    return [genomes[node] for node in range(len(shape))], events


def _first_code(leaf: Genome, order: Order, problem: Problem) -> int:
    """The gene and strand from which a leaf's order reads as the leaf was written."""
    number = list(map(bare, problem.reference)).index(bare(leaf.genes[0]))
    forwards = problem.genomes({0: read_from(order, 2 * number)})[0].genes == leaf.genes
    return 2 * number + (not forwards)


def _all_orders(labelling: Labelling) -> dict[int, Order]:
    """Signed orders whose signed distances add up to the labelling's cost."""
    skeleton = labelling.problem.skeleton
    flips = np.zeros_like(labelling.flips)
    orders = {skeleton.nodes[0]: labelling.orders[0]}
    for node in range(1, len(skeleton)):
        parent, order = skeleton.parents[node], labelling.orders[node]
        if not labelling.problem.signed:
            flips[node] = flips[parent] ^ labelling.flips[node]
            order = from_zero(turned(order, flips[node]))
        orders[skeleton.nodes[node]] = order
        if between := skeleton.between[node]:
            stops = _along(orders[skeleton.nodes[parent]], order, len(between))
            orders.update(zip(between, stops, strict=True))
    return orders | dict.fromkeys(skeleton.stem, orders[skeleton.top])


def _along(order: Order, target: Order, count: int) -> list[Order]:
    """Evenly spaced orders on a shortest way; the cost is the same wherever they lie."""
    spans = _scenario(order, target)
    stops = []
    for index in range(count):
        order = order.copy()
        first, last = (len(spans) * k // (count + 1) for k in (index, index + 1))
        for start, stop in spans[first:last]:
            order[start:stop] = order[start:stop][::-1] ^ 1
        stops.append(order)
    return stops


def _scenario(order: Order, target: Order) -> list[Span]:
    if order.tobytes() == target.tobytes():
        return []
    return signed_scenario(relative_to(order, target), lambda: None)
