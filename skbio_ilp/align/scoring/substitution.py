"""Substitution scores, and sequences as indices into them."""

import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ...core.advice import option
from ...core.arguments import brief, check_number, listing
from ...core.errors import InputError, InputWarning
from ..arrays import LARGEST_VALUE, Floats, Ints
from ..sequences import Record

_SUB_SCORE = option("sub_score")
# A letter of plain text that the matrix lacks is scored as its stand-in.
_STAND_INS = {"U": "X", "O": "X", "J": "X", "B": "X", "Z": "X", "*": "X", "?": "X"}
_NUCLEOTIDE_STAND_INS = {"U": "T", "T": "U", "X": "N", "?": "N"}
_NUCLEOTIDE_CODES = frozenset("ACGTURYSWKMBDHVN")


def encode(records: Sequence[Record], sub_score: Any) -> tuple[list[Ints], Floats]:
    """Each sequence's codes, and the matrix that they index."""
    letters = sorted(set().union(*(record.letters for record in records)))
    if isinstance(sub_score, tuple | list | np.ndarray) and not hasattr(sub_score, "alphabet"):
        if np.shape(sub_score) != (2,):
            raise InputError(_SUB_SCORE + f" must be (match, mismatch), not {brief(sub_score)}")
        match, mismatch = (check_number("each value of sub_score", score) for score in sub_score)
        matrix = np.where(np.eye(len(letters), dtype=bool), match, mismatch)
        if both := [own for own in letters if own.islower() and own.upper() in letters]:
            warnings.warn(
                InputWarning(
                    f"under (match, mismatch), {both[0]!r} and {both[0].upper()!r} are a mismatch; "
                    "give the sequences in one case, or name a matrix as " + _SUB_SCORE
                ),
                stacklevel=4,
            )
    else:
        alphabet, scores = _matrix(sub_score)
        rows = [_row_of(letter, alphabet, records) for letter in letters]
        matrix = scores[np.ix_(rows, rows)]
    check_values(_SUB_SCORE, matrix)
    code_of = np.zeros(128, np.intc)
    code_of[[ord(letter) for letter in letters]] = range(len(letters))
    return [code_of[np.frombuffer(record.letters.encode(), np.uint8)] for record in records], matrix


def check_values(name: str, values: Floats) -> None:
    if values.size and not -LARGEST_VALUE <= values.min() <= values.max() <= LARGEST_VALUE:
        wrong = values[~(np.abs(values) <= LARGEST_VALUE)]
        raise InputError(
            name + f" must hold finite numbers of size at most {LARGEST_VALUE:g}, not {wrong[0]}"
        )


def _matrix(sub_score: Any) -> tuple[list[Any], Floats]:
    if isinstance(sub_score, str):
        sub_score = _named_matrix(sub_score)
    if not hasattr(sub_score, "alphabet"):
        raise TypeError(
            "sub_score must be (match, mismatch), a matrix's name, or a scikit-bio or Biopython "
            f"substitution matrix, not {brief(sub_score)}"
        )
    alphabet = list(sub_score.alphabet)
    scores = np.array(getattr(sub_score, "scores", sub_score), np.float64)
    if scores.shape != (len(alphabet), len(alphabet)):
        raise InputError(_SUB_SCORE + f" must be a square matrix, not one of shape {scores.shape}")
    return alphabet, scores


@cache
def _named_matrix(name: str) -> Any:
    # Biopython has all of scikit-bio's matrices, and loads much faster.
    from Bio.Align import substitution_matrices

    if name.upper() in _OWN_MATRICES:
        return _OWN_MATRICES[name.upper()]()
    names = [*substitution_matrices.load(), *_OWN_MATRICES]
    if name.upper() not in names:
        raise InputError(
            _SUB_SCORE + f" {name!r} is no known matrix; use one of {listing(names, 50)}"
        )
    return substitution_matrices.load(name.upper())


def _blend() -> Any:
    """The mean of an evolutionary and a structural matrix, in halves so that bounds can round."""
    from Bio.Align.substitution_matrices import Array

    gonnet, structural = _named_matrix("GONNET1992"), _named_matrix("STR")
    total = np.array(gonnet) + np.array(structural.select(gonnet.alphabet))
    scores = np.pad(np.rint(total) / 2, (0, 1), constant_values=-1)
    return Array(gonnet.alphabet + "X", dims=2, data=scores)


def _with_uracil() -> Any:
    """NUC.4.4 with U scored as T; without it, scikit-bio's RNA would score U as N."""
    from Bio.Align.substitution_matrices import Array

    plain = _named_matrix("NUC.4.4")
    rows = [plain.alphabet.index(letter) for letter in plain.alphabet + "T"]
    return Array(plain.alphabet + "U", dims=2, data=np.array(plain)[np.ix_(rows, rows)])


_OWN_MATRICES = {"GONNET-STR": _blend, "NUC.4.4-U": _with_uracil}


def _row_of(letter: str, alphabet: list[Any], records: Sequence[Record]) -> int:
    """The letter's row. A missing one is the wildcard in scikit-bio's types, or a stand-in."""
    kind = next((record.kind for record in records if record.kind), None)
    if kind is not None:
        choices = [letter, getattr(kind, "wildcard_char", None)]
    else:
        stand_ins = _NUCLEOTIDE_STAND_INS if set(alphabet) <= _NUCLEOTIDE_CODES else _STAND_INS
        choices = [letter, letter.upper(), stand_ins.get(letter.upper())]
    for choice in choices:
        if choice in alphabet:
            return alphabet.index(choice)
    index, record = next(item for item in enumerate(records) if letter in item[1].letters)
    raise InputError(
        _SUB_SCORE + f" has no score for {letter!r}, residue {record.letters.index(letter) + 1} of "
        f"sequence {record.id or index!r}"
    )
