from io import BytesIO, StringIO

import numpy as np
import pytest
from skbio import TreeNode

from skbio_ilp import Genome, InputError, read_genomes, read_tree
from skbio_ilp.io import names as matching

CLEAN = "((a:1,b:-0.5)90:2,c:3)root;"
NEXUS = """#NEXUS
[a comment; with 'one quote]
begin taxa; dimensions ntax=3;
  taxlabels a b
  'c';
end;
BEGIN TREES;
  {translate}
  tree 'the one' = [&R] (({a}:1,{b}[&rate=1,set={{2,3}}]:-0.5)90:2,{c}:3)root;
END;
"""


def read(text):
    return read_tree(StringIO(text))


def outline(tree):
    return [(n.name, n.length, n.support, len(n.children)) for n in tree.preorder()]


def test_names_lengths_and_supports():
    assert outline(read(CLEAN)) == [
        ("root", None, None, 2),
        (None, 2, 90, 2),
        ("a", 1, None, 0),
        ("b", -0.5, None, 0),
        ("c", 3, None, 0),
    ]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.rstrip(";"),
        "Our tree (maximum likelihood), Ann's\n\n" + CLEAN,
        "[&R] ((a[x,y]:1,b:[&&NHX:S=[1]]-.5)90:2e0,c:3)root;\n[the end]\n",
        "(\r\n ( a : 1 ,\r\n b:\N{MINUS SIGN}0.5 ) 90 : 2,\r\n\r\n c:3\r\n) root ;",
        "(('a':1,\"b\":-0.5)90:2,\u2018c\u2019:3)root;",
        NEXUS.format(translate="", a="a", b="b", c="c"),
        NEXUS.format(translate="", a=1, b=2, c=3),
        NEXUS.format(translate="Translate\n1 c,\n2 'b',\n3\ta\n;", a=3, b=2, c=1),
    ],
)
def test_other_spellings_give_the_same_tree(text):
    assert outline(read(text)) == outline(read(CLEAN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_awkward_names_survive(encoding):
    text = "(E_coli,'it''s, (so): [x];',Homo sapiens,O'Brien,Bégonia,12)'007';"
    tree = read_tree(BytesIO(text.encode(encoding)))
    names = ["007", "E_coli", "it's, (so): [x];", "Homo sapiens", "O'Brien", "Bégonia", "12"]
    assert [node.name for node in tree.preorder()] == names


def test_several_supports_are_kept_as_written():
    node = read("((a,b)95.5/100,c);").children[0]
    assert (node.name, node.support, node.support_label) == (None, 95.5, "95.5/100")


def test_a_deep_ladder():
    tree = read("(" * 3000 + "x" + "".join(f",n{i})" for i in range(3000)))
    assert tree.count(tips=True) == 3001


@pytest.mark.parametrize("seed", range(20))
def test_what_scikit_bio_writes_reads_back(seed):
    rng = np.random.default_rng(seed)

    def node(number, children=None):
        name = f"n{number}" + "".join(rng.choice(list("ab_'(),:;[]é$"), rng.integers(5)))
        return TreeNode(
            name, float(rng.normal()) if rng.random() < 0.7 else None, children=children
        )

    nodes = [node(number) for number in range(rng.integers(2, 12))]
    for number in range(100, 200):
        taken = min(len(nodes), rng.integers(1, 4))
        nodes = [*nodes[taken:], node(number, nodes[:taken])]
        if len(nodes) == 1:
            break
    assert outline(read(str(nodes[0]))) == outline(nodes[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no tree"),
        (">a\n1 2 3\n", "holds no tree"),
        ("((a,b),\n(c", "line 2: the tree ends with 2 '\\(' still open"),
        ("(a,b));", "line 1: '\\)' is out of place"),
        ("(a,b),c;", "line 1: ',' is out of place"),
        ("a,(b,c));", "line 1: a tree must start its line"),
        ("(a,b);\n(c,d);", "line 2: a second tree"),
        ("(a,b)\n(c,d)", "line 2: '\\(' is out of place"),
        ("(a,,b);", "a leaf has no name"),
        ("(a,(a,b));", "these repeat: 'a'"),
        ("(a:x,b);", "'x' is no branch length"),
        ("(a:1e999,b);", "'1e999' is no branch length"),
        ("(a,b):", "':' is no branch length"),
        ("('a,b);", "quote .* is never closed"),
        ("(a,\nb[c);", "line 2: the comment .* is never closed"),
        ("(a,b]);", "closes no comment"),
        ("#NEXUS\nbegin data;\nend;", "no 'begin trees;' block"),
        ("#NEXUS\nbegin trees;\ntree t =", "line 3: no '\\(' follows"),
        ("#NEXUS\nbegin trees;\ntranslate 1 a,\n1 b;", "line 4: 'translate' needs each label once"),
    ],
)
def test_a_bad_tree_gets_its_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def match_leaves(leaves, names):
    return matching.match_leaves(leaves, [Genome("a", name) for name in names])


def test_underscores_match_spaces_unless_that_is_ambiguous():
    assert match_leaves(["E_coli", "b"], ["b", "E coli"]) == {"E_coli": "E coli", "b": "b"}
    assert match_leaves(["a_b", "a b"], ["a b", "a_b"]) == {"a_b": "a_b", "a b": "a b"}
    with pytest.raises(InputError, match="leaves without a genome: 'a_b_c'"):
        match_leaves(["a_b_c"], ["a b_c", "a_b c"])


def test_unmatched_leaves_are_listed_with_the_nearest_names():
    with pytest.raises(InputError) as caught:
        match_leaves(["human", "zebrafsh", "q"], ["human", "Zebrafish", "fly"])
    assert str(caught.value).endswith(
        "leaves without a genome: 'zebrafsh' (nearest: 'Zebrafish'), 'q'; "
        "genomes without a leaf: 'Zebrafish', 'fly'"
    )


@pytest.mark.parametrize("name", ["bacillus12", "bacillus50", "campanulaceae"])
def test_real_trees_match_their_genomes(data_dir, name):
    leaves = [leaf.name for leaf in read_tree(data_dir / f"gene-orders/{name}.nwk").tips()]
    genomes = [genome.name for genome in read_genomes(data_dir / f"gene-orders/{name}.txt")]
    assert sorted(match_leaves(leaves, genomes).values()) == sorted(genomes)
