"""The ``skbio-ilp`` command.

`parser` builds it from `commands` and their `options`. `solving` runs a solver and writes its
answer, `terms` words the library's remedies, and `console` has the messages and exit statuses.
`alignments` is the work of ``align``.
"""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..core.blas import ONE_THREAD
from .console import FAILURES, HeldWarnings, Status, explain, plain_warnings, say


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Like the files, whatever the locale.
    if "numpy" not in sys.modules:
        os.environ.update(ONE_THREAD)
    with _sigterm_as_ctrl_c(), plain_warnings() as held:
        return _run(argv, held)


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """A cluster sends SIGTERM at the end of a job's time, and the best answer should be kept."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _run(argv: Sequence[str] | None, held: HeldWarnings) -> int:
    try:
        # Imported here so that Ctrl-C during start-up is quiet too.
        from .parser import run

        return run(argv, held)
    except KeyboardInterrupt:
        say("interrupted before a result was written")
        return Status.INTERRUPTED
    except FAILURES as error:
        status, cause = explain(error)
        say("error: " + cause)
        return status
