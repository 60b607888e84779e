"""Reading trees in Newick and NEXUS, and writing them in Newick and NHX.

scikit-bio's reader refuses names with spaces, and cannot say on which line a file is wrong. Its
writer turns spaces into underscores, and ete3's replaces punctuation for good.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import TYPE_CHECKING, NamedTuple

from ..core.arguments import brief, listing
from .source import PLAIN_MINUS, Source, TextFile, read_text, warn

if TYPE_CHECKING:
    from skbio import TreeNode

MOST_NODES = 1_000_000
_OPEN_QUOTES = "'\"\N{LEFT SINGLE QUOTATION MARK}\N{LEFT DOUBLE QUOTATION MARK}"
_TOKEN = re.compile(
    r"""(?P<space>\s+) | (?P<mark>[(),:;]) | (?P<comment>\[)
    | '(?P<single>(?:[^'\n]|'')*+)' | "(?P<double>[^"\n]*+)"
    | [\u2018\u201c](?P<curly>[^\u2019\u201d\n]*+)[\u2019\u201d]
    | (?P<word>(?:(?!\s['"])[^][(),:;\n])++)""",
    re.VERBOSE,
)
_ROOTING = re.compile(r"(?i)\[\s*&\s*([RU])\s*\]")
_BRACKET = re.compile(r"[][]")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
SUPPORT = re.compile(rf"({_NUMBER})(?:/{_NUMBER})*")

_TREE_START = re.compile(r"[(\[]")

_TAXLABELS = re.compile(r"(?i)(?:^|[];])\s*(?=taxlabels\b)")
_TREES_BLOCK = re.compile(r"(?i)\bbegin\s+trees\b")

_SAFE_NAME = re.compile(r"[\w.+/|#@%&*~-]+")
_LOOKALIKES = str.maketrans("'\\", "\N{RIGHT SINGLE QUOTATION MARK}\N{REVERSE SOLIDUS OPERATOR}")


class Token(NamedTuple):
    """`kind` is a punctuation mark, "word", "quoted" or "rooting". A word may hold spaces."""

    kind: str
    text: str
    line: int


@dataclass(eq=False, repr=False)
class PlainNode:
    """A node like scikit-bio's `TreeNode`, without the second that importing that takes."""

    children: "list[PlainNode]" = field(default_factory=list)
    name: str | None = None
    length: float | None = None
    support: float | None = None
    support_label: str | None = None
    # Only the top node has this set, and only if the tree is marked [&R] or [&U].
    rooted: bool | None = None

    def preorder(self) -> Iterator["PlainNode"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)


def tokens(file: TextFile, first_line: int) -> Iterator[Token]:
    """The tokens from `first_line` on. Comments are dropped, except for [&R] and [&U]."""
    text, at, line = "\n".join(file.lines[first_line - 1 :]), 0, first_line
    while at < len(text):
        match = _TOKEN.match(text, at)
        if match is None:
            raise file.error(line, "this ']' closes no comment")
        kind, stop = match.lastgroup or "", match.end()
        if kind == "comment":
            stop = _end_of_comment(file, text, at, line)
            if rooting := _ROOTING.match(text, at):
                yield Token("rooting", rooting[1].upper(), line)
        elif kind == "mark":
            yield Token(match[0], match[0], line)
        elif kind == "word":
            if match[0][0] in _OPEN_QUOTES:
                raise file.error(line, f"the quote in {brief(match[0])} is never closed")
            # scikit-bio doubles an apostrophe even outside quotes.
            yield Token("word", match[0].rstrip().replace("''", "'"), line)
        elif kind != "space":
            name = match[kind].replace("''", "'") if kind == "single" else match[kind]
            yield Token("quoted", name, line)
        line += text.count("\n", at, stop)
        at = stop


def statements(file: TextFile, first_line: int) -> Iterator[list[Token]]:
    """The tokens between semicolons; the last semicolon may be missing."""
    statement: list[Token] = []
    for token in tokens(file, first_line):
        if token.kind != ";":
            statement.append(token)
        elif statement:
            yield statement
            statement = []
        if len(statement) > 5 * MOST_NODES:
            raise file.error(token.line, f"the tree is over the limit of {MOST_NODES:,} nodes")
    if statement:
        yield statement


def parse_tree(file: TextFile, statement: list[Token]) -> PlainNode:
    # This stack holds the finished children of each parenthesis that is still open.
    unfinished: list[list[PlainNode]] = []
    node = PlainNode()
    expects: tuple[str, ...] = ("(", "label", ":")
    rest = (token for token in statement if token.kind != "rooting")
    for token in rest:
        kind = "label" if token.kind in ("word", "quoted") else token.kind
        if kind in (",", ")") and unfinished:
            unfinished[-1].append(_finished(file, node, token.line))
            if kind == ",":
                node, expects = PlainNode(), ("(", "label", ":")
            else:
                node, expects = PlainNode(unfinished.pop()), ("label", ":")
        elif kind not in expects:
            advice = "a tree ends in ';', and a name that holds one of ()[],:; needs 'quotes'"
            raise file.error(token.line, f"{brief(token.text)} is out of place: {advice}")
        elif kind == "(":
            unfinished.append([])
        elif kind == "label":
            _label(node, token)
            expects = (":",)
        else:
            node.length, expects = _length(file, next(rest, token)), ()
    if unfinished:
        cause = f"the tree ends with {len(unfinished)} '(' still open; is the file cut short?"
        raise file.error(statement[-1].line, cause)
    node.rooted = next((token.text == "R" for token in statement if token.kind == "rooting"), None)
    return _finished(file, node, statement[-1].line)


def _finished(file: TextFile, node: PlainNode, line: int) -> PlainNode:
    if not node.children and not node.name:
        raise file.error(line, "a leaf has no name; look for a doubled or stray comma")
    return node


def _label(node: PlainNode, token: Token) -> None:
    support = SUPPORT.fullmatch(token.text) if node.children and token.kind == "word" else None
    if support:
        node.support, node.support_label = float(support[1]), token.text
    else:
        node.name = token.text or None


def _length(file: TextFile, token: Token) -> float:
    text = token.text.translate(PLAIN_MINUS)
    if not re.fullmatch(_NUMBER, text) or not math.isfinite(float(text)):
        advice = "a name that holds ':' needs 'quotes'"
        raise file.error(token.line, f"{brief(token.text)} is no branch length; {advice}")
    return float(text)


def _end_of_comment(file: TextFile, text: str, start: int, line: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    raise file.error(line, "the comment that '[' opens is never closed")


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


def newick_text(tree: "TreeNode") -> str:
    """A scikit-bio tree as Newick, with its names or else supports, and branch lengths."""
    nodes = list(tree.preorder())
    places = {id(node): place for place, node in enumerate(nodes)}
    parents = [places.get(id(node.parent)) for node in nodes]
    labels = [
        ("" if n.name or n.support is None else exact(n.support))
        + label(n.name, n.length, inner=bool(n.children))
        for n in nodes
    ]
    return nested(parents, labels)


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
