"""Reading the one tree of a Newick or NEXUS file."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import TYPE_CHECKING

from ...core.arguments import brief, listing
from ..source import Source, TextFile, read_text
from .newick import PlainNode, Token, parse_tree, statements

if TYPE_CHECKING:
    from skbio import TreeNode

_TREE_START = re.compile(r"[(\[]")

_TAXLABELS = re.compile(r"(?i)(?:^|[];])\s*(?=taxlabels\b)")
_TREES_BLOCK = re.compile(r"(?i)\bbegin\s+trees\b")


def read_tree(path: Source) -> "TreeNode":
    """Read one tree in Newick or NEXUS.

    Names keep their underscores. A number after a closing parenthesis is that node's `support`;
    `support_label` then has it as written, which may be several, such as ``95/100``. After
    ``[&R]`` or ``[&U]``, the top node's `rooted` is True or False.

    Parameters
    ----------
    path : path or open file
        ``"-"`` is standard input.

    Returns
    -------
    skbio.TreeNode

    Raises
    ------
    InputError
        With the file, the line and the cause.

    Examples
    --------
    >>> from io import StringIO
    >>> tree = read_tree(StringIO("((E_coli:0.1,'B. subtilis (168)':0.2)95,Homo sapiens)"))
    >>> [leaf.name for leaf in tree.tips()], tree.children[0].support
    (['E_coli', 'B. subtilis (168)', 'Homo sapiens'], 95.0)
    """
    from skbio import TreeNode

    root, nodes = read_plain_tree(path), {}
    for node in reversed(list(root.preorder())):
        nodes[node] = TreeNode(node.name, node.length, node.support)
        nodes[node].extend([nodes[child] for child in node.children], uncache=False)
        if node.support_label is not None:
            nodes[node].support_label = node.support_label
    if root.rooted is not None:
        nodes[root].rooted = root.rooted
    return nodes[root]


def read_plain_tree(path: Source) -> PlainNode:
    file = read_text(path)
    is_nexus = any(line.upper().startswith("#NEXUS") for _, line in file.numbered())
    found = list(islice(_nexus_trees(file) if is_nexus else _newick_trees(file), 2))
    if not found:
        raise file.error(None, "the file holds no tree; expected Newick, such as ((a,b),c);")
    statement, names = found[0]
    tree = parse_tree(file, statement)
    if len(found) > 1:
        raise file.error(
            found[1][0][0].line, "a second tree starts here; keep only one in the file"
        )
    leaves = [node for node in tree.preorder() if not node.children]
    for leaf in leaves:
        leaf.name = names.get(leaf.name or "", leaf.name)
    if repeated := [name for name, count in Counter(n.name for n in leaves).items() if count > 1]:
        cause = f"each leaf needs its own name, but these repeat: {listing(map(brief, repeated))}"
        raise file.error(statement[0].line, cause)
    return tree


def _newick_trees(file: TextFile) -> Iterator[tuple[list[Token], dict[str, str]]]:
    first = next((number for number, line in file.numbered() if _TREE_START.match(line)), None)
    for number, line in file.numbered():
        if number == first:
            break
        # A title may hold parentheses, but only a tree leaves them open or ends on one and ';'.
        if line[0] != "#" and (line.count("(") > line.count(")") or line.endswith(");")):
            raise file.error(number, "a tree must start its line with '('")
    for statement in statements(file, first) if first else ():
        if any(token.kind in "()" for token in statement):
            yield statement, {}


def _nexus_trees(file: TextFile) -> Iterator[tuple[list[Token], dict[str, str]]]:
    """Each tree's tokens, and the names that the labels of its leaves stand for."""
    first = next((number for number, line in file.numbered() if _TREES_BLOCK.search(line)), None)
    if first is None:
        raise file.error(None, "this NEXUS file has no 'begin trees;' block")
    names = _taxon_numbers(file)
    for statement in statements(file, first):
        command = [word.lower() for word in _words(statement[:2])[:1]]
        if command == ["translate"]:
            names = _translation(file, statement)
        elif command in (["tree"], ["utree"]):
            start = next((i for i, token in enumerate(statement) if token.kind == "("), None)
            if start is None:
                raise file.error(statement[0].line, "no '(' follows 'tree'; is the file cut short?")
            marks = [token for token in statement[:start] if token.kind == "rooting"]
            unrooted = [Token("rooting", "U", statement[0].line)] if command == ["utree"] else []
            yield [*marks, *unrooted, *statement[start:]], names


def _taxon_numbers(file: TextFile) -> dict[str, str]:
    """The taxa by number and by name, since without 'translate' a leaf may be a number."""
    for number, line in file.numbered():
        if found := _TAXLABELS.search(line):
            words = _words(next(statements(_from(file, number, line[found.end() :]), number)))
            numbers = {str(place): label for place, label in enumerate(words[1:], start=1)}
            return numbers | {label: label for label in words[1:]}
    return {}


def _from(file: TextFile, number: int, rest: str) -> TextFile:
    """The file with line `number` cut to its `rest`, to skip earlier commands on that line."""
    return replace(file, lines=[*file.lines[: number - 1], rest, *file.lines[number:]])


def _translation(file: TextFile, statement: list[Token]) -> dict[str, str]:
    runs = groupby(statement, lambda token: token.kind == ",")
    entries = [list(run) for is_comma, run in runs if not is_comma]
    names = {}
    for place, entry in enumerate(entries):
        words = _words(entry)[0 if place else 1 :]
        if len(words) < 2 or words[0] in names:
            cause = (
                f"'translate' needs each label once, with its name, not {brief(' '.join(words))}"
            )
            raise file.error(entry[-1].line, cause)
        names[words[0]] = " ".join(words[1:])
    return names


def _words(statement: list[Token]) -> list[str]:
    """The words of a statement. NEXUS, unlike Newick, splits unquoted words at spaces."""
    return [word for token in statement if token.kind != "rooting" for word in _split(token)]


def _split(token: Token) -> list[str]:
    return token.text.split() if token.kind == "word" else [token.text]
