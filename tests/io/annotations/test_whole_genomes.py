import io

import pytest
from Bio import SeqIO

from skbio_ilp import InputError, read_genomes

from .texts import MITOCHONDRION, genbank, gff, proteins, read, read_noting


def record(name, genes, source='organism="Borrelia sp."', **more):
    return genbank(*proteins(genes), name=name, source=source, **more)


CELL = record("P", "rep -par", length=2000) + record("E", "") + record("C", "a b", shape="linear")


def records(text):
    return list(SeqIO.parse(io.StringIO(text), "genbank"))


@pytest.mark.parametrize(
    "sources", [[CELL], records(CELL), ["".join(each.format("embl") for each in records(CELL))]]
)
def test_an_organisms_replicons_are_one_genome(sources):
    (genome,) = read(*sources, chromosome="all")
    assert (genome.name, str(genome)) == ("C", "rep -par ) a b |")
    assert [own.name for own in genome.chromosomes] == ["P", "C"]
    assert genome.positions == ((0, 600), (1000, 1600)) * 2


def test_the_default_offers_all():
    (genome,), (note,) = read_noting(CELL)
    assert str(genome) == "a b" and "chromosome='all'" in note


def test_organisms_individuals_and_files_stay_apart():
    mito = f'organism="Ant"|{MITOCHONDRION}'
    text = record("A", "cox1 cob", mito) + CELL + record("B", "cox1 -cob", mito)
    genomes = read(text, record("Q", "x"), chromosome="all")
    assert [(g.name, g.chromosome_count) for g in genomes] == [
        ("A", 1),
        ("C", 2),
        ("B", 1),
        ("Q", 1),
    ]


def test_a_plasmid_of_no_certain_individual_is_refused():
    with pytest.raises(InputError, match=r"C, D have much the same genes.* P belongs"):
        read(CELL + record("D", "a -b"), chromosome="all")


def test_an_assembly_is_one_genome_whatever_its_strains():
    text = gff("#!genome-build-accession GCF_1", "region 1 900 + strain=K", "CDS 1 90 + gene=a")
    text += gff("region 1 500 + Is_circular=true", "CDS 451 530 - gene=b", name="c2")
    (genome,) = read(text, chromosome="all")
    assert (str(genome), genome.positions) == ("a | -b )", ((0, 90), (450, 530)))


def test_chromosomes_that_share_only_trnas_are_one_genome():
    text = "".join(
        gff("tRNA 1 70 + product=tRNA-Phe", f"CDS 101 400 + locus_tag={name}g", name=name)
        for name in ("c1", "c2")
    )
    assert [str(genome) for genome in read(text, chromosome="all")] == ["trnF c1g | trnF c2g |"]


def test_a_genome_without_the_chosen_genes_is_refused():
    with pytest.raises(InputError, match="no genes of the kinds trna"):
        read(CELL, chromosome="all", features="trna")


@pytest.mark.parametrize("strand", ["{}", "complement({})"])
@pytest.mark.parametrize(
    ("location", "bases"),
    [
        ("join(101..200,301..400)", (100, 400)),
        ("join(8901..9000,1..50)", (8900, 9050)),
        ("join(8801..8900,101..200)", (8800, 9200)),
        ("join(8901..9000,1..50,101..200)", (8900, 9200)),
    ],
)
def test_positions_span_introns_and_the_origin(strand, location, bases):
    (genome,) = read(genbank(f'CDS {strand.format(location)} gene="a"'))
    assert genome.positions == (bases,)


def test_positions_follow_their_genes_when_a_circle_is_turned():
    (genome,) = read(record("C", "a -dnaA b"))
    assert (str(genome), genome.positions) == ("dnaA -a -b", ((1000, 1600), (0, 600), (2000, 2600)))


def test_a_real_draft(data_dir):
    (genome,) = read_genomes(data_dir / "annotations/mycoplasma_mycoides.gff.gz", chromosome="all")
    assert (genome.chromosome_count, len(genome), len(genome.positions)) == (8, 1014, 1014)
