"""Python's vertices and labels as the ids that the Rust code matches."""

import unicodedata
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.uint32]
#: What the positions of some vertices mean. The Rust type of this name explains each.
Positions = Literal["lines", "order", "closed_order", "ids", "rows"]
#: The meaning and the number of the positions, and each way to name their vertices, with its title.
Directory = tuple[Positions, int, list[tuple[str, Ids]]]

#: An id from this one up is a place among the words.
_WORD = 2**31


def encode(values: Any, words: list[str]) -> Ids:
    """Small whole numbers stand for themselves. Any other value becomes a word, which is appended to `words`."""
    array = np.asarray(values) if hasattr(values, "__array__") else None
    if array is None and all(isinstance(value, Integral) and abs(int(value)) < _WORD for value in values):
        array = np.array(values, np.int64)
    if array is None or array.dtype.kind not in "iub":
        places: dict[str, int] = {}
        ids = [places.setdefault(str(value), _WORD + len(words) + len(places)) for value in values]
        words.extend(places)
        return np.array(ids, np.uint32)
    encoded = array.astype(np.uint32)
    if array.size and (array.min() < 0 or int(array.max()) >= _WORD):
        others = (array < 0) | (array.astype(np.float64) >= _WORD)
        distinct, inverse = np.unique(array[others], return_inverse=True)
        encoded[others] = _WORD + len(words) + inverse
        words.extend(map(str, distinct.tolist()))
    return encoded


def directory(positions: Positions, length: int, namings: Mapping[str, Any], words: list[str]) -> Directory:
    return positions, length, [(title, encode(names, words)) for title, names in namings.items()]


def igraph_names(graph: Any) -> dict[str, list[Any]]:
    """The attributes in which an igraph graph keeps its vertices' names."""
    return {title: graph.vs[title] for title in ("name", "_nx_name") if title in graph.vs.attributes()}


def spellings(nodes: Sequence[Any]) -> dict[Any, str]:
    """A text for each node that its own would confuse with another, as 7 and "007" are, or fail to identify."""

    def as_read(node: Any) -> Any:
        try:
            return node if isinstance(node, Integral) else float(node)
        except ValueError:
            return unicodedata.normalize("NFC", node.strip())

    plain = [node for node in nodes if isinstance(node, (Integral, str))]
    clash = len(set(map(as_read, plain))) < len(plain)
    kept = Integral if clash else (Integral, str)
    return {node: f"{node!r} (node {place})" for place, node in enumerate(nodes) if not isinstance(node, kept)}
