"""Genetic codes, and the frame in which a coding sequence is read."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from Bio.Data import CodonTable

from ...core.arguments import check_integer, listing
from ...core.errors import InputError
from .words import reverse_complement

STOP, UNKNOWN = "*", "X"

_CODON = re.compile("...")
_MOST_CODES_SUGGESTED = 4
# So many genes stand for the family.
_SAMPLE = 20
# Unrelated frames seldom share peptides of this length, and a relative shares at least so many.
_PEPTIDE, _LEAST_PEPTIDES = 5, 3
# A stretch of so many bases seldom recurs in a gene.
_STRETCH = 12
# Its stops, TAA and TAG, are those of nearly all mitochondria too.
_COMMON_STOPS_CODE = 4


def check_code(code: object) -> int:
    number = check_integer("genetic_code", code, least=1)
    if number not in CodonTable.ambiguous_dna_by_id:
        known = listing(CodonTable.ambiguous_dna_by_id, 50)
        raise InputError(f"genetic_code must be one of {known}, not {number}")
    return number


class Gene:
    """Bases in three frames. A frame's *lead* is how many bases its first codon lacks."""

    def __init__(self, letters: str) -> None:
        self._bases = letters.upper().replace("U", "T").replace("X", "N").replace("?", "N")
        self._inner = [Counter(self._codons(lead)[:-1]) for lead in range(3)]

    def __len__(self) -> int:
        return len(self._bases)

    def stops(self, lead: int, code: int) -> int:
        """How many come before the last codon."""
        return sum(self._inner[lead][codon] for codon in _stop_codons(code))

    def leads(self, code: int) -> list[int]:
        """Those within one of the fewest stops, best first. One stop does not move a whole gene."""
        stops = {lead: self.stops(lead, code) for lead in (0, 2, 1)}
        near = [lead for lead in stops if stops[lead] <= min(stops.values()) + 1]
        is_whole = len(self) % 3 == 0 and 0 in near
        return near if is_whole else sorted(near, key=stops.__getitem__)

    def is_stopped(self, code: int) -> bool:
        return all(self.stops(lead, code) for lead in range(3))

    def chance_open(self, code: int) -> float:
        """How often its bases, shuffled, would leave a frame without a stop.

        Only its different stretches count, since a repeat that is open once is always open.
        """
        counts = {base: self._bases.count(base) for base in "ACGT"}
        stops = (math.prod(counts.get(base, 0) for base in own) for own in _stop_codons(code))
        rate = sum(stops) / max(sum(counts.values()), 1) ** 3
        stretches = {self._bases[at : at + _STRETCH] for at in range(len(self))}
        return float(3 * (1 - rate) ** (len(stretches) / 3))

    def peptides(self, lead: int, code: int) -> set[str]:
        protein = self.translation(lead, code)
        return {protein[at : at + _PEPTIDE] for at in range(len(protein) - _PEPTIDE + 1)}

    def translation(self, lead: int, code: int) -> str:
        return "".join(_amino_acid(codon, code) for codon in self._codons(lead))

    def _codons(self, lead: int) -> list[str]:
        return _CODON.findall(f"{'-' * lead}{self._bases}--")


def choose_leads(genes: Sequence[Gene], code: int) -> list[int]:
    """Where stops leave a doubt, as in a short piece, the other genes' peptides decide."""
    choices = {gene: gene.leads(code) for gene in genes}
    sure = [gene for gene in genes if len(choices[gene]) == 1]
    models = sure[:_SAMPLE] or [max(genes, key=len)]
    known = set[str]().union(*(gene.peptides(choices[gene][0], code) for gene in models))

    def choose(gene: Gene) -> int:
        first, *others = choices[gene]
        if not others:
            return first
        shared = {lead: len(known & gene.peptides(lead, code)) for lead in choices[gene]}
        best = max(others, key=shared.__getitem__)
        return best if shared[best] >= 2 * shared[first] + _LEAST_PEPTIDES else first

    return list(map(choose, genes))


def is_antisense(sequences: Sequence[str], code: int) -> bool:
    """Whether most have stops in every frame, and most of their reverse complements do not."""
    sample = sequences[:: len(sequences) // _SAMPLE + 1]
    stopped = sum(
        gene.is_stopped(code) and gene.is_stopped(_COMMON_STOPS_CODE) for gene in map(Gene, sample)
    )
    turned = sum(Gene(reverse_complement(letters)).is_stopped(code) for letters in sample)
    return 2 * stopped > len(sample) > 2 * turned


def better_codes(genes: Sequence[Gene], code: int) -> str:
    """Words on the codes that leave the fewest genes with a stop; empty if none beats `code`."""
    stopped = {
        number: sum(gene.stops(gene.leads(number)[0], number) > 0 for gene in genes)
        for number in CodonTable.ambiguous_dna_by_id
        if _stop_codons(number)
    }
    least = min(stopped.values())
    if least == stopped[code]:
        return ""
    best = [number for number, count in stopped.items() if count == least]
    names = (f"{n} ({CodonTable.ambiguous_dna_by_id[n].names[0]})" for n in best)
    left = f"only {least} of the sequences would have any" if least else "there are none"
    return f"{left} with genetic_code={listing(names, _MOST_CODES_SUGGESTED)}"


@cache
def _stop_codons(code: int) -> list[str]:
    """Without those that the code may also read as an amino acid."""
    codons = CodonTable.ambiguous_dna_by_id[code].stop_codons
    return [codon for codon in set(codons) if _amino_acid(codon, code) == STOP]


@cache
def _amino_acid(codon: str, code: int) -> str:
    table = CodonTable.ambiguous_dna_by_id[code]
    try:
        return UNKNOWN if "-" in codon else str(table.forward_table[codon])
    except (KeyError, CodonTable.TranslationError):
        return STOP if codon in table.stop_codons else UNKNOWN
