"""Trees as Newick or NHX text.

scikit-bio's writer turns spaces into underscores, and ete3's replaces punctuation for good.
"""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...core.arguments import brief
from ..source import warn
from .newick import SUPPORT

if TYPE_CHECKING:
    from skbio import TreeNode

_SAFE_NAME = re.compile(r"[\w.+/|#@%&*~-]+")
_LOOKALIKES = str.maketrans("'\\", "\N{RIGHT SINGLE QUOTATION MARK}\N{REVERSE SOLIDUS OPERATOR}")


def newick_text(tree: "TreeNode") -> str:
    """A scikit-bio tree as Newick, with its names and branch lengths."""
    nodes = list(tree.preorder())
    places = {id(node): place for place, node in enumerate(nodes)}
    parents = [places.get(id(node.parent)) for node in nodes]
    return nested(parents, [label(n.name, n.length, inner=bool(n.children)) for n in nodes])


def nested(parents: Sequence[int | None], labels: Sequence[str]) -> str:
    """Newick text for nodes in preorder. It does not recurse, since trees may be deep."""
    parts: list[str] = []
    unfinished: list[int] = []
    for node, parent in enumerate(parents):
        while unfinished and unfinished[-1] != parent:
            parts += [")", labels[unfinished.pop()]]
        if node and parent != node - 1:
            parts.append(",")
        if node + 1 < len(parents) and parents[node + 1] == node:
            parts.append("(")
            unfinished.append(node)
        else:
            parts.append(labels[node])
    parts += [f"){labels[node]}" for node in reversed(unfinished)]
    return "".join(parts) + ";\n"


def label(name: str | None, length: float | None, *, inner: bool, for_ete: bool = False) -> str:
    """``name:length``, with quotes where the name would be read as anything but a name."""
    text = re.sub(r"[\t\n\r]", " ", name or "")
    if text and (not _SAFE_NAME.fullmatch(text) or (inner and SUPPORT.fullmatch(text))):
        text = _quoted_for_ete(text) if for_ete else "'{}'".format(text.replace("'", "''"))
    return text if length is None else f"{text}:{exact(length)}"


def exact(value: float) -> str:
    """The shortest digits that read back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _quoted_for_ete(name: str) -> str:
    """ete3 cannot read a doubled quote, and takes a backslash before the last one for an escape."""
    free_quotes = [quote for quote in "'\"" if quote not in name]
    if free_quotes and not name.endswith("\\"):
        return f"{free_quotes[0]}{name}{free_quotes[0]}"
    near = name.translate(_LOOKALIKES)
    warn(f"ete3 cannot read the name {brief(name)}, so the NHX tree calls it {brief(near)}")
    return f"'{near}'"
