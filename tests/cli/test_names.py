"""The names that genomes go by, and trees whose leaves use them."""

import io
from pathlib import Path

import pytest
from skbio import TreeNode

from skbio_ilp import (
    Genome,
    InputError,
    InputWarning,
    read_genomes,
    read_tree,
    reconstruct_ancestors,
)

from ..io.annotations.texts import genbank, proteins

FIVE = dict.fromkeys("abcde", "1 -2 3")


def record(locus, accession, organism, genes="x y z"):
    text = genbank(*proteins(genes), name=locus, source=f'organism="{organism}"')
    return text.replace(f"VERSION     {locus}", f"VERSION     {accession}")


@pytest.fixture
def study(cli, file):
    return [
        file(record("LocA", "AB000001.1", "Aus bus"), "first.gb"),
        file(record("LocB", "AB000002.3", "Cus sp. (K-12)", "x -y z"), "second.gb"),
        file(record("LocC", "AB000003.1", "Dus eus"), "third.gb"),
    ]


def names(*paths, **options):
    return [genome.name for genome in read_genomes(*paths, **options)]


@pytest.mark.parametrize(
    "name",
    [
        "AB000002.3",
        "AB000002",
        "LocB",
        "second",
        "second.gb",
        "Cus_sp_K_12",
        "Cus_sp_K_12_AB000002",
    ],
)
def test_any_name_finds_a_genome(cli, file, study, name):
    tree = f"(Aus_bus,{name},third);"
    result = reconstruct_ancestors(tree, read_genomes(study), "reversal", outgroup="LocB")
    assert (result.tree & name).up.is_root()
    assert str((result.tree & name).genome) == "x -y z"
    assert names(study, exclude=name) == ["AB000001.1", "AB000003.1"]
    assert [genome.partial for genome in read_genomes(study, partial=name)] == [False, True, False]
    run = cli("reversals", *study, "--pair", "LocA", name, "--shared-genes", "--json", "-")
    assert run.json["distance"] == 1


def test_other_names_are_no_part_of_a_genomes_value(cli, study):
    assert read_genomes(study[0]) == [Genome("x y z", "AB000001.1", circular=True, signed=True)]
    assert "Aus bus" not in cli("gene-order", *study, "--json", "-").out


def test_a_name_of_several_genomes_is_refused_unless_it_is_the_own_name_of_one(cli, file, study):
    twin = file(record("LocD", "AB000004.1", "Aus bus"), "LocA.gb")
    refusal = cli("gene-order", *study, twin, "--exclude", "Aus bus").refusal()
    assert "name one of AB000001.1, AB000004.1" in refusal
    with pytest.raises(InputError, match=r"'Aus_bus' \(fits 'AB000001.1', 'AB000004.1'\)"):
        reconstruct_ancestors("(Aus_bus,LocB);", read_genomes([*study[:2], twin]))
    assert names([study[0], twin], name_by="organism") == [
        "Aus bus_AB000001.1",
        "Aus bus_AB000004.1",
    ]
    assert names([study[0], file(">LocA\nx y z\n")], exclude="LocA") == ["AB000001.1"]


def test_name_by(file, study):
    assert names(study, name_by="locus") == ["LocA", "LocB", "LocC"]
    assert names(study, name_by="file", exclude="AB000002") == ["first", "third"]
    with pytest.warns(InputWarning, match="no organism is given for t"):
        assert names([study[0], file(">t\nx y\n")], name_by="organism") == ["Aus bus", "t"]


@pytest.mark.parametrize(
    "table",
    [
        "Aus bus\tone, 1\nLocB\ttwo\n",
        'My names\nold,new\nfirst,"one, 1"\nanother study,x\nAB000002,two\n',
        "LocA one, 1\nLocB  two\n",
    ],
)
def test_rename(cli, file, study, table):
    run = cli("gene-order", *study, "--rename", file(table), "--exclude", "third")
    assert [line for line in run.out.splitlines() if line[0] == ">"] == [">one, 1", ">two"]
    assert "overwrite" in cli("gene-order", *study, "--rename", "input.txt", "-o", "input.txt").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rename": {"LocA": "AB000002.3"}}, "gives several genomes one name"),
        ({"rename": {"LocA": "x", "first": "y"}}, "both 'x' and 'y'"),
        ({"rename": io.StringIO("new,LocA\n")}, "no line starts with a genome's name"),
        ({"rename": io.StringIO("LocA,a\nLocB,b,c\n")}, "line 2"),
        ({"exclude": "Aus bas"}, "did you mean Aus bus"),
        ({"exclude": "AB000002.1"}, "no genome is called"),
        ({"exclude": ["LocA", "LocB", "LocC"]}, "leaves no genome"),
    ],
)
def test_bad_names(study, options, message):
    with pytest.raises(InputError, match=message):
        read_genomes(study, **options)


def test_a_mistyped_name_in_the_table_is_told_of(file, study):
    with pytest.warns(
        InputWarning, match="called 'Aus bas', and no new name is given for AB000001"
    ):
        assert names(study[:2], rename=file("Aus bas,a\nLocB,b\n")) == ["AB000001.1", "b"]


def test_an_excluded_record_needs_no_genes(file, study):
    assert len(names([*study, file(record("Bare", "Z1", "Zus", ""))], exclude="Bare")) == 3


@pytest.mark.parametrize("accession", ["-", "N/A", "unknown", "SAME1.1"])
def test_placeholder_accessions_give_way(cli, file, accession):
    both = file(record("Alpha", accession, "A a") + record("Beta", accession, "B b"))
    assert names(both) == ["Alpha", "Beta"]


def test_a_mismatch_offers_its_ways_out(cli, file, study):
    tree = file("((LocA,LocB),(other,more));")
    refusal = cli("ancestors", *study, "--tree", tree).refusal()
    assert all(flag in refusal for flag in ("--rename", "--prune", "--exclude"))
    run = cli("ancestors", *study, "--tree", tree, "--prune", "--exclude", "LocC")
    assert run.status == 0
    assert "pruned 2 of 4 leaves, for lack of a genome: other, more" in run.err


@pytest.mark.parametrize(
    ("tree", "rooting"),
    [
        ("(x:9,(y:9,((a:1,z:9):2,(b:4,(w:1,v:1):1):8,c:16):9):9);", "given"),
        ("(x:9,(a:1,z:9):2,(b:12,(c:8,w:1):8):0);", "midpoint"),
        ("(x:9,y:9,((a:3,b:12):7,c:9):9);", "midpoint"),
    ],
)
def test_pruning_keeps_path_lengths_and_whether_there_is_a_root(tree, rooting):
    with pytest.warns(InputWarning, match="pruned"):
        result = reconstruct_ancestors(tree, dict.fromkeys("abc", "1 2"), prune=True)
    assert result.rooting == rooting
    assert [result.tree.get_distance(*pair) for pair in ("ab", "ac", "bc")] == [15, 19, 28]
    assert all(len(node.children) != 1 for node in result.tree.traverse())
    assert "x" in result.stats["pruned_leaves"]


@pytest.mark.parametrize(
    ("outgroup", "first_split"),
    [(None, {"a", "bcd"}), ("y", {"d", "abc"}), (["y", "d"], {"d", "abc"}), (["a"], {"a", "bcd"})],
)
def test_a_tree_is_rooted_before_it_is_pruned(outgroup, first_split):
    """Without x, the midpoint would lie on the long branch of c."""
    tree, genomes = "((x:50,a:1):1,b:1,(c:9,(d:1,y:1):1):1);", dict.fromkeys("abcd", "1 2")
    with pytest.warns(InputWarning, match="pruned 2 of 6"):
        result = reconstruct_ancestors(tree, genomes, outgroup=outgroup, prune=True)
    assert {"".join(sorted(side.get_leaf_names())) for side in result.tree.children} == first_split


def test_a_spare_leaf_within_the_outgroup_does_not_break_it():
    with pytest.warns(InputWarning, match="pruned"):
        result = reconstruct_ancestors(
            "((a,(b,x)),c,(d,e));", FIVE, outgroup=["a", "b"], prune=True
        )
    assert {"a", "b"} in [set(side.get_leaf_names()) for side in result.tree.children]


def test_pruning_without_a_tree_is_not_passed_over():
    with pytest.warns(InputWarning, match="no tree to prune"):
        reconstruct_ancestors(None, FIVE, prune=True)


@pytest.mark.parametrize("form", ["{}", "#NEXUS\nbegin trees; tree t = {} end;"])
@pytest.mark.parametrize("read", [str, lambda text: read_tree(io.StringIO(text))])
def test_marks_say_whether_a_tree_is_rooted(form, read):
    result = reconstruct_ancestors(read(form.format("[&R] (a,b,(c,(d,e)));")), FIVE)
    assert (result.rooting, len(result.tree.children)) == ("given", 3)
    result = reconstruct_ancestors(read(form.format("[&U] (a:1,(b:1,c:1,d:1,e:8):1);")), FIVE)
    assert (result.rooting, (result.tree & "e").dist) == ("midpoint", 5)


def test_numbers_in_a_treenodes_names_are_supports():
    def inner(text):
        nodes = reconstruct_ancestors(TreeNode.read([text]), FIVE).nodes
        return [(node.name, node.support) for node in nodes if node.name not in FIVE]

    assert inner("(((a,b)95,c)80,(d,e)de);") == [("N1", None), ("N2", 80), ("N3", 95), ("de", None)]
    assert inner("(((a,b)8,c)7,(d,e)9)6;") == [(name, None) for name in "6789"]


def test_a_nexus_file_on_one_line():
    taxa = "#NEXUS begin taxa; dimensions ntax=3; taxlabels a 'b c' d; end;"
    for gap in " \n":
        tree = read_tree(io.StringIO(f"{taxa}{gap}begin trees; tree t = (1,(2,3)); end;"))
        assert [leaf.name for leaf in tree.tips()] == ["a", "b c", "d"]


def test_the_cacti_on_their_whole_tree(cli, data_dir):
    folder = data_dir / "studies/cacti"
    flags = "--plastome", "--model", "reversal", "--prune", "--out-dir", "out"
    run = cli("ancestors", *sorted(folder.glob("*.gz")), "--tree", folder / "tree43.nwk", *flags)
    assert "pruned 35 of 43 leaves" in run.err
    assert "cost 6, proven optimal" in run.out
    assert "differ only in the borders" in run.err
    assert "Opuntia_dejecta" in Path("out/tree.nhx").read_text()


def test_the_cacti_go_to_a_dcj_matrix(cli, data_dir):
    run = cli("distances", *data_dir.glob("studies/cacti/*.gz"), "--metric", "dcj", "--plastome")
    (_, *columns), *rows = (line.split("\t") for line in run.out.splitlines())
    matrix = {name: dict(zip(columns, row, strict=True)) for name, *row in rows}
    assert (len(matrix), matrix["Opuntia_dejecta"]["Opuntia_quitensis"]) == (8, "0")
