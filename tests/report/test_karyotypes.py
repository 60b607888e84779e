from dataclasses import replace

from skbio_ilp import Chromosome, Genome, reconstruct_ancestors
from skbio_ilp.phylo.ancestors_result import Node
from skbio_ilp.report.karyotypes import Reference, karyotypes_table, reference_leaf


def named(name, **chromosomes):
    own = [Chromosome(genes, label) for label, genes in chromosomes.items()]
    return Genome.from_chromosomes(own, name, signed=True)


def fused():
    """Only `split` has chr3 and chr21 apart."""
    leaves = [named(name, p="d e a b c", q="f g") for name in "xyz"]
    leaves.append(named("split", chr21="d e", chrX="f g", chr3="a b c"))
    return reconstruct_ancestors("(((split,x)low,y)mid,z)top;", leaves, "dcj", support=False)


def test_a_fusion_is_named_by_the_references_chromosomes():
    heading, *rows = karyotypes_table(replace(fused(), reference="split")).splitlines()
    assert heading == "node\tchromosome\tgenes\treference\tcomposition\tsegments"
    assert [row.split("\t")[0] for row in rows] == ["top", "top", "mid", "mid", "low", "low"]
    assert {tuple(row.split("\t")[2:5]) for row in rows} == {
        ("5", "split", "chr3 + chr21"),
        ("2", "split", "chrX"),
    }


def test_the_default_reference_is_the_least_changed_leaf():
    assert reference_leaf(fused()).name == "x"


def test_stray_genes_are_segments_but_no_part_of_the_composition():
    a, b = (" ".join(f"{letter}{k}" for k in range(50)) for letter in "ab")
    reference = Reference(Node("r", 0, named("r", A=a, B=b, tiny="t")))
    chromosome = Chromosome(f"t -b7 new {a}")
    assert reference.composition(chromosome) == ["A", "tiny"]
    assert reference.segments(chromosome) == "tiny (1), B (1), ? (1), A (50)"
    assert reference.composition(Chromosome("new")) == ["?"]


def test_a_doubled_reference_names_both_copies():
    reference = Reference(Node("r", 0, Genome("a b | c | a b | c |")))
    assert reference.composition(Chromosome("c a b")) == ["#1/#3", "#2/#4"]
