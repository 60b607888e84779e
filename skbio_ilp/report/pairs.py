"""The result for a pair of genomes as text for people, under each of the three models."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING

from ..core.advice import option
from ..core.events import Event
from ..core.genome import Genome, bare, parts_of
from ..core.words import counted, gene_noun, gene_order_model, partial_words
from .histories import (
    abridged,
    describe_events,
    describe_steps,
    follow,
    history_lines,
    positions_note,
)
from .summary import scope_lines, verdict
from .transpositions import is_one_tdrl, transpositions

if TYPE_CHECKING:
    from ..dcj.result import DcjResult
    from ..duploss.result import DuplossResult
    from ..reversals.result import ReversalResult

_WIDTH = 100


_MANY_INDELS = 10
_INDELS = ("deletion", "insertion")


def reversals_text(result: "ReversalResult") -> str:
    model = gene_order_model(result.signed, result.circular)
    lines = [
        f"{result.a.name or 'a'} to {result.b.name or 'the sorted order'} ({model})",
        verdict("distance", result.distance, result),
        *scope_lines(result.resolutions),
    ]
    if result.dropped_genes:
        kept = counted(len(result.a), f"shared {gene_noun(result.a)}")
        lines.append(f"positions count the {kept}; dropped: {' '.join(result.dropped_genes)}")
    lines += history_lines(describe_events(result.a, result.events))
    return "\n".join(lines) + "\n"


def duploss_text(result: "DuplossResult") -> str:
    from ..duploss.result import describe_cuts

    names = names_of(result)
    lines = [
        f"{names[0]} and {names[1]}",
        *([f"circles cut to read {describe_cuts(result)}"] if result.circular else []),
        verdict("cost", result.cost, result),
        *scope_lines(result.resolutions),
        "",
        f"ancestor ({counted(len(result.ancestor), gene_noun(result.a))})",
        str(result.ancestor),
    ]
    for name, events in zip(names, (result.events_a, result.events_b), strict=True):
        lines += ["", f"ancestor to {name} ({counted(len(events), 'event')})"]
        lines += history_lines(describe_events(result.ancestor, events))
    lines += ["", "alignment (= inherited by both, L lost in the other genome, D duplicated)"]
    lines += _alignment_lines(result, names)
    return "\n".join(lines).rstrip() + "\n"


def _alignment_lines(result: "DuplossResult", names: tuple[str, str]) -> Iterator[str]:
    """The alignment in blocks of three rows: one genome, the labels, and the other genome."""
    from ..duploss.history import columns

    copies_a = _copied(result.ancestor, result.events_a)
    copies_b = _copied(result.ancestor, result.events_b)
    margin = max(map(len, names))
    heads = [name.ljust(margin) + " " for name in (names[0], "", names[1])]
    rows = heads
    for i, j in columns(result.matches, len(result.a), len(result.b)):
        label = "="
        if i is None or j is None:
            label = "D" if i in copies_a or j in copies_b else "L"
        cells = [
            "." if i is None else result.a.genes[i],
            label,
            "." if j is None else result.b.genes[j],
        ]
        width = max(map(len, cells))
        if rows is not heads and len(rows[0]) + 1 + width > _WIDTH:
            yield from [*map(str.rstrip, rows), ""]
            rows = heads
        rows = [f"{row} {cell:<{width}}" for row, cell in zip(rows, cells, strict=True)]
    yield from map(str.rstrip, rows)


def _copied(ancestor: Genome, events: Sequence[Event]) -> set[int]:
    """The positions in the descendant of the genes that a duplication made."""
    numbers = list(range(len(ancestor)))
    follow(numbers, events, count(len(ancestor)))
    return {position for position, number in enumerate(numbers) if number >= len(ancestor)}


def names_of(result: "DcjResult | DuplossResult") -> tuple[str, str]:
    return result.a.name or "a", result.b.name or "b"


def dcj_text(result: "DcjResult") -> str:
    names = names_of(result)
    lines = [f"{names[0]} to {names[1]}", verdict("distance", result.distance, result)]
    lines += scope_lines(result.resolutions)
    if result.events:
        lines.append(describe_split(result))
    lines += partial_notes(result) + tdrl_notes(result)
    if result.dropped_genes:
        lines.append(f"{describe_dropped(result)}: {abridged(result.dropped_genes)}")
    lines += filter(None, [positions_note(result.events, result.a, *names)])
    return "\n".join([*lines, *history_lines(describe_steps(result.a, result.events))]) + "\n"


def describe_split(result: "DcjResult") -> str:
    """The steps by kind, such as ``2 rearrangements (2 reversals) and 1 indel (1 deletion)``."""
    moves = transpositions(result.a, result.events)
    alone = (e for i, e in enumerate(result.events) if i not in moves and i - 1 not in moves)
    kinds = Counter(event.kind for event in alone).most_common()

    def part(total: int, noun: str) -> str:
        own = [counted(n, kind) for kind, n in kinds if (kind in _INDELS) == (noun == "indel")]
        if moves and noun != "indel":
            own.append(f"{counted(len(moves), 'transposition')} of cost 2")
        return counted(total, noun) + f" ({', '.join(own)})" * bool(own)

    return f"{part(result.rearrangements, 'rearrangement')} and {part(result.indels, 'indel')}"


def describe_dropped(result: "DcjResult") -> str:
    return f"left out {_families(len(result.dropped_genes))} that only one genome has"


def partial_notes(result: "DcjResult") -> list[str]:
    return [
        f"{name} is partial: {gene_noun(genome)}s and copies that it lacks are not counted, nor "
        "are its loose ends"
        for name, genome in zip(names_of(result), (result.a, result.b), strict=True)
        if genome.partial
    ]


def tdrl_notes(result: "DcjResult") -> list[str]:
    a, b = names_of(result)
    note = (
        f"one tandem duplication with random loss, which this model lacks, also turns {a} into {b}"
    )
    return [note] if is_one_tdrl(result) else []


def describe_chromosomes(genome: Genome) -> str:
    """The chromosomes by topology, such as ``2 linear and 1 circular chromosomes``."""
    if not len(genome):
        return "no chromosomes"
    circles = sum(circular for _, _, circular in parts_of(genome))
    counts = {"linear": genome.chromosome_count - circles, "circular": circles}
    kinds = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
    return f"{kinds} chromosome{'s' * (genome.chromosome_count > 1)}"


def describe_model(result: "DcjResult") -> str:
    sizes = (
        f"{counted(len(g), gene_noun(g))} on {describe_chromosomes(g)}"
        for g in (result.a, result.b)
    )
    in_a, in_b = _copies(result.a), _copies(result.b)
    copied = sum(count > 1 for count in (in_a | in_b).values())
    copies = f"{_families(copied)} with copies" if copied else "no copies"
    partial = partial_words([result.a, result.b])
    model = ", ".join(["DCJ-indel", " against ".join(sizes), copies, *partial])
    dropped = len(result.dropped_genes)
    return f"{model}, {_families(dropped)} dropped" if dropped else model


def caution(result: "DcjResult", a: Genome, b: Genome) -> str:
    """A warning if most steps are indels. `a` and `b` are the genomes as they were given."""
    in_a, in_b = _copies(a).keys(), _copies(b).keys()
    if result.indels <= result.rearrangements or result.indels < _MANY_INDELS:
        return ""
    remedy: str = option("shared_genes", True) + " leaves out the families that only one genome has"
    if result.dropped_genes or in_a == in_b:
        remedy = "all are of extra copies in families that both genomes have"
    return (
        f"{result.indels} of the {result.distance} steps are indels, which may reflect the "
        "annotation more than evolution; " + remedy
    )


def _copies(genome: Genome) -> Counter[str]:
    return Counter(map(bare, genome.genes))


def _families(count: int) -> str:
    return counted(count, "family", "families")
