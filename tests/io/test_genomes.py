import random
from io import StringIO

import pytest

from skbio_ilp import Genome, read_genomes, write_genomes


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
        ("1 2 3\n", "line 1: expected a '>name' line"),
        ("2 1 3\n>b\n1 2 3\n", "line 1: these genes have no '>name'"),
        (">\n1 2\n", "line 1: the genome has no name"),
        (">a\n1\n>a\n1\n", "line 3: the name 'a' is already used on line 1"),
        (">a\n>b\n1\n", "line 1: 'a' has no genes"),
        (">a\n1 2 $\n3 $\n", "line 3: .*one chromosome"),
        (">a\n1 - 2\n", "line 2: '-' is not a gene"),
        (">a\n1 2 >b\n", "line 2: .*a line of its own"),
        (">a\nACGTACGT\n", "line 2: .*looks like a sequence"),
    ],
)
def test_errors_give_the_line_and_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_unimog_reads_back_what_it_wrote():
    rng = random.Random(0)
    for _ in range(200):
        signed = rng.random() < 0.5
        names = ["0", "17", "cox1", "trnF(gaa)", "é", "a-b", "-cox1", "-17"]
        genomes = [
            Genome(
                rng.choices(names, k=rng.randint(1, 4)),
                name,
                circular=rng.random() < 0.5,
                signed=signed,
            )
            for name in ("E. coli K-12", "b|1")
        ]
        assert read(written(genomes)) == genomes


def test_grimm_numbers_the_genes_and_lists_their_names():
    text = written([Genome("x -y", "a"), Genome("y x", "b", signed=True)], "grimm")
    assert text == "# 1 = x\n# 2 = y\n>a\n1 -2 $\n>b\n2 1 $\n"
    assert [genome.genes for genome in read(text)] == [("1", "-2"), ("2", "1")]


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
