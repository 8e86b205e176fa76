"""Our own work within a detector's call, which its times leave out."""

import os
import threading
import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


class _Pauses:
    """The spells in which some thread was in an untimed function. Calls that nest or overlap count once."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.cpu_seconds = 0.0
        self.forget_calls()

    def forget_calls(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._calls == 0:
                self._start = time.perf_counter()
                self._processor_start = time.process_time()
            self._calls += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls == 0:
                self.seconds += time.perf_counter() - self._start
                self.cpu_seconds += time.process_time() - self._processor_start


_PAUSES = _Pauses()
# A forked child lacks the thread that may hold the lock.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_PAUSES.forget_calls)


def untimed(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Stops this module's clocks while the function runs."""

    @wraps(function)
    def paused(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        with _PAUSES:
            return function(*arguments, **keywords)

    return paused


def seconds() -> float:
    return time.perf_counter() - _PAUSES.seconds


def processor_seconds() -> float:
    return time.process_time() - _PAUSES.cpu_seconds
