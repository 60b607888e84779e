import random
import warnings
from contextlib import suppress
from io import StringIO

import pytest

from skbio_ilp import Chromosome, Genome, InputError, InputWarning, read_genomes, write_genomes


def read(text, **options):
    return read_genomes(StringIO(text), **options)


def written(genomes, format="unimog"):
    write_genomes(genomes, text := StringIO(), format)
    return text.getvalue()


@pytest.mark.parametrize(
    ("text", "circular"),
    [
        (">a\n1 -2 3\n", False),
        ("My genomes\n\n> a \n+1\n\N{MINUS SIGN}2 # note\n3$\n", False),
        (">a,,\n1,-2,3;\n", False),
        ("// note\n>a\n1\t-2\t3 |\n", False),
        (">a\n1 -2 3)\n", True),
        (">a\n1 -2 3 @\n", True),
        (">a\n1,-2,3*$\n", True),
        (">a;;\n1;-2;3;)\n;;;\n", True),
        ('"Title",""\n">a",""\n"1","-2","3"\n', False),
        (">a\n[1, -2, 3]\n", False),
        (">a\n1,\N{EN DASH}2,3\n", False),
    ],
)
def test_dialects_read_alike(text, circular):
    assert read(text) == [Genome("1 -2 3", "a", circular=circular)]


def test_a_bracket_can_belong_to_a_name():
    assert read(">a\nx trnF(gaa)\n>b\nx trnF(gaa))\n") == [
        Genome("x trnF(gaa)", "a"),
        Genome("x trnF(gaa)", "b", circular=True),
    ]


def test_one_sign_makes_every_genome_signed():
    genomes = read_genomes([StringIO(">a\n1 2\n"), StringIO(">b\n1 -2\n")])
    assert [genome.signed for genome in genomes] == [True, True]
    assert read(">b\n1 -2 )\n", signed=False, circular=False) == [Genome("1 2", "b")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "holds no genomes"),
        ("2 1 3\n>b\n1 2 3\n", "line 1: these genes have no '>name'"),
        (">\n1 2\n", "line 1: the genome has no name"),
        (">a\n1\n>a\n1\n", "line 3: the name 'a' is already used on line 1"),
        (">a\n>b\n1\n", "line 1: 'a' has no genes"),
        (">a\n1 2 $\nmy remark\n>b\n2 1 $\n", "line 3: .*from 'my' on, has no terminator"),
        (">a\n1 - 2\n", "line 2: '-' is not a gene"),
        (">a\n1 2 >b\n", "line 2: .*a line of its own"),
        (">a\n| 1 2 |\n", "line 2: .*starts with a mark"),
        (">a\n(x y z)\n", "line 2: .*leave out the brackets"),
        (">a\n1 2 3 )\n>b\n3 1\n", "line 4: .*cut short"),
        (">a\nx y zz )\n>b\nx y z", "line 4: .*cut short"),
        (">a\n1 2 3\n>b", "line 3: .*cut short"),
        (">a\nACGTACGT\n", "line 2: .*looks like a sequence"),
        (">a\nMKV\n>b\nMRV\n", "line 2: .*looks like a sequence"),
        (">a\n1 acgtacgtac ggtacgtaca\n", "line 2: .*looks like a sequence"),
        ("ACGTTGCA\n", "line 1: .*looks like a sequence"),
        ("@r\nACGT\n+\n>III\n", "line 1: .*FASTQ"),
        ("CLUSTAL W\n\na AC\nb AC\n", "line 1: this is a sequence alignment"),
        ("2 8\na ACGTACGT\nb ACGTACGT\n", "line 1: .*PHYLIP"),
        ("((a,b),c);\n", "line 1: this is a Newick tree"),
        ("#NEXUS\nbegin trees;\n", "line 1: this is a NEXUS file"),
        ("<!DOCTYPE html>\n", "line 1: this is a web page"),
    ],
)
def test_errors_give_the_line_and_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", ["unimog", "grimm"])
def test_each_format_reads_back_what_it_wrote(format):
    rng = random.Random(0)
    names = ["0", "1", "17", "cox1", "trnF(gaa)", "é", "a-b", "-cox1", "-17", "ACGTACGT", "x=y"]
    for _ in range(300):
        signed = rng.random() < 0.5
        genomes = [
            Genome(
                rng.choices(names, k=rng.randint(1, 4)),
                name,
                circular=rng.random() < 0.5,
                signed=signed,
            )
            for name in ("E. coli K-12", "b|1", 'the "type", #3')
        ]
        assert read(written(genomes, format)) == genomes


@pytest.mark.filterwarnings("ignore::skbio_ilp.InputWarning")
@pytest.mark.parametrize("format", ["unimog", "grimm"])
def test_any_name_reads_back_or_is_refused(format):
    rng = random.Random(0)
    read_back = 0
    for _ in range(3000):
        name, *genes = (
            "".join(rng.choices("ab1" * 4 + "-+>#/()[]|$@*;,=\"' ", k=rng.randint(1, 3)))
            for _ in range(4)
        )
        try:
            genome = Genome(genes, name.strip() or "a", circular=rng.random() < 0.5)
            text = written([genome], format)
        except InputError:
            continue
        assert read(text) == [genome], text
        read_back += 1
    assert read_back > 300


def test_grimm_numbers_the_genes_and_lists_their_names():
    first = [Genome("x -y", "a"), Genome("y x", "b", signed=True)]
    text = written(first, "grimm")
    assert text.endswith("\n# 1 = x\n# 2 = y\n>a\n1 -2 $\n>b\n2 1 $\n")
    second = [Genome("-y x", "c")]
    assert read(text + written(second, "grimm")) == first + second


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("chromosome", [None, "all", "ALL"])
@pytest.mark.parametrize(
    "text",
    [
        ">genome1\n1 -2 |\n3 4 )\n",
        ">genome1\n1 -2 | 3 4 )\n",
        ">genome1\n# Chromosome 1\n1\n-2 ;\n# Chromosome 2\n3 4 @\n",
        ">genome1\n+1 -2$3 4*$\n",
        "1,-2$ 3,4*$\n",
        "1;-2$ 3;4*$\n",
        ">genome1;;\n1;-2 | 3;4 )\n",
        "name,gene order\ngenome1,1 -2 | 3 4 )\n",
    ],
)
def test_each_dialect_holds_several_chromosomes(text, chromosome):
    assert read(text, chromosome=chromosome) == [Genome("1 -2 | 3 4 )", "genome1")]


def test_options_reach_every_chromosome():
    text = ">a\n1 -2 | 3 )\n"
    assert read(text, circular=True, signed=False) == [Genome("1 2 ) 3 )", "a")]
    assert read(text, circular=False) == [Genome("1 -2 | 3 |", "a")]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [(">a\n1 2 |\n3 4", "has no terminator"), (">a\n1 | 2 |\n", "a chromosome of its own")],
)
def test_doubtful_chromosomes(text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert read(text)[0].chromosome_count == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", ["unimog", "grimm"])
def test_whole_genomes_read_back(format):
    rng = random.Random(0)

    def chromosome():
        genes = rng.choices(["1", "-2", "x", "-trnF(gaa)"], k=rng.randint(2, 3))
        return Chromosome(genes, circular=rng.random() < 0.5)

    for _ in range(200):
        genomes = [
            Genome.from_chromosomes(
                [chromosome() for _ in range(rng.randint(1, 3))], name, signed=True
            )
            for name in "abc"
        ]
        assert read(written(genomes, format)) == genomes


@pytest.mark.filterwarnings("error")
def test_real_whole_genomes(data_dir):
    paths = sorted((data_dir / "gene-orders" / "natural").glob("*.unimog*"))
    found = {path.name: read_genomes(path) for path in paths}
    assert max(genome.chromosome_count for genome in found["yeasts15.unimog"]) == 17
    assert all(read(written(genomes)) == genomes for genomes in found.values())


def test_a_chromosome_is_chosen_by_its_place():
    text = ">a\n1 2 $\n3 -4 )\n>b\n2 1 $ 4 3 $ 5 $\n"
    assert read(text, chromosome=2) == [
        Genome("3 -4", "a", circular=True),
        Genome("4 3", "b", signed=True),
    ]
    with pytest.raises(InputError, match=r"line 1: 'a' has no chromosome 3; .* 1 to 2"):
        read(text, chromosome=3)
    with pytest.raises(InputError, match="chromosome must be at least 1"):
        read(text, chromosome=0)


@pytest.mark.parametrize("terminator", [" )", " $", ""])
def test_no_cut_inside_the_last_genome_is_silent(terminator):
    text = f">a\n1 2 3 10{terminator}\n>b\n3 -1 2 10"
    for stop in range(text.index(">b") + 1, len(text)):
        with warnings.catch_warnings(), pytest.raises((InputError, InputWarning)):
            warnings.simplefilter("error")
            read(text[:stop])


def test_unnamed_genomes_are_numbered_across_files():
    genomes = read_genomes([StringIO("1 2\n"), StringIO(">a\n1 2\n"), StringIO("2 1\n")])
    assert [genome.name for genome in genomes] == ["genome1", "a", "genome3"]


def test_a_named_format_is_obeyed():
    assert read(">a\nACGT\n", format="unimog") == [Genome("ACGT", "a")]
    with pytest.raises(InputError, match="line 1: expected a '>name' line"):
        read("1 2 3\n", format="grimm")


@pytest.mark.parametrize("limit", ["LARGEST_TEXT", "MOST_TEXT_LINES"])
def test_text_past_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(f"skbio_ilp.io.stages.{limit}", 3)
    assert read("1 2\n") == [Genome("1 2", "genome1")]
    with pytest.raises(InputError, match="gene-order text is limited"):
        read("1 2\n" * 4)


@pytest.mark.filterwarnings("ignore::skbio_ilp.InputWarning")
@pytest.mark.parametrize("format", [None, "unimog", "table", "rows"])
def test_any_text_gives_genomes_or_an_input_error(format):
    rng = random.Random(0)
    pieces = [*'12ab,,\n\n\n  \t;"-+>#$)(:', "name", "g1", "g2", "genes", "NA", "linear", "1.0"]
    accepted = 0
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 14)))
        with suppress(InputError):
            for genome in read(text, format=format):
                assert Genome(genome.genes, signed=genome.signed).genes == genome.genes
                accepted += 1
    assert accepted > 0


@pytest.mark.parametrize(
    "genomes",
    [[], [["a b"]], [["a,b"]], [["$"]], [Genome("1", "a\nb")], [Genome("1", "a")] * 2],
)
def test_what_would_not_read_back_is_not_written(tmp_path, genomes):
    with pytest.raises(ValueError):
        write_genomes(genomes, tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "count", "genes"), [("campanulaceae", 13, 105), ("mammal-x", 6, 379)]
)
def test_real_files(data_dir, name, count, genes):
    genomes = read_genomes(data_dir / "gene-orders" / f"{name}.txt")
    assert [len(genome) for genome in genomes] == [genes] * count
    assert read(written(genomes)) == genomes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "count", "last", "start"),
    [
        ("badger.txt", 16, "MOLL Black chiton", "cox1 cox2 atp8 atp6 -nad5"),
        ("crex.fas", 2, "gene_order_2", "-nad1 -cob -atp8"),
        ("grimm-multichromosomal.txt", 4, "Genome4", "1 2 3 -5 -4 10"),
        ("grimm-synteny.txt", 3, "genome3", "1 2 3 -4 6 -21"),
        ("grimm-unsigned.txt", 3, "genome3", "2 1 3 4 5"),
        ("helphy.txt", 13, "Tobacco", "1 2 3"),
        ("mauve-export.txt", 2, "genome2", "1 -27 3 -21"),
        ("mauve-matrix.txt", 2, "genome2", "0 -13 2 -10"),
        ("sibelia.txt", 2, "gi|385218266|ref|NC_017371.1|", "4 16 17 3"),
        ("unimog.txt", 10, "dup_and_inverse~inverse_block:inverse_block", "-1 -2"),
    ],
)
def test_real_dialects(data_dir, name, count, last, start):
    genomes = read_genomes(data_dir / "dialects" / name, chromosome=1)
    assert (len(genomes), genomes[-1].name) == (count, last)
    assert str(genomes[-1]).startswith(start)
