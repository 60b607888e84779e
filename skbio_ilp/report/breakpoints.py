"""Where the events of a tree happened, in the bases of living genomes, and which of them recur."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import NamedTuple, TypeAlias, cast

from ..core.chromosomes.steps import Deletion, Flank, Flanks, Insertion, Rearrangement, Step
from ..core.events import Duplication, Edit, Reversal, with_genes_before
from ..core.genome import Genome, bare, end_bases, flip, parts_of
from ..io.tables.cells import tab_separated
from ..phylo.ancestors_result import AncestorsResult, Node, inner_places
from .histories import History, Placed, PlacedEdit, abridged, breakpoint_words
from .transpositions import transpositions

BED_COLUMNS = ("chrom", "start", "end", "name", "score", "strand", "genome", "shows")
RECURRENT_COLUMNS = ("branches", "kind", "genes", "cuts", "breakpoints", "nodes")
_BRANCH = 2**-20  # A branch counts so little that it only settles ties between leaves.

#: The genes to the left and right of a cut, as they read across it; "" at a chromosome's end.
_Pair: TypeAlias = tuple[str, str]


def _pair(cut: Flanks) -> _Pair:
    left, right = cut
    return left.gene if left else "", right.gene if right else ""


class _Leaf:
    """A living genome that has bases, with the places of its genes."""

    def __init__(self, genome: Genome, name: str, signed: bool) -> None:
        self._genome, self._name, self._signed = genome, name, signed
        self._bases = end_bases(genome)
        self._copies = defaultdict(list)
        for place, gene in enumerate(genome.genes):
            self._copies[bare(gene)].append(place)
        self._homes: list[tuple[str, range, bool]] = []
        for number, (label, size, circular) in enumerate(parts_of(genome), start=1):
            places = range(len(self._homes), len(self._homes) + size)
            self._homes += [(label or str(number), places, circular)] * size

    def neighbours(self, cut: Flanks) -> Flanks | None:
        """The cut's place, if its sides are neighbours here just once."""
        left, right = cut
        known, other = (left, right) if left else (right, None)
        found = []
        for place in self._copies.get(bare(known.gene), ()) if known else ():
            for way in self._ways(cast(Flank, known), place):
                # The cut lies to the right of this gene, as the leaf is written, if `onward` is 1.
                onward = way if left else -way
                beside = self._beside(place, onward)
                if other is None and beside is None:
                    found.append((place, place, way, False))
                elif other and beside is not None and way in self._ways(other, beside):
                    found.append((place, beside, way, self._is_gap(place, beside, onward)))
        if len(found) != 1:
            return None
        [(place, beside, way, gap)] = found
        return (
            left and self._placed(left, place, way > 0, gap),
            right and self._placed(right, beside, way < 0, gap),
        )

    def side(self, flank: Flank, on_left: bool) -> Flank | None:
        """The place of one side of a cut, if its gene has one copy here."""
        places = self._copies.get(bare(flank.gene), ())
        if len(places) != 1:
            return None
        way = self._ways(flank, places[0])[0]
        return self._placed(flank, places[0], (way > 0) == on_left, False)

    def _ways(self, flank: Flank, place: int) -> tuple[int, ...]:
        """1 if the gene here can read as the flank does, and -1 if it can backwards."""
        gene = self._genome.genes[place]
        if bare(gene) != bare(flank.gene):
            return ()
        return (1, -1) if not self._signed else (1,) if gene == flank.gene else (-1,)

    def _beside(self, place: int, onward: int) -> int | None:
        _, places, circular = self._homes[place]
        if place + onward in places:
            return place + onward
        return places[0 if onward > 0 else -1] if circular else None

    def _is_gap(self, place: int, beside: int, onward: int) -> bool:
        """Whether the bases between two neighbours are one interval, and not across the origin."""
        if not self._homes[place][2]:
            return True
        (a, b), (c, d) = (self._bases[own][::onward] for own in (place, beside))
        # Across the origin, the facing ends are the outermost of the four.
        return {b, c} != {min(a, b, c, d), max(a, b, c, d)}

    def _placed(self, flank: Flank, place: int, right_end: bool, gap: bool) -> Placed:
        base = self._bases[place][right_end]
        return Placed(flank.gene, flank.number, self._homes[place][0], base, self._name, gap)


class _Atlas:
    """Places cuts in the leaves of one reconstruction."""

    def __init__(self, result: AncestorsResult) -> None:
        self._nodes, inner = result.nodes, inner_places(result.nodes)
        read = {genome.name: genome for genome in result.as_read}
        genomes = {
            place: read.get(node.name, node.genome)
            for place, node in enumerate(result.nodes)
            if place not in inner
        }
        self._placed = [place for place, genome in genomes.items() if genome.positions]
        self._reference = [p for p in self._placed if self._nodes[p].name == result.reference]
        self._leaf = cache(lambda p: _Leaf(genomes[p], self._nodes[p].name, result.signed))
        self._nearest = cache(self._by_distance)

    def _by_distance(self, start: int) -> list[int]:
        """The reference, and then the leaves by the events and branches between them and a node."""
        far, above = {start: 0.0}, start
        while (parent := self._nodes[above].parent) is not None:
            far[parent], above = far[above] + self._nodes[above].cost + _BRANCH, parent
        for place, node in enumerate(self._nodes):
            if place not in far and node.parent is not None:
                far[place] = far[node.parent] + node.cost + _BRANCH
        return self._reference + sorted(self._placed, key=lambda p: (far[p], self._nodes[p].name))

    def place(self, cuts: Sequence[Flanks], node: int) -> tuple[Flanks, ...]:
        """An event's cuts in the first leaf that has them all, or else each on its own."""
        leaves = self._nearest(node) if self._placed else []
        for leaf in map(self._leaf, leaves):
            found = tuple(takewhile(bool, map(leaf.neighbours, cuts)))
            if len(found) == len(cuts):
                return cast(tuple[Flanks, ...], found)
        return tuple(self._in(cut, leaves) for cut in cuts)

    def in_reference(self, cut: Flanks) -> Flanks:
        return self._in(cut, self._reference)

    def _in(self, cut: Flanks, leaves: Sequence[int]) -> Flanks:
        """The cut in the first leaf that has its sides as neighbours, or else side by side."""
        if whole := next(filter(None, (self._leaf(p).neighbours(cut) for p in leaves)), None):
            return whole

        def side(flank: Flank, on_left: bool) -> Flank:
            return next(filter(None, (self._leaf(p).side(flank, on_left) for p in leaves)), flank)

        return cut[0] and side(cut[0], True), cut[1] and side(cut[1], False)


def located_histories(result: AncestorsResult) -> Iterator[History]:
    """The history of each branch, with its cuts placed in living genomes."""
    atlas = _Atlas(result)
    for node in result.nodes:
        if node.parent is not None:
            parent = result.nodes[node.parent]
            events = list(_located(atlas, node, node.parent, parent.genome))
            yield History(parent.name, node.name, parent.genome, events)


def _located(atlas: _Atlas, node: Node, parent: int, start: Genome) -> Iterator[Step | PlacedEdit]:
    if all(isinstance(event, Step) for event in node.events):
        for step in cast(Sequence[Step], node.events):
            if isinstance(step, Rearrangement | Deletion | Insertion):
                yield replace(step, cuts=atlas.place(step.cuts, parent))
            else:
                yield step
        return
    for event, genes in with_genes_before(start, node.events):
        edit = cast(Edit, event)
        places = [edit.to] if isinstance(edit, Duplication) else [edit.start, edit.stop]
        cuts = [_cut_before(at, genes, start.circular) for at in places]
        yield PlacedEdit(edit, atlas.place(cuts, parent))


def _cut_before(place: int, genes: Sequence[str], circular: bool) -> Flanks:
    left, right = (
        Flank(genes[at % len(genes)], at) if genes and (circular or 0 <= at < len(genes)) else None
        for at in (place - 1, place)
    )
    return left, right


class _Happening(NamedTuple):
    """An event, or both steps of a transposition. `genes` are those that it adds or removes."""

    node: str
    step: int
    kind: str
    genes: Sequence[str]
    cuts: Sequence[Flanks]


def _happenings(result: AncestorsResult) -> Iterator[_Happening]:
    for _, node, start, events in located_histories(result):
        if edits := [own for own in events if isinstance(own, PlacedEdit)]:
            before = with_genes_before(start, (own.edit for own in edits))
            for number, ((edit, cuts), (_, genes)) in enumerate(zip(edits, before, strict=True), 1):
                changed = [] if isinstance(edit, Reversal) else genes[edit.start : edit.stop]
                yield _Happening(node, number, edit.kind, changed, cuts)
            continue
        steps = cast(Sequence[Step], events)
        moves = transpositions(start, steps)
        for index, step in enumerate(steps):
            if index in moves:
                yield _Happening(node, index + 1, "transposition", (), moves[index])
            elif index - 1 not in moves:
                run = step.genes if isinstance(step, Deletion | Insertion) else ()
                yield _Happening(node, index + 1, step.kind, run, step.cuts)


def breakpoints_bed(result: AncestorsResult) -> str:
    """A row for each cut's gap, or for each of its sides if they lie apart."""
    atlas, rows = _Atlas(result), []
    for node, step, kind, _, cuts in _happenings(result):
        for cut in cuts:
            sides = [flank for flank in atlas.in_reference(cut) if isinstance(flank, Placed)]
            whole = len(sides) == 2 and all(side.gap for side in sides)
            for own in [sides] if whole else [[side] for side in sides]:
                bases, shows = [side.base or 0 for side in own], "gap" if whole else "side"
                place = own[0].genome, own[0].chromosome or "", min(bases), max(bases) + 1
                rows.append((*place, f"{node}:{step}:{kind}", shows))
    lines = [
        [chromosome, str(start), str(stop), name, "0", ".", genome, shows]
        for genome, chromosome, start, stop, name, shows in sorted(set(rows))
    ]
    return "#" + tab_separated([BED_COLUMNS, *lines])


def recurrent_table(result: AncestorsResult) -> str:
    """The events that cut at the same gene ends on several branches, the most frequent first."""
    alike = defaultdict(list)
    for own in _happenings(result):
        if key := _identity(own, result.signed):
            alike[key].append(own)
    rows = []
    for group in alike.values():
        if len(nodes := dict.fromkeys(own.node for own in group)) > 1:
            kinds = Counter(own.kind for own in group).most_common()
            _, _, _, genes, cuts = min(group, key=lambda own: _elsewhere(own, result.reference))
            words = "; ".join(" | ".join(gene or "end" for gene in _pair(cut)) for cut in cuts)
            cells = [", ".join(kind for kind, _ in kinds), abridged(genes), words]
            rows.append(
                (bool(genes), len(nodes), [*cells, breakpoint_words(cuts), ", ".join(nodes)])
            )
    rows.sort(key=lambda row: (row[0], -row[1]))
    return tab_separated([RECURRENT_COLUMNS, *([str(count), *cells] for _, count, cells in rows)])


def _elsewhere(own: _Happening, reference: str | None) -> int:
    """How many sides of the cuts are not placed at a gap of the reference."""
    sides = (flank for cut in own.cuts for flank in cut if flank)
    return sum(not (isinstance(f, Placed) and f.gap and f.genome == reference) for f in sides)


def _identity(own: _Happening, signed: bool) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """The gene ends that an event parts or joins, and its genes. Its undoing has the same."""
    pairs = list(map(_pair, own.cuts))
    if own.genes and pairs:
        pairs = [(pairs[0][0], pairs[-1][1])]
    ends = [end for left, right in pairs for end in (left, right and flip(right)) if end]
    if not ends and not own.genes:
        return None
    return tuple(sorted(ends if signed else map(bare, ends))), tuple(sorted(map(bare, own.genes)))
