import numpy as np
import pytest

from skbio_ilp import InputWarning, PositionalGapCost, align_score, multi_align, multi_align_nucl

A, B, C = "ATGTGGGCTTTTAAA", "ATGTGGTTTAAA", "ATGTGGGCATTTAAA"
GAPS = "-" * 15
ALIGNED_B = "ATGTGG---TTTAAA"


def warned(function, *arguments, **options):
    with pytest.warns(InputWarning, match="only gaps") as caught:
        result = function(*arguments, **options)
    assert [own.filename for own in caught] == [__file__]
    return result


@pytest.mark.parametrize("codons", [False, True])
@pytest.mark.parametrize("objective", ["score", "accuracy"])
def test_a_row_of_gaps_stays_and_changes_nothing(objective, codons):
    options = {"objective": objective, "codons": codons}
    plain = multi_align_nucl([A, B], **options)
    result = warned(multi_align_nucl, ["--", A, "...", B], **options)
    assert result.rows == (GAPS, plain.rows[0], GAPS, plain.rows[1])
    assert (result.score, result.confidence) == (plain.score, plain.confidence)
    assert list(result.msa.index) == ["0", "1", "2", "3"]
    again = warned(multi_align_nucl, ["--", A, "...", B], start=result, **options)
    assert again.start_gap == 0


@pytest.mark.parametrize("codons", [False, True])
@pytest.mark.parametrize("objective", ["score", "accuracy"])
@pytest.mark.parametrize(
    ("kept", "added", "rows"),
    [
        (None, [A, "-"], (A, GAPS)),
        ([GAPS, A, ALIGNED_B], [C], (GAPS, A, ALIGNED_B, C)),
        ([A, GAPS], [C], (A, GAPS, C)),
        ([GAPS, GAPS], [C], (GAPS, GAPS, C)),
        ([A, ALIGNED_B], ["-"], (A, ALIGNED_B, GAPS)),
    ],
)
def test_however_few_rows_are_left(objective, codons, kept, added, rows):
    result = warned(multi_align_nucl, added, add_to=kept, objective=objective, codons=codons)
    assert (result.rows, result.optimal) == (rows, True)


def test_indices_still_count_every_row():
    weights = np.ones((3, 3))
    weights[1, 2] = weights[2, 1] = 2
    scoring = {
        "weights": weights,
        "pair_scores": {(1, 2): [[7, 0], [0, 0], [0, 7]]},
        "gap_cost": PositionalGapCost(lambda s, start, stop, t: 3 if (s, t) == (1, 2) else 50),
        "free_ends": False,
    }
    result = warned(multi_align, ["-", "ACG", "AG"], **scoring)
    assert result.rows == ("---", "ACG", "A-G")
    assert result.score == align_score(result, **scoring) == 2 * (14 - 3)
