import io
import warnings

import pytest

import skbio_ilp
from skbio_ilp import InputError, InputWarning

from .texts import MITOCHONDRION, genbank, gff, proteins, read, read_noting


def shapes(genomes):
    return [genome.chromosome_count for genome in genomes]


def contig(name, genes, region=""):
    rows = [f"CDS {i}01 {i}90 + {gene}" for i, gene in enumerate(genes, start=1)]
    return gff(*[f"region 1 9000 + gbkey=Src;{region}"] * bool(region), *rows, name=name)


@pytest.mark.parametrize(
    ("regions", "expected"),
    [
        (["", "Dbxref=taxon:1", ""], [3]),
        (["Dbxref=taxon:1", "Dbxref=taxon:1;strain=K", ""], [3]),
        (["organism=Aus bus", "Dbxref=taxon:1"], [2]),
        (["strain=K", "strain=B", ""], [1, 1, 1]),
    ],
)
def test_contigs_that_state_their_organism_unevenly(regions, expected):
    text = "".join(contig(f"c{i}", [f"gene=abc{i}"], own) for i, own in enumerate(regions))
    assert shapes(read(text, chromosome="all")) == expected


def test_a_whole_circle_without_a_strain_is_not_part_of_another():
    text = genbank(*proteins("a b"), name="A", source='organism="Aus"|strain="K"')
    text += genbank(*proteins("c d"), name="B", source='organism="Aus"')
    assert shapes(read(text, chromosome="all")) == [1, 1]


@pytest.mark.parametrize(
    ("feature", "shape", "names", "expected"),
    [
        ('tRNA 1..70 gene="trnM"', "linear", "A B", [2]),
        ('CDS 1..600 gene="cox1"', "circular", "A B", [2]),
        ('CDS 1..600 gene="cox1"', "linear", "ABCD01000001.1 ABCD01000002.1", [2]),
        ('CDS 1..600 gene="cox1"', "linear", "A B", [1, 1]),
    ],
)
def test_a_copy_of_a_gene_makes_no_second_individual(feature, shape, names, expected):
    source, (a, b) = f'organism="Aus"|{MITOCHONDRION}', names.split()
    text = genbank(*proteins("cox1 atp1 cob"), 'tRNA 5001..5070 gene="trnM"', name=a, source=source)
    text += genbank(feature, name=b, length=2000, shape=shape, source=source)
    assert shapes(read(text, chromosome="all")) == expected


@pytest.mark.parametrize(
    "gene", ["locus_tag=p{0}_{1}", "locus_tag=X_{0}{1};product=tail protein {1}"]
)
def test_many_genomes_in_one_file(gene):
    text = "".join(contig(f"p{i}", [gene.format(i, j) for j in range(3)]) for i in range(3))
    genomes, notes = read_noting(text, chromosome="all")
    assert shapes(genomes) == [3]
    assert any("split_records=True" in note for note in notes)
    assert [g.name for g in read_noting(text, split_records=True)[0]] == ["p0", "p1", "p2"]
    with pytest.raises(InputError, match="leave out chromosome"):
        read(text, split_records=True, chromosome=2)


def test_text_has_no_records_to_split():
    assert (
        "split_records does not apply" in read_noting(">a\n1 2 | 3 4 |\n", split_records=True)[1][0]
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda genomes: skbio_ilp.dcj_distance(*genomes[:2]),
        lambda genomes: skbio_ilp.sort_by_dcj(*genomes[:2]),
        lambda genomes: skbio_ilp.pairwise_distances(genomes, metric="dcj"),
        lambda genomes: skbio_ilp.reconstruct_ancestors(None, genomes, model="dcj"),
    ],
)
def test_dcj_warns_of_chromosomes_that_were_not_read(call):
    texts = [
        contig(f"{name}1", ["gene=abcA", "gene=abcB"]) + contig(f"{name}2", ["gene=xyzA"])
        for name in "abc"
    ]
    with pytest.warns(InputWarning, match=r"chromosome='all' in read_genomes.*a1 \(1 of 2\)"):
        call(read_noting(*texts)[0])
    for chromosome in ("all", 1):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            call(read(*texts, chromosome=chromosome))


def test_a_sheet_of_samples_renames():
    text = ">A\na b\n>B\nb a\n"
    for sheet in ("id,name,land\nA,x,Peru\nB,y,\n", "id\tland\tName\nA\t\tx\nB\tChad\ty\n"):
        assert [g.name for g in read(text, rename=io.StringIO(sheet))] == ["x", "y"]
    genomes, notes = read_noting(text, rename=io.StringIO("A;x;Peru\nB;y;Chad\n"))
    assert [g.name for g in genomes] == ["x", "y"]
    assert "second of 3 columns" in notes[0]
