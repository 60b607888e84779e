"""DNA that codes for a protein, but was aligned base by base and out of frame."""

import re
from statistics import median

from ..result import AlignResult
from .frames import Gene
from .inputs import warn
from .words import reverse_complement

# The standard code, and those of vertebrate and invertebrate mitochondria.
_CODES = (1, 2, 5)
# So many sequences stand for the family, and this share of them must have an open frame.
_SAMPLE, _OPEN_SHARE = 20, 0.8
# Random bases leave a frame open less often than this.
_MOST_CHANCE = 1e-3
# Longer sequences are hardly ever one gene, and would be slow to read.
_LONGEST = 30_000
_INNER_GAP = re.compile("(?<=[^-])-+(?=[^-])")


def check_coding(result: AlignResult) -> None:
    """Warn if the sequences have long open reading frames, and gaps that break their codons."""
    rows = sorted({row.upper() for row in result.rows if row.strip("-")})
    if not any(len(gap) % 3 for row in rows for gap in _INNER_GAP.findall(row)):
        return
    sequences = sorted(row.replace("-", "") for row in rows)
    sample = sequences[:: len(sequences) // _SAMPLE + 1]
    if max(map(len, sample)) > _LONGEST:
        return
    for strand in sample, map(reverse_complement, sample):
        genes = list(map(Gene, strand))
        for code in _CODES:
            chances = [gene.chance_open(code) for gene in genes if not gene.is_stopped(code)]
            if len(chances) >= _OPEN_SHARE * len(genes) and median(chances) < _MOST_CHANCE:
                which = "" if code == 1 else f" and the right code, such as genetic_code={code}"
                warn(
                    "the sequences look like protein-coding genes, but some gaps break their "
                    f"reading frame; to align whole codons, use codons=True{which}"
                )
                return
