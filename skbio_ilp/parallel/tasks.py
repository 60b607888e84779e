"""A task as a worker sees it: its limits in the worker's own clock, and when it is called off."""

import math
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from .. import __version__
from ..core.limits import Budget

_SECONDS_BETWEEN_LOOKS = 0.05  # A look asks the file system; rarer ones stop a task later.
_SAME_CLOCK_SECONDS = 0.05  # Clocks that began this close together are taken for one machine's.

#: Set in a local process once its parent has stopped or died.
parent_stopped = threading.Event()


def _clock_origin() -> float:
    return time.time() - time.monotonic()


@dataclass(frozen=True)
class Ticket:
    """The limits of one task. `deadline` and `sent` are readings of the caller's monotonic clock.

    `marker` names a file that the caller removes when it no longer wants answers.
    """

    run: str
    deadline: float
    time_limit: float | None
    memory: int
    marker: str | None
    sent: float = field(default_factory=time.monotonic)
    clock_origin: float = field(default_factory=_clock_origin)
    version: str = __version__


@dataclass
class _Caller:
    """What this process has learnt from the tickets of one run."""

    clock_offset: float = math.inf
    marker_seen: bool = False


@lru_cache(maxsize=64)
def _caller(_run: str) -> _Caller:
    return _Caller()


def seconds_left(ticket: Ticket) -> float:
    """The time to the caller's deadline, however long the ticket queued and whatever our clock."""
    now = time.monotonic()
    if abs(_clock_origin() - ticket.clock_origin) < _SAME_CLOCK_SECONDS:
        return ticket.deadline - now
    # Each ticket overstates the clocks' difference by its wait, so the least is the nearest.
    caller = _caller(ticket.run)
    caller.clock_offset = min(caller.clock_offset, now - ticket.sent)
    return ticket.deadline + caller.clock_offset - now


class _Watch:
    """Whether the caller has stopped waiting; cheap enough for a kernel to ask."""

    def __init__(self, ticket: Ticket) -> None:
        self._marker = ticket.marker
        self._caller = _caller(ticket.run)
        self._cancelled = _dask_cancellation()
        self._next_look = -math.inf
        self._stopped = False

    def __call__(self) -> bool:
        if not self._stopped and (now := time.monotonic()) >= self._next_look:
            self._next_look = now + _SECONDS_BETWEEN_LOOKS
            self._stopped = parent_stopped.is_set() or self._marker_gone() or self._cancelled()
        return self._stopped

    def _marker_gone(self) -> bool:
        """Another machine never sees the marker, so its absence alone says nothing."""
        if self._marker is not None and os.path.exists(self._marker):
            self._caller.marker_seen = True
            return False
        return self._caller.marker_seen


def _dask_cancellation() -> Callable[[], bool]:
    """Dask marks a running task as cancelled, but leaves it to the task to stop."""
    try:
        worker = sys.modules["distributed"].get_worker()
        task = worker.state.tasks[worker.get_current_task()]
    except (KeyError, ValueError, AttributeError):
        return lambda: False
    return lambda: bool(task.state == "cancelled")


class _WatchedBudget(Budget):
    """A budget for which being called off acts like Ctrl-C."""

    def __init__(self, time_limit: float, memory: int, called_off: _Watch) -> None:
        super().__init__(time_limit)
        self.memory = memory
        self._called_off = called_off

    @property
    def interrupted(self) -> bool:
        return super().interrupted or self._called_off()

    def expired(self) -> bool:
        return super().expired() or self._called_off()


def run_task(ticket: Ticket, work: bytes | tuple[Any, Any]) -> tuple[str, Any]:
    """Return this worker's name, and the answer or None. `work` is a function and its task."""
    worker = f"{os.uname().nodename} {os.getpid()} {threading.get_ident()}"
    if ticket.version != __version__:
        raise ChildProcessError(
            f"a worker has skbio-ilp {__version__} and the caller {ticket.version}; "
            "install the same version on every machine"
        )
    solve, task = pickle.loads(work) if isinstance(work, bytes) else work
    left = max(0.0, seconds_left(ticket))
    with _WatchedBudget(left, ticket.memory, _Watch(ticket)) as budget:
        try:
            return worker, None if budget.expired() else solve(task, budget.part(ticket.time_limit))
        except KeyboardInterrupt:
            return worker, None
