"""The exceptions and warnings that the package raises."""

from typing import Any

from .advice import message_of


class InputError(ValueError):
    """An argument or a file cannot be used; the message gives the cause."""


class InputWarning(UserWarning):
    """A file was read, but with a choice or a doubt that its owner should know of."""


class SolverError(RuntimeError):
    """A solver failed, or its answer failed the independent check. This is always a bug."""


class NotProvenError(RuntimeError):
    """A limit was reached before a distance was proven.

    Attributes
    ----------
    result
        The best answer found, with its bound.
    """

    def __init__(self, message: str, result: Any) -> None:
        super().__init__(message)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (message_of(self), self.result)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solver.

    Attributes
    ----------
    result
        The best answer found, with its bound; None if there was none yet.
    """

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)
