"""A tree for genomes that were given none. Ties go by their order."""

from collections.abc import Collection
from concurrent.futures import Executor
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...checks.content import uninformative
from ...core.limits import Budget
from ...core.model import GenomeSet
from ...core.pseudorandom import mixed
from ...io.source import warn
from ...parallel.workers import Workers
from ..distances.pairs import solve_pairs
from ..trees.clades import Clade
from ..trees.joining import join_within

# These are shares of the time left. More time for the tree leaves less for its ancestors.
_SHARE_FOR_DISTANCES = 1 / 3
_SHARE_FOR_JOINING = 1 / 2
_SHARE_FOR_ONE_PAIR = 1 / 4  # One hard pair may take only this share of the distances' time.
_GRACE_SECONDS = 0.1  # This much overrun lets a few genomes be joined under any limit.
# The estimates and their joining take about this much for each cell of the matrix.
_BYTES_PER_CELL = 128
_SECONDS_PER_CELL, _SECONDS_PER_GENE, _SECONDS_PER_JOIN = 5e-7, 1e-8, 1e-9
# Without the triangle inequality, every pair must be estimated, even after the time limit.
_SECONDS_PER_GENE_IN_FULL = 7e-8
_SKETCH_SIZE = 512  # More counters confuse fewer adjacencies, and make each split slower.
_REGROUPINGS = 2  # Each regrouping improves a split a little, for one more pass over its genomes.
_SMALLEST_SHARE = 1 / 32  # Each side of a split gets this share, so the depth stays logarithmic.
_ADJACENCIES_PER_EVENT = 4  # An event breaks two and makes two. This only scales the branches.


def start_tree(
    given: GenomeSet[Any],
    outgroup: Collection[str],
    budget: Budget,
    n_jobs: int,
    executor: Executor | None,
) -> tuple[Clade, str, bool]:
    """The tree, its method, and whether no limit had a say in it. The genes must be numbers."""
    count, genes = len(given.genomes), max(map(len, given.genomes))
    seconds = budget.remaining * _SHARE_FOR_DISTANCES
    per_gene = _SECONDS_PER_GENE if given.model.triangle_inequality else _SECONDS_PER_GENE_IN_FULL
    per_cell = _SECONDS_PER_CELL + genes * per_gene + count * _SECONDS_PER_JOIN
    if count**2 * _BYTES_PER_CELL > budget.memory:
        budget.out_of_memory()
    elif count == 2 or count**2 * per_cell <= seconds + _GRACE_SECONDS:
        part = budget.part(seconds)
        part.progress = budget.progress
        with Workers(part, n_jobs, executor) as workers:
            pairs = solve_pairs(given, workers, time_limit_each=seconds * _SHARE_FOR_ONE_PAIR)
        budget.note_stop(pairs.stats.get("stopped_by"))
        for doubt in uninformative(given.genomes, pairs.values):
            warn(doubt.message)
        joining = Budget(budget.remaining * _SHARE_FOR_JOINING + _GRACE_SECONDS)
        if root := join_within(pairs.values.copy(), given.names, joining, budget):
            return root, "neighbour joining", pairs.optimal
    return _bisected(given, outgroup), "split by adjacencies", False


def _bisected(given: GenomeSet[Any], outgroup: Collection[str]) -> Clade:
    """Split the genomes again and again by the neighbours that their genes have."""
    sketches, root = _sketches(given), Clade()
    outside = np.array([name in outgroup for name in given.names])
    waiting = [(root, np.arange(len(sketches)), sketches.mean(axis=0))]
    while waiting:
        clade, members, above = waiting.pop()
        own = sketches[members]
        centre = own.sum(axis=0) / len(own)
        clade.length = float(np.square(centre - above).sum()) / _ADJACENCIES_PER_EVENT
        if len(members) == 1:
            clade.name = given.names[members[0]]
            continue
        side = outside if clade is root and 0 < outside.sum() < len(own) else _halves(own, centre)
        waiting += [(clade.adopt(Clade()), members[half], centre) for half in (side, ~side)]
    # Three children at the top mark it as unrooted.
    top, other = sorted(root.children, key=lambda child: not child.children)
    if not top.children:
        return root
    other.length = (other.length or 0) + (top.length or 0)
    top.parent = top.length = None
    top.adopt(other)
    return top


def _halves(sketches: NDArray[np.float32], centre: NDArray[np.float32]) -> NDArray[np.bool_]:
    """Split by 2-means clustering, begun from the genome furthest from the centre."""
    count = len(sketches)
    if count == 2:
        return np.array([True, False])
    sketches = sketches - centre
    direction = sketches[np.einsum("ij,ij->i", sketches, sketches).argmax()]
    least = max(1, int(count * _SMALLEST_SHARE))
    sizes = np.arange(least, count - least + 1)
    for _ in range(_REGROUPINGS):
        along = np.einsum("ij,j->i", sketches, direction)
        order = along.argsort(kind="stable")
        parted = along[order].cumsum(dtype=float)[sizes - 1] ** 2 / (sizes * (count - sizes))
        side = np.zeros(count, bool)
        side[order[sizes[parted.argmax()] if parted.any() else count // 2 :]] = True
        direction = sketches[side].sum(axis=0)
    return side


def _sketches(given: GenomeSet[Any]) -> NDArray[np.float32]:
    """Each adjacency adds 1 or -1 to one of a few counters of its genome."""
    sizes = np.array(list(map(len, given.genomes)))
    genes = np.fromiter(map(int, chain.from_iterable(given.genomes)), np.int64)
    following, ends = np.roll(genes, -1), np.cumsum(sizes)[sizes > 0]
    following[ends - 1] = genes[ends - sizes[sizes > 0]]
    facing = -following if given.signed else following
    hashes = mixed(mixed(genes.view(np.uint64)) + mixed(facing.view(np.uint64))).view(np.int64)
    sketches = np.zeros((len(sizes), _SKETCH_SIZE), np.float32)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    np.add.at(sketches, (owners, hashes % _SKETCH_SIZE), np.sign(hashes).astype(np.float32))
    return sketches
