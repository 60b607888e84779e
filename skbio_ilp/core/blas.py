"""Keeps NumPy's matrix products on one core, since idle BLAS threads spin on the others.

The setting belongs to the whole process, so the last call to end restores the user's own.
"""

import threading
from contextlib import ExitStack
from functools import cache
from typing import Any

#: The environment of a process that is to start no BLAS threads at all.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_lock, _limits, _callers = threading.Lock(), ExitStack(), 0


def hold() -> None:
    global _callers
    with _lock:
        if not _callers:
            _limits.enter_context(_libraries().limit(limits=1))
        _callers += 1


def release() -> None:
    global _callers
    with _lock:
        _callers -= 1
        if not _callers:
            _limits.close()


@cache
def _libraries() -> Any:
    """Finding the BLAS libraries takes milliseconds, and NumPy must be loaded first."""
    import numpy  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
