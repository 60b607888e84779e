"""Starting from another aligner's result."""

import pickle
import random

import numpy as np
import pytest
import skbio.alignment
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from skbio import DNA, TabularMSA
from skbio.alignment import AlignPath

from skbio_ilp import align_score, multi_align
from skbio_ilp.align.sequences import read_start, read_unaligned, spell

SEQUENCES = ["GATCACA", "GATACA", "GTTACA"]
POOR = ["GATCACA", "GATACA-", "-GTTACA"]
SCORING = {"gap_cost": (2, 1), "free_ends": False}
PATH = AlignPath.from_aligned(POOR)


def named(**rows):
    return [SeqRecord(Seq(row), id=id) for id, row in rows.items()]


def matched(sequences, start):
    records, ids = read_unaligned(sequences, None)
    return list(spell(records, read_start("start", start, records, ids)))


@pytest.mark.parametrize(
    "start",
    [
        POOR,
        POOR[::-1],
        ["-gauc.aca", "-gaua.ca-", "--guu.aca"],
        TabularMSA(map(DNA, POOR)),
        MultipleSeqAlignment(named(x=POOR[1], y=POOR[2], z=POOR[0])),
        PATH,
        AlignPath.from_aligned([f"-{row}" for row in POOR]),
        (PATH, SEQUENCES),
    ],
)
def test_every_form_of_start_is_measured_against_the_optimum(start):
    result = multi_align(SEQUENCES, start=start, **SCORING)
    assert (result.score, result.optimal) == (8, True)
    assert (result.start_score, result.start_gap) == (-13, 21)
    assert "The start scores -13, exactly 21 below the optimum" in str(result)
    assert pickle.loads(pickle.dumps(result)).start_gap == 21


@pytest.mark.skipif(not hasattr(skbio.alignment, "multi_align"), reason="needs scikit-bio 0.7.4")
def test_scikit_bios_result_is_a_start():
    theirs = skbio.alignment.multi_align(SEQUENCES, **SCORING)
    expected = skbio.alignment.align_score((theirs.path, SEQUENCES), **SCORING)
    assert multi_align(SEQUENCES, start=theirs, **SCORING).start_score == expected


def test_an_optimal_start_is_kept_and_no_start_is_none():
    first = multi_align(SEQUENCES, **SCORING)
    assert (first.start_score, first.start_gap) == (None, None)
    assert "start" not in str(first)
    again = multi_align(SEQUENCES, start=first, **SCORING)
    assert (again.rows, again.start_gap) == (first.rows, 0)
    assert "which is the optimum" in str(again)


@pytest.mark.parametrize("method", ["search", "branch-and-cut"])
@pytest.mark.parametrize("seed", range(8))
def test_a_start_is_a_floor_and_leaves_the_optimum_alone(seed, method):
    rng = random.Random(seed)
    sequences = ["".join(rng.choices("ACGT", k=rng.randint(3, 9))) for _ in range(4)]
    scoring = {"gap_cost": lambda length: 1 + length**0.5, "free_ends": seed % 2 == 0}
    best = multi_align(sequences, **scoring)
    for start in (best.rows, [letters.center(12, "-") for letters in sequences]):
        score = align_score(start, **scoring)
        hurried = multi_align(sequences, start=start, method=method, time_limit=0, **scoring)
        assert hurried.score >= hurried.start_score == score
        assert hurried.start_gap >= best.score - score - 1e-9
        assert hurried.optimal or "at most" in str(hurried).splitlines()[1]
        proven = multi_align(sequences, start=start, method=method, **scoring)
        assert proven.start_gap == pytest.approx(best.score - score)


@pytest.mark.parametrize("ids", [("second", "third", "first"), ("sec", "thi", "fir")])
def test_ids_decide_between_equal_sequences(ids):
    sequences = named(first="AC", second="AC", third="ACG")
    start = named(**dict(zip(ids, ["A-C", "ACG", "-AC"], strict=True)))
    assert matched(sequences, start) == ["-AC", "A-C", "ACG"]


@pytest.mark.parametrize(
    ("sequences", "start", "expected"),
    [
        (["MKV*", "MK*"], ["MKV*", "MK-*"], ["MKV*", "MK-*"]),
        (["MKV*", "MK*"], ["MKV", "MK-"], ["MKV*", "MK-*"]),
        (["MKV*", "MK*"], ["MKVX", "MKX-"], ["MKV*", "MK*-"]),
        (["MKV", "MK"], ["MKV*", "MK*-"], ["MKV", "MK-"]),
        (["*M**KV", "MV"], ["MKV", "M-V"], ["*M**KV", "-M---V"]),
        (["M*KV**", "MV*"], ["M*KV", "M--V"], ["M*KV**", "M--V*-"]),
    ],
)
def test_stop_signs_follow_the_sequences(sequences, start, expected):
    assert matched(sequences, start) == expected


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (POOR[:2], "needs 3 rows, not 2"),
        ([*POOR, POOR[0]], "needs 3 rows, not 4"),
        (SEQUENCES, "rows of start must have one length"),
        ([*POOR[:2], "-GTTAGA"], "'G' for residue 5 of '2', not 'C'"),
        ([*POOR[:2], "-GTTAC-"], "5 residues of '2', not 6"),
        ([POOR[0]] * 3, "no row has the residues of '1'"),
        (AlignPath.from_bits(np.zeros((3, 7), np.uint8)), "covers 7 residues of '1', which has 6"),
        (AlignPath.from_aligned(POOR[:2]), "needs 3 rows, not 2"),
    ],
)
def test_an_alignment_of_other_sequences_is_refused(start, cause):
    with pytest.raises(ValueError, match=cause):
        multi_align(SEQUENCES, start=start)


def test_a_file_name_is_not_a_start():
    with pytest.raises(TypeError, match="start must be"):
        multi_align(SEQUENCES, start="aligned.fasta")
