"""Each tool's way of saying that the second genome has its middle block inverted."""

import os
from io import StringIO
from pathlib import Path

import pytest

from skbio_ilp import Chromosome, Genome, InputError, InputWarning, sort_by_dcj
from skbio_ilp.blocks.api import blocks_of
from skbio_ilp.core.genome import Resolution, altered
from skbio_ilp.io.formats.block_tables import end_markers, format_bed, read_blocks
from skbio_ilp.io.formats.pair_alignments import read_pair
from skbio_ilp.io.gene_orders.detection import detect_format
from skbio_ilp.io.source import read_text

ROWS = [
    (block, genome, 10_000 * (block - 1), 10_000 * block, "+-"[(block, genome) == (2, 2)])
    for block in (1, 2, 3)
    for genome in (1, 2)
]


def table(row, head="", before="", after=""):
    return head + "".join(
        before.format(b=b) * (g == 1)
        + row.format(b=b, g=g, zero=start, one=start + 1, end=end, s=sign)
        + "\n"
        + after * (g == 2)
        for b, g, start, end, sign in ROWS
    )


TABLES = {
    "infercars": table("g{g}.chr1:{zero}-{end} {s}", before=">{b}\n", after="\n"),
    "sibelia": table(
        "{g}\t{s}\t{one}\t{end}\t10000",
        "Seq_id\tSize\tDescription\n1\t30000\tg1.c\n2\t30000\tg2.c\n-----\n",
        "Block #{b}\nSeq_id\tStrand\tStart\tEnd\tLength\n",
        "-----\n",
    ).replace("-\t10001\t20000", "-\t20000\t10001"),
    "sibeliaz": table("g{g}\tSibeliaZ\tLCB_copy\t{one}\t{end}\t.\t{s}\t.\tid={b}", "##gff\n"),
    "ntsynt": table("{b}\tg{g}.fa\tc\t{zero}\t{end}\t{s}\t9\tNone"),
    "xmfa": table(
        "> {g}:{one}-{end} {s} x\nACGT",
        "#FormatVersion Mauve1\n#Sequence1File\t/a/g1.fa\n#Sequence2File\tC:\\g2.gbk\n",
        after="=\n",
    )
    + "> 1:30001-30004 + x\nACGT\n=\n",
    "backbone": "seq0_leftend\tseq0_rightend\tseq1_leftend\tseq1_rightend\n1\t10000\t1\t10000\n"
    "10001\t20000\t-10001\t-20000\n20001\t30000\t20001\t30000\n30001\t30100\t0\t0\n",
}


def read(text):
    file = read_text(StringIO(text))
    return read_blocks(file, detect_format(file))


def pair(source, resolution=None):
    file = read_text(source)
    return blocks_of(*read_pair(file, detect_format(file), resolution))


def inverted(a, b):
    assert len(a) == 3
    assert sort_by_dcj(a, b).distance == 1
    return a.positions[1]


@pytest.mark.parametrize("format", TABLES)
def test_tables_agree(format):
    a, b = read(TABLES[format])
    assert (a.name, b.name) == (("seq0", "seq1") if format == "backbone" else ("g1", "g2"))
    assert (str(a), str(b)) == ("1 2 3", "1 -2 3")
    assert b.positions == ((0, 10_000), (10_000, 20_000), (20_000, 30_000))


@pytest.mark.parametrize("format", TABLES)
def test_a_damaged_row_is_refused(format):
    with pytest.raises(InputError, match=r"line \d+: .* is not"):
        read(TABLES[format].replace("20000", "2x"))


def test_coarser_blocks_keep_a_lone_inversion():
    genomes = read(TABLES["ntsynt"])
    assert inverted(*blocks_of(end_markers(genomes), 8000, "bases")) == (10_000, 20_000)


def test_syngraph_names_a_taxon_by_its_file(tmp_path):
    path = tmp_path / "Aus_bus.x.tsv"
    path.write_text("1at7\tc2\t5\t9\n2at7\tc1\t50\t90\n3at7\tc1\t1\t9\n")
    (genome,) = read_blocks(file := read_text(path), detect_format(file))
    assert (genome.name, str(genome), genome.signed) == ("Aus_bus", "3at7 2at7 | 1at7 |", False)


def test_bed_reads_back_whole():
    chromosomes = [
        Chromosome("cox1 -b", "z", circular=True, positions=[(90, 130), (40, 60)]),
        Chromosome("-c", "a 1", positions=[(0, 5)]),
    ]
    first = Genome.from_chromosomes(chromosomes, 'A "x"', partial=True)
    first = altered(first, resolution=Resolution(5, "markers", 0.9))
    genomes = [first, Genome.from_chromosomes(chromosomes[::-1], "B", signed=False)]
    found = read(format_bed(genomes))
    assert found == genomes
    for old, new in zip(genomes, found, strict=True):
        assert (new.positions, new.resolution) == (old.positions, old.resolution)
        assert [own.name for own in new.chromosomes] == [own.name for own in old.chromosomes]
    with pytest.warns(InputWarning, match="3 rows and now has 2"):
        read(format_bed(genomes).rsplit("\n", 2)[0])
    with pytest.raises(InputError, match="bases of a are not known"):
        format_bed([Genome("1 2", "a")])


def test_paf_without_its_secondary_alignments():
    row = "q\t30000\t{0}\t{1}\t{2}\tt\t30000\t{0}\t{1}\t9\t9\t60\ttp:A:P\n"
    text = "".join(row.format(*own[2:]) for own in ROWS[1::2])
    text += row.format(0, 30_000, "-").replace("A:P", "A:S")
    assert inverted(*pair(StringIO(text))) == (10_000, 20_000)
    with pytest.raises(InputError, match="in bases"):
        pair(StringIO(text), (5, "markers"))


@pytest.mark.parametrize("name", ["x.collinearity", "aa.bb.lifted.anchors"])
def test_pairs_of_genes_find_their_positions(tmp_path, name):
    pairs = list(enumerate([*range(6), *range(11, 5, -1), *range(12, 18)]))
    text = "###\n" + "".join(f"aa{a}g\tbb{b}g\t50\n" for a, b in pairs)
    if name == "x.collinearity":
        text = "## Alignment 0: score=9\n"
        text += "".join(f"  0-{a:3}:\taa{a}g\tbb{b}g\t  0\n" for a, b in pairs)
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match="without their positions"):
        pair(tmp_path / name)
    for own in ("aa", "bb"):
        with open(tmp_path / "x.gff", "a") as gff, open(tmp_path / f"{own}.bed", "w") as bed:
            for at in range(18):
                print(f"{own}1\t{own}{at}g\t{100 * at + 1}\t{100 * at + 50}", file=gff)
                print(f"1\t{100 * at}\t{100 * at + 50}\t{own}{at}g\t0\t+", file=bed)
    assert inverted(*pair(tmp_path / name)) == (600, 1150)


def test_arabidopsis_shows_its_inversion():
    path = Path(os.environ.get("SKBIO_ILP_DATA", ""), "studies/arabidopsis/syri.out.gz")
    if not path.exists():
        pytest.skip("needs SKBIO_ILP_DATA")
    a, b = pair(path)
    assert sort_by_dcj(a, b).distance <= 6
    assert (1_612_605, 2_782_621) in a.positions


@pytest.mark.parametrize(
    ("text", "remedy"),
    [("##maf version=1\n", "maf2synteny"), ("/a.fa /b.fa\nNUCMER\n>a b 9 9\n", "delta2paf")],
)
def test_other_alignments_name_their_converter(text, remedy):
    with pytest.raises(InputError, match=remedy):
        read(text)


@pytest.mark.parametrize(
    ("sequences", "names"),
    [
        ("a.1:1 a.2:2 b.1:1 b.1:2", ["a", "b"]),
        ("NC_1.1:1 NC_2.1:1", ["NC_1.1", "NC_2.1"]),
        ("E.coli_B:1 E.coli_K:1 S.typhi:1", ["E.coli_B", "E.coli_K", "S.typhi"]),
    ],
)
def test_sequences_are_grouped_into_genomes(sequences, names):
    row = "{0}\tSibeliaZ\tLCB_copy\t{1}00\t{1}50\t.\t+\t.\tID={1}\n"
    text = "".join(row.format(*own.split(":")) for own in sequences.split())
    assert [genome.name for genome in read(text)] == names


@pytest.mark.parametrize("format", ["ntsynt", "backbone"])
def test_a_table_saved_from_a_spreadsheet(format):
    text = TABLES[format]
    assert read(text.replace("\t", ",")) == read(text.replace("\t", ";")) == read(text)
    with pytest.raises(InputError, match="#REF!"):
        read(text + "#REF!\t1\t2\t3\n")
