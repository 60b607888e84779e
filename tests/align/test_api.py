"""What the alignment functions take, return and refuse."""

import dataclasses
import pickle

import numpy as np
import pytest
import skbio
from Bio.Align import substitution_matrices
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from skbio_ilp import GapCost, align_score, multi_align

from . import oracle

TEXTS = ["GATTACA", "GATACA", "GTTACA"]


@pytest.mark.parametrize("kind", [skbio.DNA, skbio.Sequence, Seq, lambda s: SeqRecord(Seq(s))])
def test_every_sequence_type_gives_the_same_result(kind):
    assert multi_align(map(kind, TEXTS)) == multi_align(TEXTS)


def test_ids_and_metadata_reach_the_msa():
    sequences = [skbio.DNA(s, metadata={"id": s.lower(), "description": s}) for s in TEXTS]
    msa = multi_align(sequences).msa
    assert (msa.dtype, list(msa.index)) == (skbio.DNA, ["gattaca", "gataca", "gttaca"])
    assert msa.loc["gataca"].metadata == {"id": "gataca", "description": "GATACA"}
    assert list(multi_align(sequences, ids=["a", "b", "c"]).msa.index) == ["a", "b", "c"]
    assert multi_align([SeqRecord(Seq(s), id=s) for s in TEXTS]).ids == tuple(TEXTS)
    assert multi_align(TEXTS).ids == ("0", "1", "2")


@pytest.mark.parametrize(
    ("texts", "name"),
    [(TEXTS, "DNA"), (["ACGU", "AGU"], "RNA"), (["MKV", "MV"], "Protein"), (["a1", "b1"], "Text")],
)
def test_text_gets_the_type_that_fits(texts, name):
    result = multi_align(texts)
    assert result.msa.dtype.__name__ == name
    assert [str(row) for row in result.msa] == list(result.rows)


def test_the_result_is_frozen_picklable_and_printable():
    result = multi_align(map(skbio.DNA, TEXTS))
    assert result.msa == pickle.loads(pickle.dumps(result)).msa
    assert pickle.loads(pickle.dumps(result)) == result
    assert "proven optimal" in str(result)
    assert "optimal=True" in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.score = 0


@pytest.mark.parametrize("method", ["search", "branch-and-cut"])
def test_runs_repeat_exactly(method):
    sequences = oracle.related_sequences(np.random.default_rng(3), 4, 30, 0.5)
    assert multi_align(sequences, method=method) == multi_align(sequences, method=method)


def test_identical_and_one_letter_sequences():
    assert multi_align(["ACGT"] * 40).rows == ("ACGT",) * 40
    assert multi_align(["A", "C", "A"], free_ends=False).score == -1


def test_gaps_in_the_input_are_ignored():
    assert multi_align(["GAT-TACA", "G.ATACA--", "GTTACA"]) == multi_align(TEXTS)


def test_text_is_scored_by_a_matrix_whatever_its_case():
    result = multi_align(["acgu", "ACGT"], "NUC.4.4")
    assert (result.rows, result.score) == (("acgu", "ACGT"), 20)
    assert align_score(["UOJ", "XXX"], "BLOSUM62") == -3


@pytest.mark.parametrize("name", skbio.SubstitutionMatrix.get_names())
def test_a_matrix_is_the_same_by_name_and_from_either_library(name):
    matrix = skbio.SubstitutionMatrix.by_name(name)
    letters = "".join(matrix.alphabet)
    rows = ["".join(letter * len(letters) for letter in letters), letters * len(letters)]
    for sub_score in (name, matrix, substitution_matrices.load(name)):
        assert align_score(rows, sub_score) == matrix.scores.sum()


def test_pair_scores_may_name_the_later_sequence_first():
    scores = np.array([[0, 0, 0], [7, 0, 0]])
    assert multi_align(["AAA", "AA"], pair_scores={(1, 0): scores}).rows == ("-AAA", "AA--")


def test_align_score_takes_every_form_of_alignment():
    result = multi_align(TEXTS, gap_cost=GapCost(1, 1, 1, 1), free_ends=False)
    for alignment in (result, result.rows, result.msa, (result.path, TEXTS)):
        assert align_score(alignment, (1, -1), GapCost(1, 1, 1, 1), False) == result.score


@pytest.mark.parametrize(
    ("sequences", "options", "error", "message"),
    [
        ([], {}, ValueError, "two or more sequences, not 0"),
        (["ACGT"], {}, ValueError, "two or more sequences, not 1"),
        ("ACGT", {}, TypeError, "list of sequences, not 'ACGT'"),
        (["ACGT", ""], {}, ValueError, "'1' has no residues"),
        (["-", "--"], {}, ValueError, "every row holds only gaps"),
        (["ACGT", 7], {}, TypeError, r"sequences\[1\].*not 7"),
        (["ACGT", "ACé"], {}, ValueError, "holds 'é'"),
        ([skbio.DNA("A"), skbio.Protein("A")], {}, TypeError, "DNA and Protein"),
        ([skbio.DNA("A", metadata={"id": "a"}), skbio.DNA("A")], {}, ValueError, "has no id"),
        (["A"] * 2001, {}, ValueError, "limit is 2,000 sequences"),
        (["A" * 5_000_001] * 2, {}, ValueError, "limit is 10,000,000"),
        (TEXTS, {"ids": ["a", "b", "a"]}, ValueError, "repeat: 'a'"),
        (TEXTS, {"ids": ["a"]}, ValueError, "ids names 1"),
        (TEXTS, {"method": "fast"}, ValueError, "method.*'fast'"),
        (TEXTS, {"free_ends": (True, False)}, TypeError, "free_ends"),
        (TEXTS, {"time_limit": -1}, ValueError, "time_limit.*-1"),
        (TEXTS, {"sub_score": "BLOSUM63"}, ValueError, "'BLOSUM63' is no known matrix"),
        (TEXTS, {"sub_score": (1, np.nan)}, ValueError, "sub_score.*nan"),
        (TEXTS, {"sub_score": 1}, TypeError, "sub_score.*not 1"),
        (["AC", "A1"], {"sub_score": "BLOSUM62"}, ValueError, "'1', residue 2 of sequence 1"),
        (TEXTS, {"gap_cost": -1}, ValueError, "gap_cost must be at least 0, not -1"),
        (TEXTS, {"gap_cost": "3*L"}, TypeError, "gap_cost.*'3\\*L'"),
        (TEXTS, {"gap_cost": lambda n: 3 - n}, ValueError, r"gap_cost\(4\).*not -1"),
        (TEXTS, {"gap_cost": lambda n: np.inf}, ValueError, r"gap_cost\(1\) must be finite"),
        (TEXTS, {"gap_cost": lambda n: None}, TypeError, r"gap_cost\(1\).*not None"),
        (TEXTS, {"weights": np.ones((2, 2))}, ValueError, r"weights.*\(3, 3\), not \(2, 2\)"),
        (TEXTS, {"weights": np.tri(3)}, ValueError, "weights must be symmetric"),
        (TEXTS, {"weights": -np.ones((3, 3))}, ValueError, "weights must not be negative"),
        (TEXTS, {"pair_scores": {(0, 3): []}}, ValueError, r"pair_scores.*\(0, 3\)"),
        (TEXTS, {"pair_scores": {(0, 1): [[1]]}}, ValueError, r"shape \(7, 6\)"),
    ],
)
def test_bad_input_gets_one_clear_error(sequences, options, error, message):
    with pytest.raises(error, match=message):
        multi_align(sequences, **options)


@pytest.mark.parametrize(
    ("rows", "message"), [(["AC", "A"], "one length, not 1, 2"), (["--", "--"], "only gaps")]
)
def test_align_score_refuses_what_is_no_alignment(rows, message):
    with pytest.raises(ValueError, match=message):
        align_score(rows)


def test_a_cost_for_free_ends_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="pass free_ends=False"):
        multi_align(TEXTS, end_gap_cost=1)
