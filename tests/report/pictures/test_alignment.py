from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from skbio_ilp import AlignResult, multi_align, multi_align_prot
from skbio_ilp.core.stats import Stats
from skbio_ilp.report.alignment import alphabet_of, conservation
from skbio_ilp.report.pictures.alignment import _outline

from .legibility import AWKWARD_NAMES, assert_legible, svg_texts, words


def aligned(*rows, ids=None):
    ids = ids or [f"s{place}" for place in range(len(rows))]
    return AlignResult(tuple(ids), rows, 12.5, 20, False, Stats())


def random_rows(count, length):
    cells = np.random.default_rng(0).choice(list("ACDEFGHIKLMNPQRSTVWY-"), (count, length))
    return ["".join(row) for row in cells]


def drawn_letters(figure, letters):
    """(y, x, letter) of every stamp, in reading order."""
    outlines = {id(_outline(letter)): letter for letter in letters}
    return sorted(
        (y, x, outlines[id(stamps.get_paths()[0])])
        for stamps in figure.axes[0].collections
        for x, y in stamps.get_offsets()
    )


def test_rows_wrap_and_keep_the_users_letters():
    rows = [row[:50].lower() + row[50:] for row in random_rows(2, 100)]
    figure = aligned(*rows).plot()
    lines = {}
    for y, _, letter in drawn_letters(figure, set("".join(rows))):
        lines[y] = lines.get(y, "") + letter
    first, second, first_rest, second_rest = lines.values()
    assert [first + first_rest, second + second_rest] == rows
    assert f"s0 {len(first.replace('-', ''))} s1" in words(figure)
    assert_legible(figure)


def test_a_residue_has_its_class_colour_in_either_case():
    figure = aligned("KrDW", "kRE-").plot()
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())
    colours = {}
    for y, x, letter in drawn_letters(figure, "KrDWkRE-"):
        across, up = figure.axes[0].transData.transform((x, y - 3.9))
        colours[letter] = tuple(pixels[len(pixels) - 1 - int(up), int(across), :3] / 255)
    assert colours["K"] == colours["k"] == colours["r"] != colours["D"] == colours["E"]
    assert colours["-"] == to_rgb("white") != colours["W"]


def test_conservation_ignores_case_and_counts_gaps_against():
    assert conservation(aligned("AcT-A", "ACUGC", "aG-GG", "ATT-T")).tolist() == [
        *(1, 0.5, 0.75, 0.5, 0.25)
    ]


def test_the_key_follows_the_alphabet():
    dna = aligned("GATTACA", "GAT-ACA")
    assert alphabet_of(dna) == "dna" and "hydrophobic" not in words(dna.plot())
    assert "hydrophobic" in words(replace(dna, _alphabet="protein").plot())


def test_score_bound_and_scoring_are_stated():
    said = words(multi_align_prot(["MKVLAW", "MKLAW"]).plot())
    assert "proven optimal" in said and "GONNET-STR" in said
    assert "Gap of length L: 11 + 1.5 L. End gap: 5 + 1.5 L." in said
    said = words(aligned("AC", "A-").plot())
    assert "score 12.5, not proven" in said and "at most 20" in said


def test_names_stay_text_and_long_ones_keep_both_ends():
    names = [*AWKWARD_NAMES, "start" + "W" * 5000 + "end"]
    figure = aligned(*["A$C"] * len(names), ids=names).plot()
    assert_legible(figure)
    texts = svg_texts(figure)
    assert {"$x^2$", "<b>&amp;", "bell\\x07"} <= set(texts)
    assert any(text.startswith("start") and text.endswith("end") for text in texts)


@pytest.mark.parametrize(
    ("count", "length", "remark"),
    [(5, 15_000, "of 15000 columns"), (500, 40, "the first 120 of 500 sequences")],
)
def test_a_very_large_alignment_says_what_it_leaves_out(count, length, remark):
    figure = aligned(*random_rows(count, length)).plot()
    assert remark in words(figure)
    assert sum(len(stamps.get_offsets()) for stamps in figure.axes[0].collections) <= 24_000
    assert_legible(figure)


def test_the_overview_puts_conservation_where_it_is():
    figure = aligned(*["A" * 300 + "-" * 300] * 100).plot()
    paths = [patch.get_path() for patch in figure.axes[0].patches]
    (bars,) = [path.vertices.reshape(-1, 5, 2) for path in paths if len(path) == 400 * 5]
    assert (bars[:, 2, 1] > bars[:, 0, 1]).tolist() == [True] * 200 + [False] * 200


def test_a_long_protein_family_is_drawn_whole(data_dir):
    from Bio import SeqIO

    with open(data_dir / "alignments/balibase2-ref1/in/1taq.fasta") as handle:
        result = multi_align_prot(list(SeqIO.parse(handle, "fasta")), time_limit=0.3)
    figure = result.plot()
    assert "only" not in words(figure)
    assert_legible(figure)


def test_a_single_column():
    assert_legible(multi_align(["A", "A"]).plot())
