import csv
import random
from io import StringIO

import pytest

from skbio_ilp import Genome, InputError, InputWarning, read_genomes

pytestmark = pytest.mark.filterwarnings("error::skbio_ilp.InputWarning")


def read(text, *format, **options):
    return read_genomes(StringIO(text), *format, **options)


def orders(text, *format, **options):
    return {genome.name: str(genome) for genome in read(text, *format, **options)}


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n3 -1 2\n",
        "1,2,3$ \n3,-1,2$ \n",
        "1\t2\t3\n3\t\N{MINUS SIGN}1\t2",
        "1;2;3;;\n3;-1;2;;\n;;;;\n",
        "1 2 3;\n3 -1 2;\n",
        "[1, 2, 3]\n[3, -1, 2]\n",
        "(+1 +2 +3)\n\n(+3 -1 +2)\n",
        "```text\n1 2 3\n3 -1 2\n```\n",
        "Table 1\n1 2 3\n3 -1 2 # inverted, moved\n",
        "Orders of 2 genomes, signed\n1,2,3\n3,-1,2\n",
        "V1,V2,V3\n1.0,2.0,3.0\n3.0,-1.0,2.0\n",
        '"1","2","3"\n"3","-1","2"\n',
    ],
)
def test_unnamed_numbers(text):
    assert orders(text) == {"genome1": "1 2 3", "genome2": "3 -1 2"}


@pytest.mark.parametrize(
    "text",
    [
        "E. coli,1,2,3\nb,3,-1,2\n",
        "E.\N{NO-BREAK SPACE}coli,1,2,3\nb,3,-1,2\n",
        "E. coli 1 2 3\nb 3 -1 2\n",
        "E. coli: 1, 2, 3\nb: 3, -1, 2\n",
        "E. coli = [1, 2, 3]\nb = [3, -1, 2]\n",
        "E. coli\t1 2 3\nb\t3 -1 2\n",
        'name,gene order\nE. coli,"1,2,3"\nb,"3,-1,2"\n',
        "sep=;\nMy data;;;\n;;;\nName;Gene 1;Gene 2;Gene 3\nE. coli;1;2;3\nb;3;-1;2\n",
        ",0,1,2,3\nE. coli,1,2,3.0,\nb,3,-1,2.0,\n",
        ",name,0,1,2\n0,E. coli,1,2,3\n1,b,3,-1,2\n",
        '"","V1","V2","V3","V4"\n"E. coli",1,2,3,NA\n"b",3,-1,2,NA\n',
        "name,1,2,3\nE. coli,1,2,3\nb,3,-1,2\n",
        ",,E. coli,1,2,3\n,,b,3,-1,2\n",
        "Species,Order,Genes,Gene order,Note\nE. coli,X,3,1 2 3,ok\nb,Y,3,3 -1 2,\n",
        "Species,accession,g1,g2,g3,source\nE. coli,U1,1,2,3,here\nb,U2,3,-1,2,there\n",
    ],
)
def test_named_numbers(text):
    assert orders(text) == {"E. coli": "1 2 3", "b": "3 -1 2"}


@pytest.mark.parametrize(
    "text",
    [
        "a,cox1,cob,nad1\nb,cox1,-nad1,cob\n",
        "a cox1 cob nad1\nb cox1 -nad1 cob\n",
        "Mitochondria\nspecies,genes\na,cox1,cob,nad1\nb,cox1,'-nad1,cob\n",
        'a\tcox1\tcob\tnad1\nb\tcox1\t="-nad1"\tcob\n',
        "Taxon,first,second,third\na,cox1,cob,nad1\nb,cox1,\N{EN DASH}nad1,cob\n",
    ],
)
def test_named_genes(text):
    assert orders(text) == {"a": "cox1 cob nad1", "b": "cox1 -nad1 cob"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3 1 2", {"genome1": "3 1 2"}),
        ("3\n-1\n2\n", {"genome1": "3 -1 2"}),
        ("0\t1\t2\n0\t-2\t1\n", {"genome1": "0 1 2", "genome2": "0 -2 1"}),
        ("x,y,z\nx,-z,y\n", {"genome1": "x y z", "genome2": "x -z y"}),
        ("x y z\n-z x y\n", {"genome1": "x y z", "genome2": "-z x y"}),
        ("a,12S rRNA,cob\nb,cob,-12S rRNA\n", {"a": "12S_rRNA cob", "b": "cob -12S_rRNA"}),
        ("168,1,2\nisolate #3,2,1\n", {"168": "1 2", "isolate #3": "2 1"}),
        ("id,g1,g2\n1,1,2\n2,2,1\n", {"1": "1 2", "2": "2 1"}),
        ("a,x,y,x,y\nb,w,x,y\n", {"a": "x y x y", "b": "w x y"}),
        ("a,g1,g2,g3\nb,g1,g2\n", {"a": "g1 g2 g3", "b": "g1 g2"}),
        ("a,g1,g2,g3\nb,g3,g1,g2\n", {"a": "g1 g2 g3", "b": "g3 g1 g2"}),
    ],
)
def test_other_layouts(text, expected):
    assert orders(text) == expected


def test_topology_comes_from_a_terminator_or_a_cell():
    assert [g.circular for g in read("1,2*$\n2,1$\n")] == [True, False]
    assert read("a,circular,1,2\nb,Linear,2,1\n") == [
        Genome("1 2", "a", circular=True),
        Genome("2 1", "b"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,1,2,3\n2,3,2,1\n", "line 1: '1' could be a name or a gene.*format='table'"),
        ("human,cox1,cob\n", "could be a name or a gene"),
        ("Dear reader\n", "could be a name or a gene"),
        ("a,1,2,3\n2,1,3\n", "could be a name or a gene"),
        ("1 2 3\n4 5 6\n", "line 2: this line shares no gene"),
        ("5\n1 2 3 4 5\n5 4 3 2 1\n", "line 1: this line may be a count"),
        ("human,fly\n1,3\n2,-1\n3,2\n4,4\n", "one gene a row"),
        ("genome,gene\na,x\na,y\na,z\nb,z\nb,y\nb,x\n", "line 3: .*list each genome once"),
        ("Homo sapiens x y\nMus musculus y x\n", "line 1: 'sapiens' could be a gene"),
        ("a,NC_1,x,y\nb,NC_2,y,x\n", "line 1: 'NC_1' could be a gene"),
        ("a,x,y\nb,y,#NAME?\n", "line 2: a spreadsheet took a gene"),
        ("a\tx\ty\nb\ty\t#NAME?\n", "line 2: a spreadsheet took a gene"),
        ("a,1,2.5\nb,1,2\n", "line 1: '2.5' is not a gene"),
        ("a,1,2\na,2,1\n", "line 2: the name 'a' is already used"),
        ("a,1,2\n,2,1\n", "line 2: the genome has no name"),
        ("a,1,2\nb,2,1\nc\n", "line 3: 'c' has no genes"),
        ('a,"1,2"\nb,"2,', "line 2: .*cut short"),
        ("1,2,3,human\n3,2,1,fly\n", "line 1: "),
        ("x,y,z,H. sapiens\nx,z,y,fly\n", "line 1: 'H. sapiens' could be a name"),
        ("a,x,y,not sure\nb,y,x,ok\n", "line 1: 'not sure' could be a name, a remark"),
        ("a,1,2\nb,2,1\nTotal,3,3,1\n", "line 3: .*a sum"),
        ("a,1,2\nb,(2),1\n", "line 2: .*mark strands with -"),
        ("a,1,2,3\nb,1,3,2-\n", "line 2: '2-' is not a gene"),
        ("#DIV/0!,1,2\nb,2,1\n", "line 1: .*spreadsheet error"),
        ("species,gene order\n", "holds no genomes"),
        ("a,1,2\nb,1,2E+00\n", "line 2: .*digits only"),
        ("a | 1 2\nb | 2 1\n", "line 1: .*starts with a mark"),
    ],
)
def test_what_is_in_doubt_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_naming_the_format_settles_the_doubt():
    text = "1,1,2\n2,2,1\n"
    assert orders(text, "table") == {"1": "1 2", "2": "2 1"}
    assert orders(text, "rows") == {"genome1": "1 1 2", "genome2": "2 2 1"}
    assert orders("a,x,y\nb,p,q\nc,q,p\n", "table") == {"a": "x y", "b": "p q", "c": "q p"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sample,1,2,3\nb,3,1,2\n", "line 1: this row is read as a heading"),
        ("a,x,y\nb,p,q\nc,q,p\n", "line 1: .*read as a title"),
        ("0\t1\t2\n-1\t0\t2\n", "line 2: gene 0 has no sign"),
        (">a\n1 2\n>b\n2 1\nThe end\n", "'b' ends in 'end'"),
        ("sample,g1,g2\nb,g2,g1\n", "read as a heading"),
        (">a\nx+ y-\n", "line 2: signs after names"),
        ("a,1,2,3\nb,3,1", "line 2: .*cut short"),
    ],
)
def test_a_guess_is_never_silent(text, message):
    with pytest.warns(InputWarning, match=message):
        read(text)


def test_random_tables_read_back():
    rng = random.Random(0)
    for _ in range(500):
        size = rng.randint(3, 9)
        genes = rng.choice([range(1, size + 1), ["cox1", "nad4L", "trnF(gaa)", "é", "16S"][:size]])
        names = rng.sample(["E. coli", 'the "type"', "Müller, 1998", "b;c", "K-12"], 3)
        table = {
            name: [rng.choice(["", "-"]) + str(gene) for gene in rng.sample(genes, len(genes))]
            for name in names
        }
        writer = csv.writer(
            text := StringIO(),
            delimiter=rng.choice(",;\t"),
            quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )
        if rng.random() < 0.5:
            writer.writerow(["Gene orders"])
        if rng.random() < 0.5:
            writer.writerow(["genome", *(f"gene {place + 1}" for place in range(len(genes)))])
        in_one_cell = rng.random() < 0.3
        for name, order in table.items():
            writer.writerow([name, " ".join(order)] if in_one_cell else [name, *order])
        expected = {name: " ".join(order) for name, order in table.items()}
        assert orders(text.getvalue()) == expected, text.getvalue()


def test_random_unnamed_permutations_read_back():
    rng = random.Random(0)
    for _ in range(500):
        size, separator = rng.randint(2, 7), rng.choice([" ", ",", "\t", ", ", ";"])
        rows = [
            [str(rng.choice([1, -1]) * gene) for gene in rng.sample(range(1, size + 1), size)]
            for _ in range(rng.randint(1, 9))
        ]
        text = "".join(separator.join(row) + "\n" for row in rows)
        assert [list(genome) for genome in read(text)] == rows, text
