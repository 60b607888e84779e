"""How each kind of history is shown: its table, its words, and the reading of its genomes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..core.genome import Genome
from ..core.model import View
from ..phylo.ancestors_result import AncestorsResult, Node, leaves_of
from ..phylo.models import model_named
from .histories import (
    POSITIONS,
    History,
    describe_events,
    describe_steps,
    events_table,
    steps_table,
)
from .karyotypes import Reference, reference_leaf
from .readings import Reading, following, reversal_readings, whole_genome_readings

OPENINGS = "each circle is cut once; the cost and the bound refer to those cuts"


class HistoryView(NamedTuple):
    """What the reports of a tree need to know about the `view` that its model declares.

    Attributes
    ----------
    table
        Writes the histories of branches with a row for each event.
    describe
        Words each event of one history, given the genome that it starts from.
    positions
        A sentence that explains the positions in those words, if they hold any.
    readings
        Lines up the genome of each node that is drawn with its parent's. It is None if genes keep
        their places, so that a picture can give each gene a column.
    reading_note
        Tells the reader of a picture how its genomes were opened or turned, if they were.
    """

    table: Callable[[Iterable[History]], str]
    describe: Callable[[Genome, Sequence[Any]], Iterator[str]]
    positions: str
    readings: Callable[[AncestorsResult, Sequence[Node]], list[Reading]] | None
    reading_note: Callable[[AncestorsResult, Sequence[Node]], str]


def view_of(result: AncestorsResult) -> HistoryView:
    return _VIEWS[model_named(result.model).view]


def _orders(result: AncestorsResult, nodes: Sequence[Node]) -> list[Reading]:
    return reversal_readings(nodes, result.signed, result.circular)


def _orders_note(result: AncestorsResult, nodes: Sequence[Node]) -> str:
    if not result.circular:
        return ""
    if model_named(result.model).opens_circles:
        return f"{OPENINGS.capitalize()}."
    return "All circles are opened at the same gene."


def _chromosomes(result: AncestorsResult, nodes: Sequence[Node]) -> list[Reading]:
    if result.reference is not None:
        guide = Reference(reference_leaf(result)).genome
        return [following(guide, node) for node in nodes]
    return whole_genome_readings(nodes, [leaf.genome for leaf in leaves_of(result.nodes)])


def _chromosomes_note(result: AncestorsResult, nodes: Sequence[Node]) -> str:
    guide = "its parent" if result.reference is None else result.reference
    if any(node.genome.chromosome_count > 1 for node in nodes):
        return f"Gaps part a genome's chromosomes, which are ordered and turned to follow {guide}."
    return f"Each genome is turned and, if circular, rotated to follow {guide}."


_VIEWS: dict[View, HistoryView] = {
    "alignment": HistoryView(events_table, describe_events, POSITIONS, None, _orders_note),
    "reversals": HistoryView(events_table, describe_events, POSITIONS, _orders, _orders_note),
    "chromosomes": HistoryView(steps_table, describe_steps, "", _chromosomes, _chromosomes_note),
}
