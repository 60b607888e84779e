import random
from dataclasses import replace

import pytest
from matplotlib.colors import to_hex

from skbio_ilp import Genome, Reversal, read_genomes, replay, sort_by_reversals
from skbio_ilp.report.pictures.reversals import draw_reversals
from skbio_ilp.report.pictures.sheet import picture_bytes

from .legibility import AWKWARD_NAMES, assert_legible, labels, svg_texts, words


def part(sheet, gid):
    (found,) = sheet.findobj(lambda artist: artist.get_gid() == gid)
    return found


def read_row(sheet, step):
    """Each arrow's label, with a minus if it points left; its span; and its colour."""
    row = part(sheet, f"row-{step}")
    places = [(*text.get_position(), text.get_text()) for text in labels(sheet)]
    arrows = []
    for path, colour in zip(row.get_paths(), row.get_facecolors(), strict=True):
        box = path.get_extents()
        (name,) = [name for x, y, name in places if box.contains(x, y)]
        leftwards = path.vertices[2, 0] < path.vertices[1, 0]
        arrows.append(("-" * int(leftwards) + name, (box.x0, box.x1), to_hex(colour)))
    return arrows


def row_names(sheet, step):
    return [name for name, _, _ in read_row(sheet, step)]


def scrambled(size, steps, names=str):
    """A scenario that is not claimed to be shortest, so that it needs no solver."""
    rng = random.Random(size)
    events = tuple(Reversal(*sorted(rng.sample(range(size + 1), 2))) for _ in range(steps))
    a = Genome([names(k) for k in range(1, size + 1)], signed=True)
    unproven = {"distance": steps, "bound": 1, "optimal": False}
    return replace(sort_by_reversals([-1]), a=a, b=replay(a, events), events=events, **unproven)


@pytest.mark.parametrize("genes", ["3 -1 5 -4 2 7 -6", "3 1 5 4 2 7 6"])
def test_rows_are_the_replayed_orders_with_their_segments_framed(genes):
    result = sort_by_reversals(genes)
    sheet = draw_reversals(result)
    colours = set()
    for step in range(result.distance + 1):
        row = read_row(sheet, step)
        assert row_names(sheet, step) == list(replay(result.a, result.events[:step]))
        colours |= {(name.lstrip("-"), colour) for name, _, colour in row}
        if step < result.distance:
            frame, event = part(sheet, f"reversal-{step + 1}").get_bbox(), result.events[step]
            framed = [k for k, (_, span, _) in enumerate(row) if all(map(frame.containsx, span))]
            assert framed == list(range(event.start, event.stop))
    assert len(colours) == 7
    model = "signed" if "-" in genes else "unsigned"
    assert f"7 genes, {model}, linear: distance {result.distance}, proven optimal" in words(sheet)
    assert_legible(sheet)


def test_conserved_runs_become_blocks_with_a_key():
    sheet = draw_reversals(sort_by_reversals([*range(1, 41), *range(-70, -40), *range(71, 106)]))
    assert [row_names(sheet, 0), row_names(sheet, 1)] == [["A", "B", "C"], ["A", "-B", "C"]]
    assert "A 1..40 B -70..-41 C 71..105" in words(sheet)
    assert "41-70" in words(sheet)


def test_a_circle_that_ends_rotated_says_so_and_shows_the_target():
    sheet = draw_reversals(sort_by_reversals("c d a b", "a b c d", circular=True))
    assert [row_names(sheet, 0), row_names(sheet, 1)] == [list("cdab"), list("abcd")]
    assert "up to rotation or reflection" in words(sheet)
    assert "No reversal is needed" in words(sheet)
    assert "rotation" not in words(draw_reversals(sort_by_reversals("a b", "a b", circular=True)))


def test_dropped_genes_are_named():
    result = sort_by_reversals("a x -b c", "a b y c", shared_genes=True)
    assert "not counted in positions: x, y." in words(draw_reversals(result))


@pytest.mark.parametrize("genes", [[], [1], [-1]])
def test_the_smallest_genomes(genes):
    assert_legible(draw_reversals(sort_by_reversals(genes)))


def test_long_names_are_turned_and_shortened():
    sheet = draw_reversals(scrambled(40, 30, "hypothetical_protein_{}".format))
    turned = [text.get_text() for text in labels(sheet) if text.get_rotation() == 90]
    assert any(name.startswith("hypo") and "…" in name for name in turned)
    assert_legible(sheet)


def test_a_huge_scenario_says_what_it_leaves_out():
    sheet = draw_reversals(scrambled(3000, 200))
    said = words(sheet)
    assert "distance 200, not proven (bound: the optimum is at least 1)" in said
    assert "Not drawn: 140 more reversals" in said
    assert "400 evenly spaced genes" in said
    assert len(sheet.axes[0].collections) == 62
    assert_legible(sheet)


def test_awkward_names_stay_text_and_output_repeats():
    a = Genome(AWKWARD_NAMES, "$a$ <i>", signed=True)
    result = sort_by_reversals(a, Genome(AWKWARD_NAMES[::-1], "long " * 100, signed=True))
    sheet = draw_reversals(result)
    assert {"$x^2$", "<b>&amp;", "bell\\x07", "$a$ <i>"} <= set(svg_texts(sheet))
    assert_legible(sheet)
    assert picture_bytes(sheet, "svg") == picture_bytes(draw_reversals(result), "svg")


def test_campanulaceae_are_labelled_throughout(data_dir):
    first, *others = read_genomes(data_dir / "gene-orders/campanulaceae.txt", circular=True)
    for other in others[::3]:
        sheet = draw_reversals(sort_by_reversals(first, other))
        assert row_names(sheet, 0)
        assert_legible(sheet)
