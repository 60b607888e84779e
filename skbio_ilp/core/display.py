"""What every result can do besides holding its answer: draw, report and pickle itself."""

import os
from dataclasses import fields
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The options behind a result, as labels and words: unlike a user's function, these always pickle.
Settings: TypeAlias = tuple[tuple[str, str], ...]

_LONGEST_NAME = 60


class Displayed:
    """A base of the frozen dataclasses that the solvers return."""

    def plot(self) -> "Figure":
        """Draw the result. The figure needs no screen; its ``savefig`` writes a file."""
        figure: Figure = _report("drawing").draw(self)
        return figure

    def report(self, path: str | os.PathLike[str] | IO[str]) -> None:
        """Write the answer, its picture and its tables as one self-contained HTML page."""
        _report("pages").write_page(self, path)

    def _repr_html_(self) -> str:
        html: str = _report("pages").notebook_html(self)
        return html

    def __getstate__(self: Any) -> dict[str, Any]:
        # Cached properties are left out: a path would import scikit-bio, and a tree be too deep.
        return {item.name: getattr(self, item.name) for item in fields(self)}


def _report(module: str) -> Any:
    """Import a module of reports on first use, since the reports depend on the results."""
    return import_module(f"..report.{module}", __package__)


def describe_function(function: object, of: str) -> str:
    """Describe a user's function by its name or its own text, without calling it."""
    name = str(getattr(function, "__name__", ""))
    if name.isidentifier():
        return f"a function of {of} ({name[:_LONGEST_NAME]})"
    if type(function).__str__ is not object.__str__:
        return str(function)[:_LONGEST_NAME]
    return f"a function of {of}"
