import pytest

from skbio_ilp import Genome, reconstruct_ancestors, sort_by_dcj
from skbio_ilp.core.genome import checked_chromosome, end_bases, joined
from skbio_ilp.report.breakpoints import breakpoints_bed, located_histories, recurrent_table
from skbio_ilp.report.views import view_of

PLAIN, TURNED = "a b c d e", "a -c -b d e"


def placed(name, genes, circular=False):
    spans = tuple((1000 * k + 100, 1000 * k + 900) for k in range(len(genes.split())))
    return joined([checked_chromosome(genes.split(), "chr1", circular, spans)], name, signed=True)


def solved(tree, orders, model="dcj", circular=False, **options):
    genomes = [placed(name, genes, circular) for name, genes in orders.items()]
    return reconstruct_ancestors(tree, genomes, model, **options)


def rows(text):
    return [line.split("\t") for line in text.splitlines()[1:]]


@pytest.mark.parametrize("model", ["dcj", "reversal"])
def test_cuts_lie_in_the_nearest_leaf_that_has_them(model):
    result = solved("(((z,y),x),w);", {"w": PLAIN, "x": PLAIN, "y": PLAIN, "z": TURNED}, model)
    [event] = rows(view_of(result).table(located_histories(result)))
    assert event[-1] == "y chr1:900-1101; y chr1:2900-3101"
    assert rows(breakpoints_bed(result)) == [
        ["chr1", "899", "1101", "z:1:reversal", "0", ".", "y", "gap"],
        ["chr1", "2899", "3101", "z:1:reversal", "0", ".", "y", "gap"],
    ]


def test_a_reference_that_parts_the_sides_gets_a_base_for_each():
    result = solved("((z,y),x);", {"x": PLAIN, "y": PLAIN, "z": TURNED}, reference="z")
    assert [(row[2], *row[6:]) for row in rows(breakpoints_bed(result))] == [
        (base, "z", "side") for base in ("900", "1101", "2900", "3101")
    ]


def test_a_cut_across_the_origin_is_no_interval():
    orders = {"x": PLAIN, "y": PLAIN, "z": "-b -a c d e"}
    found = rows(breakpoints_bed(solved("((z,y),x);", orders, circular=True)))
    assert [row[1:3] for row in found] == [["100", "101"], ["1899", "2101"], ["4899", "4900"]]


@pytest.mark.parametrize("model", ["dcj", "reversal"])
def test_a_reversal_on_two_branches_recurs(model):
    orders = dict.fromkeys("stuvw", PLAIN) | dict.fromkeys("yz", TURNED)
    [row] = rows(recurrent_table(solved("((((y,s),t),((z,u),v)),w);", orders, model)))
    assert (*row[:2], sorted(row[-1].split(", "))) == ("2", "reversal", ["y", "z"])


def test_a_loss_recurs_and_genomes_without_bases_have_no_bed():
    orders = dict.fromkeys("stuvw", PLAIN) | dict.fromkeys("yz", "a b d e")
    genomes = [Genome(genes, name) for name, genes in orders.items()]
    result = reconstruct_ancestors("((((y,s),t),((z,u),v)),w);", genomes, "duploss")
    assert [row[:4] for row in rows(recurrent_table(result))] == [
        ["2", "loss", "c", "b | c; c | d"]
    ]
    assert rows(breakpoints_bed(result)) == []


def test_a_gene_across_the_origin_ends_within_the_circle():
    spans = ((100, 200), (300, 400), (500, 600), (900, 1050))
    genome = joined([checked_chromosome("abcd", "I", True, spans, length=1000)], signed=True)
    [step] = sort_by_dcj(genome, "a b c -d )").events
    assert sorted(flank.base for cut in step.cuts for flank in cut) == [49, 100, 599, 900]


def test_a_circle_that_is_written_backwards_has_its_high_bases_on_the_left():
    spans = ((300, 400), (100, 200), (500, 600))
    genome = joined([checked_chromosome("abc", "I", True, spans)], signed=True)
    assert end_bases(genome) == [(399, 300), (199, 100), (599, 500)]
