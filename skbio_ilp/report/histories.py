"""The events of a history, in words and as tables. Positions and bases count from 1."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, TypeAlias

from ..core.chromosomes.steps import Deletion, Doubling, Excerpt, Flank, Flanks, Insertion, Step
from ..core.events import Duplication, Edit, Event, Loss, Reversal, unknown_event, with_genes_before
from ..core.genome import Genome, altered, joined
from ..core.words import counted, gene_noun
from ..io.tables.cells import tab_separated
from .transpositions import Transposition, transpositions

EVENT_COLUMNS = ("parent", "node", "step", "kind", "first", "last", "after", "inverted", "genes")
_SIDES, _OF_A_SIDE = ("left1", "right1", "left2", "right2"), ("", "_genome", "_chromosome", "_base")
STEP_COLUMNS = (
    *("parent", "node", "step", "kind", "genes"),
    *(side + detail for side in _SIDES for detail in _OF_A_SIDE),
    "part_of",
)
POSITIONS = "Positions count from 1, in the gene order that the step before left."

_MOST_GENES_NAMED = 8


@dataclass(frozen=True, slots=True)
class Placed(Flank):
    """A side of a cut in a living `genome`. `gap` says that the other side is next to it there."""

    genome: str = ""
    gap: bool = False


class PlacedEdit(NamedTuple):
    """An event that is given by positions, with the genes beside its cuts."""

    edit: Edit
    cuts: tuple[Flanks, ...]


Shown: TypeAlias = Event | PlacedEdit


class History(NamedTuple):
    """The `events` that turn `start`, the genome of `parent`, into that of `node`."""

    parent: str
    node: str
    start: Genome
    events: Sequence[Shown]


def events_table(histories: Iterable[History]) -> str:
    rows = [
        [parent, node, *row, _edit_place(event)]
        for parent, node, start, events in histories
        for row, event in zip(_history_rows(start, events), events, strict=True)
    ]
    return _table(EVENT_COLUMNS, rows)


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Each row ends with its breakpoints, which get a column only if there are any."""
    width = len(columns) + any(row[-1] for row in rows)
    return tab_separated(row[:width] for row in [(*columns, "breakpoints"), *rows])


def breakpoint_words(cuts: Iterable[Flanks]) -> str:
    """The places of cuts in living genomes, such as ``c chr1:900-1101; c chr1:2900-3101``."""
    places = list(map(_living_place, cuts))
    return "; ".join(place or "?" for place in places) if any(places) else ""


def _living_place(cut: Flanks) -> str:
    sides = [flank for flank in cut if isinstance(flank, Placed)]
    homes = [f"{side.genome} {side.chromosome}" for side in sides]
    bases = [(side.base or 0) + 1 for side in sides]
    if sides and sides[0].gap:
        return f"{homes[0]}:{min(bases)}-{max(bases)}"
    places = iter(f"{home}:{base}" for home, base in zip(homes, bases, strict=True))
    words = (next(places) if isinstance(flank, Placed) else "?" for flank in cut if flank)
    return ", ".join(words) if sides else ""


def _edit_place(event: Shown) -> str:
    return breakpoint_words(event.cuts) if isinstance(event, PlacedEdit) else ""


def _plain(events: Iterable[Shown]) -> Iterator[Event]:
    return (event.edit if isinstance(event, PlacedEdit) else event for event in events)


def steps_table(histories: Iterable[History]) -> str:
    """A table of DCJ steps, which have the genes beside their cuts in place of positions."""
    return _table(STEP_COLUMNS, [row for own in histories for row in _step_rows(own)])


def _step_rows(history: History) -> Iterator[list[str]]:
    def cells(flank: Flank | None, start: Genome) -> list[str]:
        if flank is None:
            return [""] * len(_OF_A_SIDE)
        genome = history.parent if flank.number < len(start) else history.node
        genome = flank.genome if isinstance(flank, Placed) else genome
        base = "" if flank.base is None else str(flank.base + 1)
        return [flank.gene, genome, flank.chromosome or "", base]

    steps = list(_with_starts(history.start, _plain(history.events)))
    moves = transpositions(history.start, [step for step, _ in steps])
    for index, (step, start) in enumerate(steps):
        genes = " ".join(step.genes) if isinstance(step, Deletion | Insertion) else ""
        cuts = [*step.cuts, *[(None, None)] * 2][:2]
        sides = (cell for cut in cuts for flank in cut for cell in cells(flank, start))
        whole = "transposition" if index in moves or index - 1 in moves else ""
        row = [history.parent, history.node, str(index + 1), step.kind, genes, *sides]
        yield [*row, whole, breakpoint_words(step.cuts)]


def _history_rows(start: Genome, events: Sequence[Shown]) -> Iterator[list[str]]:
    for step, (event, genes) in enumerate(with_genes_before(start, _plain(events)), start=1):
        if isinstance(event, Duplication):
            copy = [str(event.to), "yes" if event.inverted else "no"]
        elif isinstance(event, Loss | Reversal):
            copy = ["", ""]
        else:
            raise unknown_event(event)
        span = " ".join(genes[event.start : event.stop])
        yield [str(step), event.kind, str(event.start + 1), str(event.stop), *copy, span]


def history_lines(descriptions: Iterable[str]) -> list[str]:
    """A numbered line for the description of each event."""
    lines = list(descriptions)
    width = len(str(len(lines)))
    return [f"  {step:>{width}}. {line}" for step, line in enumerate(lines, start=1)]


def describe_events(start: Genome, events: Sequence[Shown]) -> Iterator[str]:
    """Each event in words, with its positions in the order that the event before it left."""
    places = map(_edit_place, events)
    for before, place in zip(with_genes_before(start, _plain(events)), places, strict=True):
        yield describe_event(*before) + f", cutting at {place}" * bool(place)


def describe_steps(start: Genome, steps: Sequence[Step]) -> Iterator[str]:
    """Each step of a DCJ scenario in words, by the genes beside its cuts."""
    noun, moves = gene_noun(start), transpositions(start, steps)
    for index, (step, genome) in enumerate(_with_starts(start, steps)):
        if index in moves:
            yield _describe_transposition(moves[index], genome)
        elif index - 1 in moves:
            yield "the second step of that transposition"
        else:
            yield _describe_step(step, genome, noun)


def _describe_transposition(move: Transposition, start: Genome) -> str:
    before, after, target = move
    cuts = f"cut {_place(before, start)}, and {_place(after, start)}"
    goal = f"put in {_place(target, start)}" if any(target) else "left as a chromosome"
    return f"transposition{_stretch(before, after)} (cost 2): {cuts}; {goal}"


def _stretch(before: Flanks, after: Flanks) -> str:
    first, last = before[1], after[0]
    if not first or not last:
        return ""
    return f" of {first.gene}" + f" ... {last.gene}" * (first.number != last.number)


def describe_event(event: Event, genes: Sequence[str]) -> str:
    """Say what an event does to the genes as they stand before it."""
    if isinstance(event, Reversal):
        return f"reverse {_describe_span(genes, event.start, event.stop)}"
    if isinstance(event, Loss):
        return f"lose {_describe_span(genes, event.start, event.stop)}"
    if isinstance(event, Duplication):
        span = _describe_span(genes, event.start, event.stop)
        place = f"after position {event.to} ({genes[event.to - 1]})" if event.to else "the start"
        return f"copy {span}{', inverted,' if event.inverted else ''} to {place}"
    raise unknown_event(event)


def _describe_span(genes: Sequence[str], start: int, stop: int) -> str:
    places = f"position {stop}" if start + 1 == stop else f"positions {start + 1}-{stop}"
    return f"{places} ({abridged(genes[start:stop])})"


def abridged(genes: Sequence[str]) -> str:
    return " ".join(genes if len(genes) <= _MOST_GENES_NAMED else [*genes[:3], "...", *genes[-3:]])


def _with_starts(start: Genome, steps: Iterable[Event]) -> Iterator[tuple[Step, Genome]]:
    """Each step with the genome whose positions number its genes, which some steps replace."""
    for step in steps:
        if not isinstance(step, Step):
            raise unknown_event(step)
        yield step, start
        if isinstance(step, Excerpt):
            start = step.genome
        elif isinstance(step, Doubling):
            start = altered(joined(start.chromosomes * 2, signed=True), resolution=start.resolution)


def _describe_step(step: Step, start: Genome, noun: str) -> str:
    """One step in words. `start` is the genome whose positions number the genes."""
    if isinstance(step, Excerpt):
        return f"no event: a partial record shows {counted(len(step.genome), noun)} of this"
    if isinstance(step, Doubling):
        return "whole-genome duplication, at no cost: every chromosome gets a second copy"
    if isinstance(step, Deletion | Insertion):
        many = f" ({counted(len(step.genes), noun)})" * (len(step.genes) > _MOST_GENES_NAMED)
        return f"{step.kind} of {abridged(step.genes)}{many}{_site(step, start)}"
    places = [_place(cut, start) for cut in step.cuts]
    if all(None in cut for cut in step.cuts) and step.kind in ("fusion", "circularisation"):
        return f"{step.kind}: join {' to '.join(p.removeprefix('at ') for p in places)}"
    what, stretch = step.kind, _stretch(step.cuts[0], step.cuts[-1])
    if step.kind in ("reversal", "excision"):
        what += stretch
    elif step.kind == "fission" and len(step.cuts) == 2:
        what += f" that forms a circle{stretch}"
    return f"{what}: cut {', and '.join(places)}"


def positions_note(steps: Sequence[Step], start: Genome, first: str, second: str) -> str:
    """A sentence that explains the brackets in the steps' words, or nothing if there are none."""
    flanks = [flank for step in steps for cut in step.cuts for flank in cut if flank]
    located = [flank for flank in flanks if _location(flank, start)]
    if not located:
        return ""
    note = f"Brackets say where the {gene_noun(start)}s beside a cut lie in {first}"
    if any(flank.base is not None for flank in located):
        note += ", by their bases nearest to the cut, counted from 1"
    if any(flank.number >= len(start) for flank in located):
        note += f"; * marks an inserted {gene_noun(start)}, whose place is that in {second}"
    return f"{note}."


def _site(step: Deletion | Insertion, start: Genome) -> str:
    # A whole circle is deleted with one cut, and inserted with none.
    if len(step.cuts) == (1 if isinstance(step, Deletion) else 0):
        return ", a whole circular chromosome"
    around = step.cuts[0][0], step.cuts[-1][1]
    if not any(around):
        return ", a whole linear chromosome"
    # The outer sides of a deletion belong to different cuts, and share no gap.
    left, right = (
        replace(own, gap=False) if isinstance(own, Placed) and len(step.cuts) == 2 else own
        for own in around
    )
    return f" {_place((left, right), start)}"


def _place(cut: Flanks, start: Genome) -> str:
    left, right = cut
    flanks = [flank for flank in cut if flank]
    genes = " and ".join(flank.gene for flank in flanks)
    words = "between" if left and right else "at the end after" if left else "at the end before"
    if living := _living_place(cut):
        return f"{words} {genes} ({living})"
    locations = [_location(flank, start) for flank in flanks]
    if left and right and _home(left, start) == _home(right, start):
        locations[1] = "" if right.base is None else str(right.base + 1)
    elif any(locations):
        locations = [location or "?" for location in locations]
    known = ", ".join(filter(None, locations))
    return f"{words} {genes} ({known})" if known else f"{words} {genes}"


def _home(flank: Flank, start: Genome) -> tuple[str | None, bool]:
    return flank.chromosome, flank.number >= len(start)


def _location(flank: Flank, start: Genome) -> str:
    base = None if flank.base is None else str(flank.base + 1)
    if flank.number < len(start) and start.chromosome_count == 1:
        return base or ""
    location = ":".join(filter(None, [flank.chromosome, base]))
    return f"*{location}" if location and flank.number >= len(start) else location


class Copying(NamedTuple):
    """One duplication. The `copy` was put behind the gene `after`, or at the start if None."""

    origin: list[int]
    copy: list[int]
    after: int | None
    inverted: bool


def follow(
    genes: list[int], events: Iterable[Event], fresh: Iterator[int]
) -> tuple[list[Copying], list[int]]:
    """Apply duplications and losses to the numbered `genes` in place.

    Copies take their numbers from `fresh`. Returns the duplications and the genes that were lost.
    """
    copyings, lost = [], []
    for event in events:
        if isinstance(event, Duplication):
            origin = genes[event.start : event.stop]
            copy = list(islice(fresh, len(origin)))
            after = genes[event.to - 1] if event.to else None
            copyings.append(Copying(origin, copy, after, event.inverted))
            genes[event.to : event.to] = copy
        elif isinstance(event, Loss):
            lost += genes[event.start : event.stop]
            del genes[event.start : event.stop]
        else:
            raise unknown_event(event)
    return copyings, lost
