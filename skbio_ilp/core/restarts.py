"""Running the independent starts of a search on the workers."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import TypeVar

from .limits import Budget
from .model import TaskRunner

Start = TypeVar("Start")
Found = TypeVar("Found")

_FIRST_BATCH = 2


def batches_of_starts(
    run: Callable[[Start, Budget], Found],
    make_start: Callable[[int], Start],
    number: int,
    meets_bound: Callable[[], bool],
    workers: TaskRunner,
    budget: Budget,
) -> Iterator[list[Found | None]]:
    """Yield the answers of up to `number` starts, until the search meets its bound or time ends.

    The batches double in size: small ones stop sooner, and large ones fill more workers. They do
    not depend on the number of workers, so neither does the result. An answer is None if the
    budget ended before it came.
    """
    done = 0
    while done < number and not (meets_bound() or budget.expired()):
        batch = range(done, min(number, 2 * done + _FIRST_BATCH))
        starts = [make_start(n) for n in takewhile(lambda _: not budget.expired(), batch)]
        yield workers.map(run, starts, time_limit=budget.remaining)
        done += len(starts)
