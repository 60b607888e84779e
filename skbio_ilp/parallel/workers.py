"""Where independent subproblems run: here, in local processes, or on the caller's executor."""

import math
import os
import secrets
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from traceback import walk_tb
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

from ..core.arguments import brief, check_integer
from ..core.errors import InputError
from ..core.limits import Budget
from .tasks import Ticket, run_task

if TYPE_CHECKING:
    from .processes import Processes

Task = TypeVar("Task")
Solved = TypeVar("Solved")
Key = TypeVar("Key")
Item_co = TypeVar("Item_co", covariant=True)

_POLL_SECONDS = 0.05  # Shorter waits notice Ctrl-C sooner, and wake the caller more often.
_GRACE_SECONDS = 0.5  # Once the budget ends, running tasks get this long to send their answers.
_MOST_TRIES = 3  # A task is retried after a stray kill, but not for ever if it kills its worker.
_ASSUMED_WIDTH = 64  # An executor does not tell its size; this grows as its workers answer.


class Waiting(Protocol[Item_co]):
    """A queue of tasks, such as a deque."""

    def __len__(self) -> int: ...
    def popleft(self) -> Item_co: ...


@dataclass
class _Sent:
    key: Any
    work: bytes | tuple[Any, Any]
    time_limit: float | None
    tries: int = 0


class Workers:
    """Use it as a context manager, inside the ``with`` of its budget.

    An `executor` takes the place of `n_jobs`, and is never shut down. Local processes share the
    budget's memory; on an executor each task may use all of it.

    A worker that keeps dying, or a lost executor, raises ChildProcessError.
    """

    def __init__(self, budget: Budget, n_jobs: int = 1, executor: Executor | None = None) -> None:
        if executor is not None and not isinstance(executor, Executor):
            raise TypeError(
                f"executor must be a concurrent.futures.Executor, not {brief(executor)}; "
                "for Dask, pass client.get_executor()"
            )
        self.budget = budget
        self._jobs = count_jobs(n_jobs)
        self._executor = executor
        self._run = secrets.token_hex(8)
        self._processes: Processes | None = None
        self._marker: str | None = None
        self._running: dict[Future[Any], _Sent] = {}
        self._done: SimpleQueue[Future[Any]] = SimpleQueue()
        self._seen: set[str] = set()

    def __enter__(self) -> Self:
        if self._executor is not None:
            with suppress(OSError):
                descriptor, self._marker = tempfile.mkstemp(prefix="skbio-ilp-running-")
                os.close(descriptor)
        return self

    def __exit__(self, *_exception: object) -> None:
        self._remove_marker()
        self._abandon()
        self._close_processes(kill=False)

    @property
    def width(self) -> int:
        """How many tasks may run at once, as far as is known."""
        return self._jobs if self._executor is None else max(_ASSUMED_WIDTH, len(self._seen))

    def map(
        self,
        solve: Callable[[Task, Budget], Solved],
        tasks: Sequence[Task],
        *,
        time_limit: float | None = None,
    ) -> list[Solved | None]:
        """Solve each task, with at most `time_limit` seconds and never past the budget's end.

        `solve` is a module's function, and tasks and answers can be pickled. An answer is None if
        the budget ended before it came.
        """
        answers = dict(self.completed(solve, deque(enumerate(tasks)), time_limit=time_limit))
        return [answers.get(place) for place in range(len(tasks))]

    def completed(
        self,
        solve: Callable[[Task, Budget], Solved],
        waiting: Waiting[tuple[Key, Task]],
        *,
        time_limit: float | None = None,
    ) -> Iterator[tuple[Key, Solved]]:
        """Like `map`, but yield each task's key and answer as it comes, until the budget ends.

        Tasks are taken only as workers need them, and more may be added between answers.
        """
        if self._executor is None and min(self._jobs, len(waiting)) <= 1:
            while waiting and not self.budget.expired():
                key, task = waiting.popleft()
                yield key, solve(task, self.budget.part(time_limit))
            return
        give_up = math.inf
        try:
            while time.monotonic() < give_up or not self._done.empty():
                if not self.budget.expired():
                    self._fill(solve, waiting, time_limit)
                elif give_up == math.inf:
                    give_up = time.monotonic() + _GRACE_SECONDS
                    self._call_off()
                if not self._running:
                    break
                yield from self._receive()
        finally:
            self._abandon()

    def _fill(self, solve: Any, waiting: Waiting[Any], time_limit: float | None) -> None:
        """Keep one task in reserve for each worker."""
        if self._executor is None and waiting and not self._running:
            self._start_processes(len(waiting))
        width = self.width if self._processes is None else self._processes.size
        while waiting and len(self._running) < 2 * width and not self.budget.expired():
            key, task = waiting.popleft()
            in_memory = isinstance(self._executor, ThreadPoolExecutor)
            self._send(
                _Sent(key, (solve, task) if in_memory else _pickled(solve, task), time_limit)
            )

    def _start_processes(self, tasks: int) -> None:
        from .processes import Processes

        present = 0 if self._processes is None else self._processes.size
        if present < min(tasks, self._jobs):
            self._close_processes(kill=False)
            # Doubling keeps restarts rare when each round has a few more tasks than the last.
            self._processes = Processes(min(self._jobs, max(tasks, 2 * present)))

    def _send(self, sent: _Sent) -> None:
        sharers = 1 if self._processes is None else self._processes.size
        deadline = time.monotonic() + self.budget.remaining
        memory = self.budget.memory // sharers
        ticket = Ticket(self._run, deadline, sent.time_limit, memory, self._marker)
        target = self._executor if self._processes is None else self._processes
        assert target is not None
        sent.tries += 1
        try:
            future = target.submit(run_task, ticket, sent.work)
        except Exception as error:
            if self._executor is not None:
                raise ChildProcessError(f"the executor takes no work: {error}") from error
            future = Future()
            future.set_exception(error)
        self._running[future] = sent
        future.add_done_callback(self._done.put)

    def _receive(self) -> Iterator[tuple[Any, Any]]:
        try:
            future = self._done.get(timeout=_POLL_SECONDS)
        except Empty:
            return
        if future not in self._running:
            return
        if _is_garbled(future) and self._running[future].tries < _MOST_TRIES:
            self._send(self._running.pop(future))
        elif not _is_lost(future):
            key = self._running.pop(future).key
            worker, answer = future.result()
            self._seen.add(worker)
            if answer is not None:
                yield key, answer
        elif self.budget.expired():
            del self._running[future]
        elif self._processes is not None:
            self._restart(self._processes.size)
        else:
            cause = None if future.cancelled() else future.exception()
            raise ChildProcessError(
                "the executor lost its workers or cancelled a task; check that it is running and "
                "that each worker has the memory limit to spare"
            ) from cause

    def _restart(self, size: int) -> None:
        """One death breaks the whole pool: send all that it had not answered to a new one."""
        self._close_processes(kill=True)
        unanswered = [f for f in self._running if not f.done() or f.exception() is not None]
        again = [self._running.pop(future) for future in unanswered]
        if any(sent.tries >= _MOST_TRIES for sent in again):
            raise ChildProcessError(
                f"a worker process died {_MOST_TRIES} times on the same task, perhaps killed for "
                "lack of memory; lower the memory limit or the number of jobs"
            )
        self._start_processes(size)
        for sent in again:
            self._send(sent)

    def _call_off(self) -> None:
        """Tasks know the deadline, but must be told of Ctrl-C."""
        if self.budget.interrupted:
            self._remove_marker()
            if self._processes is not None:
                self._processes.call_off()

    def _abandon(self) -> None:
        running, self._running = self._running, {}
        if self._executor is not None:
            for future in reversed(running):
                future.cancel()
        elif running:
            self._close_processes(kill=True)

    def _close_processes(self, *, kill: bool) -> None:
        processes, self._processes = self._processes, None
        if processes is not None:
            processes.close(kill=kill)

    def _remove_marker(self) -> None:
        if self._marker is not None:
            with suppress(OSError):
                os.unlink(self._marker)


def count_jobs(n_jobs: int) -> int:
    jobs = check_integer("n_jobs", n_jobs, least=-1)
    if jobs == 0:
        raise InputError("n_jobs must be 1 or more, or -1 for all cores, not 0")
    if jobs == 1:
        return 1
    from .processes import count_processes

    return count_processes(jobs)


def _pickled(solve: object, task: object) -> bytes:
    """Pickle with cloudpickle, so that a lambda reaches the workers of any executor."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps((solve, task)))
    except Exception as error:
        raise TypeError(
            f"with n_jobs or executor, dup_cost must be a function that can be pickled: {error}"
        ) from error


def _is_garbled(future: Future[Any]) -> bool:
    """Dask's executor raises an error of its own if a worker dies as its answer is fetched."""
    error = None if future.cancelled() else future.exception()
    if not isinstance(error, ValueError):
        return False
    frames = [frame.f_globals.get("__name__") for frame, _ in walk_tb(error.__traceback__)]
    return frames[-1:] == ["distributed.cfexecutor"]


def _is_lost(future: Future[Any]) -> bool:
    """Whether the worker failed, as opposed to the task."""
    if future.cancelled():
        return True
    error = future.exception()
    from_dask = type(error).__module__.partition(".")[0] == "distributed"
    return isinstance(error, BrokenExecutor) or from_dask
