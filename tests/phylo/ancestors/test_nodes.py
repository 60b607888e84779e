import pickle
import warnings
from functools import partial

import pytest

from skbio_ilp import Chromosome, Genome, pairwise_distances, reconstruct_ancestors
from skbio_ilp.core.genome import altered
from skbio_ilp.core.limits import Budget
from skbio_ilp.core.model import Starts
from skbio_ilp.phylo.ancestors.aliases import Contents
from skbio_ilp.phylo.ancestors.api import Choices, doubled_genomes
from skbio_ilp.phylo.ancestors.nodes import NodeFinder
from skbio_ilp.phylo.genome_set import make_genome_set
from skbio_ilp.phylo.trees.clades import as_clade

GENOMES = {"a": "1 2 | 3 4", "b": "1 -2 | 3 4", "c": "1 2 3 4"}
TREE = "((a,b)ab,c)top;"


def test_nodes_go_by_their_names_or_by_two_leaves():
    root = as_clade("(((a,'b,1')low,c)mid,d)top;")
    genomes = [Genome("1", name) for name in ("a", "b,1", "c", "d")]
    genomes[2] = altered(genomes[2], other_names=(("organism", "Homo sapiens"),))
    finder = NodeFinder(root, {own.name: own.name for own in genomes}, genomes)
    asked = ["a,b,1", "low", "homo_sapiens, a", "b,1", "Homo sapiens"]
    assert [clade.name for clade in finder.doubled(asked)] == ["low", "mid", "b,1", "c"]
    assert finder.profiled(["d,a"]) == [root]


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("dcj", {"doubled": "a,c"}, "names the root"),
        ("dcj", {"profile": ["a"]}, "names the leaf 'a'"),
        ("dcj", {"profile": "x"}, "no node .* top, ab"),
        ("dcj", {"doubled": "a,x"}, "no genome is called 'x'"),
        ("dcj", {"reference": "ab"}, "no genome is called 'ab'"),
        ("reversal", {"doubled": "a"}, "doubled applies only with model='dcj'"),
        ("reversal", {"profile": "ab"}, "profile applies only"),
        ("duploss", {"doubled": "a"}, "doubled applies only"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(model, options, message):
    with pytest.raises(ValueError, match=message):
        reconstruct_ancestors(TREE, dict.fromkeys("abc", "1 -2"), model, **options)


def test_the_reference_is_a_leaf_that_keeps_its_bases_under_another_name():
    first = Chromosome("1 2 3 4", "chr1", positions=[(0, 1), (2, 3), (4, 5), (6, 7)])
    genomes = {**GENOMES, "c": Genome.from_chromosomes([first])}
    result = reconstruct_ancestors("((a,b),C);", genomes, "dcj", reference="c", support=False)
    assert result.reference == "C" and (result.tree & "C").genome.positions == first.positions


def test_ranks_follow_the_doubling_and_not_the_names():
    given = make_genome_set(dict.fromkeys("abcd", "1 2"), "dcj", {})

    def ranks(doubled):
        root = as_clade("((a,b),(c,d));")
        root.children[doubled].doubled = True
        return Contents(given, Budget()).aliases({n: n.name for n in root.leaves()}, root).ranks

    assert ranks(0)["a"] == ranks(1)["c"] != ranks(1)["a"]


def test_a_pickle_without_profiles_opens():
    result = reconstruct_ancestors(TREE, GENOMES, "dcj", support=False)
    older = result.__getstate__()
    del older["profiles"]
    opened = object.__new__(type(result))
    opened.__setstate__(older)
    assert opened == result and pickle.loads(pickle.dumps(opened)).profile_ranges == {}


def test_the_result_has_the_bases_that_a_model_of_one_chromosome_drops():
    first = Chromosome("1 -2", "chr1", positions=[(0, 1), (2, 3)])
    genomes = {"a": Genome.from_chromosomes([first]), "b": "1 2"}
    (read,) = reconstruct_ancestors("(A,b);", genomes, "reversal").as_read
    assert (read.name, read.positions) == ("A", first.positions)


def test_the_genomes_below_a_doubling_are_found_in_the_rooted_tree():
    genomes = [Genome("1", name) for name in "abcd"]

    def below(tree, *doubled):
        choices = Choices(("a",), False, Starts(0, 0), False, doubled)
        return sorted(doubled_genomes(tree, genomes, choices))

    assert below("((a,b),c,d);", "b,c", "d") == ["b", "c", "d", "d"]
    assert below(None, "D") == ["d"]
    with pytest.raises(ValueError, match="give tree=FILE"):
        below(None, "c,d")


def test_an_uninformative_genome_is_named_before_it_shapes_a_tree():
    genomes = {"a": "1 2 3 4", "b": "1 2 -3 4", "c": "1 2 3 -4", "d": Genome("1 2", partial=True)}
    for solve in partial(reconstruct_ancestors, None), pairwise_distances:
        with pytest.warns(UserWarning, match="d is partial and uninformative"):
            solve(genomes, "dcj")


def test_a_doubling_on_the_wrong_branch_is_pointed_out():
    plain = "1 2 3 4 | 5 6 7 8 | "
    genomes = {"a": plain * 2, "b": plain, "c": plain}
    with pytest.warns(UserWarning, match="a looks polyploid outside the doubled"):
        reconstruct_ancestors(TREE, genomes, "dcj", doubled="b", support=False)
    with warnings.catch_warnings(action="error"):
        assert reconstruct_ancestors(TREE, genomes, "dcj", doubled="a").cost == 0
