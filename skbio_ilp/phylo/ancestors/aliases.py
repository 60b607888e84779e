"""Numbers for the genes and ranks for the genomes that owe nothing to names or to input order.

A search breaks its ties by order, so it is given only these. Genes are told apart by where they
stand, and genomes by their genes and their place in the tree, each refining the other's hash.
Names decide only between genes that nothing else parts, which are as a rule interchangeable.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.chromosomes.steps import Step, renamed_step
from ...core.genome import Genome, altered, bare, flip
from ...core.limits import Budget
from ...core.model import GenomeSet
from ...core.pseudorandom import Hashes, mixed
from ...core.shape import Labelled
from ..trees.clades import Clade, subtree_keys

# Work is counted in genes hashed, and not in time, so that every machine gives the same numbers.
_MOST_WORK = 1_500_000
_WORK_PER_ROUND = 2_000  # The overhead of a round equals the hashing of this many genes.
_ALWAYS_AFFORDABLE = 20_000  # So many genes are hashed even past the time limit.


@dataclass(frozen=True)
class Aliases:
    """`genes` maps both strands of each gene; `ranks` goes by the genomes' names."""

    genes: dict[str, str]
    ranks: dict[str, int]

    def disguised(self, given: GenomeSet[Any]) -> GenomeSet[Any]:
        """A copy of the set with its genes numbered, and its genomes in the order of rank."""
        named = dict(zip(given.names, given.genomes, strict=True))
        names = tuple(sorted(named, key=lambda name: (self.ranks[name], name)))
        genomes = tuple(_renamed(map(named.__getitem__, names), self.genes))
        start_gene = given.start_gene and self.genes[given.start_gene]
        return replace(given, genomes=genomes, names=names, start_gene=start_gene, as_read={})

    def restored(self, labelled: Labelled) -> Labelled:
        names = {alias: gene for gene, alias in self.genes.items()}
        events = [
            tuple(renamed_step(e, names.__getitem__) if isinstance(e, Step) else e for e in own)
            for own in labelled.events
        ]
        return replace(labelled, genomes=_renamed(labelled.genomes, names), events=events)


def _renamed(genomes: Iterable[Genome], names: Mapping[str, str]) -> list[Genome]:
    return [altered(g, genes=tuple(map(names.__getitem__, g.genes))) for g in genomes]


class Contents:
    """Finds `Aliases` by hashing each gene's neighbourhood.

    All chromosomes are stored as rings in one array, and an extra gene 0 closes each linear one.
    If chromosomes have no direction, each is also stored in reverse.

    Attributes
    ----------
    hurried : bool
        Whether a large set has had to keep the order of its names, for lack of time.
    """

    def __init__(self, given: GenomeSet[Any], budget: Budget) -> None:
        self._given, self._budget, self.hurried = given, budget, False
        self._undirected = given.circular or not given.model.kind.has_direction
        parts = [(n, own) for n, genome in enumerate(given.genomes) for own in genome.chromosomes]
        rings = [own.genes if own.circular and own.genes else ("", *own.genes) for _, own in parts]
        self._names = sorted({"", *map(bare, set(chain.from_iterable(rings)))})
        codes = {
            sign + name: 2 * number + len(sign)
            for number, name in enumerate(self._names)
            for sign in ("", "-")
        }
        genes = np.fromiter(map(codes.__getitem__, chain.from_iterable(rings)), np.intc)
        sizes, self._owners = np.array(list(map(len, rings))), np.array([n for n, _ in parts])
        if self._undirected:
            genes = np.append(genes, genes[::-1] ^ (given.signed & (genes[::-1] > 0)))
            sizes, self._owners = (np.append(x, x[::-1]) for x in (sizes, self._owners))
        self._genes, self._sizes, self._starts = genes, sizes, np.cumsum(sizes) - sizes
        self._next = np.arange(1, len(genes) + 1, dtype=np.intc)
        self._next[self._starts + sizes - 1] = self._starts
        self._work = 0

    def aliases(
        self,
        leaves: Mapping[Clade, str],
        root: Clade | None = None,
        *,
        outgroup: Collection[str] = (),
        lengths: bool = False,
    ) -> Aliases:
        """`leaves` names the genome at each leaf of `root`, whose `lengths` count if asked."""
        names, start_gene = self._given.names, self._given.start_gene
        self._root, self._lengths, self._work = root, lengths, 0
        self._leaves = {name: leaf for leaf, name in leaves.items()}
        marks = {"": 1} | ({bare(start_gene): 2} if start_gene else {})
        genes = np.array([marks.get(name, 0) for name in self._names], np.uint64)
        genomes = np.array([name in outgroup for name in names], np.uint64)
        genomes += np.array([2 * genome.partial for genome in self._given.genomes], np.uint64)
        if len(self._genes) > _ALWAYS_AFFORDABLE and self._budget.expired():
            self.hurried = True
            return self._numbered(genes, genomes)
        genes, genomes = self._refined(genes, genomes)
        while len(tied := _smallest_tie(genes)) and self._work < _MOST_WORK:
            trials = (
                self._refined(genes + (np.arange(len(genes)) == gene), genomes)
                for gene in tied
                if self._work < _MOST_WORK
            )
            genes, genomes = min(trials, key=lambda trial: int(mixed(trial[0]).sum()))
        places = np.argsort(np.argsort(genes, kind="stable")).astype(np.uint64)
        return self._numbered(genes, self._round(places, genomes)[1])

    def _numbered(self, genes: Hashes, genomes: Hashes) -> Aliases:
        numbers = np.argsort(np.argsort(genes, kind="stable")) + 1
        forward = dict(zip(self._names[1:], map(str, numbers[1:].tolist()), strict=True))
        backward = {flip(gene): flip(alias) for gene, alias in forward.items()}
        ranks = dict(zip(self._given.names, genomes.tolist(), strict=True))
        return Aliases(forward | backward, ranks)

    def _refined(self, genes: Hashes, genomes: Hashes) -> tuple[Hashes, Hashes]:
        """Hash until every gene stands alone, or a round parts nothing more."""
        kinds = None
        while True:
            genes, genomes = self._round(genes, self._in_tree(genomes))
            before, kinds = kinds, (len(np.unique(genes)), len(np.unique(genomes)))
            if kinds[0] == len(genes) or kinds == before or self._work >= _MOST_WORK:
                return genes, genomes

    def _round(self, genes: Hashes, genomes: Hashes) -> tuple[Hashes, Hashes]:
        self._work += len(self._genes) + _WORK_PER_ROUND
        stranded = mixed(
            np.repeat(mixed(genes), 2) + np.arange(2 * len(genes), dtype=np.uint64) % 2
        )
        places = stranded[self._genes] + np.repeat(mixed(genomes)[self._owners], self._sizes)
        if self._undirected:
            # On circles of the same genes, only shared neighbours tell one place from another.
            pairs = self._genes.astype(np.int64) * len(stranded) + self._genes[self._next]
            kinds = np.unique(pairs, return_inverse=True)[1]
            places += _sums(kinds, mixed(places), len(places))[kinds]
        # By doubling, each place comes to hash the whole ring as read from there.
        ahead = self._next
        for _ in range(int(self._sizes.max()).bit_length()):
            places, ahead = mixed(places) + places[ahead], ahead[ahead]
        places = mixed(places)
        rings = np.add.reduceat(places, self._starts)
        return (
            mixed(genes) + _sums(self._genes >> 1, places, len(genes)),
            _sums(self._owners, rings, len(genomes)),
        )

    def _in_tree(self, genomes: Hashes) -> Hashes:
        """Each genome's hash with those of the subtrees that hold it."""
        if self._root is None:
            return genomes
        leaves = [self._leaves[name] for name in self._given.names]
        ranks = {leaf.name: own for leaf, own in zip(leaves, genomes.tolist(), strict=True)}
        keys = subtree_keys(self._root, ranks, lengths=self._lengths)
        for clade in self._root.preorder():
            for child in clade.children:
                keys[child] = hash((keys[child], keys[clade]))
        return np.array([keys[leaf] for leaf in leaves], np.int64).view(np.uint64)


def _sums(groups: NDArray[np.integer], values: Hashes, count: int) -> Hashes:
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, groups, values)
    return sums


def _smallest_tie(hashes: Hashes) -> NDArray[np.intp]:
    """The places of the rarest hash that repeats; none if all differ."""
    values, counts = np.unique(hashes, return_counts=True)
    values, counts = values[counts > 1], counts[counts > 1]
    return np.flatnonzero(hashes == values[counts.argmin()]) if len(values) else np.empty(0, int)
