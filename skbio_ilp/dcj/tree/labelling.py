"""A genome on every node with a matching on every branch, and the way to and from the kernel."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core.chromosomes.ends import TELOMERE, adjacencies, assembled
from ...core.genome import Genome, bare, parts_of
from ...core.limits import Budget
from ...core.shape import Shape
from ..arrays import Ints
from ..matching.terms import NONE
from ..partial import known_parts
from ..solve import match_genomes
from ._drift import Drift
from .form import Form

#: For a matching that only guides the search. More find better ones for large families.
QUICK_TURNS = 1


def _quick_partners(a: Genome, b: Genome, budget: Budget) -> Ints:
    return match_genomes(a, b, budget.part(), most_turns=QUICK_TURNS).partner


def _joined_as(parent: Genome, leaf: Genome, budget: Budget) -> Genome:
    return known_parts(parent, leaf, _quick_partners(parent, leaf, budget))[1]


class Labelling:
    """`drift` starts from the `genomes` that were given, and changes as it is swept."""

    def __init__(
        self, shape: Shape, genomes: Sequence[Genome], form: Form, seed: int, budget: Budget
    ) -> None:
        self._shape, self._form, self.genomes = shape, form, genomes
        seen = [
            _joined_as(genomes[parent], own, budget) if own.partial else own
            for own, parent in zip(genomes, shape.parents, strict=True)
        ]
        self.firsts = firsts = np.cumsum([0, *map(len, seen)])
        tables = [adjacencies(genome) for genome in seen]
        beside = [
            np.where(own == TELOMERE, TELOMERE, own + 2 * first)
            for own, first in zip(tables, firsts, strict=False)
        ]
        base, partners, size = [0, 0], [], 0
        for node in range(1, len(shape)):
            parent = shape.parents[node]
            partner = _quick_partners(seen[parent], seen[node], budget)
            above = len(seen[parent])
            shifts = np.repeat([firsts[node] - above, firsts[parent]], [above, len(seen[node])])
            partners.append(np.where(partner == NONE, NONE, partner + shifts))
            base += [size - firsts[parent], size + above - firsts[node]]
            size += len(partner)
        views = [
            [2 * child for child in children] + [2 * node + 1] * bool(node and children)
            for node, children in enumerate(shape.children)
        ]
        ints = partial(np.array, dtype=np.intc)
        self.drift = Drift(
            ints(np.concatenate(beside)),
            ints(firsts),
            ints(np.cumsum([0, *map(len, views)])),
            ints([view for own in views for view in own]),
            ints(base),
            ints(np.concatenate(partners)),
            np.array([(genome.partial, False) for genome in genomes], np.uint8).ravel(),
            ints([sum(bool(size and ring) for _, size, ring in parts_of(own)) for own in seen]),
            form,
            seed,
        )

    def drifted(self) -> list[Genome]:
        """The genomes as they are now, made to fit the form, and read much as they were."""
        genomes, beside = list(self.genomes), np.asarray(self.drift.beside)
        for node in self._shape.inner:
            genes, low = genomes[node].genes, 2 * self.firsts[node]
            own = beside[low : low + 2 * len(genes)]
            entries = (2 * place + (gene[0] == "-") for place, gene in enumerate(genes))
            table = np.where(own == TELOMERE, TELOMERE, own - low).tolist()
            genomes[node] = self._form.imposed_on(assembled(list(map(bare, genes)), table, entries))
        return genomes
