"""Gene orders under ``>name`` lines: UniMoG's format, and the dialects that share its shape."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..core.arguments import brief
from ..core.errors import InputError
from ..core.genome import Genome, bare, checked_genome
from .source import TextFile

# Whether the chromosome that a mark ends is circular. "*$" must be tried before "$".
_TERMINATORS = {"*$": True, ")": True, "@": True, "|": False, "$": False, ";": False}
_TERMINATOR_ENDS = frozenset(mark[-1] for mark in _TERMINATORS)
_COMMENT = re.compile(r"(?:^|\s)(?:#|//)")
_DASHES = "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}"
_TYPOGRAPHIC_SIGN = re.compile(rf"(?<!\S)[{_DASHES}]")


@dataclass
class _Record:
    name: str
    line: int
    genes: list[str] = field(default_factory=list)
    signed: bool = False
    terminator: str | None = None


def read_unimog(file: TextFile) -> list[Genome]:
    """Read every genome; each is signed if one of its own genes carries a sign."""
    records: list[_Record] = []
    preamble: list[tuple[int, list[str]]] = []
    for number, line in file.numbered():
        if line.startswith(">"):
            # Spreadsheets pad short rows with separators.
            records.append(_Record(line[1:].rstrip(",;\t ").strip(), number))
        elif records:
            _add_words(records[-1], _words(line), file, number)
        else:
            preamble.append((number, _words(line)))
    _check_preamble(preamble, records, file)
    _check_records(records, file)
    return [
        checked_genome(
            record.genes,
            record.name,
            circular=_TERMINATORS.get(record.terminator or "", False),
            signed=record.signed,
        )
        for record in records
    ]


def _words(line: str) -> list[str]:
    """Split a line into genes and terminators."""
    line = _COMMENT.split(line, maxsplit=1)[0].replace(",", " ").replace(";", " ; ")
    words = []
    for word in _TYPOGRAPHIC_SIGN.sub("-", line).split():
        if word[-1] in _TERMINATOR_ENDS:
            words += _detach_terminator(word)
        else:
            words.append(word)
    return words


def _detach_terminator(word: str) -> list[str]:
    mark = next(mark for mark in _TERMINATORS if word.endswith(mark))
    gene = word.removesuffix(mark)
    # The mark is part of a name such as trnF(gaa) or gi|42|.
    closes_name = gene.count("(") > gene.count(")") if mark == ")" else mark in gene
    return [word] if closes_name or not gene else [gene, mark]


def _add_words(record: _Record, words: list[str], file: TextFile, line: int) -> None:
    for word in words:
        if word in _TERMINATORS:
            record.terminator = record.terminator or word
            continue
        if record.terminator:
            raise file.error(
                line,
                f"{brief(record.name)} goes on after {record.terminator!r}, which ends a "
                "chromosome; the models take one chromosome a genome",
            )
        has_sign = word[0] in "+-"
        if has_sign and (len(word) == 1 or word[1] in "+-"):
            raise file.error(
                line, f"{brief(word)} is not a gene: write one sign directly before a name"
            )
        if word[0] == ">":
            raise file.error(line, f"the name {brief(word)} must start a line of its own")
        record.signed |= has_sign
        record.genes.append(word.removeprefix("+"))


def _check_preamble(
    preamble: list[tuple[int, list[str]]], records: list[_Record], file: TextFile
) -> None:
    """A title is skipped, but a genome that lost its name line must not vanish with it."""
    lines = [(number, words) for number, words in preamble if words]
    if not lines and not records:
        raise file.error(None, "the file holds no genomes")
    if not records:
        raise file.error(lines[0][0], "expected a '>name' line above each gene order")
    known = {bare(gene) for record in records for gene in record.genes} if lines else set()
    for number, words in lines:
        if 2 * sum(word.lstrip("+-") in known for word in words) > len(words):
            raise file.error(number, "these genes have no '>name' line above them")


def _check_records(records: list[_Record], file: TextFile) -> None:
    first_lines: dict[str, int] = {}
    for record in records:
        if not record.name:
            raise file.error(record.line, "the genome has no name after '>'")
        if (first := first_lines.setdefault(record.name, record.line)) != record.line:
            raise file.error(
                record.line, f"the name {brief(record.name)} is already used on line {first}"
            )
        if not record.genes and not record.terminator:
            raise file.error(
                record.line, f"{brief(record.name)} has no genes; they go on the lines below it"
            )


def format_unimog(genomes: Sequence[Genome]) -> str:
    """Write named genomes so that they read back the same."""
    for genome in genomes:
        for gene in set(genome.genes):
            if _words(gene) != [gene] or gene in _TERMINATORS or gene[0] == ">":
                raise InputError(
                    f"the gene {brief(gene)} of {brief(genome.name)} would not read back as one "
                    "name; rename it without spaces, commas and the marks ) | $ @ ; # // >"
                )
    return format_records(genomes, [")" if genome.circular else "|" for genome in genomes])


def format_records(genomes: Sequence[Genome], terminators: Sequence[str]) -> str:
    # Without a single minus, only plus signs can show that the strands are known.
    has_minus = any(gene[0] == "-" for genome in genomes for gene in genome.genes)
    lines = []
    for genome, terminator in zip(genomes, terminators, strict=True):
        plus = "+" if genome.signed and not has_minus else ""
        genes = [plus + gene for gene in genome.genes]
        lines += [f">{genome.name}", " ".join([*genes, terminator]).rstrip()]
    return "".join(f"{line}\n" for line in lines)
