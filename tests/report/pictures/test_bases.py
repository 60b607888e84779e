import numpy as np
import pytest

from skbio_ilp import Chromosome, Genome, reconstruct_ancestors, sort_by_dcj, sort_by_reversals
from skbio_ilp.core.genome import Resolution, altered, bare
from skbio_ilp.report.pictures.bases import block_lengths, describe_length

from .legibility import assert_legible, words


def blocks(text, name=None, stretch=1):
    """Block k has k times 100 kb, and follows a gap of 10 kb."""
    chromosomes = []
    for number, own in enumerate(Genome(text).chromosomes, 1):
        sizes = np.array([int(bare(block)) * 100_000 * stretch for block in own])
        stops = np.cumsum(sizes + 10_000)
        spans = zip(stops - sizes, stops, strict=True)
        chromosomes.append(Chromosome(own, f"chr{number}", positions=spans))
    genome = Genome.from_chromosomes(chromosomes, name, signed=True)
    return altered(genome, resolution=Resolution(100_000, "bases", 0.9))


def points_a_base(figure, bases):
    (bar,) = (line for line in figure.axes[0].lines if line.get_gid() == "scale")
    assert describe_length(bases) in words(figure)
    return np.ptp(bar.get_xdata()) / bases


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("1 3 9 4 | 2 |", "1 -3 9 4 | 2 |"),
        ("1 3 9 4 | 2 |", "2 | -4 -9 3 -1 |"),
        ("1 3 9 4 ) 2 )", "2 ) 3 -1 -4 -9 )"),
    ],
)
def test_an_inversion_is_to_scale_and_named_by_its_bases(a, b):
    figure = sort_by_dcj(blocks(a), blocks(b)).plot()
    assert_legible(figure)
    assert "chr1:120,001-420,000 (300 kb)" in words(figure)
    assert "resolution of 100 kb" in words(figure)
    assert "gene" not in words(figure)
    per_base = points_a_base(figure, 200_000)
    ribbon = figure.axes[0].collections[-1].get_paths()[1].vertices[:50]
    above, below = (ribbon[[0, 49], 0], ribbon[[25, 24], 0])
    assert np.diff(above) / per_base == pytest.approx(300_000)
    assert below == pytest.approx(above, abs=10_001 * per_base)


def test_a_chromosome_is_turned_by_its_bases():
    text = words(sort_by_dcj(blocks("1 9 2"), blocks("-1 9 -2")).plot())
    assert "chr1:1,030,001-1,230,000 (200 kb); chr1:10,001-110,000 (100 kb)." in text


def test_a_dot_plot_names_the_bases_of_a_turned_genome():
    a = blocks("-9 -2 3 -1 | " + " | ".join(map(str, range(10, 30))))
    figure = sort_by_dcj(a, blocks("1 3 2 9 " + " ".join(map(str, range(10, 30))))).plot()
    assert_legible(figure)
    assert "chr1:1,130,001-1,430,000 (300 kb)" in words(figure)


def test_ancestors_take_their_lengths_from_their_children():
    leaves = [blocks("1 9 2", "a"), blocks("1 -9 2", "b", 3), blocks("1 9 | 2", "c", 4)]
    result = reconstruct_ancestors("((a,b)x,c)r;", leaves, model="dcj", support=False)
    nines = {
        n.name: own["9"] for n, own in zip(result.nodes, block_lengths(result.nodes), strict=True)
    }
    assert nines == {"a": 9e5, "b": 27e5, "c": 36e5, "x": 18e5, "r": 27e5}
    figure = result.plot()
    assert_legible(figure)
    paints = [own for own in figure.axes[0].collections if own.get_gid() == "paint"]
    widths = [np.ptp(np.concatenate([p.vertices[:, 0] for p in own.get_paths()])) for own in paints]
    painted = sum(widths) / points_a_base(figure, 500_000)
    assert painted == pytest.approx(1.2e6 * (1 + 3 + 4 + 2 + 3), rel=0.01)


def test_blocks_without_positions_are_counted():
    a, b = (altered(blocks(text), positions=None) for text in ("1 2 3", "1 -2 3"))
    assert "Lengths count blocks, not bases" in words(sort_by_dcj(a, b).plot())
    assert "3 blocks" in words(sort_by_reversals(a, b).plot())


def test_genes_with_positions_are_counted():
    a, b = (altered(blocks(text), resolution=None) for text in ("1 2 3", "1 -2 3"))
    assert "Lengths count genes, not bases" in words(sort_by_dcj(a, b).plot())


def test_ancestors_from_a_table_of_blocks_are_to_scale():
    orders = {"a": "1 9 2", "b": "1 -9 2", "c": "1 9 | 2"}
    leaves = [altered(blocks(text, name), resolution=None) for name, text in orders.items()]
    figure = reconstruct_ancestors("((a,b),c);", leaves, model="dcj", support=False).plot()
    assert "3 blocks" in words(figure) and points_a_base(figure, 100_000)
