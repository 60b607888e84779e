"""The command's words for the options and commands that the library's messages mention."""

import shlex

from ..core.advice import Command, Placeholder, Term, worded

# The flags that are not simply their keyword with hyphens.
_RENAMED = {"n_jobs": "--jobs", "format": "--input-format", "sub_score": "--matrix"}
_NEGATED = {"signed": "--unsigned", "circular": "--linear", "support": "--no-support"}


def flag_of(name: str) -> str:
    return _RENAMED.get(name) or f"--{name.replace('_', '-')}"


def in_flags(text: str) -> str:
    return worded(text, _spelt)


def _spelt(term: Term) -> str:
    if isinstance(term, Command):
        return f"skbio-ilp {term.name}"
    flag, value = flag_of(term.name), term.value
    if value is None or value is True:
        return flag
    if value is False:
        return _NEGATED.get(term.name, f"no {flag}")
    if isinstance(value, Placeholder):
        return f"{flag} {value}"
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{flag} {shlex.quote(str(each))}" for each in values)
