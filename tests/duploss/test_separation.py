"""Each family of rows cuts off a fractional point, and no solution."""

import itertools

import numpy as np
import pytest

from skbio_ilp.duploss.ablation import Ablation
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.ilp.formulation import Matching, StepRows
from skbio_ilp.duploss.pair.candidates import encode, find_steps

from .oracle import labellings, repetitive


def never():
    pass


def model(*genomes, inverted=False, dup_cost=1):
    sides, offset = [], 0
    for genes in encode(*genomes):
        steps = find_steps(genes, Costs(dup_cost), inverted=inverted, memory=2**30, poll=never)
        sides.append(StepRows(steps, offset, never))
        offset += len(steps)
    return sides


def point_of(side, copies):
    """The point with these values on (start, stop) copies, and losses for the rest."""
    steps, point = side.steps, np.zeros(len(side.steps))
    rest = np.ones(len(steps.genes))
    for (start, stop), value in copies.items():
        (step,) = np.flatnonzero(steps.copied & (steps.start == start) & (steps.stop == stop))
        point[step] = value
        rest[start:stop] -= value
    point[~steps.copied & ~steps.kept] = rest
    return point


def test_a_lifted_cycle_cuts_off_what_plain_cycles_allow():
    (side,) = model(["a", "b", "c", "a", "b", "c"])
    point = point_of(side, {(0, 2): 0.4, (0, 3): 0.4, (3, 5): 0.4, (3, 6): 0.4})
    cycles, islands = side.separate(point, Ablation(islands=False))
    assert cycles.violation(point) == pytest.approx([0.6] * len(cycles))
    assert (len(cycles) > 0, len(islands)) == (True, 0)


def test_an_island_cuts_off_a_point_without_a_violated_cycle():
    (side,) = model(["a", "b", "x", "a", "b", "y", "a", "b"])
    point = point_of(side, {(0, 2): 0.75, (3, 5): 0.75, (6, 8): 0.75})
    cycles, islands = side.separate(point, Ablation())
    assert (len(cycles), len(islands) > 0) == (0, True)
    assert islands.violation(point) == pytest.approx([0.25] * len(islands))
    assert not any(map(len, side.separate(point, Ablation(islands=False))))


def test_a_doubling_row_cuts_off_too_few_copies():
    (side,) = model(["x"] * 8)
    point = point_of(side, {(0, 4): 0.5, (4, 8): 0.5})
    assert side.doubling().violation(point).max() == pytest.approx(0)
    point = point_of(side, {(0, 4): 0.875, (4, 8): 0.875})
    assert side.doubling().violation(point).max() == pytest.approx(1.25)


@pytest.mark.parametrize("inverted", [False, True])
def test_labelling_rows_hold_for_every_solution_and_catch_every_cycle(inverted):
    rng, seen = np.random.default_rng(inverted), {"cycle": 0, "island": 0, "cyclic": 0}
    for trial in range(16):
        genes = repetitive(rng, 7, inverted)
        (side,) = model(genes, inverted=inverted, dup_cost=0.5 if trial % 4 == 0 else 1)
        every = list(labellings(side.steps, inverted, genes))
        good = np.array([point for point, acyclic in every if acyclic])
        bad = [point for point, acyclic in every if not acyclic]
        blocks = [side.tiling(), side.doubling()]
        for point in good[:: 1 + len(good) // 50]:
            assert not any(map(len, side.separate(point, Ablation())))
        for point in bad[:: 1 + len(bad) // 40]:
            seen["cyclic"] += 1
            assert any(map(len, side.separate(point, Ablation(islands=False, cycles=False))))
            mixed = (3 * point + bad[rng.integers(len(bad))] + good[rng.integers(len(good))]) / 5
            for block in side.separate(mixed, Ablation()):
                assert (block.violation(mixed) > 1e-4).all()
                seen[block.family] += len(block)
                blocks.append(block)
        for block in blocks:
            for columns, values, lower, upper in block:
                activity = good[:, columns] @ values
                assert lower - 1e-9 <= activity.min() <= activity.max() <= upper + 1e-9, genes
    assert min(seen.values()) > 10


def pair_model(a, b):
    first, second = model(a, b)
    matches = np.argwhere(first.steps.genes[:, None] == second.steps.genes).astype(np.intc)
    offset = second.columns.stop
    return first, second, matches, Matching(first, second, matches, offset, never)


def test_a_clique_cuts_off_three_crossing_halves():
    _, second, _, matching = pair_model("abc", "cba")
    point = np.concatenate([np.zeros(second.columns.stop), [0.5] * 3])
    assert matching.cliques(point).violation(point).tolist() == [0.5]


def test_a_clique_takes_in_the_copies_that_span_its_matches():
    first, second, matches, matching = pair_model("abab", "ba")
    values = [0.5 * (match in ([0, 1], [1, 0])) for match in matches.tolist()]
    point = np.concatenate([point_of(first, {(0, 2): 0.5}), np.zeros(len(second.steps)), values])
    assert matching.cliques(point).violation(point).tolist() == [0.5]


def alignments(first, second, matches, a, b):
    """Every labelled alignment, with or without cycles, as a 0/1 vector."""
    tilings = [[p for p, _ in labellings(s.steps, False, g)] for s, g in ((first, a), (second, b))]
    for x, y in itertools.product(*tilings):
        kept = [s.steps.start[s.steps.kept & (p > 0)] for s, p in ((first, x), (second, y))]
        if [a[i] for i in kept[0]] == [b[j] for j in kept[1]]:
            pairs = set(zip(*kept, strict=True))
            yield np.concatenate([x, y, [tuple(match) in pairs for match in matches]])


def test_cliques_hold_for_every_alignment():
    rng, found = np.random.default_rng(0), 0
    for _ in range(12):
        a, b = repetitive(rng, 6), repetitive(rng, 4)
        first, second, matches, matching = pair_model(a, b)
        points = np.array(list(alignments(first, second, matches, a, b)))
        assert not any(len(matching.cliques(point)) for point in points[::7])
        blocks = matching.links()
        for point in rng.random((10, points.shape[1])) * 0.6:
            blocks.append(matching.cliques(point))
            assert (blocks[-1].violation(point) > 0).all()
            found += len(blocks[-1])
        for columns, values, lower, upper in itertools.chain(*blocks):
            activity = points[:, columns] @ values
            assert lower <= activity.min() <= activity.max() <= upper, (a, b)
    assert found > 100
