"""Users' names as cells of a tab-separated table: text in a spreadsheet, with nothing lost.

A `text_cell` never holds a tab, a line break or a double quote, so a table needs no quoting:
splitting at tabs, the csv module, pandas and Galaxy all see the same cells.
"""

import re
from collections.abc import Iterable, Sequence

_SHORT = {"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"}
# A cell that starts with one of these would be read as a formula or a comment, or be trimmed.
# The apostrophe that guards against that is itself guarded, so that no name is ambiguous.
_GUARDED = ("=", "+", "-", "@", "#", " ", "'")


def text_cell(name: str) -> str:
    """Escape with backslashes, and put an apostrophe before a start such as ``=`` or ``-``."""
    cell = re.sub(" $", r"\\x20", "".join(map(_escaped, name)))  # Readers trim a last space.
    return f"'{cell}" if cell.startswith(_GUARDED) else cell


def tab_separated(rows: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(map(text_cell, row)) + "\n" for row in rows)


def _escaped(char: str) -> str:
    if char in _SHORT:
        return _SHORT[char]
    if char.isprintable() and char != '"':
        return char
    code = ord(char)
    return (
        f"\\x{code:02x}" if code < 2**8 else f"\\u{code:04x}" if code < 2**16 else f"\\U{code:08x}"
    )
