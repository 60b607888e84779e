"""The rows of a NEXUS matrix, in the usual symbols.

Biopython's reader refuses the standard's sets of states, and keeps a file's own gap symbol.
"""

import re
from collections.abc import Iterator
from itertools import chain

from ...core.arguments import brief
from ..source import PLAIN_MINUS, TextFile

# A quote opens only at the start of a word, so that 5'UTR is a name.
_QUOTED = r"""(?<![^\s=\]])(?:'(?:[^'\n]|'')*'|"[^"\n]*")"""
_COMMAND_PIECE = re.compile(rf"{_QUOTED}|[][;]|[^][;'\"]+|.")
_BRACKET = re.compile(r"[][]")
_SETTING = re.compile(rf"(\w+)(?:\s*=\s*({_QUOTED}|\S+))?")
_NAME = re.compile(rf"{_QUOTED}|\S+")
_STATES = re.compile(r"[{(]([^(){}]*)[})]")
_EQUATION = re.compile(r"(\S)\s*=\s*([{(][^(){}]*[})]|\S)")
_NUCLEOTIDE_CODES = {
    "AG": "R",
    "CT": "Y",
    "CG": "S",
    "AT": "W",
    "GT": "K",
    "AC": "M",
    "CGT": "B",
    "AGT": "D",
    "ACT": "H",
    "ACG": "V",
}
_PROTEIN_CODES = {"DN": "B", "EQ": "Z", "IL": "J"}


def nexus_rows(file: TextFile, first_line: int) -> list[tuple[str, str]]:
    """The name and the letters of each row of the file's one matrix."""
    block, matrices = "", []
    settings: dict[str, str] = {}
    for command, text in _commands("\n".join(file.lines[first_line - 1 :]).lstrip()[6:]):
        if command == "begin":
            block = text.strip().lower()
        elif block in ("taxa", "data", "characters") and command in ("dimensions", "format"):
            settings |= {key.lower(): _unquoted(value) for key, value in _SETTING.findall(text)}
        elif block in ("data", "characters") and command == "matrix":
            matrices.append(text)
    if not matrices:
        raise file.error(None, "this NEXUS file has no whole 'data' or 'characters' block")
    if matrices[1:]:
        raise file.error(None, "this NEXUS file has several matrices; keep one in each file")
    datatype = settings.get("datatype", "dna").lower()
    if datatype in ("standard", "continuous", "restriction"):
        raise file.error(None, f"this NEXUS matrix holds {datatype} characters, not sequences")
    if {"transpose", "nolabels"} & settings.keys():
        raise file.error(
            None, "this NEXUS matrix has no named row for each taxon; save it as FASTA"
        )
    names, rows = _matrix(file, matrices[0], settings)
    rows = with_matches(file, rows, is_stated="matchchar" in settings)
    return list(zip(names, rows, strict=True))


def with_matches(file: TextFile, rows: list[str], *, is_stated: bool = False) -> list[str]:
    """Put the first row's letter for each dot. If that row has dots too, they are gaps."""
    if "." in rows[0]:
        if is_stated:
            raise file.error(None, "the first row has the match symbol; write out its letters")
        return rows
    dotted = (zip(row, rows[0], strict=True) for row in rows if "." in row)
    same = (own == top for own, top in chain.from_iterable(dotted) if own not in "-?NnXx")
    if not is_stated and any(same):
        file.warn(1, "a dot is read as the first row's letter; if dots are gaps, write them as -")
    return [
        "".join(top if own == "." else own for own, top in zip(row, rows[0], strict=True))
        if "." in row
        else row
        for row in rows
    ]


def _commands(text: str) -> Iterator[tuple[str, str]]:
    """Each command's word and its text, without comments, which may nest."""
    pieces: list[str] = []
    at = depth = 0
    while found := (_BRACKET if depth else _COMMAND_PIECE).search(text, at):
        at = found.end()
        if found[0] in ("[", "]"):
            depth = max(0, depth + (1 if found[0] == "[" else -1))
        elif found[0] != ";":
            pieces.append(found[0])
        else:
            if words := "".join(pieces).split(maxsplit=1):
                yield words[0].lower(), "".join(words[1:])
            pieces = []


def _unquoted(word: str) -> str:
    is_quoted = len(word) > 1 and word[0] == word[-1] and word[0] in "'\""
    return word[1:-1].replace("''", "'") if is_quoted else word


def _matrix(file: TextFile, text: str, settings: dict[str, str]) -> tuple[list[str], list[str]]:
    if not all(re.fullmatch("0*[1-9][0-9]{0,11}", settings.get(k, "")) for k in ("ntax", "nchar")):
        raise file.error(None, "this NEXUS file lacks its 'dimensions', with ntax and nchar")
    count, width = int(settings["ntax"]), int(settings["nchar"])
    is_interleaved = settings.get("interleave", "no").lower() != "no"
    is_protein = settings.get("datatype", "").lower() == "protein"
    symbols = _symbols(settings)
    names: list[str] = []
    rows: list[str] = []
    at, places = -1, {}
    for line in filter(None, map(str.strip, text.split("\n"))):
        if is_interleaved or not rows or len(rows[at]) >= width:
            word = _NAME.findall(line)[0]
            name, line = _unquoted(word), line[len(word) :]
            if len(names) < count or not is_interleaved:
                places[name] = at = len(names)
                names.append(name)
                rows.append("")
            elif names[at := (at + 1) % count] != name and (at := places.get(name, -1)) < 0:
                raise file.error(None, f"{brief(name)} is not among the first {count} NEXUS rows")
        letters = "".join(line.split()).translate(PLAIN_MINUS).translate(symbols)
        rows[at] += _STATES.sub(lambda states: _code(states[1], is_protein), letters)
    odd = [(name, len(row)) for name, row in zip(names, rows, strict=True) if len(row) != width]
    if odd or len(rows) != count:
        found = f"{brief(odd[0][0])} has {odd[0][1]}" if odd else f"there are {len(rows)}"
        raise file.error(
            None,
            f"expected {count} NEXUS rows of {width} columns, as 'dimensions' says, but {found}",
        )
    return names, rows


def _symbols(settings: dict[str, str]) -> dict[int, str]:
    """What the file's own symbols stand for. A missing N, X or - is clear as it stands."""
    meanings = dict(_EQUATION.findall(settings.get("equate", "")))
    for key, usual in (("missing", "?"), ("matchchar", "."), ("gap", "-")):
        symbol = settings.get(key, "")
        if len(symbol) == 1 and not (key == "missing" and symbol in "NnXx-"):
            meanings |= dict.fromkeys((symbol.lower(), symbol.upper()), usual)
    return {ord(symbol[0]): meaning for symbol, meaning in meanings.items()}


def _code(states: str, is_protein: bool) -> str:
    """The one letter for a set of states, such as R for ``{AG}``."""
    letters = set(filter(str.isalpha, states.upper()))
    if len(letters) < 2:
        return "".join(letters) or "?"
    if is_protein:
        return _PROTEIN_CODES.get("".join(sorted(letters)), "X")
    return _NUCLEOTIDE_CODES.get("".join(sorted("".join(letters).replace("U", "T"))), "N")
