"""Checks that every picture must pass."""

from xml.etree import ElementTree

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text

from skbio_ilp.report.pictures.sheet import picture_bytes

AWKWARD_NAMES = ["$x^2$", "<b>&amp;", 'it\'s"so"', "bell\x07", "back\\slash"]
_DPI = 200
_TOLERANCE = 0.3 * _DPI / 72


def labels(figure):
    """The texts that were written on the figure's axes, or on the figure itself."""
    written = [*figure.texts, *(text for axes in figure.axes for text in axes.texts)]
    return [text for text in written if text.get_visible() and text.get_text().strip()]


def words(figure):
    """All that the figure says, in the order of writing, so that wrapped lines read on."""
    return " ".join(map(Text.get_text, labels(figure)))


def svg_texts(figure):
    """The strings of the SVG's text elements; fails unless it is well-formed XML."""
    root = ElementTree.fromstring(picture_bytes(figure, "svg"))
    return ["".join(text.itertext()) for text in root.iter("{http://www.w3.org/2000/svg}text")]


def assert_legible(figure):
    """No label is under 6 points, leaves the figure or overlaps another."""
    texts = labels(figure)
    assert texts
    small = [text for text in texts if text.get_fontsize() < 6]
    assert not small, f"too small: {small[:5]}"
    dpi = figure.dpi
    figure.set_dpi(_DPI)
    renderer = RendererAgg(1, 1, _DPI)
    boxes = np.array([text.get_window_extent(renderer).extents for text in texts])
    size = figure.bbox.size.copy()
    figure.set_dpi(dpi)
    low, high = boxes[:, :2] + _TOLERANCE, boxes[:, 2:] - _TOLERANCE
    outside = np.flatnonzero(((low < 0) | (high > size)).any(axis=1))
    assert not outside.size, f"clipped: {[texts[k] for k in outside[:5]]}"
    for k, text in enumerate(texts):
        hits = np.flatnonzero(((low[:k] < high[k]) & (low[k] < high[:k])).all(axis=1))
        assert not hits.size, f"{text} overlaps {texts[hits[0]]}"
