"""An affinity in memory, as the arrays that the Rust code takes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._ids import Ids, encode

#: The first communities, the second ones, the weights, and the words that the ids refer to.
Given = tuple[Ids, Ids, NDArray[np.float64], list[str]]

_FORMS = "`affinity` must be rows of two communities and a weight, a dict from pairs to weights, or a file"


def _columns(value: Any) -> list[Any]:
    if hasattr(value, "iloc") and value.ndim == 2:
        columns = [np.asarray(value.iloc[:, place]) for place in range(value.shape[1])]
        titles = [str(title).lower() for title in value.columns]
        if "weight" in titles:
            columns.append(columns.pop(titles.index("weight")))
        return columns
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return list(np.asarray(value).T)
    try:
        is_by_pair = isinstance(value, Mapping) or hasattr(value, "iloc")
        rows = [(*pair, weight) for pair, weight in value.items()] if is_by_pair else list(value)
        return [list(column) for column in zip(*rows, strict=True)] if rows else [[], [], []]
    except (TypeError, ValueError):
        raise TypeError(_FORMS) from None


def _communities(column: Any, words: list[str]) -> Ids:
    """An array that holds the weights too has its communities as floats."""
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        is_whole = (np.abs(column) < 2**53) & (column == np.floor(column))
        if is_whole.all():
            column = column.astype(np.int64)
    return encode(column, words)


def given(value: Any) -> Given:
    columns = _columns(value)
    if len(columns) != 3:
        raise ValueError(f"{_FORMS}, and it has {len(columns)} columns; a matrix needs a row for each entry")
    try:
        weights = np.array(columns[2], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"the weights of `affinity` must be numbers: {error}") from None
    words: list[str] = []
    return _communities(columns[0], words), _communities(columns[1], words), weights, words
