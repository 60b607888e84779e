"""Telling DNA, RNA and protein apart."""

import re
from collections import Counter
from collections.abc import Sequence

from ...core.advice import option
from ...core.arguments import brief
from ..source import warn
from .fasta import SequenceRecord

ALPHABETS = {"dna": "DNA", "rna": "RNA", "protein": "protein"}
_BASES = "ACGTUN"
_AMBIGUOUS = "RYSWKMBDHV"
_NO_NUCLEOTIDE = re.compile(f"(?i)[^{_BASES}{_AMBIGUOUS}X?]")
_ONLY_IN_PROTEIN = "EFIJLOPQZ*"
# A shorter peptide can spell DNA by chance.
_TELLING_LENGTH = 30
# Up to this share of the letters may be mistakes or occasional ambiguity codes.
_STRAY_SHARE = 0.1


def detect_alphabet(records: Sequence[SequenceRecord]) -> str:
    """Return a key of `ALPHABETS`. A plain mix of the two kinds is refused; a guess warns."""
    letters = [Counter(record.letters.upper()) for record in records]
    telling = {
        _is_protein(counts): record
        for record, counts in zip(records, letters, strict=True)
        if counts.total() >= _TELLING_LENGTH and (_is_protein(counts) or _has_all_bases(counts))
    }
    if len(telling) == 2:
        raise telling[False].error(
            f"{brief(telling[False].id)} looks like nucleotides, but {brief(telling[True].id)} "
            "like protein; remove one kind, or set " + option("alphabet")
        )
    total = sum(letters, Counter[str]())
    if _is_protein(total) or True in telling:
        return "protein"
    nucleotide = "rna" if total["U"] > total["T"] else "dna"
    codes, bases = _count(total, _AMBIGUOUS), _count(total, _BASES)
    # Silk and other proteins of few amino acids spell IUPAC codes, but hardly any C or T.
    is_mixed = _count(total, "CTU") > _STRAY_SHARE * bases
    is_plain = not codes or (is_mixed and codes <= _STRAY_SHARE * total.total())
    if is_plain or all(record.is_read for record in records):
        return nucleotide
    is_long = total.total() >= _TELLING_LENGTH * len(records)
    is_nucleotide = is_mixed and (bases >= codes or (is_long and _has_all_bases(total)))
    guess, other = (nucleotide, "protein") if is_nucleotide else ("protein", nucleotide)
    if is_long or bases >= codes:
        warn(
            f"{records[0].file.name}: the letters fit both protein and nucleotides with ambiguity "
            f"codes, so the alphabet is a guess: {ALPHABETS[guess]}; if that is wrong, set "
            + option("alphabet", other)
        )
    return guess


def check_nucleotides(records: Sequence[SequenceRecord]) -> None:
    """Refuse letters that the nucleotide preset cannot score."""
    for record in records:
        if stray := _NO_NUCLEOTIDE.search(record.letters):
            raise record.error(
                f"{stray[0]!r}, residue {stray.start() + 1} of {brief(record.id)}, is no "
                "nucleotide code; correct it, or set " + option("alphabet", "protein")
            )


def _is_protein(counts: Counter[str]) -> bool:
    """Nucleotides with a few wrong letters do not count as protein, and get their own error."""
    others = _count(counts, _ONLY_IN_PROTEIN + _AMBIGUOUS)
    known = others + _count(counts, _BASES)
    return _count(counts, _ONLY_IN_PROTEIN) > 0 and others > _STRAY_SHARE * known


def _has_all_bases(counts: Counter[str]) -> bool:
    return all(_count(counts, base) for base in ("A", "C", "G", "TU"))


def _count(counts: Counter[str], letters: str) -> int:
    return sum(counts[letter] for letter in letters)
