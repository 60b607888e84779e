"""The expected accuracy of an alignment, straight from the graph of probabilities."""

from itertools import combinations
from unittest import mock

import numpy as np

from skbio_ilp.align.accuracy.objective import Accuracy
from tests.align.oracle import all_alignments
from tests.align.trace.oracle import weights_of


def posed(preset, sequences, **options):
    """The result, and the `Accuracy` that it maximises, or None if a limit came before that."""
    with mock.patch.object(
        Accuracy, "to_solve", autospec=True, side_effect=Accuracy.to_solve
    ) as spy:
        result = preset(sequences, objective="accuracy", **options)
    return result, spy.call_args.args[0] if spy.called else None


def solved(preset, sequences, **options):
    """The result, and a function that scores any layout in hundredths."""
    result, accuracy = posed(preset, sequences, **options)
    weights, firsts = weights_of(accuracy.graph), accuracy.graph.offsets[accuracy.kinds]

    def score(layout):
        residues = firsts[:, None] + np.cumsum(layout, axis=1) - 1
        columns = (sorted(own[taken]) for own, taken in zip(residues.T, layout.T, strict=True))
        pairs = (pair for column in columns for pair in combinations(column, 2))
        return sum(100 if a == b else weights.get((a, b), 0) for a, b in pairs)

    return result, score


def layouts(sequences):
    return (np.array(own, bool).T for own in all_alignments(tuple(map(len, sequences))))
