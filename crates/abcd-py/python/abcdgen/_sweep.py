"""A graph for each point of a grid."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._declarations import DECLARED
from ._keywords import key_of_value
from ._messages import unknown, warn
from ._parameters import GridKeywords
from ._running import running
from ._types import Compression, Format, HypergraphFormat, Path, Rows, Unpack
from ._values import count, form, path

#: `numpy.arange` gives 0.30000000000000004 for 0.3. A value as near as this to a short decimal is taken as that.
_ROUNDING_ERROR = 1e-14


def rows_of(table: tuple[list[str], str]) -> Rows:
    """The rows, with their keys in the order of the columns."""
    columns, text = table
    return [dict.fromkeys(columns) | row for row in json.loads(text)]


def short_decimal(value: float) -> float:
    """The short decimal that a value misses only by a rounding error, or else the value."""
    short = float(f"{value:.9g}")
    return short if math.isclose(value, short, rel_tol=_ROUNDING_ERROR) else value


def listed(values: Any) -> list[Any]:
    if isinstance(values, (set, frozenset)):
        return sorted(values)
    is_one = (
        isinstance(values, (str, os.PathLike)) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0
    )
    return [values] if is_one else list(values)


def _lists(values: Any) -> list[Any]:
    """A list of numbers is one value, and a list of such lists is several."""
    if isinstance(values, (Mapping, set, frozenset)) or hasattr(values, "iloc"):
        return [values]
    items = listed(values)
    return items if all(isinstance(item, Iterable) for item in items) else [items]


def _file(keyword: str, value: Any) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise TypeError(f"in a sweep, `{keyword}` is a file or a list of files; save the values with numpy.save")
    return path(value)


def _text(keyword: str, name: str, value: Any) -> str:
    """One value, as a flag would spell it."""
    if DECLARED[key_of_value(name, value)].kind == "file":
        return _file(keyword, value)
    checked = DECLARED[name].checked(keyword, value)
    if isinstance(checked, list):
        return ",".join(map(str, checked))
    return str(short_decimal(checked) if isinstance(checked, float) else checked)


def grid(parameters: Mapping[str, Any], repeats: int) -> tuple[list[tuple[str, str | list[str]]], list[str], int]:
    """The grid as the Rust code takes it."""
    axes: dict[str, str | list[str]] = {}
    configs: list[str] = []
    for keyword, values in parameters.items():
        name = "vertices" if keyword == "n" else keyword
        if name not in DECLARED and name != "config":
            raise unknown(keyword)
        if values is None:
            continue
        if name in axes:
            raise ValueError(f"`{keyword}` is given twice, under two names; leave one out")
        if name == "config":
            configs = [_file(keyword, value) for value in listed(values)]
        elif isinstance(values, str) and DECLARED[name].kind != "file":
            axes[name] = values
        elif DECLARED[name].kind == "reals":
            axes[name] = [_text(keyword, name, value) for value in _lists(values)]
        else:
            axes[name] = [_text(keyword, name, value) for value in listed(values)]
    return list(axes.items()), configs, count("repeats", repeats, 1)


def sweep(
    folder: Path,
    *,
    repeats: int = 1,
    format: Format | HypergraphFormat = "tsv",
    compress: Compression | None = None,
    parts: int | None = None,
    first_id: int | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **parameters: Unpack[GridKeywords],
) -> Rows:
    """Builds a run folder for each combination of the parameters, as `abcd sweep` does. A rerun skips finished ones.

    Args:
        folder: The folder for the runs and index.csv.
        repeats: The graphs for each combination.
        format, compress, parts, first_id: As for `Graph.write`.
        force: Whether to replace runs that were made with another seed or layout.
        threads: By default, all available.
        progress: Whether to draw a progress bar on standard error.
        parameters: The keywords of `generate`. Each takes one value, a list or array of values, or the command's text,
            such as "0.1:0.9:0.1". Each graph's seed follows from `seed` and from its own parameters.
            A list of numbers is one value of `edge_sizes`.

    Returns:
        The index: a dict for each run, with its `folder` within the sweep's, its parameters and its counts.

    Raises:
        ValueError: A point cannot be built. If that shows only during the work, the others are built first.
    """
    layout = form(format, compress, parts, first_id)
    with running(threads, progress) as how:
        built = _native.sweep(path(folder), grid(parameters, repeats), layout, force, how)
    return index_of(built)


def index_of(built: tuple[tuple[list[str], str], list[str], list[str]]) -> Rows:
    """The index of a sweep that was just built, after its warnings. Points that were refused raise."""
    index, warnings, refused = built
    warn(warnings)
    if refused:
        raise ValueError("\n  ".join(["these points could not be built", *refused]))
    return rows_of(index)
