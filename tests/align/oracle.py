"""Exhaustive search, and a scorer that shares no code with the package."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, groupby, product

import numpy as np

from skbio_ilp import PositionalGapCost
from skbio_ilp.align.goal import Goal
from skbio_ilp.align.scoring.objective import make_objective
from skbio_ilp.align.sequences import read_records
from skbio_ilp.align.solve import solve
from skbio_ilp.core.limits import Budget

SHAPES = ("linear", "affine", "concave", "convex", "non-monotone", "positional")


@cache
def all_alignments(lengths):
    """Each is a tuple of columns, and a column has a flag for each sequence."""
    if not any(lengths):
        return [()]
    columns = [c for c in product(*[range(min(n, 1) + 1) for n in lengths]) if any(c)]
    return [
        (*before, column)
        for column in columns
        for before in all_alignments(tuple(np.subtract(lengths, column).tolist()))
    ]


def price(gap_cost, residue_row, start, stop, gap_row):
    if isinstance(gap_cost, PositionalGapCost):
        return gap_cost.function(residue_row, start, stop, gap_row)
    if callable(gap_cost):
        return gap_cost(stop - start)
    opening, extension = gap_cost if isinstance(gap_cost, tuple) else (0, gap_cost)
    return opening + extension * (stop - start)


def scorer(sequences, sub_score, gap_cost, free_ends, weights=None, pair_scores=(), **more):
    """With ``number=Fraction`` the terms are added exactly."""
    number = more.get("number", float)

    @cache
    def pair_score(s, t, columns):
        runs = [(kind, len(list(run))) for kind, run in groupby(columns)]
        score, x, y = 0, 0, 0
        for index, (kind, length) in enumerate(runs):
            at_end = index in (0, len(runs) - 1)
            cost = more.get("end_gap_cost", gap_cost) if at_end else gap_cost
            if kind == (1, 1):
                for i in range(length):
                    if (s, t) in pair_scores:
                        score += number(pair_scores[s, t][x + i, y + i])
                    else:
                        score += number(sub_score[sequences[s][x + i] != sequences[t][y + i]])
            elif not (at_end and free_ends):
                gap = (s, x, x + length, t) if kind[0] else (t, y, y + length, s)
                score -= number(price(cost, *gap))
            x, y = x + kind[0] * length, y + kind[1] * length
        return score * (1 if weights is None else number(weights[s, t]))

    return lambda columns: sum(
        pair_score(s, t, tuple([(c[s], c[t]) for c in columns if c[s] or c[t]]))
        for s, t in combinations(range(len(sequences)), 2)
    )


def best_score(sequences, **scoring):
    return max(map(scorer(sequences, **scoring), all_alignments(tuple(map(len, sequences)))))


def exact_best(sequences, **scoring):
    return best_score(sequences, number=Fraction, **scoring)


def exact_score(rows, **scoring):
    score_of = scorer([row.replace("-", "") for row in rows], number=Fraction, **scoring)
    return score_of(columns_of([[letter != "-" for letter in row] for row in rows]))


def solve_with(sequences, scoring, method, ablation, budget=None):
    """The solver with some of its parts switched off."""
    defaults = {"end_gap_cost": None, "weights": None, "pair_scores": None}
    objective = make_objective(read_records("sequences", sequences), **{**defaults, **scoring})
    return solve(objective, method, Goal(budget or Budget()), ablation)


def columns_of(layout):
    return [tuple(column) for column in np.asarray(layout, int).T.tolist()]


def random_sequences(rng, lengths, letters="ACG"):
    return ["".join(rng.choice(list(letters), length)) for length in lengths]


def random_gap_cost(rng, shape, longest=64):
    a, b = rng.integers(0, 4), rng.uniform(0.1, 2)
    table = rng.integers(0, 7, (5, 5, longest + 1, longest + 1)) / rng.choice([1, 3])
    return {
        "linear": float(rng.choice([a, b])),
        "affine": (float(a), float(rng.integers(0, 3))),
        "concave": lambda length: a + b * math.sqrt(length),
        "convex": lambda length: b * length**2 / 2,
        "non-monotone": lambda length: table[0, 0, 0, length],
        "positional": PositionalGapCost(lambda s, start, stop, t: table[s, t, start, stop]),
    }[shape]


def random_scoring(rng, shape, lengths):
    scoring = {
        "sub_score": (float(rng.integers(1, 5)), float(rng.integers(-4, 1))),
        "gap_cost": random_gap_cost(rng, shape),
        "free_ends": bool(rng.random() < 0.35),
    }
    if rng.random() < 0.25:
        end_gap_cost = random_gap_cost(rng, rng.choice(SHAPES))
        if not scoring["free_ends"]:
            scoring["end_gap_cost"] = end_gap_cost
    if rng.random() < 0.4:
        weights = np.triu(rng.choice([0, 0.5, 1, 1, 2, math.pi], (len(lengths),) * 2), 1)
        scoring["weights"] = weights + weights.T
    if rng.random() < 0.5:
        scoring["pair_scores"] = {
            (s, t): rng.integers(-4, 7, (lengths[s], lengths[t])).astype(float)
            for s, t in combinations(range(len(lengths)), 2)
            if rng.random() < 0.8
        }
    return scoring


def related_sequences(rng, count, length, change, letters="ACGT"):
    """Copies of one random sequence, each with substitutions, insertions and deletions."""
    ancestor = rng.choice(list(letters), length)
    sequences = []
    for _ in range(count):
        copy = np.where(rng.random(length) < change, rng.choice(list(letters), length), ancestor)
        repeats = rng.choice([0, 1, 2], length, p=[change / 4, 1 - change / 2, change / 4])
        sequences.append("".join(np.repeat(copy, repeats)))
    return sequences
