"""Arcs from origins to copies along one row of genes, stacked so that each can be followed."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon, Rectangle
from matplotlib.path import Path

from .sheet import INK, SMALLEST_TEXT, text_width, write

Span = tuple[float, float]

_COPY_BAR = 2.6
_FIRST_LEVEL = 6.5
_LEVEL = 3.6
_LANE = 8.5
_BEND = 6.0
_HEAD = 4.0
_APART = 2.6
_INSET = 0.8
# Neighbouring arcs differ in colour only to help the eye: their labels tell them apart.
_INKS = ("#004488", "#994455", "#222222", "#117733", "#806000")


@dataclass(frozen=True)
class Arc:
    """What one line of the picture holds of a duplication.

    An end that lies on another line is None, and the arc runs to `edge` instead.
    """

    number: int
    inverted: bool
    origin: Span | None
    copy: Span | None
    edge: float = 0.0

    @property
    def label(self) -> str:
        return f"D{self.number} inv" if self.inverted else f"D{self.number}"

    @property
    def ink(self) -> str:
        return ink_of(self.number)


def ink_of(number: int) -> str:
    return _INKS[(number - 1) % len(_INKS)]


class Arcs:
    """The `arcs` of one row, and the `tails`: parts of origins that wrapped onto its line."""

    def __init__(self, arcs: Sequence[Arc], tails: Sequence[Arc] = ()) -> None:
        self._arcs = arcs
        self._origins = {arc: arc.origin for arc in (*arcs, *tails) if arc.origin}
        levels = _stack(list(self._origins.values()))
        self._levels = {
            arc: _FIRST_LEVEL + _LEVEL * level
            for arc, level in zip(self._origins, levels, strict=True)
        }
        self._ends = _ends(arcs)
        lanes = _stack([_reach(arc, *ends) for arc, ends in zip(arcs, self._ends, strict=True)])
        lowest = max(self._levels.values(), default=_FIRST_LEVEL) + _LANE
        self._lanes = [lowest + _LANE * lane for lane in lanes]
        self.height = max(self._lanes, default=lowest - _LANE) + _LANE / 2

    def draw(self, axes: Axes, base: float, side: int) -> None:
        """Draw from the row's edge at `base`, upwards if `side` is -1 and downwards if 1."""
        for arc, origin in self._origins.items():
            draw_origin(axes, origin, base + side * self._levels[arc], side, arc.ink)
        for arc, (start, stop), lane in zip(self._arcs, self._ends, self._lanes, strict=True):
            y = base + side * lane
            foot = base + side * self._levels[arc] if arc.origin else y
            tip = base + side * (_COPY_BAR + 1) if arc.copy else y
            line = draw_arc(axes, (start, foot), (stop, tip), y, arc.ink, arc.inverted)
            line.set_gid(f"duplication-{arc.number}-{'copy' if arc.copy else 'origin'}")
            backing = {"boxstyle": "square,pad=0.08", "fc": "white", "ec": "none"}
            style = {"color": arc.ink, "ha": "center", "va": "center_baseline", "bbox": backing}
            write(axes, _label_place(arc, start, stop), y, arc.label, SMALLEST_TEXT, **style)


def _ends(arcs: Sequence[Arc]) -> list[Span]:
    """Where each arc starts and stops: near the middle of its bars, clear of the others' legs."""
    legs: list[float] = []

    def leg(span: Span | None, edge: float) -> float:
        if span is None:
            return edge
        middle, steps = sum(span) / 2, int(((span[1] - span[0]) / 2 - _INSET) / _APART)
        places = (middle + k * _APART for k in sorted(range(-steps, steps + 1), key=abs))
        free = (x for x in places if all(abs(x - other) > 0.9 * _APART for other in legs))
        legs.append(next(free, middle))
        return legs[-1]

    stops = [leg(arc.copy, arc.edge) for arc in arcs]
    return [(leg(arc.origin, arc.edge), stop) for arc, stop in zip(arcs, stops, strict=True)]


def _label_place(arc: Arc, start: float, stop: float) -> float:
    """The x of an arc's label: midway, or beside a short arc whose bend it would hide."""
    width = text_width(arc.label, SMALLEST_TEXT)
    if abs(stop - start) >= width + _BEND:
        return (start + stop) / 2
    return min(start, stop) - width / 2 - 1


def _reach(arc: Arc, start: float, stop: float) -> Span:
    label = _label_place(arc, start, stop) - text_width(arc.label, SMALLEST_TEXT) / 2
    return min(start, stop, label) - 1, max(start, stop) + 1


def _stack(spans: Sequence[Span]) -> list[int]:
    """A level for each span, so that none overlap and short ones lie under long ones."""
    levels: dict[int, int] = {}
    for k in sorted(range(len(spans)), key=lambda k: spans[k][1] - spans[k][0]):
        left, right = spans[k]
        taken = {levels[m] for m in levels if spans[m][0] < right and left < spans[m][1]}
        levels[k] = min(set(range(len(taken) + 1)) - taken)
    return [levels[k] for k in range(len(spans))]


def draw_origin(axes: Axes, span: Span, y: float, side: int, ink: str = INK) -> None:
    """Mark an origin with a bracket that opens towards the row."""
    left, right, tick = span[0] + _INSET, span[1] - _INSET, y - side * 2
    axes.add_artist(Line2D([left, left, right, right], [tick, y, y, tick], color=ink, lw=0.8))


def draw_copy(axes: Axes, span: Span, base: float, side: int, ink: str = INK) -> None:
    """Mark a copy with a solid bar along the row's edge."""
    corner, width = (span[0] + _INSET, base + side), span[1] - span[0] - 2 * _INSET
    axes.add_artist(Rectangle(corner, width, side * _COPY_BAR, fc=ink, lw=0))


def draw_arc(
    axes: Axes,
    foot: tuple[float, float],
    tip: tuple[float, float],
    y: float,
    ink: str = INK,
    dashed: bool = False,
) -> PathPatch:
    """An arrow that rises from `foot` to `y`, runs level, and falls to `tip`."""
    (start, from_y), (stop, to_y) = foot, tip
    onward = 1 if stop > start else -1
    bend = min(_BEND, abs(stop - start) / 2)
    before, after = (y + max(-_BEND, min(_BEND, end - y)) for end in (from_y, to_y))
    points = [foot, (start, before), (start, y), (start + onward * bend, y)]
    points += [(stop - onward * bend, y), (stop, y), (stop, after), tip]
    codes = [Path.MOVETO, *[Path.LINETO, Path.CURVE3, Path.CURVE3] * 2, Path.LINETO]
    line = PathPatch(Path(points, codes), fill=False, ec=ink, lw=0.7, ls="--" if dashed else "-")
    axes.add_artist(line)
    wing = _HEAD * 0.42
    if to_y == y:
        wings = [(stop - onward * _HEAD, y + offset) for offset in (-wing, wing)]
    else:
        neck = to_y + (_HEAD if y > to_y else -_HEAD)
        wings = [(stop + offset, neck) for offset in (-wing, wing)]
    axes.add_artist(Polygon([tip, *wings], fc=ink, ec=ink, lw=0.3))
    return line
