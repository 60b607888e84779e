"""Messages that carry their remedy as data, so that each kind of caller words it in its own terms.

The library says which option would help. Python calls it ``prune=True``, the command ``--prune``,
and Galaxy by the label on its form.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self, TypeAlias


class Placeholder(str):
    """Stands for a value that the user must choose, such as ``FILE``."""


@dataclass(frozen=True)
class Option:
    """An option by its keyword in Python. `function` takes it, if the one that was called does not.

    A `value` of None names the option alone.
    """

    name: str
    value: object = None
    function: str = ""

    def __str__(self) -> str:
        shown = self.value if isinstance(self.value, Placeholder) else repr(self.value)
        keyword = self.name if self.value is None else f"{self.name}={shown}"
        return f"{keyword} in {self.function}" if self.function else keyword


@dataclass(frozen=True)
class Command:
    """A subcommand, with the function that does the same in Python, if there is one."""

    name: str
    function: str = ""

    def __str__(self) -> str:
        return self.function or f"skbio-ilp {self.name}"


Term: TypeAlias = Option | Command


class Message(str):
    """Text that mentions options or commands. As a string, it reads in Python's terms.

    Join it to other text with ``+`` or `joined`; an f-string would keep only Python's wording.
    """

    parts: tuple[str | Term, ...]

    def __new__(cls, *pieces: str | Term) -> Self:
        message = super().__new__(cls, "".join(map(str, pieces)))
        message.parts = tuple(
            part for own in pieces for part in (own.parts if isinstance(own, Message) else [own])
        )
        return message

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)


def option(name: str, value: object = None, function: str = "") -> Message:
    return Message(Option(name, value, function))


def command(name: str, function: str = "") -> Message:
    return Message(Command(name, function))


def joined(separator: str, texts: Iterable[str]) -> Message:
    return Message(*[piece for text in texts for piece in (separator, text)][1:])


def message_of(problem: BaseException) -> str:
    """The text of an error or a warning, with its remedy still as data."""
    given = problem.args[0] if len(problem.args) == 1 else None
    return given if isinstance(given, Message) else str(problem)


def worded(text: str, spell: Callable[[Term], str]) -> str:
    parts = text.parts if isinstance(text, Message) else [text]
    return "".join(part if isinstance(part, str) else spell(part) for part in parts)
