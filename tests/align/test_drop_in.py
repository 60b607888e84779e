"""Programs written for scikit-bio's functions of the same names."""

import doctest
import inspect
import pickle
import random

import pytest
import skbio.alignment
from skbio import TreeNode
from skbio.alignment import AlignPath

import skbio_ilp
from skbio_ilp import InputError, InputWarning, multi_align, multi_align_nucl, multi_align_prot
from skbio_ilp.align.progressive.aligner import ProgressiveAligner

NAMES = ["multi_align", "multi_align_prot", "multi_align_nucl"]
SEQUENCES = ["GATCACAGT", "GATACAGT", "GTTACAT", "CATCACGT"]
needs_theirs = pytest.mark.skipif(
    not hasattr(skbio.alignment, "multi_align"), reason="scikit-bio has no multi_align"
)


def newick(text):
    return TreeNode.read([text])


def clades(tree):
    return {node.subset() for node in tree.non_tips()}


@pytest.fixture
def built(monkeypatch):
    """The first alignments, before any refinement."""
    layouts, build = [], ProgressiveAligner.build

    def record(self, *merges):
        build(self, *merges)
        layouts.append(self.layout.tolist())

    monkeypatch.setattr(ProgressiveAligner, "build", record)
    return layouts


@needs_theirs
@pytest.mark.parametrize("name", NAMES)
def test_the_documented_examples_of_scikit_bio_run(name, monkeypatch):
    theirs, ours, calls = getattr(skbio.alignment, name), getattr(skbio_ilp, name), []

    def both(sequences, **options):
        result, expected = ours(sequences, **options), theirs(sequences, **options)
        assert list(map(type, result)) == list(map(type, expected))
        assert tuple(result.path.to_aligned(sequences)) == result.rows
        assert result.optimal
        assert result.score >= ours(sequences, start=expected, **options).start_score
        calls.append(options)
        return result

    monkeypatch.setattr(skbio.alignment, name, both)
    scope = {}
    for example in doctest.DocTestParser().get_examples(theirs.__doc__):
        if not example.options.get(doctest.SKIP):
            exec(example.source, scope)
    assert calls


@needs_theirs
def test_the_arguments_have_the_places_and_defaults_of_scikit_bio():
    theirs, ours = (
        [(own.name, own.kind, own.default) for own in inspect.signature(align).parameters.values()]
        for align in (skbio.alignment.multi_align, multi_align)
    )
    assert ours[: len(theirs)] == theirs


@pytest.mark.parametrize("name", NAMES)
def test_the_result_unpacks(name):
    align = getattr(skbio_ilp, name)
    plain = align(SEQUENCES, atol=0)
    assert isinstance(plain[0], AlignPath) and plain[1:] == (None, None) and len(plain) == 3
    path, tree, distmat = kept = align(SEQUENCES, keep_tree=True, keep_distmat=True, atol=9)
    assert kept == plain and path is kept.path and tree is kept.tree and distmat is kept[-1]
    assert tree.subset() == set(distmat.ids) == set(kept.ids)


def test_a_given_tree_comes_back_without_distances():
    tree = newick("((a,d),(b,c));")
    result = multi_align(SEQUENCES, (1, -1), 2, True, tree, list("abcd"), None, True, True)
    assert result.tree is tree and result.distmat is None


def test_a_tree_changes_the_first_alignment_but_no_proven_score(built):
    rng, changed = random.Random(1), 0
    for _ in range(10):
        sequences = ["".join(rng.choices("ACGT", k=rng.randint(4, 8))) for _ in range(4)]
        sequences.append(sequences[1])
        own = multi_align(sequences, free_ends=False, keep_tree=True)
        for tree in (own.tree, newick("(((0,1),4),(2,3));"), newick("((0,3),((4,2),1));")):
            result = multi_align(sequences, free_ends=False, guide_tree=tree)
            assert result.optimal and result.score == own.score
        assert built[-4] == built[-3]
        changed += built[-2] != built[-1]
    assert changed


def test_the_default_tree_joins_the_closest():
    one, other = "GATCACAGTTGCAAGCTTAC", "CCGTGGTATATCCGGAGAGG"
    sequences = [one, other, one[:-1] + "G", other[:-1] + "T", one]
    _, tree, distmat = multi_align(sequences, keep_tree=True, keep_distmat=True)
    assert clades(tree) == set(map(frozenset, ["04", "024", "13"]))
    assert 0 == distmat["0", "4"] < distmat["0", "2"] < distmat["0", "1"]
    assert tree.find("1").distance(tree.find("3")) == pytest.approx(distmat["1", "3"])


@pytest.mark.parametrize("align", [multi_align, multi_align_nucl])
@pytest.mark.parametrize("text", ["((0,1),(2,3));", "(0,(2,3));"])
def test_a_row_of_only_gaps_needs_no_tip(align, text):
    with pytest.warns(InputWarning, match="only gaps"):
        assert align(["GATC", "--", "GTC", "GAC"], guide_tree=newick(text)).optimal


def test_a_deep_tree_pickles():
    result = multi_align(["GATC"] * 600 + ["GTC"], keep_tree=True, keep_distmat=True)
    again = pickle.loads(pickle.dumps(result))
    assert str(again.tree) == str(result.tree) and again.distmat == result.distmat


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"guide_tree": "((0,1),(2,3));"}, TypeError, "must be a scikit-bio TreeNode"),
        ({"guide_tree": newick("(0,1,(2,3));")}, InputError, "2 children, not 3"),
        ({"guide_tree": newick("((0,1),(2,x));")}, InputError, "lacks '3' and also has 'x'"),
        ({"guide_tree": newick("((0,1),(2,(3,3)));")}, InputError, "repeats '3'"),
        ({"guide_tree": newick("((0,1),(2,3));"), "objective": "accuracy"}, InputError, "no guide"),
        ({"keep_tree": True, "add_to": ["GAT", "G-T"]}, InputError, "leave out keep_tree"),
        ({"keep_distmat": "no"}, TypeError, "keep_distmat must be True or False"),
        ({"atol": -1}, InputError, "atol must be at least 0"),
        ({"atol": float("nan"), "objective": "accuracy"}, InputError, "atol must be finite"),
    ],
)
def test_bad_arguments_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        multi_align_prot(SEQUENCES, **options)
