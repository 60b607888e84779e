import warnings
from collections import Counter, defaultdict
from dataclasses import replace
from random import Random

import pytest

from skbio_ilp import (
    AncestorsResult,
    Duplication,
    Genome,
    Loss,
    Node,
    Rearrangement,
    Reversal,
    read_genomes,
    reconstruct_ancestors,
    replay,
)
from skbio_ilp.core.chromosomes.ends import neighbour_pairs
from skbio_ilp.core.chromosomes.steps import Doubling
from skbio_ilp.core.genome import bare, flip, same_order
from skbio_ilp.core.kinds import ONE_CHROMOSOME, WHOLE_GENOME
from skbio_ilp.core.stats import Stats
from skbio_ilp.report.ancestors import event_counts
from skbio_ilp.report.pictures.ancestors import draw_ancestors
from skbio_ilp.report.pictures.ancestry.rows import duploss_tables, rearranged_tables
from skbio_ilp.report.pictures.genes import Arrow
from skbio_ilp.report.pictures.sheet import picture_bytes
from skbio_ilp.report.readings import Reading, lined_up, whole_genome_readings
from skbio_ilp.report.summary import printable

from ..test_karyotypes import fused
from .legibility import AWKWARD_NAMES, assert_legible, labels, svg_texts, words


def history(root, branches, model="reversal", circular=False):
    """A result from the root's genes and each further node's name, parent and events."""
    nodes = [Node("root", None, Genome(root, circular=circular, signed=True))]
    for name, parent, events in branches:
        nodes.append(Node(name, parent, replay(nodes[parent].genome, events), tuple(events)))
    cost = sum(len(node.events) for node in nodes)
    facts = (True, True, cost, model, True, circular, False, "given", (), Stats({}))
    return AncestorsResult(tuple(nodes), cost, cost, *facts)


def line_of(sheet, name):
    """The texts on a node's row and branch, from left to right and panel by panel."""
    texts = labels(sheet)
    line = []
    for y in (text.get_position()[1] for text in texts if text.get_text() == name):
        near = [text for text in texts if abs(text.get_position()[1] - y) < 5]
        line += [text.get_text() for text in sorted(near, key=lambda text: text.get_position())]
    return line


def marks(sheet, kind):
    """How many there are in the rows; the key has one more."""
    found = sheet.findobj(lambda artist: artist.get_gid() == kind)
    return sum(len(collection.get_paths()) for collection in found[:-1])


def plain(gene):
    return Arrow(gene, "white", 0)


def row_below(parent, genome, signed=True, kind=ONE_CHROMOSOME):
    nodes = [Node("parent", None, parent), Node("child", 0, genome)]
    readings = [Reading(node.genome, set()) for node in nodes]
    options = {"signed": signed, "kind": kind}
    *_, table = rearranged_tables(nodes, readings, defaultdict(str), 99, **options)
    return table.rows[1]


def doubting(result, *places):
    """With these of the root's adjacencies doubtful."""
    root, *others = result.nodes
    shares = tuple(0.5 if k in places else 1 for k in range(len(neighbour_pairs(root.genome))))
    return replace(result, nodes=(replace(root, shares=shares), *others))


def test_each_node_has_its_count_name_and_genes_on_a_row():
    genomes = {"a": "p -r -q s t", "b": "p q r s -t", "c": "p q r s t"}
    sheet = draw_ancestors(reconstruct_ancestors("((a,b)ab,c);", genomes, "reversal"))
    assert line_of(sheet, "a") == ["1", "a", *"prqst"]
    assert line_of(sheet, "ab") == ["0", "ab", *"pqrst"]
    assert line_of(sheet, "N1") == ["N1", *"pqrst"]
    assert (marks(sheet, "bars"), marks(sheet, "wedges")) == (2, 4)
    assert "3 genomes: cost 2, proven optimal Reversals, signed, linear" in words(sheet)
    assert_legible(sheet)


@pytest.mark.parametrize(("ended", "said"), [(True, "a local optimum"), (False, "stopped early")])
def test_an_unproven_result_states_its_bound_and_ending(ended, said):
    result = history("a b", [("x", 0, [Reversal(0, 1)]), ("y", 0, [])])
    text = words(draw_ancestors(replace(result, optimal=False, bound=0, local_optimum=ended)))
    assert "not proven (bound: the optimum is at least 0)" in text
    assert said in text


@pytest.mark.parametrize(
    ("order", "signed", "circular", "bars", "wedges"),
    [
        ("a b c d e", True, False, [], []),
        ("a -c -b d e", True, False, [(1, 3)], [1, 3]),
        ("-e -d -c -b -a", True, False, [(0, 5)], [0, 5]),
        ("a b c -e -d", True, True, [(3, 5)], [3, 5]),
        ("a d e b c", True, False, [], [1, 3, 5]),
        ("b a c d e", False, False, [(0, 2)], [0, 2]),
    ],
)
def test_marks_show_what_differs_from_the_parent(order, signed, circular, bars, wedges):
    row = row_below(
        Genome("a b c d e", circular=circular), Genome(order, circular=circular), signed
    )
    assert (row.bars, row.wedges) == (bars, wedges)


@pytest.mark.parametrize(
    ("parent", "genome", "slots", "bars", "wedges", "ends"),
    [
        ("a b | c d |", "a d | c b |", [0, 1, 3, 4], [], [1, 4], [0, 2, 3, 5]),
        ("a b c d |", "a b | c d )", [0, 1, 3, 4], [], [2, 5], [0, 2]),
        ("a b c |", "-b -a | c |", [0, 1, 3], [(0, 2)], [0, 3], [0, 2, 3, 4]),
        ("a b c )", "a -x c )", [0, 1, 2], [], [1, 2], []),
        ("a r s -r b )", "a r -s -r b )", [0, 1, 2, 3, 4], [(2, 3)], [], []),
    ],
)
def test_marks_on_whole_genomes(parent, genome, slots, bars, wedges, ends):
    row = row_below(Genome(parent), Genome(genome), kind=WHOLE_GENOME)
    assert (row.slots, row.bars, row.wedges, row.ends) == (slots, bars, wedges, ends)


def test_what_a_partial_record_lacks_is_no_change():
    row = row_below(Genome("a b c d e f )"), Genome("b d e", partial=True), kind=WHOLE_GENOME)
    assert (row.bars, row.wedges, row.ends) == ([], [], [0, 3])


@pytest.mark.parametrize("signed", [True, False])
def test_circles_line_up_however_they_were_written(signed):
    genomes = {"a": "1 2 3 4 5 6 7 8", "b": "-4 -3 -2 -1 -8 -7 -6 -5", "c": "4 5 6 7 8 -2 -1 3"}
    result = reconstruct_ancestors("((a,b),c);", genomes, "reversal", circular=True, signed=signed)
    orders = lined_up(result.nodes, signed, True)
    for node, order in zip(result.nodes, orders, strict=True):
        assert same_order(node.genome, Genome(order), signed=signed, circular=True)
    a, b, c = (orders[[node.name for node in result.nodes].index(name)] for name in "abc")
    assert a == b
    assert {bare(x) for x, y in zip(a, c, strict=True) if x != y} == {"1", "2"}


def test_long_conserved_runs_become_blocks_with_a_key():
    sheet = draw_ancestors(history(range(1, 201), [("x", 0, [Reversal(50, 52)]), ("y", 0, [])]))
    assert line_of(sheet, "x") == ["1", "x", "A", "52", "51", "B"]
    assert "A 1..50 B 53..200" in words(sheet)
    assert_legible(sheet)


def test_copies_and_losses_keep_their_columns():
    branches = [("x", 0, [Duplication(0, 2, 3, inverted=True), Loss(1, 2)]), ("y", 0, [Loss(2, 4)])]
    result = history("a b c d", branches, "duploss")
    spread, packed = duploss_tables(result.nodes, plain)
    assert spread.headings == list("abcbad")
    assert [row.slots for row in spread.rows] == [[0, 1, 2, 5], [0, 2, 3, 4, 5], [0, 1]]
    assert [row.crosses for row in spread.rows] == [[], [1], [2, 5]]
    assert (spread.rows[1].bars, packed.rows[1].bars) == ([(3, 5)], [(2, 4)])
    assert [row.wedges for row in packed.rows] == [[], [1], [2]]
    sheet = draw_ancestors(result)
    assert line_of(sheet, "x") == ["+1", "\N{MINUS SIGN}1", "x", *"acbad"]
    assert marks(sheet, "bars") == 1
    assert_legible(sheet)


@pytest.mark.parametrize("seed", range(6))
def test_columns_agree_with_the_solvers_genomes_and_counts(seed):
    random = Random(seed)
    genomes = {
        name: ["s", *random.choices(["a", "b", "c", "-a", "-b"], k=random.randint(2, 6))]
        for name in "wxyz"
    }
    options = {"circular": seed % 2 == 0, "inverted": seed % 3 == 0}
    result = reconstruct_ancestors("((w,x),(y,z));", genomes, **options)
    spread, _ = duploss_tables(result.nodes, plain)
    for node, row in zip(result.nodes, spread.rows, strict=True):
        assert row.slots == sorted(set(row.slots))
        assert [spread.headings[slot] for slot in row.slots] == list(map(bare, node.genome))
        counts = {"duplications": len(row.bars), "losses": len(row.crosses)}
        assert counts == event_counts(node, "duploss")


@pytest.mark.parametrize("model", ["reversal", "duploss"])
@pytest.mark.parametrize("tree", ["(a,b);", "((a,b,c,d),e);", "((((a,b))),c);"])
def test_any_shape_of_tree_has_a_row_for_each_node(tree, model):
    genomes = {name: "1 2 3" if name == "a" else "1 3 2" for name in tree if name.isalpha()}
    result = reconstruct_ancestors(tree, genomes, model)
    sheet = draw_ancestors(result)
    for node in result.nodes:
        line = line_of(sheet, node.name)
        assert line[line.index(node.name) + 1 :] == list(node.genome)
    assert_legible(sheet)


def test_supports_are_shown_as_written():
    genomes = {"a": "1 2 3", "b": "1 2 -3", "c": "1 2 3", "d": "-1 2 3"}
    sheet = draw_ancestors(reconstruct_ancestors("((a,b)95/100,(c,d)0.7);", genomes, "reversal"))
    assert line_of(sheet, "N2")[:3] == ["0", "95/100", "N2"]
    assert line_of(sheet, "N3")[:3] == ["0", "0.7", "N3"]
    assert_legible(sheet)


@pytest.mark.parametrize("model", ["reversal", "duploss"])
def test_a_genome_without_genes_has_an_empty_row(model):
    sheet = draw_ancestors(history([], [("x", 0, []), ("y", 0, [])], model, circular=True))
    assert line_of(sheet, "x") == ["x"]


def scrambled(genes, leaves):
    random = Random(genes)
    cuts = [[sorted(random.sample(range(genes), 2)) for _ in range(genes)] for _ in range(leaves)]
    branches = [(f"x{k}", 0, [Reversal(*cut) for cut in own]) for k, own in enumerate(cuts)]
    return history([f"g{k}" for k in range(genes)], branches)


def test_long_rows_continue_in_panels():
    result = scrambled(100, 2)
    sheet = draw_ancestors(result)
    genes = [text for text in line_of(sheet, "x1") if text[0] == "g"]
    assert genes == list(map(bare, result.nodes[2].genome))
    assert "2 panels" in words(sheet)
    assert_legible(sheet)


def test_huge_rows_of_copies_are_thinned_and_have_a_key():
    branches = [("x", 0, [Loss(0, 1)]), ("y", 0, [])]
    sheet = draw_ancestors(history([f"g{k}" for k in range(1200)], branches, "duploss"))
    assert "One gene in 3 is drawn" in words(sheet)
    assert " g0 " in words(sheet)
    assert sheet.get_figwidth() <= 10
    assert_legible(sheet)


def test_a_long_ladder_is_cut_short_and_says_so():
    branches = []
    for step in range(999):
        branches += [(f"leaf{step}", 2 * step, [Reversal(0, 1)]), (f"n{step}", 2 * step, [])]
    sheet = draw_ancestors(history("a b", branches))
    assert "Ancestors of 1000 genomes" in words(sheet)
    assert "Left out: the 1799 rows" in words(sheet)
    assert line_of(sheet, "leaf99") == ["1", "leaf99", "a", "b"]
    assert "n98 (+1799)" in words(sheet)
    assert_legible(sheet)


@pytest.mark.parametrize("model", ["reversal", "duploss"])
def test_names_stay_text_and_files_repeat(model):
    branches = [(name, 0, []) for name in [*AWKWARD_NAMES, "long " * 60]]
    result = history([*AWKWARD_NAMES, "gene" * 60], branches, model)
    sheet = draw_ancestors(result)
    texts = svg_texts(sheet)
    assert all(any(printable(name) == text for text in texts) for name in AWKWARD_NAMES)
    assert_legible(sheet)
    assert picture_bytes(sheet, "svg") == picture_bytes(draw_ancestors(result), "svg")


@pytest.mark.parametrize(
    ("name", "model", "cost"), [("organelles", "reversal", 14), ("bacteria", "duploss", 6)]
)
def test_the_examples_are_read_without_warnings_and_drawn(examples, name, model, cost):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        genomes = read_genomes(sorted((examples / name).glob("*.gb")))
    sheet = draw_ancestors(reconstruct_ancestors(examples / f"{name}.nwk", genomes, model))
    assert f"cost {cost}," in words(sheet)
    assert_legible(sheet)


def test_one_long_gene_name_does_not_cost_the_others_their_labels():
    genes = ["hypothetical_protein_" * 9, *(f"g{k}" for k in range(40))]
    flips = [Reversal(k, k + 1) for k in range(0, 41, 2)]
    sheet = draw_ancestors(history(genes, [("x", 0, flips), ("y", 0, [])]))
    _, shortened, *others = line_of(sheet, "root")
    assert shortened.startswith("hypo") and "…" in shortened
    assert others == genes[1:]
    assert_legible(sheet)


def test_a_clade_of_one_order_has_one_row_and_keeps_its_names():
    genomes = {"a": "p q r", "b": "p q r", "c": "p q r", "d": "p -q r", "e": "p q -r"}
    sheet = draw_ancestors(reconstruct_ancestors("(((a,b)ab,c)abc,(d,e));", genomes, "reversal"))
    texts = words(sheet).split()
    assert "abc a b c" in words(sheet) and "ab" not in texts
    assert texts.count("q") == 5
    assert "A triangle is a clade" in words(sheet)
    assert_legible(sheet)


def test_a_large_clade_counts_the_names_left_out():
    sheet = draw_ancestors(history("p q", [(f"x{k}", 0, []) for k in range(40)]))
    assert "x10 and 29 more" in words(sheet)
    assert_legible(sheet)


@pytest.mark.parametrize(
    ("model", "event"), [("reversal", Reversal(0, 1)), ("duploss", Loss(0, 1))]
)
def test_a_doubtful_adjacency_is_marked_between_its_genes(model, event):
    result = history("p q r s", [("x", 0, [event]), ("y", 0, [])], model)
    assert "No support was sampled" in words(draw_ancestors(result))
    sheet = draw_ancestors(doubting(result, 1))
    assert marks(sheet, "doubts") == 1 and "doubtful adjacency" in words(sheet)
    (diamond,) = sheet.findobj(lambda artist: artist.get_gid() == "doubts")[0].get_paths()
    xs = {text.get_text(): text.get_position()[0] for text in labels(sheet)}
    assert xs["q"] < diamond.vertices[1, 0] < xs["r"]


def test_no_block_hides_a_doubt():
    result = history(range(1, 201), [("x", 0, [Reversal(50, 52)]), ("y", 0, [])])
    assert "A 1..50 B 53..100 C 101..200" in words(draw_ancestors(doubting(result, 99)))


@pytest.mark.parametrize("seed", range(20))
def test_doubts_follow_chromosomes_that_are_turned_and_rotated(seed):
    random, nodes = Random(seed), []
    for parent in (None, 0, 1):
        genes = [random.choice(["", "-"]) + name for name in random.sample("aabcdefghij", 9)]
        ends = random.choices("|)", k=3)
        genome = Genome(" ".join([*genes[:4], ends[0], *genes[4:8], ends[1], genes[8], ends[2]]))
        shares = tuple(random.choice([0.5, 1]) for _ in neighbour_pairs(genome))
        nodes.append(Node("n", parent, genome, shares=shares))

    def either_way(pairs):
        return Counter(min((a, b), (flip(b), flip(a))) for a, b in pairs)

    readings = whole_genome_readings(nodes, [nodes[-1].genome])
    for node, (genome, doubts) in zip(nodes, readings, strict=True):
        written = neighbour_pairs(node.genome)
        assert either_way(neighbour_pairs(genome)) == either_way(written)
        following = [gene for own in genome.chromosomes for gene in (*own.genes[1:], own.genes[0])]
        weak = (pair for pair, share in zip(written, node.shares, strict=True) if share < 1)
        assert either_way((genome.genes[k], following[k]) for k in doubts) == either_way(weak)


def test_whole_genomes_show_their_chromosomes_and_all_three_counts():
    genomes = {
        "x": "a b c | d e f |",
        "y": "a b c | d e f |",
        "z": "a b c new | d f |",
        "w": Genome("b c", partial=True),
    }
    sheet = draw_ancestors(reconstruct_ancestors("((x,z),(y,w));", genomes, "dcj"))
    assert line_of(sheet, "z") == ["0", "\N{MINUS SIGN}1 +1", "z", *"abc", "new", *"df"]
    assert line_of(sheet, "w*") == ["0", "w*", "b", "c"]
    assert marks(sheet, "ends") == 6 * 4 + 2
    assert_legible(sheet)


def test_circles_of_whole_genomes_start_at_one_gene():
    genomes = {"x": "a b c d e f )", "y": "-c -b -a -f -e -d )", "z": "e f a -c -b d )"}
    sheet = draw_ancestors(reconstruct_ancestors("((x,z),y);", genomes, "dcj"))
    rows = [line_of(sheet, name)[2:] for name in "xyz"]
    assert rows[0] == rows[1] != rows[2] and rows[0][0] == rows[2][0]


def painted(sheet):
    """The colours of each chromosome from left to right, the root's first."""
    bars = sheet.findobj(lambda artist: artist.get_gid() == "paint")
    return [list(map(tuple, bar.get_facecolors())) for bar in bars]


def test_large_genomes_are_painted_by_the_roots_chromosomes():
    random = Random(0)
    first, second = ([f"{name}{k}" for k in range(600)] for name in "ab")
    mixed = [random.sample(own, 600) for own in (first, second)]
    genomes = [[first, second], [mixed[0] + second[:300], second[300:], ["new"]], mixed]
    nodes = tuple(
        Node(f"n{k}", 0 if k else None, Genome.from_chromosomes(own, signed=True), (step,) * k)
        for step in [Rearrangement("fusion", ())]
        for k, own in enumerate(genomes)
    )
    sheet = draw_ancestors(doubting(replace(history("a", [], "dcj"), nodes=nodes), 5))
    one, two, fused, rest, new, *_ = painted(sheet)
    assert not set(one) & set(two)
    assert set(fused[:-6]) <= set(one) and fused[-6:] + rest == two
    assert len(new) == 1 and new[0] not in one + two
    assert len(sheet.findobj(lambda artist: artist.get_gid() == "doubts")) == 1
    assert "1201 genes 3 chrom." in words(sheet) and "dotted frame" in words(sheet)
    assert_legible(sheet)


def test_one_long_chromosome_is_painted_by_place():
    sheet = draw_ancestors(scrambled(1200, 2))
    root, child, _ = painted(sheet)
    assert len(root) == len(set(root)) == 64 < len(child)
    assert "its place in the root" in words(sheet) and "In the root: g0 " in words(sheet)
    assert_legible(sheet)


def test_a_reference_gives_the_colours_the_order_and_the_ancestors_names():
    result = replace(fused(), reference="split")
    sheet = draw_ancestors(result)
    bars = painted(sheet)
    three, twenty_one, x = bars[6:9]
    assert len({*three, *twenty_one, *x}) == 7
    assert bars[:2] == [twenty_one + three, x]
    assert "In split: chr3 chr21 chrX" in words(sheet)
    assert words(sheet).count("chr3+chr21") == 3
    assert_legible(sheet)


@pytest.mark.parametrize("model", ["reversal", "duploss", "dcj"])
def test_every_model_obeys_a_reference(model):
    genomes = {"x": "a b c d", "y": "a c b d", "z": "a c b d"}
    sheet = draw_ancestors(
        replace(reconstruct_ancestors("((x,y),z);", genomes, model), reference="x")
    )
    assert "In x: a b c d" in words(sheet) and len(painted(sheet)) == 5
    assert_legible(sheet)


@pytest.mark.parametrize("reference", [None, "plain", "twice"])
def test_a_doubled_branch_is_marked_and_its_copies_lie_side_by_side(reference):
    branches = [("plain", 0, []), ("twice", 0, [Doubling()])]
    result = history("a b c | d e |", branches, "dcj")
    sheet = draw_ancestors(replace(result, doubled=("twice",), reference=reference))
    assert [text.get_text() for text in labels(sheet)].count("\N{MULTIPLICATION SIGN}2") == 1
    assert "whole-genome duplication" in words(sheet)
    if reference:
        bars = painted(sheet)
        assert bars[4:] == [bars[0], bars[0], bars[1], bars[1]] and bars[0] != bars[1]
    else:
        assert "".join(line_of(sheet, "twice")[2:]) == "abcabcdede"
    assert_legible(sheet)


def test_a_large_tree_fits_a_page_with_every_leafs_name():
    branches = []
    for step in range(120):
        branches += [(f"leaf{step}", 2 * step, [Reversal(0, 1)]), (f"n{step}", 2 * step, [])]
    sheet = draw_ancestors(history("a b c", branches))
    assert sheet.get_figheight() <= 2**0.5 * sheet.get_figwidth()
    assert {f"leaf{step}" for step in range(120)} <= set(words(sheet).split())
    assert len(painted(sheet)) == 1 + 121
    (dots,) = sheet.findobj(lambda artist: artist.get_gid() == "events")
    assert len(dots.get_offsets()) == 120
    assert_legible(sheet)
