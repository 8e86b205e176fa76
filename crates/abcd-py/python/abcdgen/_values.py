"""Checks of single values, with messages that name the keyword."""

import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from . import _native

#: Past this, a float cannot tell neighbouring counts apart.
EXACT_FLOAT = 2**53


def real(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"`{name}` must be a number, not {value!r}")
    if not np.isfinite(float(value)):
        raise ValueError(f"`{name}` is {value}; it must be a finite number")
    return float(value)


def count(name: str, value: object, least: int = 0, most: int = 2**64 - 1) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        whole = int(value)
    elif (number := real(name, value)).is_integer() and abs(number) <= EXACT_FLOAT:
        whole = int(number)
    else:
        raise ValueError(f"`{name}` is {value}; it must be a whole number")
    if not least <= whole <= most:
        raise ValueError(f"`{name}` is {value}; it must be from {least} to {most}")
    return whole


def amount(name: str, value: object) -> int | str:
    """A count, or a text such as "10%"."""
    if isinstance(value, str):
        if not re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)(e-?\d{1,2})?\s*%\s*", value, re.ASCII):
            raise ValueError(f"`{name}` is {value!r}; it must be a whole number, or a percentage such as '10%'")
        return value
    if isinstance(value, float) and 0 < value < 1:
        raise ValueError(f"`{name}` is {value}; it must be a whole number, or a percentage: '{100 * value:g}%'")
    return count(name, value)


def size(name: str, value: int | str | None) -> int | None:
    """Bytes, as a number or as a text such as "2GiB"."""
    if value is None:
        return None
    return _native.size(value) if isinstance(value, str) else count(name, value)


def path(value: str | os.PathLike[str]) -> str:
    """The path with `~` expanded, as a shell would have done."""
    return os.path.expanduser(value)


def form(
    format: str, compress: str | None, parts: int | None, first_id: int | None
) -> tuple[str, str | None, int | None, int | None]:
    """The form of a run's files, as the Rust code takes it."""
    parts = None if parts is None else count("parts", parts, 1, 2**32 - 1)
    return format, compress, parts, None if first_id is None else count("first_id", first_id, 0, 1)


def reals(name: str, values: Any) -> list[float]:
    """A sequence of numbers, or the command's text for it."""
    if hasattr(values, "iloc") and list(values.index) not in ([*range(len(values))], [*range(1, len(values) + 1)]):
        raise ValueError(f"`{name}` is read in order, and not by its index; reindex it from 1, with 0 for the gaps")
    if isinstance(values, (Mapping, set, frozenset)) or not isinstance(values, Iterable):
        raise TypeError(f"`{name}` must be a sequence of numbers, such as [0, 0.5, 0.5], not {values!r}")
    if not isinstance(values, str):
        return [real(name, value) for value in values]
    try:
        return [real(name, float(value)) for value in values.split(",")]
    except ValueError:
        raise ValueError(f"`{name}` is {values!r}; it must be numbers with commas between them") from None
