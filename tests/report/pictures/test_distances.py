import numpy as np
import pytest

from skbio_ilp import DistancesResult, pairwise_distances
from skbio_ilp.core.stats import Stats
from skbio_ilp.report.pictures import distances
from skbio_ilp.report.pictures.distances import draw_distances
from skbio_ilp.report.pictures.sheet import picture_bytes
from skbio_ilp.report.summary import printable

from .legibility import AWKWARD_NAMES, assert_legible, labels, svg_texts, words


def on_a_line(places, names=None, unproven=()):
    values = np.abs(np.subtract.outer(places, places)).astype(float)
    bounds = values.copy()
    for a, b in unproven:
        bounds[a, b] = bounds[b, a] = values[a, b] - 1
    names = tuple(names or (f"g{k}" for k in range(len(places))))
    return DistancesResult("duploss", names, values, bounds, False, False, (), Stats({}))


def row_names(sheet, result):
    level = [text for text in labels(sheet) if not text.get_rotation()]
    return [text.get_text() for text in level if text.get_text() in result.names]


def cell_at(sheet, x, y):
    image = sheet.axes[0].images[0]
    left, right, _, top = image.get_extent()
    cell = (right - left) / len(image.get_array())
    return int((y - top) // cell), int((x - left) // cell)


def marked_cells(sheet):
    (marks,) = sheet.findobj(lambda artist: artist.get_gid() == "unproven")
    return {cell_at(sheet, *path.vertices[0] + 0.01) for path in marks.get_paths()}


def test_rows_follow_the_tree_and_cells_follow_the_rows():
    result = on_a_line([0, 50, 2, 53], "abcd")
    sheet = draw_distances(result)
    assert row_names(sheet, result) == list("acbd")
    cells = {cell_at(sheet, *text.get_position()): text.get_text() for text in labels(sheet)}
    assert [cells[1, column] for column in range(4)] == ["2", "0", "48", "51"]
    lightness = sheet.axes[0].images[0].get_array()[1].sum(axis=1)
    assert list(np.argsort(lightness)) == [3, 2, 0, 1]
    assert not marked_cells(sheet)
    assert "4 genomes, 6 pairs, all proven optimal Duplications and losses" in words(sheet)
    assert_legible(sheet)


def test_unproven_cells_are_marked_and_their_bound_is_stated():
    sheet = draw_distances(on_a_line([0, 50, 2, 53], "abcd", unproven=[(0, 1)]))
    assert marked_cells(sheet) == {(0, 2), (2, 0)}
    assert "1 not proven" in words(sheet)
    assert "a to b is between 49 and 50" in words(sheet)
    assert_legible(sheet)


@pytest.mark.parametrize(
    "places", [[0], [0, 3], [0, 0], [0] * 5, [0, 1 / 3, 2.5], [0, 1e7, 3], range(50)]
)
def test_every_genome_of_a_small_study_is_named(places):
    result = on_a_line(places)
    sheet = draw_distances(result)
    assert sorted(row_names(sheet, result)) == sorted(result.names)
    assert 7 <= sheet.get_figwidth() <= 10
    assert_legible(sheet)


def test_one_unproven_pair_shows_among_a_thousand_genomes():
    result = on_a_line(range(1000), unproven=[(3, 900)])
    sheet = draw_distances(result)
    assert len(marked_cells(sheet)) == 2
    assert "One name in 13 is written" in words(sheet)
    assert len(row_names(sheet, result)) == 77
    assert_legible(sheet)


def test_too_many_genomes_are_sampled_and_the_picture_says_so(monkeypatch):
    monkeypatch.setattr(distances, "_MOST_GENOMES", 3)
    result = on_a_line(range(6))
    sheet = draw_distances(result)
    assert row_names(sheet, result) == ["g0", "g2", "g4"]
    assert "Only 3 genomes are drawn" in words(sheet)


def test_names_stay_text_and_files_repeat():
    names = [*AWKWARD_NAMES, "long " * 60]
    result = pairwise_distances(dict.fromkeys(names, "1 -2 3") | {"other": "1 2 3"})
    sheet = draw_distances(result)
    texts = svg_texts(sheet)
    assert [texts.count(printable(name)) for name in AWKWARD_NAMES] == [2] * len(AWKWARD_NAMES)
    assert_legible(sheet)
    assert picture_bytes(sheet, "svg") == picture_bytes(draw_distances(result), "svg")
