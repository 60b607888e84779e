"""The formulation of a median: its own genes, the branch above it and the branches below.

Variable t says whether column t of the supersequence is present. The steps tile the columns: each
inherits one, leaves one out, or makes a run by a copy. A copy needs an origin: an equal run that
is present, with nothing present inside it, and older.

The variables are the supersequence's columns, then each table's steps, the parent branch's first.
A present column is charged a loss in each child, and a child that keeps it gets that back.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, repeat
from typing import Self, TypeAlias

import numpy as np

from ...core.limits import Poll
from ...core.scip.rows import Rows
from ..arrays import Floats, Indices, Ints, Mask
from ..costs import Costs
from ..ilp.formulation import StepRows
from ..pair.candidates import Steps, parent_steps
from ..pair.space import Space
from .supersequence import Run

# An island is a present column (its seed), the set of columns that give it no origin, and the set
# of columns whose presence interrupts its other origins. The sets are bit masks.
Island: TypeAlias = tuple[int, int, int]


class ParentBranch:
    """The steps of the branch above a median.

    If step k is a copy, it makes the run ``targets[k]``. The steps' variables follow the columns'.
    """

    def __init__(
        self, steps: Steps, targets: Sequence[Run | None], origins: Sequence[Run], poll: Poll
    ) -> None:
        self.steps, self._targets, self._runs, self._poll = steps, targets, origins, poll
        self._size = len(steps.genes)
        self._origins: dict[int, list[Run]] = defaultdict(list)
        for run in origins:
            self._origins[run.word].append(run)
        self._copies = {step: run for step, run in enumerate(targets) if run is not None}
        kept = np.flatnonzero(steps.kept)
        # One entry for each column that a step makes present.
        sizes = [len(run.columns) for run in self._copies.values()]
        made = [column for run in self._copies.values() for column in run.columns]
        self._makers: Indices = np.append(kept, np.repeat(np.flatnonzero(steps.copied), sizes))
        self._made: Indices = np.append(steps.start[kept], np.array(made, np.int64))

    @classmethod
    def of(cls, genes: Ints, runs: Sequence[Run], costs: Costs, poll: Poll) -> Self:
        runs = [run for run in runs if costs.duplication(len(run.columns)) < np.inf]
        plain, count = parent_steps(genes, costs), 2 * len(genes)
        start = np.append(plain.start, [run.columns[0] for run in runs]).astype(np.intc)
        stop = np.append(plain.stop, [run.columns[-1] + 1 for run in runs]).astype(np.intc)
        cost = np.append(np.zeros(count), [costs.duplication(len(run.columns)) for run in runs])
        order = np.lexsort((stop, start))
        kept = np.append(plain.kept, np.zeros(len(runs), bool))[order]
        steps = replace(
            plain,
            start=start[order],
            stop=stop[order],
            kept=kept,
            copied=order >= count,
            cost=cost[order],
        )
        targets = [runs[k - count] if k >= count else None for k in order.tolist()]
        return cls(steps, targets, runs, poll)

    def subset(self, alive: Mask) -> Self:
        """Keep the `alive` steps, and the origins that these steps can still make present."""
        never, always = map(_bits, self._settled(alive))
        runs = [run for run in self._runs if not (run.held & never or run.skipped & always)]
        targets = [self._targets[step] for step in np.flatnonzero(alive).tolist()]
        return type(self)(self.steps.subset(alive), targets, runs, self._poll)

    def undecided(self) -> Mask:
        """The columns that one step makes and another leaves out."""
        never, always = self._settled(np.ones(len(self.steps), bool))
        return ~(never | always)

    def _settled(self, alive: Mask) -> tuple[Mask, Mask]:
        """The columns that none of these steps makes, and those that none leaves out."""
        made = np.bincount(self._made, alive[self._makers], self._size)
        opened, closed = (
            np.bincount(ends[alive], minlength=self._size + 1)
            for ends in (self.steps.start, self.steps.stop)
        )
        return made == 0, made == np.cumsum(opened - closed)[:-1]

    def hopeless(self) -> Mask:
        """The copies that have no origin left."""
        found = np.zeros(len(self.steps), bool)
        for step, run in self._copies.items():
            found[step] = next(self._open_origins(run, 0, 0), None) is None
        return found

    def charged(self, column_prices: Floats) -> Floats:
        """What each step pays for the columns that it makes present."""
        charges = np.bincount(self._makers, column_prices[self._made], len(self.steps))
        return np.asarray(charges, np.float64)

    def present(self, taken: Mask) -> Mask:
        return np.bincount(self._made[taken[self._makers]], minlength=self._size) > 0

    def fitting(self, present: Mask) -> Mask:
        """The steps that agree with a choice of columns."""
        before = np.append(0, np.cumsum(present))
        spanned = before[self.steps.stop] - before[self.steps.start]
        return np.asarray(self.charged(np.where(present, 1.0, -np.inf)) == spanned)

    def links(self) -> Rows:
        """A column is present exactly if a step makes it."""
        own = np.arange(self._size)
        columns = np.append(own, self._size + self._makers)
        values = np.append(-np.ones(self._size), np.ones(len(self._made)))
        rows = np.append(own, self._made)
        return Rows.from_entries("presence", self._size, rows, columns, values, lower=0, upper=0)

    def islands(self, point: Floats, usual: Floats, least: float = 0.5) -> list[Island]:
        """One island for each copy that cannot be made. None is missed at an integral point.

        Steps count from the value `least`. Of the columns that bar an origin, the one that `usual`
        (each column's mean presence) makes surest is chosen.
        """
        taken = point[self._size : self._size + len(self.steps)] >= least
        present = _bits(point[: self._size] > 0.5)
        exists = _bits(self.present(taken & self.steps.kept))
        stuck = [self._copies[step] for step in np.flatnonzero(taken & self.steps.copied).tolist()]
        while ready := [c for c in stuck if any(self._open_origins(c, ~exists, present))]:
            self._poll()
            for run in ready:
                exists |= run.held
            stuck = [run for run in stuck if run not in ready]
        sureness = usual.tolist()
        seeds = {
            max(_columns(run.held & ~exists), key=sureness.__getitem__)
            for run in stuck
            if run.held & ~exists
        }
        return [self._island(seed, stuck, exists, present, sureness) for seed in sorted(seeds)]

    def _island(
        self, seed: int, stuck: list[Run], exists: int, present: int, usual: list[float]
    ) -> Island:
        """Grow an island until it bars every origin of every stuck copy that reaches into it."""
        inside, parting = 1 << seed, 0
        while reached := [run for run in stuck if run.held & inside]:
            self._poll()
            stuck = [run for run in stuck if not run.held & inside]
            for run in reached:
                while origin := next(self._open_origins(run, inside, parting), None):
                    bars = [(usual[k], k, False) for k in _columns(origin.held & ~exists)]
                    bars += [(1 - usual[k], k, True) for k in _columns(origin.skipped & present)]
                    _, column, parts = min(bars)
                    if parts:
                        parting |= 1 << column
                    else:
                        inside |= 1 << column
        return seed, inside, parting

    def inflow(self, islands: Sequence[Island]) -> Rows:
        """If the seed and the parting columns are present, the island's oldest gene has a source.

        It is inherited, or copied from a run that avoids the island and skips no parting column.
        """
        columns, values, lower = [], [], []
        for seed, inside, parting in islands:
            self._poll()
            members = np.zeros(self._size, bool)
            members[list(_columns(inside))] = True
            touching: Indices = np.unique(self._makers[members[self._made]])
            sources = [
                self._size + step
                for step in touching.tolist()
                if step not in self._copies
                or any(self._open_origins(self._copies[step], inside, parting))
            ]
            conditions = [seed, *_columns(parting)]
            columns.append(sources + conditions)
            values.append([1.0] * len(sources) + [-1.0] * len(conditions))
            lower.append(1 - len(conditions))
        return Rows.from_lists("origin", columns, values, lower)

    def _open_origins(self, target: Run, missing: int, parting: int) -> Iterator[Run]:
        missing |= target.held | target.skipped
        parting |= target.held
        for run in self._origins[target.word]:
            if not (run.held & missing or run.skipped & parting):
                yield run


def _bits(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def _columns(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


class MedianSpace:
    """The medians that are still in question, as a table of the recurrence for each branch.

    In each table the side that makes copies comes first: the supersequence, or else a child.
    """

    def __init__(self, parent_branch: ParentBranch, tables: Sequence[Space], loss: float) -> None:
        self.parent_branch, self.tables, self.loss = parent_branch, tables, loss
        self.size, self.poll = len(parent_branch.steps.genes), tables[0].poll
        own = np.full(self.size, loss * (len(tables) - 1))
        self.cost = np.concatenate([own, *(table.cost for table in tables)])
        ends = accumulate((len(table.cost) for table in tables), initial=self.size)
        self._parts = [slice(*pair) for pair in pairwise(ends)]
        self.sides = [
            (
                StepRows(table.a, part.start, self.poll),
                StepRows(table.b, part.start + len(table.a), self.poll),
            )
            for table, part in zip(tables, self._parts, strict=True)
        ]
        self.bytes = sum(table.bytes for table in tables)
        self.children = [child for child, _ in self.sides[1:]]
        self._steps_above = self.sides[0][0].columns

    @classmethod
    def of(
        cls,
        parent_branch: ParentBranch,
        parent: Steps,
        children: Sequence[Steps],
        loss: float,
        poll: Poll,
    ) -> Self:
        plain = parent_branch.steps.subset(~parent_branch.steps.copied)
        handed_down = replace(plain, cost=np.where(plain.kept, -loss, 0.0))
        tables = []
        for a, b in [(parent_branch.steps, parent), *((child, handed_down) for child in children)]:
            low = np.zeros(len(a.genes) + 1, np.intc)
            tables.append(Space(a, b, low, low + len(b.genes) + 1, poll))
        return cls(parent_branch, tables, loss)

    def inheritance(self) -> Iterator[Rows]:
        """A child keeps only columns that are present."""
        for _, side in self.sides[1:]:
            kept = np.flatnonzero(side.steps.kept)
            columns = np.column_stack([side.steps.start[kept], side.offset + kept]).ravel()
            starts, values = 2 * np.arange(len(kept) + 1), np.tile([1.0, -1.0], len(kept))
            yield Rows("inheritance", starts, columns, values, lower=0)

    def _table_prices(self, prices: Floats) -> list[Floats]:
        prices = prices.copy()
        prices[self._steps_above] += self.parent_branch.charged(prices[: self.size])
        return [prices[part] for part in self._parts]

    def cheapest(self, prices: Floats) -> tuple[float, Mask]:
        """The least price if each branch goes its own way and copies need no origin."""
        paths = list(map(Space.cheapest, self.tables, self._table_prices(prices)))
        present = self.parent_branch.present(paths[0][1][: len(self.parent_branch.steps)])
        taken = np.concatenate([present, *(steps for _, steps in paths)])
        return sum(price for price, _ in paths), taken

    def bounds_for(self, present: Mask) -> list[float]:
        """For each branch, no better median with these columns costs less there."""
        prices = self.cost.copy()
        prices[self._steps_above][~self.parent_branch.fitting(present)] = np.inf
        for _, side in self.sides[1:]:
            prices[side.columns][side.steps.kept & ~present[side.steps.start]] = np.inf
        lost = self.loss * int(present.sum())
        return [
            table.cheapest(prices[part])[0] + (lost if number else 0)
            for number, (table, part) in enumerate(zip(self.tables, self._parts, strict=True))
        ]

    def least(self, prices: Floats) -> list[float]:
        """The price of each table's cheapest path."""
        return [price for price, _ in map(Space.cheapest, self.tables, self._table_prices(prices))]

    def narrowed(
        self, prices: Floats, limits: Sequence[float], most_matches: int = 0
    ) -> tuple["MedianSpace", Mask, list[Ints | None]]:
        """Drop all that lies on no path within its table's limit.

        Also returns the mask of the variables that stay, and each table's matches if they are few.
        """
        priced = self._table_prices(prices)
        priced[0][: len(self.parent_branch.steps)][self.parent_branch.hopeless()] = np.inf
        narrowed = map(Space.narrowed, self.tables, priced, limits, repeat(most_matches))
        tables, alive, matches = zip(*narrowed, strict=True)
        parent_branch = self.parent_branch.subset(alive[0][: len(self.parent_branch.steps)])
        stays = np.concatenate([np.ones(self.size, bool), *alive])
        return MedianSpace(parent_branch, tables, self.loss), stays, list(matches)

    def decided(self, column: int) -> Iterator[tuple["MedianSpace", Mask]]:
        """The spaces with and without a column, and the variables that stay in each."""
        steps = self.parent_branch.steps
        makes = self.parent_branch.charged(np.eye(1, self.size, column)[0]) > 0
        for barred in ((steps.start <= column) & (column < steps.stop) & ~makes, makes):
            alive = np.ones(len(self.cost), bool)
            alive[self._steps_above] = ~barred
            for _, side in self.sides[1:] if barred is makes else ():
                alive[side.columns] = ~(side.steps.kept & (side.steps.start == column))
            tables = [
                Space(*table.tilings(alive[part]), table.low, table.high, self.poll)
                for table, part in zip(self.tables, self._parts, strict=True)
            ]
            yield MedianSpace(self.parent_branch.subset(~barred), tables, self.loss), alive
