"""Two routes into NetworKit.

Its binary reader works in parallel, and allocates each row once and in order, which makes the graph quicker to use. But
it searches a row for each neighbour that it adds, so it is slow on large hubs, and drops a multigraph's repeats.
"""

import operator
import os
import sys
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._optional import optional
from ._running import running

#: On one thread, the reader searches about this many neighbours in the time that `addEdges` takes for one edge's end.
_SEARCHED_PER_END = 500


def is_file_quicker(degrees: NDArray[Any]) -> bool:
    """A row of d neighbours makes the reader search d²/2. Hubs often share a chunk, so more threads may not help."""
    searched = np.einsum("i,i", degrees, degrees, dtype=np.float64) / 2
    return bool(searched <= _SEARCHED_PER_END * degrees.sum())


def from_file(native: _native.Graph, threads: int | None) -> Any:
    """The graph, or None if there is no room for its file."""
    reader = optional("networkit").graphio.NetworkitBinaryReader()
    try:
        with _temporary_file() as path, running(threads) as how:
            native.write_networkit(path, how)
            return reader.read(path)
    except OSError:
        return None


def from_edges(
    vertices: int, edges: NDArray[np.uint32], weights: NDArray[np.float64] | None, *, directed: bool = False
) -> Any:
    graph = optional("networkit").Graph(vertices, weighted=weights is not None, directed=directed)
    if len(edges):
        ends = edges[:, 0].astype(np.uint64), edges[:, 1].astype(np.uint64)
        graph.addEdges(ends if weights is None else (weights.copy(), ends))
    return graph


def attach_communities(graph: Any, labels: NDArray[Any]) -> None:
    """Sets the node attribute "community". A list of communities becomes text."""
    are_lists = labels.dtype == object
    attribute = graph.attachNodeAttribute("community", str if are_lists else int)
    # NetworKit has no bulk setter. Its wrapper checks each value's type in Python, which doubles the time.
    unwrapped = attribute if are_lists else getattr(attribute, "attr", attribute)
    values = map(str, labels) if are_lists else labels.data
    # A deque that keeps nothing runs the loop in C.
    deque(map(operator.setitem, repeat(unwrapped), range(len(labels)), values), maxlen=0)


@contextmanager
def _temporary_file() -> Iterator[str]:
    """A path to write and read. On Linux the file is in memory, so even a killed process leaves nothing behind."""
    if sys.platform == "linux" and hasattr(os, "memfd_create") and os.path.isdir("/proc/self/fd"):
        with open(os.memfd_create("edges.networkit"), "rb") as file:
            yield f"/proc/self/fd/{file.fileno()}"
    else:
        with tempfile.TemporaryDirectory(prefix="abcdgen-") as folder:
            yield os.path.join(folder, "edges.networkit")
