import random

import pytest
from matplotlib.colors import to_rgb

from skbio_ilp import Reversal, replay
from skbio_ilp.core.genome import flip
from skbio_ilp.report.pictures.genes import (
    Arrow,
    Block,
    collapse,
    conserved_blocks,
    describe_block,
    draw_row,
    gene_colours,
    ink_on,
    room_for,
)
from skbio_ilp.report.pictures.sheet import new_sheet, shorten, text_width, wrap, write

from .legibility import AWKWARD_NAMES, assert_legible, words


def test_a_named_gene_keeps_its_colour_in_any_company():
    assert gene_colours(["cox1"]) == {"cox1": gene_colours(["nad6", "7", "-cox1"])["cox1"]}
    assert gene_colours(["cox1"]) == {"cox1": "#99ddff"}


def test_numbered_genes_grow_lighter_whatever_their_order():
    colours = gene_colours(["10", "-2", "1", "5"])
    assert colours == gene_colours(["1", "2", "-5", "10", "10"])
    greens = [to_rgb(colours[name])[1] for name in ("1", "2", "5", "10")]
    assert greens == sorted(set(greens))


def test_ink_contrasts_with_its_ground():
    assert [ink_on("#332288"), ink_on("#eedd88")] == ["#ffffff", "#000000"]


@pytest.mark.parametrize("text", ["trnL2", "WWW iii", "Ωmega", *AWKWARD_NAMES])
@pytest.mark.parametrize("weight", ["normal", "bold"])
def test_text_is_as_wide_as_measured(text, weight):
    sheet, axes = new_sheet(200, 50)
    sheet.set_dpi(720)
    drawn = write(axes, 0, 20, text, 8, weight=weight).get_window_extent().width / 10
    assert drawn <= text_width(text, 8, weight == "bold") <= drawn * 1.15


def test_long_text_keeps_both_ends_and_wraps():
    short = shorten("Bacillus_amyloliquefaciens_DSM7", 60, 7)
    assert short.startswith("Bacil") and "…" in short and short.endswith("DSM7")
    assert text_width(short, 7) <= 60
    assert wrap("one two three", text_width("one two", 7), 7) == ["one two", "three"]


def test_a_label_is_written_only_where_it_fits():
    sheet, axes = new_sheet(200, 50)
    arrows = [Arrow("cox1", "#77aadd", 1), Arrow("nad6", "#77aadd", -1)]
    spans = [(0, room_for(arrows[0])), (100, 99 + room_for(arrows[1]))]
    assert len(draw_row(axes, arrows, spans, 20, 12).get_paths()) == 2
    assert words(sheet) == "cox1"


@pytest.mark.parametrize(
    ("x", "size", "fault"), [(12, 7, "overlaps"), (95, 7, "clipped"), (60, 5, "too small")]
)
def test_the_legibility_check_finds_faults(x, size, fault):
    sheet, axes = new_sheet(100, 50)
    write(axes, 10, 20, "first", 7)
    write(axes, x, 20, "second", size)
    with pytest.raises(AssertionError, match=fault):
        assert_legible(sheet)


@pytest.mark.parametrize("signed", [True, False])
def test_blocks_expand_to_the_orders_they_came_from(signed):
    rng = random.Random(1)
    for _ in range(100):
        first = tuple(map(str, rng.choices(range(200), k=30)))
        spans = [sorted(rng.sample(range(31), 2)) for _ in range(3)]
        orders = [first, *(replay(first, [Reversal(*s)], signed=signed).genes for s in spans)]
        blocks = conserved_blocks(orders, signed, 2)
        assert blocks
        for order in orders:
            expanded = []
            for piece in collapse(order, blocks):
                genes = piece.block.genes if piece.block else [order[piece.start]]
                turned = [flip(gene) if signed else gene for gene in reversed(genes)]
                expanded += genes if piece.forward else turned
            assert tuple(expanded) == order


def test_blocks_are_maximal_and_not_named_like_a_gene():
    orders = [["A", "x", "y", "z", "q"], ["A", "-z", "-y", "-x", "q"]]
    assert conserved_blocks(orders, signed=True) == [Block("B", ("x", "y", "z"))]


def test_a_key_abridges_ranges_and_long_lists():
    assert describe_block(Block("A", ("1", "2", "3", "-9", "-8", "-7", "5"))) == "1..3 -9..-7 5"
    assert describe_block(Block("A", tuple("abcdefghijk"))) == "a b c … i j k (11 genes)"
