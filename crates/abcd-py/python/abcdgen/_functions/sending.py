"""Takes a function to an attempt's process, and to the processes of any pool that it starts there.

What a script or a notebook defines goes with its code, and is put in the receiver's `__main__`. So a pool can pickle it
by its name, as it would at home.
"""

import importlib.util
import io
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from types import FunctionType
from typing import Any

import cloudpickle

from abcdgen._optional import keep_matplotlib_from_igraph

#: The variable that names the pickle, for the processes of a pool.
PICKLE = "ABCD_FUNCTION"
_CACHED = type(cache(len))


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _cached_property(function: Callable[..., Any], name: str | None) -> Any:
    rebuilt = cached_property(function)
    rebuilt.attrname = name
    return rebuilt


def _is_importable(value: Any) -> bool:
    if value.__module__ == "__main__":
        return False
    found: Any = sys.modules.get(value.__module__)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is value


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.main = vars(sys.modules["__main__"])
        #: The functions and classes that were sent, by their names in `__main__`.
        self.named: dict[str, Any] = {}
        # cloudpickle gives all functions of a module one dict for their globals. This one stands for `__main__`'s.
        self.main_globals = self.globals_ref[id(self.main)] = {"__name__": "__main__"}

    def persistent_id(self, value: Any) -> str | None:
        return "__main__" if value is self.main_globals else None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, (FunctionType, type, _CACHED)):
            name = getattr(value, "__qualname__", "")
            if self.main.get(name) is value:
                self.named[name] = value
        if isinstance(value, _CACHED) and not (hasattr(value, "__qualname__") and _is_importable(value)):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if type(value) is cached_property:
            return _cached_property, (value.func, value.attrname)
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    main: dict[str, Any]

    def persistent_load(self, _: Any) -> dict[str, Any]:
        return self.main


def pickled(name: str, function: Callable[..., Any], may_draw: bool) -> bytes:
    """Where modules are found, whether it may draw, and the function with the names that it needs in `__main__`."""
    stream = io.BytesIO()
    pickle.dump(_own_path(), stream)
    pickle.dump(may_draw, stream)
    pickler = _Pickler(stream)
    try:
        # The names are pickled last, when the function has filled them in.
        pickler.dump((function, pickler.named))
    except Exception as error:
        raise TypeError(f"the detector {name!r} cannot be sent to a process of its own: {error}") from error
    return stream.getvalue()


def _own_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


def with_own_path(content: bytes) -> bytes:
    """The pickle for a Dask worker: modules are looked for on the worker's path, and then on the client's."""
    stream = io.BytesIO(content)
    clients = pickle.load(stream)
    own = _own_path()
    return pickle.dumps(own + [folder for folder in clients if folder not in own]) + stream.read()


def load(file: str, main: dict[str, Any]) -> Any:
    """The pickled function. What it had in `__main__` is put in `main`."""
    with open(file, "rb") as stream:
        sys.path[:] = pickle.load(stream)
        may_draw = pickle.load(stream)
        if not may_draw:
            keep_matplotlib_from_igraph()
        unpickler = _Unpickler(stream)
        unpickler.main = main
        function, named = unpickler.load()
    main.update(named)
    return function


def receive(file: str) -> Any:
    """The pickled function, in an attempt's process."""
    main = sys.modules["__main__"]
    function = load(file, vars(main))
    # A pool that does not fork runs the module that `__main__` claims to be.
    main.__spec__ = importlib.util.find_spec(f"{__package__}.pool_main")
    os.environ[PICKLE] = file
    return function
