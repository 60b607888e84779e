"""A genome as a text file lists it: its words, and the checks that every dialect shares."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...core.arguments import brief
from ...core.genome import Genome, bare, checked_chromosome, joined
from ..annotations.options import ALL_CHROMOSOMES
from ..source import DASHES, TextFile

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

# A gene takes some thirty times its text in memory, so these limits are lower than other files'.
LARGEST_TEXT = 2**25
MOST_TEXT_LINES = 1_000_000
_LATE_SIGNS = ("+", "-", "(+)", "(-)")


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


@dataclass(slots=True)
class Chromosome:
    line: int
    genes: list[str] = field(default_factory=list)
    circular: bool | None = None  # This is None until a terminator ends the chromosome.


@dataclass(slots=True)
class Entry:
    name: str | None
    line: int
    chromosomes: list[Chromosome] = field(default_factory=list)
    signed: bool = False

    def __str__(self) -> str:
        return "the genome" if self.name is None else brief(self.name)

    def add_words(self, words: Iterable[str], file: TextFile, line: int) -> None:
        last = self.chromosomes[-1] if self.chromosomes else None
        for word in words:
            ends = word in TERMINATORS
            if last is None or (last.circular is not None and not ends):
                self.chromosomes.append(last := Chromosome(line))
            if ends:
                last.circular = TERMINATORS[word] if last.circular is None else last.circular
            elif fault := fault_of_gene(word):
                raise file.error(line, fault)
            else:
                self.signed |= word[0] in "+-"
                last.genes.append(word.removeprefix("+"))

    def content(self) -> Counter[str]:
        return Counter(bare(gene) for part in self.chromosomes for gene in part.genes)


def finish(entries: Sequence[Entry], file: TextFile, chromosome: int | str | None) -> list[Genome]:
    """Check a file's entries, and take all the chromosomes of each, or the one asked for."""
    if not entries:
        raise file.error(None, "the file holds no genomes")
    first_lines: dict[str, int] = {}
    for entry in entries:
        if entry.name and (first := first_lines.setdefault(entry.name, entry.line)) != entry.line:
            raise file.error(
                entry.line,
                f"the name {entry} is already used on line {first}; list each genome once, with "
                "all its genes, under a name of its own",
            )
        if not entry.chromosomes:
            raise file.error(entry.line, f"{entry} has no genes")
    _check_ending(entries, file)
    _check_footer(entries, file)
    if chromosome in (None, ALL_CHROMOSOMES):
        _check_chromosomes(entries, file)
        chosen = [entry.chromosomes for entry in entries]
    else:
        chosen = [[_choose(entry, file, chromosome)] for entry in entries]
    start = chosen[0][0]
    if start.genes[1:] and all(gene.endswith(_LATE_SIGNS) for gene in start.genes):
        file.warn(start.line, "signs after names are read as part of them; a strand goes first")
    return [
        joined(
            (checked_chromosome(part.genes, None, bool(part.circular)) for part in parts),
            entry.name,
            signed=entry.signed,
        )
        for entry, parts in zip(entries, chosen, strict=True)
    ]


def _check_ending(entries: Sequence[Entry], file: TextFile) -> None:
    """Look for signs that the file stops inside its last genome."""
    *others, last = entries
    if not others or last.chromosomes[-1].circular is not None:
        return
    line = last.chromosomes[-1].line
    stops_in_a_line = bool(file.lines[-1].strip())
    content, previous = last.content(), others[-1].content()
    is_short = content.total() < previous.total()
    is_incomplete = content != previous and content.total() <= previous.total()
    endings = {entry.chromosomes[-1].circular for entry in others}
    if None not in endings:
        if is_short or (stops_in_a_line and content != previous):
            raise file.error(
                line,
                f"{last} lacks the terminator that the other genomes have, so the file seems cut "
                "short; copy it again, or end the genome with ) if circular or | if linear",
            )
        if endings == {True}:
            file.warn(line, f"{last} has no terminator, so only the others are marked circular")
    elif stops_in_a_line and is_incomplete and all(o.content() == previous for o in others):
        file.warn(line, f"{last} lacks genes and the last line has no end; is the file cut short?")


def _check_footer(entries: Sequence[Entry], file: TextFile) -> None:
    """Warn if a remark below numbered genes seems to have been read into the last genome."""
    last = entries[-1].chromosomes[-1]
    if len(entries) < 2 or last.circular is not None:
        return
    is_remark = bare(last.genes[0]).isdecimal() and all(map(str.isalpha, last.genes[-1][:2]))
    if is_remark and all(gene.isdecimal() for entry in entries[:-1] for gene in entry.content()):
        file.warn(
            last.line,
            f"{entries[-1]} ends in {brief(last.genes[-1])}, which is read as a gene; start a "
            "remark with #",
        )


def _check_chromosomes(entries: Sequence[Entry], file: TextFile) -> None:
    """A remark, half a chromosome or a table's borders must not pass for chromosomes."""
    divided = [entry for entry in entries if len(entry.chromosomes) > 1]
    # If no genome ends in a terminator, the file uses terminators only between chromosomes.
    some_end = any(entry.chromosomes[-1].circular is not None for entry in entries)
    for entry in divided:
        first, *_, last = entry.chromosomes
        if not first.genes:
            raise file.error(
                first.line,
                f"{entry} starts with a mark that ends a chromosome, such as |; remove it, and "
                "separate names and genes with spaces or commas",
            )
        if last.circular is None and (some_end or len(entries) == 1):
            doubt = (
                f"the last chromosome of {entry}, from {brief(last.genes[0])} on, has no "
                "terminator; unless the file is cut short, end it with ) if circular or | if "
                "linear, or start a remark with #"
            )
            if some_end:
                raise file.error(last.line, doubt)
            file.warn(last.line, doubt)
    if divided and all(len(part.genes) == 1 for entry in entries for part in entry.chromosomes):
        file.warn(
            divided[0].line,
            "each gene is read as a chromosome of its own, since marks such as | and ; end "
            "chromosomes; separate genes with spaces or commas",
        )


def _choose(entry: Entry, file: TextFile, chromosome: int | str | None) -> Chromosome:
    count = len(entry.chromosomes)
    for place, part in enumerate(entry.chromosomes, start=1):
        if str(place) == str(chromosome):
            return part
    places = "it has only one" if count == 1 else f"give all, or a place from 1 to {count}"
    raise file.error(entry.line, f"{entry} has no chromosome {brief(chromosome)}; {places}")
