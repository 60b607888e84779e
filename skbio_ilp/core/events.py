"""The events that histories are made of, and their replay."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby
from typing import Any, Literal, TypeAlias, cast

from ._reversing import reversed_indices
from .arguments import brief, check_choice, check_integer, check_optional_flag
from .chromosomes.steps import Step, replay_steps, step_from_json
from .errors import InputError
from .genome import (
    Genome,
    GenomeLike,
    as_genome,
    as_one_chromosome,
    bare,
    checked_genome,
    flip,
    has_reverse_strand,
)

_FEW_REVERSALS = 20  # Up to this many reversals are quicker to apply one at a time.


@dataclass(frozen=True, slots=True)
class Reversal:
    """Reverses ``g[start:stop]``, flipping signs if signed.

    Parameters
    ----------
    start, stop : int
        The stretch, counted from 0 and without `stop`.
    signed : bool, optional
        A solver sets this to its model, so that its events replay on a genome that happens to
        carry no sign. None follows the genome.
    """

    kind: Literal["reversal"] = field(default="reversal", init=False, repr=False)
    start: int
    stop: int
    signed: bool | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Loss:
    """Deletes ``g[start:stop]``.

    Parameters
    ----------
    start, stop : int
        The stretch, counted from 0 and without `stop`.
    """

    kind: Literal["loss"] = field(default="loss", init=False, repr=False)
    start: int
    stop: int


@dataclass(frozen=True, slots=True)
class Duplication:
    """Inserts a copy of ``g[start:stop]`` before index `to`.

    Parameters
    ----------
    start, stop : int
        The stretch, counted from 0 and without `stop`.
    to : int
        An index of the genes before the event.
    inverted : bool, default False
        Whether the copy is reversed and lies on the other strand.
    """

    kind: Literal["duplication"] = field(default="duplication", init=False, repr=False)
    start: int
    stop: int
    to: int
    inverted: bool = False


#: An event on one chromosome, which is given by positions.
Edit: TypeAlias = Reversal | Loss | Duplication
Event: TypeAlias = Edit | Step
_KINDS: dict[str, type[Edit]] = {"reversal": Reversal, "loss": Loss, "duplication": Duplication}


def as_event(event: Event | Mapping[str, Any]) -> Event:
    """Accept an event, or its JSON form."""
    if isinstance(event, Event):
        return event
    if not isinstance(event, Mapping):
        raise TypeError(f"events must hold events, not {brief(event)}")
    if "cuts" in event:
        return step_from_json(event)
    kind = _KINDS[check_choice("an event's kind", event.get("kind"), list(_KINDS))]
    try:
        return kind(**{f.name: event[f.name] for f in fields(kind) if f.init and f.name in event})
    except TypeError:
        raise InputError(f"events holds {brief(event)}, which lacks a position") from None


def unknown_event(event: object) -> TypeError:
    """The error for an event of a kind that the caller does not handle."""
    return TypeError(f"{brief(event)} is not a kind of event that is known here")


def _check_fit(event: Event, size: int) -> slice:
    if isinstance(event, Reversal | Loss):
        positions = [event.start, event.stop]
    elif isinstance(event, Duplication):
        positions = [event.start, event.stop, event.to]
    else:
        raise unknown_event(event)
    for place in positions:
        # Wording the event takes longer than applying it.
        if type(place) is not int or place < 0:
            check_integer(f"each position of {event}", place)
    if event.start > event.stop or max(positions) > size:
        raise InputError(f"events holds {event}, which does not fit a genome of {size} genes")
    return slice(event.start, event.stop)


def apply_event(genes: list[str], event: Event, signed: bool) -> None:
    """Change `genes` in place."""
    span = _check_fit(event, len(genes))
    if isinstance(event, Loss):
        del genes[span]
    elif isinstance(event, Reversal):
        genes[span] = _other_strand(genes[span]) if signed else genes[span][::-1]
    elif isinstance(event, Duplication):
        genes[event.to : event.to] = _other_strand(genes[span]) if event.inverted else genes[span]
    else:
        raise unknown_event(event)


def after_reversals(
    genes: Sequence[str], spans: Iterable[tuple[int, int]], signed: bool
) -> list[str]:
    """Apply many reversals, in a time independent of their lengths. Their spans must fit."""
    turned = [flip(gene) for gene in genes] if signed else genes
    return [genes[i] if i >= 0 else turned[~i] for i in reversed_indices(len(genes), spans)]


def with_genes_before(start: Genome, events: Iterable[Event]) -> Iterator[tuple[Event, list[str]]]:
    """Each event with the genes that it acts on. The list is changed by the next step."""
    genes = list(start.genes)
    for event in events:
        yield event, genes
        apply_event(genes, event, start.signed)


def _other_strand(genes: list[str]) -> list[str]:
    return [flip(gene) for gene in reversed(genes)]


def replay(
    genome: GenomeLike, events: Iterable[Event | Mapping[str, Any]], *, signed: bool | None = None
) -> Genome:
    """Apply events in order, each to the genes that the last one left.

    Parameters
    ----------
    genome : Genome, list or str
    events : iterable of events, or their JSON forms
        Either `Reversal`, `Loss` and `Duplication`, or the steps of a DCJ scenario.
    signed : bool, optional
        Whether reversals flip signs; False drops them. By default the model that the reversals
        were found under, or else the genome's.

    Returns
    -------
    Genome

    Examples
    --------
    >>> print(replay("a -b c", [Reversal(0, 2), Duplication(0, 2, to=3), Loss(2, 3)]))
    b -a b -a
    """
    start = as_genome(genome, "genome")
    history = [as_event(event) for event in events]
    signed = check_optional_flag("signed", signed)
    if all(isinstance(e, Step) for e in history) and (history or start.chromosome_count > 1):
        return replay_steps(start, cast(list[Step], history))
    as_one_chromosome(start, "genome")
    if signed is None:
        models = (e.signed for e in history if isinstance(e, Reversal) and e.signed is not None)
        signed = next(models, start.signed)
    genes = list(start.genes if signed else map(bare, start.genes))
    for kind, group in groupby(history, type):
        run = list(group)
        if kind is Reversal and len(run) > _FEW_REVERSALS:
            spans = [_check_fit(event, len(genes)) for event in run]
            genes = after_reversals(genes, [(span.start, span.stop) for span in spans], signed)
        else:
            for event in run:
                apply_event(genes, event, signed)
    signed = signed or has_reverse_strand(genes)
    return checked_genome(genes, start.name, circular=start.circular, signed=signed)
