"""Where a data frame keeps its vertices and their labels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._ids import Positions
from ._messages import warn


def values(column: Any) -> NDArray[Any]:
    """A column as an array. Integers beside missing values would become floats, and lose their low digits."""
    if hasattr(column, "isna") and not isinstance(column.dtype, np.dtype) and column.isna().any():
        return np.asarray(column.astype(object))
    return np.asarray(column)


def has_default_index(table: Any) -> bool:
    return not hasattr(table, "index") or np.array_equal(table.index, np.arange(len(table)))


def _may_number_rows(frame: Any) -> bool:
    """Whether its index is the default one, or what sorting, filtering or joining frames leaves of that."""
    return has_default_index(frame) or (frame.index.name is None and frame.index.dtype.kind == "i")


def _is_distinct(column: NDArray[Any]) -> bool:
    return column.dtype.kind != "f" and len(set(map(str, column.tolist()))) == len(column)


def place(column: Any, titles: list[str], width: int) -> int | None:
    """The place of the column that has this name, or else this number, counted from 1."""
    text = str(column)
    if text in titles:
        return titles.index(text)
    return int(text) - 1 if text.isdecimal() and 1 <= int(text) <= width else None


def chosen(frame: Any, column: Any, form: str | None) -> Any:
    """The title of the user's column, if the frame has it. Without a form, a number passes over the vertices."""
    titles = [str(title) for title in frame.columns]
    found = None if column is None else place(column, titles, len(titles))
    if found is None:
        return None
    title = frame.columns[found]
    may_be_vertices = form is None and found == 0 and str(column) not in titles and len(titles) > 1
    return None if may_be_vertices and _is_distinct(values(frame[title])) else title


def _has_fractions(column: NDArray[Any]) -> bool:
    return column.dtype.kind == "f" and bool(np.any(column[np.isfinite(column)] % 1))


def _guessed_vertices(name: str, frame: Any, title: str, columns: dict[str, NDArray[Any]]) -> dict[str, Any]:
    """The ways to name a frame's vertices if the column `title` is only guessed to hold them. It warns of the guess."""
    guess = f"the column {title!r} of `{name}` was read as the vertices"
    if has_default_index(frame):
        warn([f"{guess}; if that is wrong, drop it"])
        return {title: columns[title]}
    warn([f"{guess}, unless its index matches better; to be sure, use set_index or drop that column"])
    return {title: columns[title], "index": values(frame.index)}


def of_frame(name: str, frame: Any, column: Any) -> tuple[NDArray[Any], Positions, dict[str, Any], bool]:
    """A frame's labels, what its rows' positions mean, the ways to name their vertices, and if a column was chosen.

    `column` is one of its titles, or None.
    """
    columns = {str(title): values(frame[title]) for title in frame.columns}
    has_column = column is not None
    # A column of fractions measures something, so it is a label only if the user says so.
    usable = [title for title in columns if has_column and title == str(column) or not _has_fractions(columns[title])]
    vertices, label = _native.columns(usable, str(column) if has_column else None)
    others = [title for title in columns if title not in vertices and title != label]
    if len(columns) == len(usable) == 1:
        vertices, label = [], usable[0]
    elif label is None and len(others) == 1 and others[0] in usable:
        label = others[0]
    elif label is None:
        raise ValueError(f"`{name}` has the columns {', '.join(columns)}; give `column`, the one that holds the labels")
    elif others and not has_column:
        warn([f"the column {label!r} of `{name}` was read as the labels; if that is wrong, give `column`"])

    if not vertices and _may_number_rows(frame):
        vertices = [title for title in others if title != label and _is_distinct(columns[title])][:1]
        if vertices:
            return columns[label], "lines", _guessed_vertices(name, frame, vertices[0], columns), has_column
    if vertices:
        return columns[label], "lines", {title: columns[title] for title in vertices}, has_column
    if has_default_index(frame):
        return columns[label], "rows", {"index": np.arange(len(frame))}, has_column
    index = list(frame.index) if frame.index.nlevels > 1 else values(frame.index)
    return columns[label], "rows" if frame.index.is_unique else "lines", {"index": index}, has_column
