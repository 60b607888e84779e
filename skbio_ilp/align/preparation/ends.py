"""What gaps at the ends of DNA and RNA should cost, judged from the sequences.

Cheap end gaps let reads join where they overlap, but they also let distant whole sequences slide
apart. So they are only as cheap as the lengths and the shared words show that they must be.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

import numpy as np

from ..gaps import GapCost
from ..progressive.kmers import kmers, rare_length
from .words import bases

# By what the sequences are taken to be; see benchmarks/align_fragments and benchmarks/align_rna.
END_COSTS: Mapping[str, GapCost] = MappingProxyType(
    {
        "whole": GapCost(open=15, extend=2),
        "ragged": GapCost(open=8, extend=1),
        "fragments": GapCost(open=8, extend=0.25),
    }
)

# A fragment covers less than this share of the stretch over which it and its relatives lie.
_FRAGMENT_SHARE = 0.6
# A sequence is cut short if it has less than this share of the upper quartile of the lengths, and
# runs past the others if that quartile has less than `_FRAGMENT_SHARE` of its length.
_WHOLE_SHARE = 0.75
# The lengths of whole sequences seldom have a standard deviation above this share of their mean.
_WHOLE_SPREAD = 0.1
# A sequence is too like another to slide off it if they share so many words, or this share of its.
_CLOSE_WORDS, _CLOSE_SHARE = 60, 0.2
# Longer sequences hold together by their length, and sequencing seldom leaves their ends even.
_LONG = 400
# So many words on one diagonal place a sequence beside another.
_LEAST_WORDS = 8
# The words of all sequences take up at most one in this many of the possible ones.
_SPARSENESS = 10
# Beyond this many words a sample is compared, which bounds the time and the memory.
_MOST_WORDS = 300_000


def choose_ends(sequences: Sequence[str]) -> str:
    """A key of `END_COSTS`, whatever the order, the case and the copies of the sequences."""
    distinct = {bases(letters).tobytes() for letters in sequences}
    codes = [np.frombuffer(own, np.uint8) for own in sorted(distinct, key=lambda s: (-len(s), s))]
    lengths = np.array([len(own) for own in codes])
    groups, starts, close = np.arange(len(codes)), np.zeros(len(codes), int), 0
    step = int(lengths.sum()) // _MOST_WORDS + 1
    for index, votes in enumerate(_votes(codes, step)):
        for (relative, shift), count in votes.most_common(1):
            if count >= _LEAST_WORDS:
                groups[index], starts[index] = groups[relative], starts[relative] + shift
        shared = step * sum(count for (relative, _), count in votes.items() if relative == 0)
        close += shared >= min(_CLOSE_WORDS, _CLOSE_SHARE * lengths[index])
    firsts, lasts = np.zeros((2, len(codes)), int)
    np.minimum.at(firsts, groups, starts)
    np.maximum.at(lasts, groups, starts + lengths)
    if (lengths < _FRAGMENT_SHARE * (lasts - firsts)[groups]).mean() >= 0.5:
        return "fragments"
    typical = lengths[(len(codes) - 1) // 4]
    has_outlier = lengths[-1] < _WHOLE_SHARE * typical or typical < _FRAGMENT_SHARE * lengths[0]
    if has_outlier or lengths.std() > _WHOLE_SPREAD * lengths.mean():
        return "ragged"
    is_flush = not starts.any() and lengths[0] == lengths[-1]
    may_slide = typical < _LONG and 2 * close < len(codes) - 1
    return "whole" if is_flush or may_slide else "ragged"


def _votes(codes: Sequence[np.ndarray], step: int) -> Iterator[Counter[tuple[int, int]]]:
    """For each sequence, how many of its words say that it starts at a place in an earlier one.

    One word in `step` counts, and only towards the first sequence that has it, which keeps the
    work linear.
    """
    total = sum(map(len, codes))
    trials = max((total / len(codes)) ** 2, _SPARSENESS * total)
    k = rare_length(np.concatenate(codes), trials)
    seen: dict[int, tuple[int, int]] = {}
    for index, own in enumerate(codes):
        words, places, counts = np.unique(kmers(own, k), return_index=True, return_counts=True)
        # A word that repeats, as in a poly-A tail, tells no place.
        taken = (counts == 1) & (words % step == 0)
        votes = Counter[tuple[int, int]]()
        for word, place in zip(words[taken].tolist(), places[taken].tolist(), strict=True):
            owner, there = seen.setdefault(word, (index, place))
            if owner != index:
                votes[owner, there - place] += 1
        yield votes
