"""Keeps NumPy's matrix products on one core, since idle BLAS threads spin on the others."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_lock, _limits, _callers = threading.Lock(), ExitStack(), 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The setting belongs to the whole process, so the last caller to leave restores it."""
    global _callers
    with _lock:
        if not _callers:
            _limits.enter_context(_libraries().limit(limits=1))
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if not _callers:
                _limits.close()


@cache
def _libraries() -> ThreadpoolController:
    """The search takes milliseconds, and finds only the libraries that are loaded."""
    import numpy  # noqa: F401

    return ThreadpoolController().select(user_api="blas")
