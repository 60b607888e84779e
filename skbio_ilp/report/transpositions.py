"""Moves of genes that the DCJ model can only spell out in several steps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import TYPE_CHECKING, NamedTuple

from ..core.chromosomes.ends import TELOMERE, onwards
from ..core.chromosomes.steps import Adjacencies, Doubling, Excerpt, Flanks, Rearrangement, Step
from ..core.genome import Genome, flip, parts_of

if TYPE_CHECKING:
    from ..dcj.result import DcjResult


class Transposition(NamedTuple):
    """The cuts `before` and `after` a stretch, and the one at the `target` that takes it in."""

    before: Flanks
    after: Flanks
    target: Flanks


def transpositions(start: Genome, steps: Sequence[Step]) -> dict[int, Transposition]:
    """Each two successive steps that only move a stretch, by the index of the first."""
    cuts = {i: own for i, two in enumerate(pairwise(steps)) if (own := _three_cuts(*two))}
    found: dict[int, Transposition] = {}
    if not cuts:
        return found
    state = Adjacencies(start)
    for index, step in enumerate(steps[: max(cuts) + 1]):
        if index in cuts and index - 1 not in found and (move := _move(state.beside, *cuts[index])):
            found[index] = move
        if isinstance(step, Excerpt):
            state = Adjacencies(step.genome)
        elif isinstance(step, Doubling):
            state.double()
        else:
            state.take(step)
    return found


def _ends(cut: Flanks) -> tuple[int, int]:
    left, right = cut
    return (
        2 * left.number + (left.gene[0] != "-") if left else TELOMERE,
        2 * right.number + (right.gene[0] == "-") if right else TELOMERE,
    )


def _three_cuts(first: Step, second: Step) -> tuple[list[Flanks], list[set[int]]] | None:
    """What two steps cut and join in all, if the second cuts a join of the first.

    Two reversals may move a stretch too, but they are as likely to be what they seem.
    """
    for step in (first, second):
        if not isinstance(step, Rearrangement) or step.kind == "reversal" or len(step.cuts) != 2:
            return None
    a, b, c, d = (_ends(cut) for cut in (*first.cuts, *second.cuts))
    joins = [{a[0], b[1]}, {b[0], a[1]}]
    for passing, lasting in ((c, second.cuts[1]), (d, second.cuts[0])):
        if set(passing) in joins:
            joins.remove(set(passing))
            return [*first.cuts, lasting], [*joins, {c[0], d[1]}, {d[0], c[1]}]
    return None


def _move(beside: list[int], cuts: list[Flanks], joins: list[set[int]]) -> Transposition | None:
    """The shortest stretch between two of the cuts whose outer neighbours are joined."""
    cut_at = {end: cut for cut in cuts for end in _ends(cut) if end != TELOMERE}

    def walk(first: int) -> Iterator[Transposition | None]:
        for entry in onwards(beside, first):
            if (last := entry ^ 1) in cut_at:
                before, after = cut_at[first], cut_at[last]
                if before is not after and {beside[first], beside[last]} in joins:
                    [target] = (cut for cut in cuts if cut is not before and cut is not after)
                    before = before if _ends(before)[1] == first else _turned(before)
                    after = after if _ends(after)[0] == last else _turned(after)
                    yield Transposition(before, after, target)
                return
            yield None

    # The walks take turns, so that the shortest ends first. Those along the genome's text lead.
    firsts = sorted(cut_at, key=lambda end: _ends(cut_at[end])[1] != end)
    return next((move for turn in zip_longest(*map(walk, firsts)) for move in turn if move), None)


def _turned(cut: Flanks) -> Flanks:
    left, right = (flank and replace(flank, gene=flip(flank.gene)) for flank in cut)
    return right, left


def is_one_tdrl(result: "DcjResult") -> bool:
    """Whether one tandem duplication with random loss turns the first genome into the second.

    It deals the genes of one chromosome into two runs that each keep their order and strands.
    """
    a, b = result.a, result.b
    if result.indels or a.partial or b.partial or a.chromosome_count != b.chromosome_count:
        return False
    homes = [(k, *part[1:]) for k, part in enumerate(parts_of(a)) for _ in range(part[1])]
    partner = {j: i for i, j in result.matching}
    extra_runs = first = 0
    for _, size, circular in parts_of(b):
        own, first = range(first, first + size), first + size
        sources = {(homes[partner[j]], a.genes[partner[j]] != b.genes[j]) for j in own}
        if len(sources) != 1:
            return False
        [(home, turned)] = sources
        if home[1:] != (size, circular):
            return False
        order = [partner[j] for j in (own[::-1] if turned else own)]
        extra_runs += sum(i > j for i, j in pairwise(order + order[:circular])) - circular
    return extra_runs == 1 and result.distance > 0
