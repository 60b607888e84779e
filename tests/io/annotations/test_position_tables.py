"""Tables of positions, and BED as converters and spreadsheets write it."""

import pytest

from skbio_ilp.core.errors import InputError

from .test_coordinate_formats import tabbed
from .texts import order, read, read_noting

GENES = [("b", 1, 3000, 3900, -1), ("a", 1, 1000, 1900, 1), ("c", 1, 5000, 5900, 1)]
GENES += [("d", 2, 100000, 100900, -1)]


def table(row, heading="", number=str):
    lines = [
        row.format(
            name=name,
            on=on,
            start=number(start),
            end=number(end),
            first=number([start, end][sign < 0]),
            last=number([end, start][sign < 0]),
            sign=sign,
            strand="+-"[sign < 0],
        )
        for name, on, start, end, sign in GENES
    ]
    return "\n".join([heading, *lines, ""])


def chromosomes(text):
    (genome,), notes = read_noting(text, chromosome="all")
    return [" ".join(own.genes) for own in genome.chromosomes], notes


@pytest.mark.parametrize("mark", ["\t", ",", ";", " ", ", "])
@pytest.mark.parametrize(
    ("row", "heading"),
    [
        ("c{on}|{start}|{end}|{sign}|{name}", ""),
        ("{on}|{start}|{end}|{sign}|{name}|t{name}", ""),
        ("c{on}|{start}|{end}|{name}|{strand}", ""),
        ("c{on}|{start}|{end}|{name}|0|{sign}", ""),
        ("{name}|{on}|{strand}|{start}|{end}", "Gen|Chromosom|Strang|Anfang|Ende"),
        ("{name}|c{on}|{first}|{last}", ""),
        ("{end}|x|{name}|{sign}|{start}|{on}", "Gene_end_(bp)|note|Symbol|Strand|Begin|#Chr"),
        ("{name}|P{name}|{on}|{start}|{end}|{strand}", "gene|accession|chr|start|end|strand"),
        ("{name}|{on}|{start}|{end}|0|{strand}", "gene|chr|start|end|score|strand"),
        ("|{name}|c{on}|{start}|{end}|{strand}", "gene|locus_tag|contig|start|stop|strand"),
    ],
)
def test_columns_are_found_by_heading_or_content(row, heading, mark):
    if mark == " " and row.startswith("|"):
        row = "NA" + row
    assert chromosomes(table(row, heading).replace("|", mark)) == (["a -b c", "-d"], [])


@pytest.mark.parametrize("row", ["c{on}\t{name}\t{start}\t{end}", "{name}\tc{on}\t{start}\t{end}"])
def test_tables_without_strands_say_so_once(row):
    genes, (note,) = chromosomes(table(row))
    assert (genes, "strand" in note) == (["a b c", "d"], True)


@pytest.mark.parametrize(
    "number",
    [
        "{:.1f}".format,
        "{:e}".format,
        '"{:,}"'.format,
        lambda value: f"{value:,}".replace(",", "."),
        lambda value: f"{value:,}".replace(",", " "),
    ],
)
@pytest.mark.parametrize("mark", ["\t", ",", ";"])
@pytest.mark.parametrize(
    "row", ["c{on}|{start}|{end}|{name}|0|{strand}", "{name}|c{on}|{start}|{end}|{strand}"]
)
def test_numbers_as_spreadsheets_spell_them(row, mark, number):
    assert chromosomes(table(row.replace("|", mark), number=number)) == (["a -b c", "-d"], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tabbed("c NA 900 a 0 +", "c 1000 1900 b 0 +"), "line 1: 'NA' is not a position"),
        (tabbed("c 1.23E+07 1.24E+07 a 0 +"), "line 1: a spreadsheet has rounded"),
        (table("{name} c{on} {start} {end} {strand}") + "e c2 7000", "line 6: .*no end"),
        (table("{name} c{on} {start} {end} {strand}") + "e c2 7000 79", "line 6: .*cut short"),
        (table("{name} c{on} {start} {end} {strand}") + "e c2 70 790 x", "line 6: .*not a strand"),
        (table("{name} c {start} {end} s{on}", "gene chr start end species"), "genomes s1.* s2"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_several_species_in_a_table_for_mcscanx():
    _, notes = chromosomes(tabbed("at1 a 1 900", "at1 b 1000 1900", "vv1 c 1 900"))
    assert any("may stand for species" in note for note in notes)


def test_numbered_genes_are_no_positions():
    assert [str(each) for each in read("x 5 205 307\ny 5 307 205\n")] == ["5 205 307", "5 307 205"]


@pytest.mark.parametrize(
    "attributes",
    [
        ["ID=g1;Name=a", "ID=t1;Parent=g1", "Parent=t1", "ID=g2;Name=b"],
        ['gene_id "a";', *['gene_id "a"; transcript_id "t1";'] * 2, 'gene_id "b"'],
    ],
)
def test_bed_that_was_converted_from_gff(attributes):
    rows = ["99 900 . . + s gene", "99 900 . . + s mRNA", "99 300 . . + s CDS"]
    rows += ["1999 2900 . . - s gene"]
    lines = (
        f"c {row} . {own.replace(' ', '~')}" for row, own in zip(rows, attributes, strict=True)
    )
    assert order(tabbed(*lines)) == "a -b"


def test_bed_with_isoforms():
    text = tabbed("c 0 900 g1.1 0 +", "c 50 900 g1.2 0 +", "c 700 990 g2.1 0 -")
    assert [gene.partition(".")[0] for gene in order(text).split()] == ["g1", "-g2"]


def test_a_gene_with_others_in_its_introns_does_not_cross_the_origin():
    host = [">Feature~s", "1 9000 gene", "   gene cox1", "1 300 CDS", "8000 9000"]
    guests = ["1000 2000 gene", "   gene orf1", "3000 4000 gene", "   gene orf2"]
    (genome,) = read(tabbed(*host, *guests))
    assert (str(genome), genome.circular) == ("cox1 orf1 orf2", False)


@pytest.mark.parametrize(
    ("name", "genes"),
    [("trnR-UCU~|~trnR-fragment", "rbcL psbN trnR"), ("trnR-fragment", "rbcL psbN")],
)
def test_alternative_names_from_geseq(name, genes):
    text = tabbed("c 0 900 rbcL 0 +", "c 1000 1200 pbf1~|~psbN 0 +", f"c 2000 2072 {name} 0 +")
    assert order(text).removesuffix("-UCU") == genes
