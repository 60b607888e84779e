import random
from dataclasses import replace

import pytest
from matplotlib.colors import to_hex

from skbio_ilp import Duplication, Genome, Loss, duploss_align, read_genomes, replay
from skbio_ilp.core.genome import flip
from skbio_ilp.report.pictures.duploss import draw_duploss, fold, trace
from skbio_ilp.report.pictures.sheet import picture_bytes

from .legibility import AWKWARD_NAMES, assert_legible, labels, svg_texts, words


def read_rows(sheet):
    """For a, the ancestor and b: each gene, its box and its colour, over all lines."""
    places = [(*text.get_position(), text.get_text()) for text in labels(sheet)]
    drawn = [c for c in sheet.axes[0].collections if c.get_gid()]
    rows = [], [], []
    for number, row in enumerate(drawn):
        for k, path in enumerate(row.get_paths()):
            box = path.get_extents()
            (name,) = [name for x, y, name in places if box.contains(x, y)]
            sign = "-" * int(path.vertices[2, 0] < path.vertices[1, 0])
            rows[number % 3].append((sign + name, box, to_hex(row.get_facecolors()[k])))
    return rows


def arcs(sheet, number):
    prefix = f"duplication-{number}-"
    return sheet.findobj(lambda artist: (artist.get_gid() or "").startswith(prefix))


def marks(sheet, label):
    """How many shapes there are, without the legend's."""
    *lines, _ = [c for c in sheet.axes[0].collections if c.get_label() == label]
    return sum(len(line.get_paths()) for line in lines)


def with_copies(size, events):
    """A genome against itself after duplications, which needs no solver."""
    b = Genome([f"gene_{k}" for k in range(size)], signed=True)
    places = list(range(size))
    for event in events:
        places[event.to : event.to] = [None] * (event.stop - event.start)
    matches = tuple((i, j) for i, j in enumerate(places) if j is not None)
    found = {"matches": matches, "events_a": tuple(events), "cost": len(events), "optimal": False}
    return replace(duploss_align("x", "x"), a=replay(b, events), b=b, ancestor=b, **found)


def test_rows_matches_and_losses_are_those_of_the_result():
    result = duploss_align("a b c a b d -b -a -c e", "a b c x d e y", inverted=True)
    sheet = draw_duploss(result)
    rows = read_rows(sheet)
    for row, genome in zip(rows, (result.a, result.ancestor, result.b), strict=True):
        assert [name for name, _, _ in row] == list(genome)
    assert len({(name.lstrip("-"), colour) for row in rows for name, _, colour in row}) == 7
    assert all(rows[0][i][1].x0 == rows[2][j][1].x0 for i, j in result.matches)
    assert marks(sheet, "matches") == 5
    assert marks(sheet, "losses") == 2 * 2
    assert "10 and 7 genes, signed, linear: cost 4, proven optimal" in words(sheet)
    assert_legible(sheet)


def test_arcs_lead_from_origins_to_copies():
    sheet = draw_duploss(with_copies(6, [Duplication(0, 1, 4), Duplication(4, 5, 2, True)]))
    boxes = [box for _, box, _ in read_rows(sheet)[0]]
    for number, origin, copy, style in [(1, 0, 5, "-"), (2, 5, 2, "--")]:
        (arc,) = arcs(sheet, number)
        foot, *_, tip = arc.get_path().vertices
        assert boxes[origin].containsx(foot[0]) and boxes[copy].containsx(tip[0])
        assert arc.get_linestyle() == style
    assert "D1 D2 inv" in words(sheet)


def test_an_arc_between_lines_is_drawn_on_both():
    sheet = draw_duploss(with_copies(150, [Duplication(2, 3, 148)]))
    boxes = [box for _, box, _ in read_rows(sheet)[0]]
    leaving, arriving = (arc.get_path().vertices for arc in arcs(sheet, 1))
    assert boxes[2].containsx(leaving[0, 0]) and 0 < boxes[2].y0 - leaving[0, 1] < 10
    assert boxes[148].containsx(arriving[-1, 0]) and 0 < boxes[148].y0 - arriving[-1, 1] < 10
    assert "runs off a line" in words(sheet)
    assert_legible(sheet)


def test_traced_copies_spell_their_origins():
    rng = random.Random(2)
    for _ in range(40):
        a, b = (rng.choices(["a", "b", "-a", "-b", "c"], k=rng.randrange(14)) for _ in range(2))
        result = duploss_align(a, b, inverted=True)
        table, copies = trace(result)
        assert [column.genes[1] for column in table if column.genes[1]] == list(result.ancestor)
        events = [*result.events_a, *result.events_b]
        assert len(copies) == sum(not isinstance(event, Loss) for event in events)
        for copy in copies:
            origin, target = (
                [gene for k in span if (gene := table[k].genes[copy.row])]
                for span in (copy.origin, copy.target)
            )
            assert target == ([*map(flip, origin[::-1])] if copy.inverted else origin)


def test_long_matches_fold_and_keep_the_events():
    result = with_copies(10_000, [Duplication(5000, 5002, 9000)])
    table, (copy,) = fold(*trace(result))
    assert sum(column.folded or 1 for column in table) == 10_002
    for span in (copy.origin, copy.target):
        assert [table[k].genes[0] for k in span] == ["gene_5000", "gene_5001"]
    sheet = draw_duploss(result)
    assert "+4995" in words(sheet) and "Not drawn" not in words(sheet)
    assert_legible(sheet)


def test_a_huge_history_says_what_it_leaves_out():
    sheet = draw_duploss(with_copies(1000, [Duplication(0, 1, k) for k in range(1000, 0, -1)]))
    assert "not proven" in words(sheet)
    assert "the last 1400 of the alignment's 2000 columns" in words(sheet)
    assert "the arcs of 920 of the 1000 duplications" in words(sheet)
    assert_legible(sheet)


@pytest.mark.parametrize(("a", "b"), [("", ""), ("x y", ""), ("", "x x")])
@pytest.mark.parametrize("circular", [False, True])
def test_empty_genomes(a, b, circular):
    sheet = draw_duploss(duploss_align(a, b, circular=circular))
    assert [name for name, _, _ in read_rows(sheet)[2]] == b.split()
    assert ("circles are cut" in words(sheet)) == circular
    assert_legible(sheet)


def test_awkward_names_stay_text_and_output_repeats():
    a = Genome(AWKWARD_NAMES * 2, "$a$ <i>")
    result = duploss_align(a, Genome([*AWKWARD_NAMES, "g" * 300], "long " * 100), circular=True)
    sheet = draw_duploss(result)
    assert {"$x^2$", "<b>&amp;", "bell\\x07", "$a$ <i>"} <= set(svg_texts(sheet))
    assert_legible(sheet)
    assert picture_bytes(sheet, "svg") == picture_bytes(draw_duploss(result), "svg")


def test_bacillus_genomes_are_drawn_in_full(data_dir):
    first, *others = read_genomes(data_dir / "gene-orders/bacillus12.txt")
    for other in others[::5]:
        sheet = draw_duploss(duploss_align(first, other))
        assert [name for name, _, _ in read_rows(sheet)[2]] == list(other)
        assert_legible(sheet)
