"""Local worker processes, which leave Ctrl-C to their parent and never outlive it."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from multiprocessing import Pipe, current_process, get_context, resource_tracker
from multiprocessing.connection import Connection
from typing import Any

from loky import ProcessPoolExecutor, cpu_count, process_executor

from ..core.blas import ONE_THREAD
from ..core.limits import STOP_SIGNALS
from .tasks import parent_stopped

_SECONDS_TO_WIND_UP = 0.7  # A longer wait saves more last answers, but lets an orphan run on.


class Processes:
    """A pool whose processes do not import the caller's script, which so needs no main guard."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._their_end, self._lifeline = Pipe(duplex=False)
        start: dict[str, Any]
        # A fork is ready at once, but is safe only while this process has no other threads.
        if sys.platform == "linux" and threading.active_count() == 1:
            start = {"context": get_context("fork"), "initargs": (self._their_end, self._lifeline)}
        else:
            resource_tracker.ensure_running()  # Starting it later would unblock the signals.
            start = {"env": ONE_THREAD, "initargs": (self._their_end,)}
        self._pool = ProcessPoolExecutor(size, initializer=_follow_parent, **start)

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:
        # Processes start here and inherit the mask, so Ctrl-C and SIGTERM never reach them.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            future: Future[Any] = self._pool.submit(function, *arguments)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return future

    def call_off(self) -> None:
        """Running tasks give their best answer so far, and then the processes end."""
        self._lifeline.close()

    def close(self, *, kill: bool) -> None:
        try:
            self._pool.shutdown(kill_workers=kill)
        finally:
            self._lifeline.close()
            self._their_end.close()


def count_processes(jobs: int) -> int:
    """The number of processes for `jobs`. It is 1 inside a worker that may start none."""
    if current_process().daemon or process_executor._CURRENT_DEPTH > 0:
        return 1
    return int(cpu_count()) if jobs == -1 else jobs  # It heeds affinity and a container's quota.


def _follow_parent(lifeline: Connection, parents_end: Connection | None = None) -> None:
    if parents_end is not None:
        parents_end.close()
    gc.freeze()  # A collection would copy every page shared with the parent.
    # loky would take a search's tables for a leak, and replace the process with a warning.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize

    def wait_for_the_end() -> None:
        lifeline.poll(None)  # Nothing is ever sent: it wakes when the parent closes it, or dies.
        parent_stopped.set()
        time.sleep(_SECONDS_TO_WIND_UP)
        os._exit(0)

    threading.Thread(target=wait_for_the_end, daemon=True).start()
