"""Newick text as a tree of plain nodes.

scikit-bio's own reader refuses names with spaces, and cannot say on which line a file is wrong.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...core.arguments import brief
from ..source import PLAIN_MINUS, TextFile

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
