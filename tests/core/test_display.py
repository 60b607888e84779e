import io
import pickle
import re
from dataclasses import FrozenInstanceError, replace
from html import unescape

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import skbio_ilp as ilp
from skbio_ilp.core.stats import Stats

COPIES = {"x": "a b c a b", "y": "a b c", "z": "a c"}
SOLVERS = {
    "align": lambda: ilp.multi_align(["GATTACA", "GATACA"], gap_cost=lambda length: length),
    "reversals": lambda: ilp.sort_by_reversals([1, -3, -2, 4]),
    "duploss": lambda: ilp.duploss_align("a b a b", "a b", dup_cost=lambda length: length),
    "distances": lambda: ilp.pairwise_distances(COPIES, "duploss", dup_cost=lambda length: 1),
    "ancestors": lambda: ilp.reconstruct_ancestors("((x,y),z);", COPIES, dup_cost=lambda _: 1),
}


@pytest.fixture(scope="module", params=SOLVERS)
def result(request):
    return SOLVERS[request.param]()


def page(result):
    result.report(file := io.StringIO())
    return file.getvalue()


def options(result):
    return dict(re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", unescape(page(result))))


def test_a_pickled_result_is_equal_and_writes_the_same_page(result, tmp_path):
    assert isinstance(result.plot(), Figure)
    copy = pickle.loads(pickle.dumps(result))
    copy.report(tmp_path / "page.html")
    assert copy == result
    assert (tmp_path / "page.html").read_text(encoding="utf-8") == page(result)
    with pytest.raises(FrozenInstanceError):
        copy.stats = None


@pytest.mark.parametrize("kind", ["align", "duploss", "distances", "ancestors"])
def test_the_stated_options_do_not_affect_equality(kind):
    result = SOLVERS[kind]()
    assert result._settings and replace(result, _settings=()) == result


def test_a_notebook_gets_html_whose_style_is_its_own(result):
    shown, _ = DisplayFormatter().format(result)
    html = shown["text/html"]
    assert shown["text/plain"] == repr(result)
    assert "Proven optimal." in html and '<img src="data:image/png' in html
    (style,) = re.findall(r"<style.*?>(.*?)</style>", html, flags=re.S)
    selectors = re.findall(r"([^{}]+)\{", re.sub(r"\(.*?\)", "", style))
    assert selectors
    assert all(one.strip().startswith(".skbio-ilp ") for s in selectors for one in s.split(","))


def test_a_large_result_has_a_small_display():
    cells = np.random.default_rng(0).choice(list("ACGT"), (12, 100_000))
    rows = tuple("".join(row) for row in cells)
    html = ilp.AlignResult(tuple("abcdefghijkl"), rows, 1, 2, False, Stats())._repr_html_()
    assert len(html) < 1_000_000
    assert "This is the top of the picture" in html and "the first 10 of 12 rows" in html


@pytest.mark.parametrize(
    ("arguments", "label", "stated"),
    [
        ({}, "Substitution scores", "match 1, mismatch -1"),
        ({"sub_score": "blosum62"}, "Substitution scores", "BLOSUM62"),
        ({}, "Gap of length L", "2 L"),
        ({"gap_cost": (3, 0.5)}, "Gap of length L", "3 + 0.5 L"),
        ({"gap_cost": ilp.GapCost(sqrt=2, log=1)}, "Gap of length L", "2 √L + 1 ln L"),
        ({"gap_cost": np.sqrt}, "Gap of length L", "a function of the length (sqrt)"),
        (
            {"gap_cost": ilp.PositionalGapCost(lambda *_: 1)},
            "Gap of length L",
            "a function of the gap's position",
        ),
        ({}, "End gap", "free"),
        ({"free_ends": False}, "End gap", "the same"),
        ({"free_ends": False, "end_gap_cost": 1}, "End gap", "1 L"),
        ({"weights": [[0, 2], [2, 0]]}, "Pair weights", "as given"),
    ],
)
def test_an_alignment_knows_its_scoring(arguments, label, stated):
    assert dict(ilp.multi_align(["GATTACA", "GATACA"], **arguments)._settings)[label] == stated


def test_gene_order_results_know_their_costs():
    costs = {"dup_cost": 2, "loss_cost": 0.5, "inverted": True}
    for result in (
        ilp.duploss_align("a b a b", "a b", **costs),
        ilp.pairwise_distances(COPIES, "duploss", **costs),
        ilp.reconstruct_ancestors(None, COPIES, **costs),
    ):
        assert options(result).items() >= {
            ("Cost of a duplication", "2"),
            ("Cost of a lost gene", "0.5"),
            ("Inverted copies", "allowed"),
        }


def test_a_reconstruction_by_reversals_knows_its_seed_and_cites_its_median():
    genomes = {"x": "1 2 3", "y": "1 -2 3", "z": "1 2 -3"}
    result = ilp.reconstruct_ancestors(None, genomes, "reversal", seed=7)
    assert options(result)["Seed"] == "7"
    assert "explained by 2 reversals." in page(result)
    assert "The reversal median problem" in page(result)


def test_an_unproven_page_gives_the_range_and_the_cause(result):
    stats = Stats(stopped_by="time limit")
    if isinstance(result, ilp.DistancesResult):
        html = page(replace(result, bounds=result.values * 0, stats=stats))
        assert "For 3 of 3 pairs" in html and html.count(">not proven</td>") == 3
    else:
        bound = 99 if isinstance(result, ilp.AlignResult) else 0
        html = page(replace(result, optimal=False, bound=bound, stats=stats))
        assert ("and 99." if bound else "lie between 0 and") in html
    assert "Not proven optimal." in html and "Proven optimal." not in html
    assert "The time limit ended the search" in html


@pytest.mark.parametrize(
    ("solve", "answer"),
    [
        (lambda: ilp.sort_by_reversals([1, 2]), "they have the same gene order"),
        (lambda: ilp.sort_by_reversals([]), "they have the same gene order"),
        (lambda: ilp.duploss_align([], []), "0 duplications and 0 lost genes"),
        (lambda: ilp.pairwise_distances({"x": "1 2"}), "only one genome"),
        (lambda: ilp.pairwise_distances({"x": "1 2", "y": "1 -2"}), "between x and y is 1."),
    ],
)
def test_trivial_results_have_pages(solve, answer):
    assert answer in page(solve())
