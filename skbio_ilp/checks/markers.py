"""Whether the genomes are raw markers, which synteny blocks would serve better."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.advice import Option, option
from ..core.genome import Genome, bare
from .study import Doubt, Study

# Organelles and curated blocks have fewer markers, and each of their events deserves a look.
_FEWEST_MARKERS = 200
# Fewer markers than this, if numbered, are taken for blocks that another program has made.
_MOST_BLOCKS = 1000
_FEWEST_BREAKPOINTS = 20
_MOST_COMPARED = 4
# The advice is the first of these sizes whose runs cover enough of the markers.
_SIZES, _ENOUGH = (5, 3), 0.8


class _Runs(NamedTuple):
    """The runs of markers that two genomes have in the same order."""

    sizes: NDArray[np.int64]
    #: The sizes once the runs of one marker are set aside.
    coarse_sizes: NDArray[np.int64]
    #: Without a breakpoint, there would be a run for each chromosome.
    chromosomes: int


def raw_markers(study: Study) -> Iterator[Doubt]:
    """Markers without strands, or with more events of a single marker than of all other kinds."""
    genomes = study.genomes
    if len(genomes) < 2 or any(own.resolution for own in genomes):
        return
    typical = study.typical
    if len(study.singles[typical]) < _FEWEST_MARKERS or study.organelle(typical):
        return
    # The genomes are chosen by their content, so that the order of the input does not matter.
    others = sorted(set(range(len(genomes))) - {typical}, key=lambda at: genomes[at].genes)
    pairs = [
        _runs(genomes[typical], genomes[other], shared)
        for other in others[:: -(-len(others) // _MOST_COMPARED)]
        if len(shared := study.singles[typical] & study.singles[other]) >= _FEWEST_MARKERS
    ]
    if not pairs:
        return
    sizes = np.concatenate([pair.coarse_sizes for pair in pairs])
    enough = _ENOUGH * sum(pair.sizes.sum() for pair in pairs)
    size = next((n for n in _SIZES if sizes[sizes >= n].sum() >= enough), None)
    if size is None:
        return
    breakpoints = sum(len(pair.sizes) - pair.chromosomes for pair in pairs)
    lone = min(breakpoints, sum(len(pair.sizes) for pair in pairs) - len(sizes))
    if not genomes[typical].signed:
        kind, problem = "no-strands", "the markers have no strands, so no direction is known"
    elif study.is_numbered and len(genomes[typical]) < _MOST_BLOCKS:
        return
    elif 2 * lone > breakpoints and lone >= _FEWEST_BREAKPOINTS * len(pairs):
        kind = "single-markers"
        problem = (
            f"most events move a single marker ({lone / breakpoints:.0%} of the breakpoints), as "
            "errors of assembly and orthology do"
        )
    else:
        return
    remedy = option("blocks", size, "read_genomes") + " compares synteny blocks instead"
    yield Doubt(kind, problem, remedy, settings=(Option("blocks", size),))


def _runs(a: Genome, b: Genome, shared: set[str]) -> _Runs:
    (genes_a, homes_a), (genes_b, homes_b) = _kept(a, shared), _kept(b, shared)
    ranks = {bare(gene): rank for rank, gene in enumerate(genes_a)}
    order = np.array([ranks[bare(gene)] for gene in genes_b])
    strands = np.array([1 if genes_a[ranks[bare(gene)]] == gene else -1 for gene in genes_b])
    homes = homes_a[order] * b.chromosome_count + homes_b

    def sizes(kept: NDArray[np.bool_]) -> NDArray[np.int64]:
        steps, own = np.diff(order[kept].argsort().argsort()), strands[kept]
        joined = (steps == own[1:]) & (steps == own[:-1]) if a.signed else abs(steps) == 1
        cuts = np.flatnonzero(~joined | (np.diff(homes[kept]) != 0))
        return np.diff([0, *cuts + 1, len(own)])

    fine = sizes(np.ones(len(order), bool))
    return _Runs(fine, sizes(np.repeat(fine > 1, fine)), len(np.unique(homes_b)))


def _kept(genome: Genome, shared: set[str]) -> tuple[list[str], NDArray[np.int64]]:
    """The shared markers in their order, and the number of each one's chromosome."""
    own = [[gene for gene in each if bare(gene) in shared] for each in genome.chromosomes]
    return [gene for each in own for gene in each], np.repeat(range(len(own)), list(map(len, own)))
