"""Common supersequences: parents that explain their children by losses alone, under any costs."""

from collections.abc import Sequence

import numpy as np

from ._subsequences import common_subsequence
from .arrays import Indices, Ints
from .branch import Genes


def merge(a: Ints, b: Ints) -> tuple[Ints, Indices, Indices]:
    """A short common supersequence, and where the genes of each lie in it."""
    shared_a, shared_b = common_subsequence(a, b)
    # Between two matches, the genes of `a` come first.
    extra_a, extra_b = np.cumsum(~shared_a), np.cumsum(~shared_b)
    passed_a, passed_b = np.cumsum(shared_a), np.cumsum(shared_b)
    in_a = np.arange(len(a)) + np.append(0, extra_b[shared_b])[passed_a]
    before_b = np.append(extra_a[shared_a], len(a) - shared_a.sum())
    in_b = np.arange(len(b)) + before_b[passed_b - shared_b]
    merged = np.empty(len(a) + len(b) - int(shared_a.sum()), np.intc)
    merged[in_a], merged[in_b] = a, b
    return merged, in_a, in_b


def supersequence(genomes: Sequence[Genes]) -> Genes:
    """A common supersequence, which as a parent explains all the genomes by losses alone."""
    distinct = list(dict.fromkeys(genomes))
    names = list(dict.fromkeys(gene for genes in distinct for gene in genes))
    numbers = {name: number for number, name in enumerate(names)}
    encoded = [np.fromiter(map(numbers.__getitem__, genes), np.intc) for genes in distinct]
    merged = np.empty(0, np.intc)
    for codes in encoded:
        merged = merge(merged, codes)[0]
    return tuple(names[code] for code in merged.tolist())
