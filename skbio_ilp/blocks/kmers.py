"""Markers from bare sequence: a sample of the k-mers that no genome has twice."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.int64]

_MARKERS_A_BLOCK = 500
# Arrays of this length stay in the processor's cache.
_WINDOW = 2**16
_AMBIGUOUS = 4
_CODES = bytes("ACGT".find(chr(byte).upper().replace("U", "T")) % 5 for byte in range(256))


def default_resolution(length: float) -> int:
    """The shortest block, in bases: for organelles and phages, microbes, and larger genomes."""
    sizes = ((5e5, 1_000), (3e7, 20_000), (1e9, 100_000))
    return next((size for below, size in sizes if length < below), 500_000)


def word_length(length: int) -> int:
    """An odd k, so that no k-mer is its own reverse complement, at which few match by chance."""
    return next((k for k in range(15, 31, 2) if 4**k > 100 * length), 31)


def sample(bases: bytes, k: int, resolution: int) -> tuple[Integers, Integers]:
    """The canonical k-mers that their hash picks, whatever the strand or case, and their starts."""
    codes = np.frombuffer(bases.translate(_CODES), np.uint8)
    highest = np.uint64((2**64 - 1) // max(1, resolution // _MARKERS_A_BLOCK))
    kmers, starts = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for start in range(0, len(codes) - k + 1, _WINDOW):
        window = codes[start : start + _WINDOW + k - 1]
        words = np.minimum(_words(window & 3, k), _words(~window[::-1] & 3, k)[::-1])
        picked = np.flatnonzero(_hashed(words) <= highest)
        gaps = np.flatnonzero(window == _AMBIGUOUS)
        picked = picked[gaps.searchsorted(picked) == gaps.searchsorted(picked + k)]
        kmers.append(words[picked].astype(np.int64))
        starts.append(picked + start)
    return np.concatenate(kmers), np.concatenate(starts)


def _words(codes: NDArray[np.integer], k: int) -> NDArray[np.uint64]:
    """Each k-mer as a number. Words double in length up to 32 bases, and are then cut to k."""
    words = np.concatenate([codes, np.zeros(32 - k, np.uint8)])
    for half, kind in ((1, "u1"), (2, "u1"), (4, "u2"), (8, "u4"), (16, "u8")):
        words = words.astype(kind, copy=False)
        words = words[:-half] << 2 * half | words[half:]
    return np.asarray(words >> 2 * (32 - k), np.uint64)


def _hashed(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    mixed = words * np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(32)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    return mixed


def shared(samples: Sequence[Integers]) -> list[tuple[NDArray[np.bool_], float]]:
    """For each genome, which k-mers no genome has twice, and the share of them that most have."""
    kmers, numbers = np.unique(np.concatenate(samples), return_inverse=True)
    by_genome = np.split(numbers, np.cumsum([len(own) for own in samples])[:-1])
    is_single = np.ones(len(kmers), bool)
    for own in by_genome:
        ordered = np.sort(own)
        is_single[ordered[1:][ordered[1:] == ordered[:-1]]] = False
    is_common = is_single & (2 * np.bincount(numbers) > len(samples))
    return [
        (is_single[own], is_common[own].sum() / max(1, is_single[own].sum())) for own in by_genome
    ]
