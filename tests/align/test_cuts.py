"""The program holds every alignment; each separator cuts off only points that are none."""

from functools import cache
from itertools import combinations, groupby

import numpy as np
import pytest

from skbio_ilp.align.ilp._reduction import ARC
from skbio_ilp.align.ilp.program import FAMILIES, Program
from skbio_ilp.align.pairwise.bands import Grid

from . import oracle


def arcs_of(pair, columns):
    row = column = 0
    for (down, across), run in groupby(column for column in columns if any(column)):
        length = len(list(run))
        for step in [1] * length if down and across else [length]:
            yield (pair, row, column, row + down * step, column + across * step)
            row, column = row + down * step, column + across * step


class Complete:
    """The program with every arc."""

    def __init__(self, lengths):
        self.lengths, self.pairs = lengths, list(combinations(range(len(lengths)), 2))
        self.paths = [oracle.all_alignments((lengths[s], lengths[t])) for s, t in self.pairs]
        arcs = {a for p, paths in enumerate(self.paths) for path in paths for a in arcs_of(p, path)}
        self.index = {arc: i for i, arc in enumerate(sorted(arcs))}
        self.program = Program(
            Grid(list(lengths)), np.array([(0, 0, *arc) for arc in self.index], ARC)
        )
        self.alignments = np.array(
            [
                self.point([[(column[s], column[t]) for column in columns] for s, t in self.pairs])
                for columns in oracle.all_alignments(lengths)
            ]
        )

    def point(self, paths):
        point = np.zeros(len(self.index))
        point[[self.index[arc] for p, path in enumerate(paths) for arc in arcs_of(p, path)]] = 1
        return point

    def random_paths(self, rng):
        """One path for each pair, with many matches."""
        draws = [[paths[i] for i in rng.integers(len(paths), size=4)] for paths in self.paths]
        return self.point([min(drawn, key=len) for drawn in draws])

    def cuts(self, family, point):
        return FAMILIES[family](self.program, self.program.fractional_point(point))


complete = cache(Complete)
BOTH, FIRST, SECOND = (1, 1), (1, 0), (0, 1)


def test_alignments_satisfy_the_flow_rows_and_read_back():
    full = complete((2, 3, 2))
    rows = full.program.flow_rows()
    for point, columns in zip(full.alignments, oracle.all_alignments(full.lengths), strict=True):
        assert all(block.violation(point).max() <= 0 for block in rows)
        assert oracle.columns_of(full.program.layout(point)) == list(columns)


def test_a_gap_cannot_be_split_into_two_arcs():
    full = complete((2, 3, 2))
    point = full.point([[SECOND, FIRST, FIRST, SECOND, SECOND], [BOTH] * 2, [BOTH, BOTH, FIRST]])
    point[full.index[0, 0, 1, 2, 1]] = 0
    point[[full.index[0, 0, 1, 1, 1], full.index[0, 1, 1, 2, 1]]] = 1
    flow, down, across = full.program.flow_rows()
    assert [rows.violation(point).max() for rows in (flow, down, across)] == [0, 1, 0]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_fractional_cycle_is_cut_off(family):
    # Residues 0, 0 and 0 and residues 1, 0 and 0 cannot both share a column.
    full = complete((2, 2, 2))
    crossed = full.point([[BOTH] * 2, [FIRST, BOTH, SECOND], [BOTH] * 2])
    point = 0.6 * crossed + 0.4 * full.point([[BOTH] * 2] * 3)
    violations = full.cuts(family, point).violation(point)
    assert violations.max() == pytest.approx(0.6)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("lengths", [(3, 3, 2), (2, 2, 1, 2)])
def test_cuts_are_violated_and_keep_every_alignment(family, lengths):
    full, rng, found = complete(lengths), np.random.default_rng(7), 0
    for _ in range(150):
        shares = rng.dirichlet(np.ones(rng.integers(1, 4)))
        point = sum(share * full.random_paths(rng) for share in shares)
        cuts = full.cuts(family, point)
        assert (cuts.violation(point) > 1e-4).all()
        for columns, values, _, upper in cuts:
            assert (full.alignments[:, columns] @ values).max() <= upper
        found += len(cuts)
    assert found > 20


def test_order_cuts_accept_exactly_the_alignments():
    full, rng = complete((2, 2, 2)), np.random.default_rng(8)
    alignments = {point.tobytes() for point in full.alignments}
    points = [*full.alignments, *(full.random_paths(rng) for _ in range(500))]
    for point in points:
        assert (len(full.cuts("order", point)) == 0) == (point.tobytes() in alignments)
