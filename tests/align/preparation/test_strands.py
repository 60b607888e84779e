import pickle

import pytest
from skbio import DNA, RNA

from skbio_ilp import InputWarning, multi_align_nucl
from skbio_ilp.align.preparation.strands import orient
from skbio_ilp.align.sequences import Inputs

from .families import dna, relatives, turned

pytestmark = pytest.mark.filterwarnings("error::skbio_ilp.InputWarning")

A, B, C = relatives(dna(120), 3)


def flipped(sequences):
    return orient(Inputs.read(sequences, None, None), adjust=True)[1]


def test_the_other_strand_is_named_with_the_way_out():
    with pytest.warns(InputWarning, match="complement of 'c' fits .*adjust_strand=True") as caught:
        result = multi_align_nucl([A, B, turned(C)], ids=["a", "b", "c"])
    assert caught[0].filename == __file__
    assert (result.rows[2].replace("-", ""), result.flipped) == (turned(C), ())


def test_the_minority_is_turned_and_reported():
    result = multi_align_nucl([turned(A), B, C], ids=["a", "b", "c"], adjust_strand=True)
    assert (result.rows, result.flipped, result.optimal) == ((A, B, C), ("a",), True)
    assert "Reverse-complemented: a" in str(result)
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.warns(InputWarning, match="path refers to the sequences turned"):
        assert result.path.to_aligned([A, B, C]) == [A, B, C]


def test_the_first_wins_a_tie():
    assert flipped([turned(A), B]) == ("1",)


def test_turning_keeps_case_codes_and_type():
    mixed = B[:50].lower() + "RN" + B[52:]
    assert multi_align_nucl([A, turned(mixed)], adjust_strand=True).rows == (A, mixed)
    first, second = DNA(A).transcribe(), DNA(B).transcribe()
    msa = multi_align_nucl([first, second.reverse_complement()], adjust_strand=True).msa
    assert (msa.dtype, str(msa[1])) == (RNA, str(second))


def test_the_rows_of_add_to_never_turn():
    result = multi_align_nucl([turned(C)] * 3, add_to=[A, B], adjust_strand=True)
    assert (result.rows, result.flipped) == ((A, B, C, C, C), ("2", "3", "4"))


def test_reads_need_only_overlap_a_neighbour():
    gene = dna(1000)
    reads = [gene[start : start + 200] for start in range(0, 801, 100)]
    reads[3], reads[8] = turned(reads[3]), turned(reads[8])
    assert flipped(reads) == ("3", "8")


def test_one_among_two_thousand():
    family = relatives(dna(200), 2000)
    family[1234] = turned(family[1234])
    assert flipped(family) == ("1234",)


@pytest.mark.parametrize(
    "sequences",
    [
        [dna(300, seed) for seed in range(50)],
        [dna(3000, seed, "AAAATTTTCG") for seed in range(5)],
        [A + turned(A), B + turned(B)],
        ["A" * 100, "T" * 100],
        ["A", "N"],
    ],
    ids=["unrelated", "rich in AT", "palindromes", "runs", "tiny"],
)
def test_no_false_alarm(sequences):
    assert flipped(sequences) == ()


def test_a_start_cannot_follow_a_turn():
    rows = [A, B, turned(C)]
    with pytest.raises(ValueError, match=r"start refers to .* turns '2'"):
        multi_align_nucl(rows, start=rows, adjust_strand=True)
