"""A reconstruction: the tree with its event counts, and each node's genome beside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ...core.words import counted
from ...phylo.ancestors_result import AncestorsResult, Node, inner_places, leaves_of
from ...phylo.models import model_named
from ..ancestors import describe_ending, describe_model, describe_problem, event_counts
from ..karyotypes import Reference, reference_leaf
from ..readings import Reading, doubts_of
from ..summary import verdict
from ..views import view_of
from .ancestry.grid import MOST_SLOTS, Entry, Grid, Key, key_entries, named_grid, unnamed_grid
from .ancestry.overview import MOST_LEAVES, Overview
from .ancestry.painting import Painting
from .ancestry.rows import duploss_tables, rearranged_tables
from .bases import block_lengths, from_block_table, in_bases, resolution_note, unit_of
from .genes import gene_arrow, gene_colours
from .sheet import (
    FAINT,
    INK,
    MARGIN,
    NARROWEST,
    SMALLEST_TEXT,
    WIDEST,
    Caption,
    Sheet,
    new_sheet,
    shorten,
    text_width,
    write,
)
from .trees import (
    DOUBLED,
    depths,
    draw_branches,
    draw_doublings,
    draw_leaders,
    nearest_root,
    own_rows,
)

_BETWEEN_PANELS = 14


_NAME_SIZE, _COUNT_SIZE, _NAME_PITCH, _BETWEEN_NAMES = 7.5, 6.5, 9.5, 6
_LONGEST_NAME, _LONGEST_SUPPORT = 130, 36
_SHORTEST_BRANCH, _WIDEST_TREE, _SQUEEZED_TREE = 18, 200, 110
_MOST_IN_A_CLADE = 12  # A clade that shares one row lists at most this many names.
# These limits keep the time to draw a picture to seconds.
_MOST_ROWS, _FEWEST_ROWS, _MOST_GENES = 200, 15, 500_000
_MOST_PAINTED_ROWS = 60  # A painting of more rows would run far over a page.


def draw_ancestors(result: AncestorsResult) -> Sheet:
    full = _TreePanel(result)
    tree: _TreePanel | Overview = full
    rows: Grid | Painting
    if grid := _grid(result, full):
        rows, entries = grid
    else:
        if len(full.nodes) + full.left_out > _MOST_PAINTED_ROWS and _suits_overview(result):
            tree = Overview(result)
        rows = _painting(result, tree)
        entries = rows.key()
    width = min(max(tree.right + rows.width + MARGIN, NARROWEST), WIDEST)
    room = width - 2 * MARGIN
    notes = [*tree.notes(), *_notes(result, tree.nodes), *rows.notes()]
    caption, key = (
        Caption(_title(result), _subtitle(result), " ".join(notes), room),
        Key(entries, room),
    )

    lines, height = tree.lines(rows.pitch)
    panel_height = rows.heading_height + height + _BETWEEN_PANELS
    top = MARGIN + caption.top_height
    bottom = top + rows.panels * panel_height - _BETWEEN_PANELS / 2
    sheet, axes = new_sheet(width, bottom + key.height + caption.notes_height + MARGIN)
    caption.draw(axes, MARGIN, MARGIN, bottom + key.height)
    for panel in range(rows.panels):
        start = top + panel * panel_height + rows.heading_height
        ys = [start + line for line in lines]
        tree.draw(axes, ys)
        rows.draw(axes, panel, tree.right, start, ys)
    key.draw(axes, MARGIN, bottom)
    return sheet


def _title(result: AncestorsResult) -> str:
    leaves = len(leaves_of(result.nodes))
    return f"Ancestors of {leaves} genomes: {verdict('cost', result.cost, result)}"


def _subtitle(result: AncestorsResult) -> str:
    parts = [describe_model(result), *describe_problem(result)]
    if not result.optimal:
        parts.append(describe_ending(result, "stopped early"))
    return "; ".join(parts)


def _notes(result: AncestorsResult, nodes: Sequence[Node]) -> Iterator[str]:
    yield from resolution_note(leaf.genome for leaf in leaves_of(result.nodes))
    if any(node.genome.partial for node in result.nodes):
        yield "A star marks a partial record, whose missing genes count as unknown."
    if result.doubled:
        yield f"{DOUBLED} marks a branch that begins with a whole-genome duplication."
    if result.reference is not None and reference_leaf(result).genome.chromosome_count > 1:
        yield (
            "Where names fit, a leaf's chromosomes have their own, and an ancestor's have those "
            f"of {result.reference}."
        )
    if note := view_of(result).reading_note(result, nodes):
        yield note
    if all(node.shares is None for node in nodes):
        yield "No support was sampled, so doubtful adjacencies are not marked."


def _grid(result: AncestorsResult, tree: "_TreePanel") -> tuple[Grid, list[list[Entry]]] | None:
    """The genomes gene by gene, with their key, or None if they are better painted."""
    kind, read, signed = model_named(result.model).kind, view_of(result).readings, result.signed
    nodes, room = tree.nodes, WIDEST - MARGIN - tree.right
    if result.reference is not None:
        return None
    genes = set(result.dropped_genes).union(*(node.genome.genes for node in result.nodes))
    colours = gene_colours(genes)
    if read is None:
        tables = list(
            duploss_tables(nodes, cache(partial(gene_arrow, colours=colours, signed=signed)))
        )
        grid = named_grid(tables, room) or unnamed_grid(tables[-1], room)
        return grid, key_entries(grid.table, rearranged=False, by_colour=grid.labels == "key")
    if _to_scale(result) or (tree.left_out and _suits_overview(result)):
        return None
    readings = read(result, nodes)
    tables = list(rearranged_tables(nodes, readings, colours, MOST_SLOTS, signed=signed, kind=kind))
    if named := named_grid(tables, room):
        return named, key_entries(named.table, rearranged=True, by_colour=False)
    return None


def _to_scale(result: AncestorsResult) -> bool:
    leaves = [leaf.genome for leaf in leaves_of(result.nodes)]
    return in_bases(leaves) or all(map(from_block_table, leaves))


def _suits_overview(result: AncestorsResult) -> bool:
    genes = sum(len(node.genome) for node in result.nodes)
    return len(leaves_of(result.nodes)) <= MOST_LEAVES and genes <= 2 * _MOST_GENES


def _painting(result: AncestorsResult, tree: "_TreePanel | Overview") -> Painting:
    read, nodes, thin = view_of(result).readings, tree.nodes, 0.0
    readings = read(result, nodes) if read else [Reading(n.genome, doubts_of(n)) for n in nodes]
    if isinstance(tree, Overview):
        nodes, readings = [nodes[k] for k in tree.shown], [readings[k] for k in tree.shown]
        thin = tree.pitch
    leaf = reference_leaf(result)
    reference = None if result.reference is None else Reference(leaf)
    if reference and leaf.genome.chromosome_count > 1:
        leaves = {own.name for own in leaves_of(result.nodes)}
        readings = [
            own if node.name in leaves else own._replace(genome=reference.renamed(own.genome))
            for node, own in zip(nodes, readings, strict=True)
        ]
    room = WIDEST - MARGIN - tree.right
    if not _to_scale(result):
        return Painting(readings, room, unit_of(leaf.genome), reference=reference, thin=thin)
    lengths = dict(zip((n.name for n in result.nodes), block_lengths(result.nodes), strict=True))
    return Painting(
        readings,
        room,
        "block",
        [lengths[node.name] for node in nodes],
        reference=reference,
        reference_lengths=lengths[leaf.name] if reference else None,
        thin=thin,
    )


class _TreePanel:
    """The tree with its counts, supports and names.

    Only its `nodes` get a row. A clade in which nothing changed shares one row, and of a huge tree
    only the nodes nearest the root are kept.
    """

    def __init__(self, result: AncestorsResult) -> None:
        self._model, self._doubled = model_named(result.model), result.doubled
        clades = _same_order_clades(result.nodes)
        distinct = _only(result.nodes, list(clades))
        longest = max(1, *(len(node.genome) for node in distinct))
        most = min(max(_MOST_GENES // longest, _FEWEST_ROWS), _MOST_ROWS)
        folded = nearest_root([node.parent for node in distinct], most)
        self.nodes = _only(distinct, list(folded))
        self.left_out = len(distinct) - len(self.nodes)
        self._parents = [node.parent for node in self.nodes]

        inner, members = inner_places(distinct), list(clades.values())
        self._is_clade = [bool(members[place]) for place in folded]
        self._inner = [place in inner or bool(members[place]) for place in folded]
        self._counts = [_counts(node, result.model) for node in self.nodes]
        self._supports = [shorten(_support(n), _LONGEST_SUPPORT, SMALLEST_TEXT) for n in self.nodes]
        self._names = [
            list(_names(node, is_inner, more, members[place]))
            for node, is_inner, (place, more) in zip(
                self.nodes, self._inner, folded.items(), strict=True
            )
        ]
        self._lay_out()

    def _lay_out(self) -> None:
        """Place the branches, then the counts if they do not fit on those, and then the names."""
        widths = [max(map(_count_width, own)) for own in self._counts]
        reach = depths(self._parents, [max(width + 7, _SHORTEST_BRANCH) for width in widths])
        self._counts_on_branches = max(reach) <= _WIDEST_TREE
        scale = 1 if self._counts_on_branches else _SQUEEZED_TREE / max(reach)
        xs = [MARGIN + 3 + depth * scale for depth in reach]
        level = max(x + 8 * clade for x, clade in zip(xs, self._is_clade, strict=True))
        self._level = level  # All leaves are drawn at this x.
        self._xs = [x if is_inner else level for x, is_inner in zip(xs, self._inner, strict=True)]
        ends = zip(self._xs, self._supports, strict=True)
        self._tips = max(level, *(x + text_width(own, SMALLEST_TEXT) for x, own in ends)) + 6
        self._names_left = self._tips
        if not self._counts_on_branches:
            self._names_left += max(_count_width(" ".join(own)) for own in self._counts) + 6
        longest = max(text_width(n, _NAME_SIZE, bold) for own in self._names for n, bold in own)
        self.right = self._names_left + longest + 7

    def notes(self) -> Iterator[str]:
        *first, last = (
            f"{t.noun}s ({t.mark})" if t.mark else t.heading for t in self._model.tallies
        )
        counts = f"{', '.join(first)} and {last}" if first else last
        place = "on the branches" if self._counts_on_branches else "before the names"
        yield f"Numbers {place} count {counts} since the parent; branches are not to scale."
        yield "Hollow nodes are ancestors."
        if any(self._is_clade):
            yield "A triangle is a clade whose ancestors and leaves all have the order shown."
        if any(self._supports):
            yield "Grey numbers are the given tree's supports."
        if self.left_out:
            rows = counted(self.left_out, "row")
            yield f"Left out: the {rows} furthest from the root, counted as (+n)."

    def lines(self, pitch: float) -> tuple[list[float], float]:
        """The middle of each node's row, from the top, and the height of them all."""
        rows = own_rows(self._parents)
        heights = [0.0] * len(rows)
        for row, names in zip(rows, self._names, strict=True):
            heights[row] = max(pitch, len(names) * _NAME_PITCH + _BETWEEN_NAMES)
        bottoms = list(accumulate(heights))
        return [bottoms[row] - heights[row] / 2 for row in rows], bottoms[-1]

    def draw(self, axes: Axes, ys: Sequence[float]) -> None:
        xs = self._xs
        draw_branches(axes, self._parents, xs, ys, 0.9)
        draw_doublings(axes, self._parents, xs, ys, [n.name in self._doubled for n in self.nodes])
        draw_leaders(axes, list(zip(xs, ys, strict=True)), self._tips - 3)
        faces = ["white" if is_inner else INK for is_inner in self._inner]
        axes.scatter(xs, ys, s=13, c=faces, edgecolors=INK, linewidths=0.8, zorder=3)
        triangles = []
        for node, (x, y) in enumerate(zip(xs, ys, strict=True)):
            half = (len(self._names[node]) - 1) * _NAME_PITCH / 2
            for line, (name, is_leaf) in enumerate(self._names[node]):
                style = {"weight": "bold"} if is_leaf else {"style": "italic"}
                middle = y - half + line * _NAME_PITCH
                write(axes, self._names_left, middle, name, _NAME_SIZE, **style)
            if self._is_clade[node]:
                triangles.append([(x, y), (self._level, y - half), (self._level, y + half)])
            if self._supports[node]:
                write(axes, x + 3, y - 4, self._supports[node], SMALLEST_TEXT, color=FAINT)
            if (parent := self._parents[node]) is None:
                continue
            if not self._counts_on_branches:
                counts = " ".join(self._counts[node]).strip()
                write(axes, self._names_left - 5, y, counts, _COUNT_SIZE, ha="right")
                continue
            for text, shift in zip(self._counts[node], (-4, 4.8), strict=True):
                write(axes, (xs[parent] + x) / 2, y + shift, text, _COUNT_SIZE, ha="center")
        clades = PolyCollection(triangles, facecolors="#e4e4e4", edgecolors=INK, linewidths=0.6)
        axes.add_collection(clades, autolim=False)


def _same_order_clades(nodes: Sequence[Node]) -> Mapping[int, Sequence[Node]]:
    """The places of the nodes that keep a row, each with the leaves that share it."""
    uniform = [True] * len(nodes)
    for place in range(len(nodes) - 1, 0, -1):
        if nodes[place].events or not uniform[place]:
            uniform[nodes[place].parent or 0] = False
    inner, hosts, clades = inner_places(nodes), list(range(len(nodes))), dict[int, list[Node]]()
    for place, node in enumerate(nodes):
        if node.parent is None or not uniform[node.parent]:
            clades[place] = []
            continue
        hosts[place] = hosts[node.parent]
        if place not in inner:
            clades[hosts[place]].append(node)
    return clades


def _only(nodes: Sequence[Node], kept: Sequence[int]) -> list[Node]:
    places: dict[int | None, int] = {old: new for new, old in enumerate(kept)}
    return [replace(nodes[old], parent=places.get(nodes[old].parent)) for old in kept]


def _names(
    node: Node, is_inner: bool, left_out: int, members: Sequence[Node]
) -> Iterator[tuple[str, bool]]:
    """The lines beside a row, each with whether it names a leaf."""
    yield _name(node, not is_inner) + f" (+{left_out})" * bool(left_out), not is_inner
    named = members if len(members) <= _MOST_IN_A_CLADE else members[: _MOST_IN_A_CLADE - 1]
    yield from ((_name(leaf, True), True) for leaf in named)
    if len(named) < len(members):
        yield f"and {len(members) - len(named)} more", False


def _name(node: Node, is_leaf: bool) -> str:
    return shorten(node.name, _LONGEST_NAME, _NAME_SIZE, bold=is_leaf) + "*" * node.genome.partial


def _counts(node: Node, model: str) -> tuple[str, str]:
    """The counts of events that are written above a node's branch, and those written below."""
    counts = zip(model_named(model).tallies, event_counts(node, model).values(), strict=True)
    first, *others = (f"{t.mark}{count}" if count or not t.mark else "" for t, count in counts)
    return first, " ".join(filter(None, others))


def _count_width(text: str) -> float:
    return text_width(text, _COUNT_SIZE)


def _support(node: Node) -> str:
    return node.support_label or ("" if node.support is None else f"{node.support:g}")
