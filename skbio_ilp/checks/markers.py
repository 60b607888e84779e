"""Whether the genomes are raw markers, which synteny blocks would serve better."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.advice import Option, option
from ..core.genome import Genome, bare
from ..core.words import percent
from .study import Doubt, Study

# Organelles and curated blocks have fewer markers, and each of their events deserves a look.
_FEWEST_MARKERS = 200
# Fewer markers than this, if numbered, are taken for blocks that another program has made.
_MOST_BLOCKS = 1000
_FEWEST_BREAKPOINTS = 20
_MOST_COMPARED = 4
# The advice is the first of these sizes whose blocks cover enough of every genome.
_SIZES, _ENOUGH = (5, 3), 0.8
# Blocks are tried on about this many markers, which takes a second.
_MOST_TRIED = 150_000


class _Runs(NamedTuple):
    """The runs of markers that two genomes have in the same order."""

    runs: int
    #: Their number once the runs of one marker are set aside.
    coarse_runs: int
    #: Without a breakpoint, there would be a run for each chromosome.
    chromosomes: int


def raw_markers(
    study: Study, coverage: Callable[[Sequence[Genome], int], float]
) -> Iterator[Doubt]:
    """Markers without strands, or with more events of a single marker than of all other kinds.

    `coverage` gives the least share of any genome that blocks of so many markers cover.
    """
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
    breakpoints = sum(pair.runs - pair.chromosomes for pair in pairs)
    coarse = sum(pair.coarse_runs for pair in pairs)
    lone = min(breakpoints, sum(pair.runs for pair in pairs) - coarse)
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
    step = min(-(-sum(map(len, genomes)) // _MOST_TRIED), -(-len(others) // 2))
    tried = [genomes[place] for place in (typical, *others[::step])]
    for size in _SIZES:
        blocks = option("blocks", size, "read_genomes")
        if (share := coverage(tried, size)) >= _ENOUGH:
            remedy = blocks + " compares synteny blocks instead"
            yield Doubt(kind, problem, remedy, settings=(Option("blocks", size),))
            return
    # Where little order is conserved, single markers are what real events leave behind.
    if share >= _ENOUGH / 2:
        remedy = (
            blocks + f" compares synteny blocks, but they would cover only {percent(share)} of a "
            "genome, so leave out the most distant first"
        )
        yield Doubt(kind, problem, remedy)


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
    return _Runs(len(fine), len(sizes(np.repeat(fine > 1, fine))), len(np.unique(homes_b)))


def _kept(genome: Genome, shared: set[str]) -> tuple[list[str], NDArray[np.int64]]:
    """The shared markers in their order, and the number of each one's chromosome."""
    own = [[gene for gene in each if bare(gene) in shared] for each in genome.chromosomes]
    return [gene for each in own for gene in each], np.repeat(range(len(own)), list(map(len, own)))
