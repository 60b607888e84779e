"""Multiple alignment against exhaustive search in exact arithmetic."""

import math
from fractions import Fraction
from itertools import combinations, count
from unittest import mock

import numpy as np

from skbio_ilp import GapCost, PositionalGapCost, multi_align
from skbio_ilp.align import rounds
from skbio_ilp.align.ablation import Ablation
from skbio_ilp.align.lagrangian import relaxation
from skbio_ilp.align.lattice import sweeps
from skbio_ilp.align.pairwise import _clock
from skbio_ilp.core.limits import Budget
from tests.align import oracle

METHODS = ("search", "branch-and-cut")
TINY = [(4, 4), (1, 6), (3, 2, 2), (1, 3, 3), (1, 4, 2), (2, 1, 1, 2)]
HUGE = 1e9


class Case:
    """A random problem. Its scores that are not huge are multiples of `small`, or near that size.

    `forbids` makes some choices cost 1e9; `inflates` adds terms that no good alignment avoids.
    """

    def __init__(self, rng, lengths=None, *, forbids=False, inflates=False):
        self.rng = np.random.default_rng(rng.getrandbits(64))
        lengths = lengths or rng.choice(TINY)
        self.sequences = oracle.random_sequences(self.rng, lengths)
        self.pairs = list(combinations(range(len(lengths)), 2))
        scoring = oracle.random_scoring(self.rng, rng.choice(oracle.SHAPES), lengths)
        self.small = rng.choice([1, 1, 1e-4, 1e-9, math.pi / 1e5, 1e4])
        self.scoring = scaled(scoring, self.small)
        if rng.random() < 0.2:
            self.scoring["gap_cost"] = (self.small, self.small * rng.choice([1e-4, 1e-6]))
        for change in rng.sample(FORBIDDING, rng.randint(1, 2)) if forbids else []:
            change(self, rng)
        for change in rng.sample(INFLATING, rng.randint(1, 2)) if inflates else []:
            change(self, rng)

    def forbid_mismatches(self, _rng):
        self.scoring["sub_score"] = (self.scoring["sub_score"][0], -HUGE)

    def forbid_lengths(self, rng):
        cost, lengths = self.scoring["gap_cost"], rng.sample(range(1, 5), rng.randint(1, 2))

        def price(s, start, stop, t):
            return HUGE if stop - start in lengths else oracle.price(cost, s, start, stop, t)

        self.scoring["gap_cost"] = (
            PositionalGapCost(price)
            if isinstance(cost, PositionalGapCost)
            else lambda length: price(0, 0, length, 1)
        )

    def forbid_a_match(self, rng, score=-HUGE):
        s, t = rng.choice(self.pairs)
        scores = self.small * self.rng.integers(-4, 7, [len(self.sequences[i]) for i in (s, t)])
        scores = scores.astype(float)
        scores.flat[rng.randrange(scores.size)] = score
        self.scoring["pair_scores"] = {**self.scoring.get("pair_scores", {}), (s, t): scores}

    def force_a_match(self, rng):
        self.forbid_a_match(rng, rng.choice([HUGE, HUGE / 3, 1e6]))

    def weigh_a_pair(self, rng):
        s, t = rng.choice(self.pairs)
        weights = self.scoring.setdefault("weights", np.ones((len(self.sequences),) * 2))
        weights[s, t] = weights[t, s] = rng.choice([HUGE, HUGE / 3, 1e-9, 1e-12 / 3])

    def cancel(self, rng):
        large = rng.choice([1e6, 1e8 / 3])
        self.scoring.update(sub_score=(large, -large), gap_cost=(large, large + self.small))

    def size(self, best):
        """More than the gains, and than the losses, of an optimal alignment."""
        size = abs(best)
        for s, t in self.pairs:
            scores = self.scoring.get("pair_scores", {}).get((s, t), self.scoring["sub_score"])
            weight = self.scoring["weights"][s, t] if "weights" in self.scoring else 1
            size += weight * max(np.max(scores), 0) * len(self.sequences[s])
        return Fraction(size)

    def is_forbidden(self, best):
        """Whether even the optimum pays a forbidding cost."""
        return best < -HUGE / 4

    def confirm(self, rows, score, bound, optimal, best, method):
        """A proof may miss rounding, or SCIP's tolerance, but never a share of a small score."""
        assert [row.replace("-", "") for row in rows] == self.sequences
        true, size = oracle.exact_score(rows, **self.scoring), self.size(best)
        assert abs(score - true) <= 1e-13 * self.size(true)
        assert true <= best
        assert score <= bound
        tie = 1e-13 * size if method == "search" else 1e-13 * size + 2e-5 * self.small
        assert Fraction(bound) >= best - Fraction(tie)
        if optimal:
            assert bound == score
            assert best - true <= 4e-15 * size + min(tie, 1e-2 * self.small)

    def solved(self, best, method, **limits):
        result = multi_align(self.sequences, **self.scoring, method=method, **limits)
        self.confirm(result.rows, result.score, result.bound, result.optimal, best, method)
        assert result.optimal == ("stopped_by" not in result.stats)
        return result


FORBIDDING = [Case.forbid_mismatches, Case.forbid_lengths, Case.forbid_a_match]
INFLATING = [Case.force_a_match, Case.weigh_a_pair, Case.cancel]


def scaled(scoring, factor):
    def gaps(cost):
        if isinstance(cost, PositionalGapCost):
            return PositionalGapCost(lambda *gap: factor * cost(*gap))
        return lambda length: factor * oracle.price(cost, 0, 0, length, 1)

    changes = {
        "sub_score": lambda scores: tuple(factor * score for score in scores),
        "gap_cost": gaps,
        "end_gap_cost": gaps,
        "pair_scores": lambda arrays: {pair: factor * array for pair, array in arrays.items()},
    }
    return {key: changes.get(key, lambda same: same)(value) for key, value in scoring.items()}


def any_case(rng, lengths=None):
    return Case(rng, lengths, forbids=rng.random() < 0.5, inflates=rng.random() < 0.3)


def longer(rng):
    return [rng.randint(4, 8) for _ in range(3)] + [3] * rng.randint(0, 1)


def check_ordinary_and_forbidding_costs_are_proven(rng):
    case = Case(rng, forbids=rng.random() < 0.7)
    best = oracle.exact_best(case.sequences, **case.scoring)
    for method in METHODS:
        assert case.solved(best, method).optimal or case.is_forbidden(best)


def check_huge_terms_give_no_false_proof(rng):
    case = Case(rng, forbids=rng.random() < 0.3, inflates=True)
    best = oracle.exact_best(case.sequences, **case.scoring)
    for method in METHODS:
        result = case.solved(best, method)
        assert result.optimal or result.stats["stopped_by"] == "precision"
        assert result.bound - result.score <= 1e-11 * case.size(best)


def check_adding_to_an_alignment(rng):
    case = any_case(rng, rng.choice([*TINY[2:], (3, 3, 2), (2, 2, 2, 1)]))
    lengths = tuple(map(len, case.sequences))
    count = rng.randrange(2, len(lengths))
    fixed = rng.choice(oracle.all_alignments(lengths[:count]))
    keeping = (
        columns
        for columns in oracle.all_alignments(lengths)
        if tuple(column[:count] for column in columns if any(column[:count])) == fixed
    )
    best = max(map(oracle.scorer(case.sequences, number=Fraction, **case.scoring), keeping))
    given = [
        "".join(next(letters) if present else "-" for present in row)
        for letters, row in zip(map(iter, case.sequences), zip(*fixed, strict=True), strict=False)
    ]
    for method in METHODS:
        result = multi_align(case.sequences[count:], **case.scoring, add_to=given, method=method)
        case.confirm(result.rows, result.score, result.bound, result.optimal, best, method)
        assert result.optimal or result.stats["stopped_by"] == "precision"


def check_copies_of_a_sequence(rng):
    case = Case(rng, rng.choice([(3, 3), (2, 2, 3), (2, 2, 2), (2, 2, 1, 1)]))
    case.sequences[1] = case.sequences[0]
    for name in ("weights", "pair_scores") if rng.random() < 0.8 else ():
        case.scoring.pop(name, None)
    if rng.random() < 0.3:
        case.scoring["sub_score"] = tuple(case.small * rng.randint(-3, 3) for _ in range(2))
    best = oracle.exact_best(case.sequences, **case.scoring)
    assert case.solved(best, rng.choice(METHODS)).optimal


def check_without_the_heuristic(rng):
    """With nothing to start from, the sweeps or SCIP have all the work to do."""
    _solve_bare(any_case(rng), "search", Ablation(heuristic=False, multipliers=rng.random() < 0.5))


def check_through_scip(rng):
    """Draws again until a problem is left for SCIP to close."""
    models = 0
    while not models:
        ablation = Ablation(heuristic=False, multipliers=False, reduction=rng.random() < 0.7)
        found = _solve_bare(any_case(rng, rng.choice(TINY[2:])), "branch-and-cut", ablation)
        models = found.stats.get("models", 0)


def _solve_bare(case, method, ablation):
    budget = Budget()
    found = oracle.solve_with(case.sequences, case.scoring, method, ablation, budget)
    rows = [
        "".join(next(letters) if present else "-" for present in row)
        for letters, row in zip(map(iter, case.sequences), found.layout, strict=True)
    ]
    best = oracle.exact_best(case.sequences, **case.scoring)
    # Identical sequences need no search, which then gives no score of its own.
    score = found.bound if found.score is None else found.score
    case.confirm(rows, score, found.bound, found.optimal, best, method)
    assert found.optimal or budget.stopped_by == "precision"
    return found


def check_a_limit_only_costs_the_proof(rng):
    """Time runs out at a chosen poll, or memory is a few kilobytes."""
    is_tiny = rng.random() < 0.4
    case, method = any_case(rng, None if is_tiny else longer(rng)), rng.choice(METHODS)
    polls, last = count(), math.inf
    with (
        mock.patch.object(Budget, "expired", lambda _: next(polls) >= last),
        mock.patch.object(_clock, "WORK_BETWEEN_LOOKS", 50),
    ):
        unlimited = multi_align(case.sequences, **case.scoring, method=method)
        best = oracle.exact_score(unlimited.rows, **case.scoring)
        if is_tiny:
            best = oracle.exact_best(case.sequences, **case.scoring)
        total = next(polls)
        for last in {rng.randrange(total + 1), max(total - rng.randint(1, 6), 0)}:  # noqa: B007
            polls = count()
            _stopped(case, best, method, is_tiny)
    with mock.patch("skbio_ilp.core.limits._SMALLEST_MEMORY", 0):
        _stopped(case, best, method, is_tiny, memory_limit=int(10 ** rng.uniform(3, 7)))
    _stopped(case, best, method, is_tiny, time_limit=0)


def _stopped(case, best, method, is_exact, **limits):
    result = multi_align(case.sequences, **case.scoring, method=method, **limits)
    if not is_exact:
        best = max(best, oracle.exact_score(result.rows, **case.scoring))
    case.confirm(result.rows, result.score, result.bound, result.optimal, best, method)


def check_long_rounds_change_no_optimum(rng):
    """The sequences are long enough for the quick recurrence."""
    case = Case(rng, [rng.randint(45, 50) for _ in range(3)])
    case.scoring |= {"gap_cost": GapCost(*(case.small * rng.randint(0, 4) for _ in range(3)))}
    with mock.patch.object(relaxation, "are_nearly_concave", lambda _: False):
        plain = multi_align(case.sequences, **case.scoring)
    with (
        mock.patch.object(rounds, "_EASY_WORK", 0),
        mock.patch.object(sweeps, "_ALWAYS_WORTH_TRYING", 0),
    ):
        long = multi_align(case.sequences, **case.scoring)
    best = max(oracle.exact_score(own.rows, **case.scoring) for own in (plain, long))
    for result in (plain, long):
        case.confirm(result.rows, result.score, result.bound, result.optimal, best, "search")


def check_order_names_scale_and_method_change_no_optimum(rng):
    forbids = rng.random() < 0.5
    case = Case(rng, longer(rng), forbids=forbids)
    order = rng.sample(range(len(case.sequences)), len(case.sequences))
    first = multi_align(case.sequences, **case.scoring)
    # Forbidding costs are already as large as they may be.
    factor = rng.choice([1, 1e-9] if forbids or case.small > 1 else [1e-9, 1e6])
    method = rng.choice(METHODS)
    other = multi_align(
        [case.sequences[s] for s in order],
        **scaled(_reordered(case.scoring, order), factor),
        ids=[f"name {number}" for number in rng.sample(range(99), len(order))],
        method=method,
    )
    rows = [other.rows[order.index(s)] for s in range(len(order))]
    best = max(oracle.exact_score(these, **case.scoring) for these in (first.rows, rows))
    case.confirm(first.rows, first.score, first.bound, first.optimal, best, "search")
    case.confirm(rows, other.score / factor, other.bound / factor, other.optimal, best, method)
    assert (first.optimal and other.optimal) or case.is_forbidden(best)


def _reordered(scoring, order):
    """The same scoring for the sequences in that order."""
    moved = dict(scoring)
    for key, cost in scoring.items():
        if isinstance(cost, PositionalGapCost):
            moved[key] = PositionalGapCost(
                lambda s, start, stop, t, cost=cost: cost(order[s], start, stop, order[t])
            )
    if "weights" in scoring:
        moved["weights"] = scoring["weights"][np.ix_(order, order)]
    moved["pair_scores"] = {
        (order.index(s), order.index(t)): scores
        for (s, t), scores in scoring.get("pair_scores", {}).items()
    }
    return moved
