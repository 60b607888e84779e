import io

import numpy as np
import pytest

from skbio_ilp import Chromosome, Genome, sort_by_dcj
from skbio_ilp.dcj.simulate import evolve, numbered_genome
from skbio_ilp.report.summary import printable

from .legibility import AWKWARD_NAMES, assert_legible, svg_texts, words

DRAFT = Genome.from_chromosomes(numbered_genome(900, 300).chromosomes[::-1])


def simulated(length, chromosomes, moves, circular=False):
    a = numbered_genome(length, chromosomes, circular=circular)
    shares = {"reversal": 5, "translocation": 2, "deletion": 1, "insertion": 1}
    return a, evolve(a, moves, rng=np.random.default_rng(0), shares=shares)[0]


@pytest.mark.parametrize(
    ("a", "b", "key"),
    [
        (*simulated(37, 1, 6, circular=True), "White genes"),
        (*simulated(70, 5, 6), "White genes"),
        (*simulated(400, 3, 9), "Arrows are blocks"),
        (*simulated(2000, 16, 200), "Grey lines"),
        (*simulated(3000, 1000, 50), "Grey lines"),
        (DRAFT, numbered_genome(900, 2), "chromosomes of a are"),
        ("a", "b", "0 matched genes"),
        ("", "a b )", "0 matched genes"),
        ("", "", "0 matched genes"),
        (numbered_genome(40, 20), "", "0 matched genes"),
    ],
)
def test_every_size_is_legible(a, b, key):
    figure = sort_by_dcj(a, b).plot()
    assert_legible(figure)
    assert key in words(figure)


def test_a_mitogenome_has_every_gene_named_twice():
    genes = [f"trn{number}" for number in range(37)]
    texts = svg_texts(sort_by_dcj(genes, genes[::-1]).plot())
    assert all(texts.count(gene) == 2 for gene in genes)


def test_sixteen_chromosomes_are_all_named():
    texts = svg_texts(sort_by_dcj(*simulated(2000, 16, 0)).plot())
    assert all(texts.count(f"#{number}") == 2 for number in range(1, 17))


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_names_stay_text(name):
    a = Genome.from_chromosomes([Chromosome([name, "b"], name), "-c"], name)
    result = sort_by_dcj(a, ["b", "c", name])
    assert svg_texts(result.plot()).count(printable(name)) == 3
    page = io.StringIO()
    result.report(page)
    for html in (page.getvalue(), result._repr_html_()):
        assert "It takes" in html
        assert "<b>&amp;" not in html
