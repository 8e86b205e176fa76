"""A function's description as abcd 0.3.0 recorded it. It misses some edits, and serves only to know those records.

What it gives for a function must never change.
"""

import hashlib
import inspect
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def first_description(function: Callable[..., Any]) -> str:
    """It is empty for a function that 0.3.0 could not describe, and so never recorded."""
    try:
        return _description(function)
    except (ValueError, RecursionError):
        return ""


def _description(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(function, {}):
        digest.update(repr(piece).encode())
    return f"python: {getattr(function, '__name__', type(function).__name__)} {digest.hexdigest()[:16]}"


def _is_users_file(file: object) -> bool:
    is_ours = isinstance(file, str) and Path(file).is_relative_to(Path(__file__).parent.parent)
    return isinstance(file, str) and Path(file).is_file() and not file.startswith(_LIBRARIES) and not is_ours


def _is_users(value: FunctionType | type) -> bool:
    return value.__module__ == "__main__" or _is_users_file(
        getattr(sys.modules.get(value.__module__), "__file__", None)
    )


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _parts(value: Any) -> list[Any]:
    """What a value consists of."""
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, FunctionType) and _is_users(value):
        used = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, used]
    if isinstance(value, type) and _is_users(value):
        return [value.__bases__, {name: own for name, own in vars(value).items() if inspect.isfunction(own)}]
    if isinstance(value, (FunctionType, type)):
        return [value.__module__, value.__qualname__]
    if isinstance(value, ModuleType):
        file = getattr(value, "__file__", None)
        return [value.__name__, Path(file).read_bytes() if _is_users_file(file) and file else None]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=repr)
    if isinstance(value, (list, tuple)):
        return list(value)
    if _is_users(type(value)) and hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    try:
        return [cloudpickle.dumps(value)]
    except Exception:
        return [type(value)]


def _pieces(value: Any, seen: dict[int, Any]) -> Iterator[object]:
    """`seen` keeps the values that were met, so that no other gets the id of one."""
    if value is None or isinstance(value, (int, float, str, bytes)):
        yield value
    elif id(value) not in seen:
        seen[id(value)] = value
        parts = _parts(value)
        yield len(parts)
        for part in parts:
            yield from _pieces(part, seen)
