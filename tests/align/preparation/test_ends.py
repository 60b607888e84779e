from itertools import permutations

import pytest

from skbio_ilp import align_score, multi_align_nucl
from skbio_ilp.align.preparation.ends import choose_ends

from .families import dna, relatives

GENE = dna(600)


@pytest.mark.parametrize(
    ("sequences", "ends"),
    [
        ([dna(70 + seed, seed) for seed in range(4)], "whole"),
        (relatives(GENE, 3), "whole"),
        ([*relatives(GENE[:200], 3), GENE[4:200]], "ragged"),
        ([*relatives(GENE, 3), GENE[100:200]], "ragged"),
        ([dna(80, 1), dna(80, 2), dna(40, 3)], "ragged"),
        ([GENE[:310], GENE[290:]], "fragments"),
        ([GENE[start : start + 200] for start in (0, 70, 140, 210)], "fragments"),
        ([GENE, GENE[:150], GENE[400:]], "fragments"),
    ],
)
def test_the_choice_follows_the_sequences_and_not_their_order(sequences, ends):
    assert {choose_ends(order) for order in permutations(sequences)} == {ends}
    assert choose_ends([own.lower().replace("t", "u") for own in sequences]) == ends


def test_one_read_that_overlaps_many_is_enough():
    assert choose_ends([*relatives(GENE[:320], 40, 0.01), GENE[280:]]) == "fragments"


def test_distant_whole_sequences_do_not_slide_apart():
    sequences = [dna(40, seed) for seed in range(1, 4)]
    result = multi_align_nucl(sequences)
    assert (result.ends, len(result.rows[0]) < 48) == ("whole", True)
    assert result.score == align_score(result, "NUC.4.4", (15, 2), False)
    assert "end gaps at 15 + 2 L, chosen for whole sequences" in str(result)
    assert len(multi_align_nucl(sequences, end_gap_cost=(8, 0.25)).rows[0]) > 60


@pytest.mark.parametrize(
    ("choice", "cost"),
    [
        ({"end_gap_cost": (8, 0.25)}, 9),
        ({"free_ends": True}, 0),
        ({"free_ends": False}, 23),
        ({"gap_cost": (10, 1)}, 14),
    ],
)
def test_arguments_overrule_the_choice(choice, cost):
    result = multi_align_nucl([GENE[:50], GENE[4:50]], **choice)
    assert (result.ends, result.score) == (None, 46 * 5 - cost)
