"""The words of a gene order: genes with their signs, and the marks that end a chromosome."""

import re

from ...core.arguments import brief
from ..source import DASHES

# Each terminator says whether its chromosome is circular. "*$" must be tried before "$".
TERMINATORS = {"*$": True, ")": True, "@": True, "|": False, "$": False, ";": False}
_TERMINATOR_ENDS = frozenset(mark[-1] for mark in TERMINATORS)
FORMULA_ERROR = re.compile(r"#(?:(?:NAME|REF|VALUE|NUM|NULL|ERROR|DIV/0)[?!]|N/A)")
# Text copied from a web page may keep its code fence.
COMMENT = re.compile(rf"(?:^|\s)(?!{FORMULA_ERROR.pattern})(?:#|//|```)")
# In a spreadsheet, = or ' before a sign keeps the cell from being read as a formula.
_SIGN_IN_DISGUISE = re.compile(rf"""(?<![^\s,;"(\[])(?:[{DASHES}](?=\w)|(?:="?|')-)""")
_SEPARATORS = re.compile('[,"\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}]')
_SEMICOLON_CELLS = re.compile(r"[^\s;,]++(?:\s*+;[\s;]*+[^\s;,]++)++[\s;]*+")
_TIGHT_SEMICOLON = re.compile(r"\w;[-+]?\w")
_SPACED_MARK = re.compile(r"(?<=[$|@)]) | (?=\*?[$|@)])")
_BRACKETED_NUMBERS = re.compile(r"(?:\s*+[(\[][-+\d\s]++[)\]])++\s*+")
_MARK_BETWEEN_NUMBERS = re.compile(r"(?<!\S)([+-]?\d++)(\*?\$|[|@)])(?=[+-]?\d++(?:\s|$))")
_SUSPECT_STARTS = frozenset(f"+->#([{DASHES}")


def plain_signs(text: str) -> str:
    return _SIGN_IN_DISGUISE.sub(lambda sign: '"-' if '"' in sign[0] else "-", text)


def split_words(line: str) -> list[str]:
    """Split a line into genes and terminators."""
    line = plain_signs(COMMENT.split(line, maxsplit=1)[0]).replace('="', '"')
    if ";" in line:
        # A semicolon may separate cells instead of ending a chromosome, as in "1;2$ 3;4$".
        cells = _SPACED_MARK.sub("", line) if _TIGHT_SEMICOLON.search(line) else line
        between_cells = _SEMICOLON_CELLS.fullmatch(cells.strip())
        line = line.replace(";", " " if between_cells else " ; ")
    line = _SEPARATORS.sub(" ", line)
    # Brackets enclose chromosomes, but a lone (3) may be a spreadsheet's way to write -3.
    if _BRACKETED_NUMBERS.fullmatch(line) and not line.strip()[1:-1].isdecimal():
        line = re.sub(r"[)\]]", " | ", re.sub(r"[(\[]", " ", line))
    words = []
    for word in _MARK_BETWEEN_NUMBERS.sub(r"\1 \2 ", line).split():
        if word[-1] in _TERMINATOR_ENDS:
            words += _detach_terminator(word)
        else:
            words.append(word)
    return words


def _detach_terminator(word: str) -> list[str]:
    mark = next(mark for mark in TERMINATORS if word.endswith(mark))
    gene = word.removesuffix(mark)
    # The mark is part of a name such as trnF(gaa) or gi|42|.
    closes_name = gene.count("(") > gene.count(")") if mark == ")" else mark in gene
    return [word] if closes_name or not gene else [gene, mark]


def fault_of_gene(word: str) -> str | None:
    """Why a word that is no terminator cannot be a gene, if it cannot."""
    name = word[1:] if word[0] in "+-" else word
    if name and name[0] not in _SUSPECT_STARTS and name[-1] not in "+-":
        return None
    if not name or name[0] in f"+-{DASHES}" or (name[-1] in "+-" and name[:-1].isdecimal()):
        return f"{brief(word)} is not a gene: write one sign directly before a name"
    if word[0] == ">":
        return f"the name {brief(word)} must start a line of its own"
    if FORMULA_ERROR.fullmatch(word):
        return (
            f"a spreadsheet took a gene with a sign for a formula and left {brief(word)}; "
            "format the cells as text and enter it again"
        )
    if word[0] in "([" and (word[-1] not in ")]" or word[1:-1].isdecimal()):
        return f"{brief(word)} is not a gene: leave out the brackets, and mark strands with -"
    return None
