"""Turns Python's values into the types that the Rust code validates."""

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _affinity, _clusterings, _frames, _native
from ._declarations import DECLARED
from ._messages import unknown, warn
from ._values import EXACT_FLOAT, path, reals

#: The parameter that takes a choice's value, if that is a file or what one would hold.
_FILE_OF_CHOICE = {"purity": "purity_file", "out_degrees": "out_degrees_file"}


def _by_id(values: Mapping[Any, Any]) -> list[Any]:
    """The values in the order of their keys if those count from 0 or 1, as in a file, and else as they stand."""
    for first in (0, 1):
        ids = range(first, first + len(values))
        if all(key in values for key in ids):
            return [values[key] for key in ids]
    return list(values.values())


def _is_degree_view(values: object) -> bool:
    """Whether this is networkx's `G.degree()` or one of its kin, which yield pairs of node and degree."""
    return any(
        kind.__module__.startswith("networkx.") and "DegreeView" in kind.__name__ for kind in type(values).__mro__
    )


def _items(name: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, Counter):
        raise TypeError(f"a Counter may hold values or their counts; give `{name}` its .values() or its .elements()")
    if isinstance(values, Mapping):
        return _by_id(values)
    return _by_id(dict(values)) if _is_degree_view(values) else list(values)


def _sequence(name: str, values: Any) -> NDArray[Any]:
    if isinstance(values, (set, frozenset)):
        raise TypeError(f"`{name}` must be a sequence of numbers, not a {type(values).__name__}")
    try:
        array = np.asarray(values if hasattr(values, "__array__") else _items(name, values), dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"`{name}` must be a sequence of numbers, or a file: {error}") from None
    if array.shape[1:] == (1,):
        array = array[:, 0]
    if array.ndim != 1:
        raise ValueError(f"`{name}` has shape {array.shape}; it must have one dimension, or one column")
    if name in ("inside_degrees", "out_degrees", "out_degrees_file"):
        wrong = ~((array >= 0) & (array < 2**32) & (array == np.floor(array)))
        if wrong.any():
            raise ValueError(f"`{name}` has {array[wrong][0]}; each must be a whole number from 0 up")
        return array.astype(np.uint32)
    if name != "sizes":
        return array
    wrong = ~((array >= 0) & (array <= EXACT_FLOAT) & (array == np.floor(array)))
    if wrong.any():
        raise ValueError(f"`sizes` has {array[wrong][0]}; a size must be a whole number from 1 up")
    return array.astype(np.uint64)


def key_of_value(name: str, value: Any) -> str:
    """The parameter that a keyword's value is for. Some choices also take a file, or what that would hold."""
    if name not in _FILE_OF_CHOICE:
        return name
    if isinstance(value, str):
        is_data = value not in DECLARED[name].choices and os.path.exists(path(value))
    else:
        is_data = isinstance(value, (os.PathLike, Iterable))
    return _FILE_OF_CHOICE[name] if is_data else name


@dataclass(frozen=True)
class Request:
    """The keywords of one graph, in a form that can be pickled."""

    options: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    config: str | None = None
    membership: _clusterings.Given | None = None
    affinity: _affinity.Given | None = None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Request":
        options: dict[str, Any] = {}
        arrays: dict[str, NDArray[Any]] = {}
        membership = None
        affinity = None
        for name, value in keywords.items():
            if name not in DECLARED and name not in ("n", "config"):
                raise unknown(name)
            if value is None:
                continue
            key = "vertices" if name == "n" else key_of_value(name, value)
            if name == "xi" and hasattr(value, "__len__") and not isinstance(value, str):
                key = "xi_file"
            if key in options:
                raise ValueError(f"`{name}` is given twice, under two names; leave one out")
            is_path = isinstance(value, (str, os.PathLike))
            if key == "config" or (DECLARED[key].kind == "file" and is_path):
                options[key] = os.path.abspath(path(value))
            elif key == "purity_file":
                options[key] = key
                options["purity_weights"] = [reals(name, row) for row in value]
            elif key == "membership":
                options[key] = key
                membership = _clusterings.given(name, value)
            elif key == "affinity":
                options[key] = key
                affinity = _affinity.given(value)
            elif DECLARED[key].kind == "file":
                options[key] = key
                arrays[key] = _sequence(name, value)
            else:
                options[key] = DECLARED[key].checked(name, value)
        for name in ("degrees", "inside_degrees", "out_degrees"):
            values = keywords.get(name)
            if "membership" in options and hasattr(values, "iloc") and not _frames.has_default_index(values):
                warn([f"`{name}` are read in the order of their rows, and not by their index; if they differ, sort it"])
        return cls(options, arrays, options.pop("config", None), membership, affinity)

    def validate(self) -> _native.Parameters:
        # Rust needs aligned arrays, which views of a file or of a network buffer need not be.
        aligned = {name: np.require(array, requirements=["ALIGNED", "C"]) for name, array in self.arrays.items()}
        degrees, sizes, xi, inside = map(aligned.get, ("degrees", "sizes", "xi_file", "inside_degrees"))
        options = json.dumps(self.options)
        outs = aligned.get("out_degrees_file")
        return _native.Parameters(
            options, self.config, degrees, sizes, xi, self.membership, inside, self.affinity, outs
        )
