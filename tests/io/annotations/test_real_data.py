from collections import Counter

import pytest
from Bio import SeqIO

from skbio_ilp import reversal_distance
from skbio_ilp.core.genome import bare
from skbio_ilp.reversals.content import keep_shared_genes

from .texts import read, read_noting

ANIMALS = [
    "NC_012920_human.gb",
    "NC_002333_zebrafish.gb",
    "NC_024511_D_melanogaster.gb",
    "Hospitalitermes_termite.gb",
    "NC_001328_C_elegans.gb",
]
PLANTS = ["Amborella.gb", "NC_000932_Arabidopsis.gb", "NC_001879_tobacco.gb"]


@pytest.fixture
def folder(data_dir):
    return data_dir / "annotations"


@pytest.mark.parametrize("names", [ANIMALS[:2], ANIMALS[2:4]])
def test_conserved_mitogenomes(folder, names):
    a, b = read(*(folder / name for name in names))
    assert (len(a), len(b), reversal_distance(a, b)) == (37, 37, 0)


@pytest.mark.parametrize("name", ANIMALS)
def test_the_sequence_alone_tells_the_trnas_apart(folder, name):
    record = SeqIO.read(folder / name, "genbank")
    for feature in record.features:
        feature.qualifiers = {"product": feature.qualifiers.get("product", [])}
    assert read(record)[0].genes == read(folder / name)[0].genes


@pytest.mark.parametrize("name", ANIMALS + PLANTS)
def test_embl_and_the_other_strand_give_the_same_order(folder, name):
    record = SeqIO.read(folder / name, "genbank")
    mirrored = record.reverse_complement(id="mirrored", annotations=True)
    options = {"inverted_repeat": "one", "features": "cds,rrna"} if name in PLANTS else {}
    options.setdefault("features", "gene")
    (genome,), (from_embl,), (other,) = (
        read(source, **options) for source in (folder / name, record.format("embl"), mirrored)
    )
    assert from_embl.genes == genome.genes
    assert reversal_distance(genome, other) == 0


def test_plastomes_with_one_copy_of_the_repeat(folder):
    genomes = read(*(folder / name for name in PLANTS), inverted_repeat="one", features="cds,rrna")
    (a, b, c), _ = keep_shared_genes(genomes)
    assert (len(a), reversal_distance(a, b), reversal_distance(a, c)) == (82, 0, 0)


def test_escherichia_coli(folder):
    (genome,) = read(folder / "escherichia_coli.gff.gz")
    counts = Counter(map(bare, genome.genes))
    assert genome.genes[:4] == ("dnaA", "dnaN", "recF", "gyrB")
    assert (counts["rrn16"], counts["rrn23"], counts["rrn5"]) == (7, 7, 8)
    assert sum(count for name, count in counts.items() if name.startswith("trn")) == 86


def test_a_draft_assembly_gives_its_largest_contig(folder):
    (genome,), (note,) = read_noting(folder / "mycoplasma_mycoides.gff.gz")
    assert (genome.name, genome.circular) == ("NZ_LAEX01000007.1", False)
    assert "8 records" in note
