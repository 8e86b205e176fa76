"""The detectors' parameters and metrics, as the Rust code takes them."""

import inspect
import json
import os
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from ._sweep import listed, short_decimal
from ._values import count, path, real


def parameters_of(given: Mapping[str, Any] | None) -> list[tuple[str, str | list[str]]]:
    """Each parameter's name, with the command's text for its values, or with each value as JSON."""
    parameters: list[tuple[str, str | list[str]]] = []
    for name, values in _items("set", given, '{"resolution": [0.5, 1]}'):
        if isinstance(values, Mapping):
            raise TypeError(f"`set` gives {name!r} a dict; give one value, or a list of them")
        axis = values if isinstance(values, str) else [json.dumps(_value(name, value)) for value in listed(values)]
        parameters.append((name, axis))
    return parameters


def metrics_of(given: Mapping[str, str] | None) -> list[tuple[str, str]]:
    """Each metric's name and pattern."""
    metrics = []
    for name, pattern in _items("metric", given, r'{"seconds": r"took (\S+) s"}'):
        if not isinstance(pattern, str):
            raise TypeError(f"`metric` gives {name!r} {pattern!r}; it must be a regular expression, as a string")
        metrics.append((name, pattern))
    return metrics


def keywords_of(function: Callable[..., Any]) -> tuple[list[str], bool]:
    """The keywords that a function names after the graph, and whether it takes any others."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):
        # Some compiled functions tell no signature.
        return [], False
    named = [own.name for own in parameters if own.kind in (own.POSITIONAL_OR_KEYWORD, own.KEYWORD_ONLY)]
    return named, any(own.kind == own.VAR_KEYWORD for own in parameters)


def _items(keyword: str, given: object, example: str) -> list[tuple[str, Any]]:
    if given is None:
        return []
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise TypeError(f"`{keyword}` must be a dict by names, such as {example}, not {given!r}")
    return list(given.items())


def _value(name: str, value: object) -> str | float | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, os.PathLike):
        return path(value)
    if isinstance(value, Integral):
        return count(name, value, -(2**63))
    if isinstance(value, Real):
        return short_decimal(real(name, value))
    raise TypeError(f"`set` gives {name!r} the value {value!r}; it must be a number, a string, a boolean or None")
