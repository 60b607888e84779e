"""A bound on the matchings of one group, and its proof, by packing cycles and paths.

The formulation is ours. It carries the column generation of Caprara, Lancia and Ng over to a graph
whose edges are chosen by the matching. `Program` states it, `_walks` finds its columns,
`Relaxation` solves its LP, and `close_gap` gives SCIP the columns that can matter.

Counting terminals turns the formula around: a matching costs `constant` less its gain, which is

    2 (cycles + AB + circles with a matched gene) + AA + BB + aa + bb + min(Aa, Ba) + min(Ab, Bb)

where A and B are telomeres and a and b are ends of unmatched genes. No term is negative, so it is
enough to pack cycles and paths into the edges that the matching has. All rows are ``<=``.

An *option* gives a gene on its family's larger side one partner, or none. Option o has the edges
2o and 2o + 1, at the tails and at the heads, and each edge is also the row that limits its use.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.limits import Budget
from ..core.pseudorandom import mixed
from ..core.scip.rows import Rows
from ._matching import Graph
from ._walks import Walker, ascend
from .arrays import NONE, TELOMERE_A, TELOMERE_B, UNMATCHED_A, UNMATCHED_B, Floats, Ints
from .groups import Group

#: A path's kind is 4 times one terminal plus the other, and a cycle's kind is CYCLE.
CYCLE = 16
_GAINS = np.append([[1, 2, 0, 0], [2, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], 2.0)
# This includes an option's share of the walks and of the arrays' copies.
_BYTES_PER_OPTION = 1500

# Every edge starts with this dual. A lower one lets longer walks in at first.
_FIRST_WEIGHT = 0.5
# A higher penalty on an overloaded row moves the duals faster, and the values slower.
_PENALTY = 0.3
# More steps give better duals, but for columns that may soon be dropped.
_STEPS_PER_ROUND = 10
_STALE_LOSS = 0.3  # An unused walk that loses more is dropped; pricing finds it again if need be.
# Pricing may visit this many arcs for each root, times the rounds of the turn. More arcs take
# longer, and give a better bound.
_ARCS_PER_ROUND = 5000
_ROUNDS_PER_ROUNDING = 5
_STALLED = 0.25  # A turn that lowers the ceiling by less leaves the rest to SCIP.

# This margin covers rounding in the sums of weights; it only lets more walks in.
_ROOM_MARGIN = 1e-6
# The enumeration gives up after visiting this many arcs for each walk that is allowed.
_ARCS_PER_WALK = 2000
# SCIP gets one node for every so many walks that the turn allows.
_WALKS_PER_NODE = 10
_ENTRIES_PER_WALK = 8


class Walks(NamedTuple):
    """Cycles and paths; walk w has ``edges[starts[w]:starts[w + 1]]``."""

    starts: Ints
    edges: Ints
    kinds: Ints


def program_bytes(graph: Graph) -> int:
    copies = np.asarray(graph.undecided, np.int64) + 1
    return _BYTES_PER_OPTION * int(copies[::2] @ copies[1::2])


class Program:
    """The rows, and the columns that are not walks. Every column lies between 0 and 1.

    Attributes
    ----------
    genes, partners
        The gene and the partner of each option. The options of one gene are consecutive.
    limits
        The right-hand sides of the rows: the edges, then one for each gene, then the others.
    columns, gains
        The options, then one for each circle and each unit of the two minima. A column is stored
        as a row of `Rows`.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        side, circle, link = (np.asarray(own) for own in (graph.side, graph.circle, graph.link))
        copies, first = np.asarray(graph.undecided), np.asarray(graph.first)
        excess = copies - copies[np.arange(len(copies)) ^ 1]
        larger = np.flatnonzero(excess[side] - (side & 1) >= 0)
        choices = copies[side[larger] ^ 1] + (excess[side[larger]] > 0)
        self.genes = np.repeat(larger, choices).astype(np.intc)
        self.firsts = np.cumsum(choices) - choices
        other, rank = side[self.genes] ^ 1, np.arange(choices.sum()) - self.firsts.repeat(choices)
        paired = rank < copies[other]
        self.partners = np.full(len(rank), NONE, np.intc)
        self.partners[paired] = np.asarray(graph.members)[(first[other] + rank)[paired]]

        options, circles = np.arange(len(rank)), np.arange(len(graph.anchors))
        self.gene_rows = 2 * len(options)
        unmatched_rows = self.gene_rows + graph.size
        circle_rows = unmatched_rows + len(copies) // 2
        minimum_rows = circle_rows + len(circles)
        taken = np.where(paired, self.gene_rows + self.partners, unmatched_rows + (other >> 1))
        entries = [
            (options, 2 * options, -1),
            (options, 2 * options + 1, -1),
            (options, self.gene_rows + self.genes, 1),
            (options, taken, 1),
            (len(options) + circles, circle_rows + circles, 1),
        ]
        for genes in (self.genes, self.partners):
            anchoring = options[paired & (circle[genes] != NONE)]
            entries.append((anchoring, circle_rows + circle[genes[anchoring]], -1))

        # Each unit of min(Aa, Ba) needs a path of both kinds; the fixed paths leave some to spare.
        telomeres = np.count_nonzero((link < 0) & (~link <= TELOMERE_B))
        units = len(options) + len(circles) + np.arange(2 * telomeres).reshape(2, -1)
        self._kind_rows, spare = np.full(CYCLE + 1, NONE), list[int]()
        for own, end in zip(units, (UNMATCHED_A, UNMATCHED_B), strict=True):
            fixed = [graph.paths[telomere][end] for telomere in (TELOMERE_A, TELOMERE_B)]
            for telomere in (TELOMERE_A, TELOMERE_B):
                row = minimum_rows + len(spare)
                self._kind_rows[[4 * telomere + end, 4 * end + telomere]] = row
                entries.append((own, np.full(len(own), row), 1))
                spare.append(min(fixed[telomere] - min(fixed), int(telomeres)))

        self.limits = np.concatenate(
            [np.zeros(self.gene_rows), np.ones(graph.size), abs(excess[::2]), 0 * circles, spare]
        )
        self.gains: Floats = np.concatenate([0.0 * options, 2 + 0 * circles, np.ones(units.size)])
        columns, rows, signs = zip(*entries, strict=True)
        values = np.repeat(signs, list(map(len, rows)))
        self.columns = Rows.from_entries(
            "columns", len(self.gains), np.concatenate(columns), np.concatenate(rows), values
        )
        pairs = np.minimum(copies[::2], copies[1::2]).sum()
        terminals = np.count_nonzero(link < 0) + 2 * abs(excess[::2]).sum()
        self.constant = float(graph.cost + 2 * pairs + terminals / 2)

    def walk_gains(self, duals: Floats | None = None) -> Floats:
        """The gain of each kind of walk.

        With `duals`, a path from a telomere to an unmatched gene also earns the dual of its row.
        """
        if duals is None:
            return _GAINS
        return np.where(self._kind_rows == NONE, _GAINS, _GAINS + duals[self._kind_rows])

    def with_walks(self, walks: Walks) -> tuple[Rows, Floats]:
        """All columns and their gains."""
        own, rows = self.columns, self._kind_rows[walks.kinds]
        feeds = rows != NONE
        places = walks.starts[1:][feeds]
        starts = own.starts[-1] + walks.starts[1:] + np.cumsum(feeds)
        columns = Rows(
            "columns",
            np.append(own.starts, starts),
            np.append(own.columns, np.insert(walks.edges, places, rows[feeds])),
            np.append(own.values, np.insert(np.ones(len(walks.edges)), places, -1)),
        )
        return columns, np.append(self.gains, _GAINS[walks.kinds])


class Priced(NamedTuple):
    """No matching gains more than `ceiling`, of which `profits` is the share of each root."""

    ceiling: float
    weights: Floats
    gains: Floats
    profits: Floats


class Relaxation:
    """The LP of the packing program, by column generation with a first-order method.

    Its values are only nearly feasible, but pricing turns any duals into a valid bound.
    """

    def __init__(self, program: Program) -> None:
        self.program, self.stalled = program, False
        self.walker = Walker(program.graph, program.genes, program.partners)
        self.walks = Walks(np.zeros(1, np.intc), np.zeros(0, np.intc), np.zeros(0, np.intc))
        self.best = Priced(math.inf, *np.zeros((3, 0)))
        self._values = np.zeros(len(program.gains))
        self._real = np.zeros(0, bool)
        self._duals = np.zeros(len(program.limits))
        self._duals[: program.gene_rows + program.graph.size] = _FIRST_WEIGHT

    def advance(self, group: Group, rounds: int, budget: Budget) -> None:
        """Raise the group's bound, and offer it the matchings that the values suggest."""
        program, before = self.program, self.best.ceiling
        # Earlier pricing by shortest paths added walks that no matching has. They are dropped,
        # since this turn's longer search may not need that fallback.
        self._keep(self._real)
        for done in range(1, rounds + 1):
            budget.poll()
            priced = self._price(_ARCS_PER_ROUND * rounds, budget)
            self.best = min(self.best, priced, key=lambda own: own.ceiling)
            group.raise_bound(program.constant - priced.ceiling)
            if group.closed:
                return
            self._drop_stale(priced)
            columns, gains = program.with_walks(self.walks)
            ascend(
                columns,
                gains,
                program.limits,
                self._values,
                self._duals,
                _PENALTY,
                _STEPS_PER_ROUND,
            )
            if done % _ROUNDS_PER_ROUNDING == 0:
                order = np.argsort(-self._values[: len(program.genes)], kind="stable")
                group.offer(program.genes[order], program.partners[order], closing=True)
        self.stalled = before - self.best.ceiling < _STALLED

    def _price(self, arcs_per_root: int, budget: Budget) -> Priced:
        """The Lagrangian bound, from duals that are first adjusted so that no option profits."""
        program, duals = self.program, self._duals.copy()
        options = len(program.genes)
        own_rows = program.gene_rows + program.genes
        profits = _profits(program.columns, program.gains, duals)[:options] + duals[own_rows]
        duals[own_rows[program.firsts]] = np.maximum.reduceat(profits, program.firsts).clip(0)
        # What an option would lose is better spent on its edges, where it keeps walks out.
        duals[: 2 * options] += np.repeat((duals[own_rows] - profits) / 2, 2)
        weights, gains = duals[: 2 * options], program.walk_gains(duals)
        by_root, found, real = self.walker.best(weights, gains, arcs_per_root, budget.poll)
        self._add(Walks(*found), real)
        others = _profits(program.columns, program.gains, duals).clip(0)
        ceiling = float(duals @ program.limits + others.sum() + by_root.sum())
        return Priced(ceiling, weights, gains, by_root)

    def _add(self, found: Walks, real: NDArray[np.bool_]) -> None:
        starts, edges, kinds = self.walks
        self.walks = Walks(
            np.append(starts, starts[-1] + found.starts[1:]),
            np.append(edges, found.edges),
            np.append(kinds, found.kinds),
        )
        self._values = np.append(self._values, np.zeros(len(real)))
        self._real = np.append(self._real, real)

    def _drop_stale(self, priced: Priced) -> None:
        """Drop duplicate walks, and unused walks whose reduced cost is high."""
        starts, edges, kinds = self.walks
        losses = np.add.reduceat(priced.weights[edges], starts[:-1]) - priced.gains[kinds]
        keys = np.add.reduceat(mixed(edges.astype(np.uint64)), starts[:-1])
        first = np.zeros(len(kinds), bool)
        first[np.unique(keys, return_index=True)[1]] = True
        used = self._values[len(self.program.gains) :] > 0
        self._keep(first & (used | (losses < _STALE_LOSS)))

    def _keep(self, kept: NDArray[np.bool_]) -> None:
        starts, edges, kinds = self.walks
        lengths, fixed = np.diff(starts), len(self.program.gains)
        starts = np.append(0, np.cumsum(lengths[kept]))
        self.walks = Walks(starts, edges[np.repeat(kept, lengths)], kinds[kept])
        self._values = np.append(self._values[:fixed], self._values[fixed:][kept])
        self._real = self._real[kept]


def _profits(columns: Rows, gains: Floats, duals: Floats) -> Floats:
    return gains - np.add.reduceat(columns.values * duals[columns.columns], columns.starts[:-1])


def close_gap(relaxation: Relaxation, group: Group, most_walks: int, budget: Budget) -> bool:
    """Find a matching at the group's bound, or raise the bound; and so on while the work allows.

    Returns False if more walks would be needed, and would not fit in memory.

    SCIP gets only the walks that a cheaper matching can have. A matching gains the ceiling, less
    what each of its walks falls short of its root's best profit. So one whose gain is within some
    room of the ceiling has no walk that falls short by more.
    """
    # Loading SCIP takes longer than most solves.
    from ..core.scip.branch_cut import ilp_bytes

    program, priced, step = relaxation.program, relaxation.best, group.divisor or 1
    while not group.closed:
        sought = group.bound
        room = priced.ceiling - (program.constant - sought) + _ROOM_MARGIN
        found = relaxation.walker.near_best(
            priced.weights,
            priced.gains,
            priced.profits - room,
            most_walks,
            _ARCS_PER_WALK * most_walks,
            budget.poll,
        )
        if found is None:
            # The LP's own walks prove nothing, but may well hold a cheaper matching.
            _pack(program, relaxation.walks, group, group.cost - step, most_walks, budget)
            break
        if not _pack(program, Walks(*found), group, sought, most_walks, budget):
            break
        group.raise_bound(sought + step)
    if group.closed or ilp_bytes(most_walks, 0, _ENTRIES_PER_WALK * most_walks) <= budget.memory:
        return True
    budget.out_of_memory()
    return False


def _pack(
    program: Program, walks: Walks, group: Group, sought: float, most_walks: int, budget: Budget
) -> bool:
    """Offer a matching that costs `sought` or less. Returns whether there is surely none."""
    from ..core.scip.branch_cut import branch_and_cut

    columns, gains = program.with_walks(walks)
    options, owners = len(program.genes), np.repeat(np.arange(len(gains)), np.diff(columns.starts))
    # An option is needed only if it has an edge on some walk, or may anchor a circle.
    needed = np.ones(len(gains), bool)
    needed[:options] = np.diff(columns.starts)[:options] > 4
    needed[walks.edges >> 1] = True
    kept = needed[owners]
    rows, places = np.unique(columns.columns[kept], return_inverse=True)
    packing = Rows.from_entries(
        "packing",
        len(rows),
        places,
        (np.cumsum(needed) - 1)[owners[kept]],
        columns.values[kept],
        upper=program.limits[rows],
    )
    outcome = branch_and_cut(
        -gains[needed],
        [packing],
        lambda point: [],
        budget.part(),
        cutoff=np.floor(sought - program.constant) + 1,
        step=1,
        priorities=(np.arange(len(gains)) < options)[needed],
        most_nodes=most_walks // _WALKS_PER_NODE,
    )
    if outcome.solution is not None:
        chosen = np.flatnonzero(needed)[outcome.solution > 0.5]
        chosen = chosen[chosen < options]
        group.offer(program.genes[chosen], program.partners[chosen])
    return outcome.finished and outcome.solution is None
