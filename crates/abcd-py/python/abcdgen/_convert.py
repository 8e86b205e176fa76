"""Hands arrays to the graph libraries, each through its bulk path."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._optional import optional

Ids = NDArray[np.uint32]
Weights = NDArray[np.float64] | None
#: The bounds of the rows, their columns and their values.
Matrix = tuple[NDArray[np.uint64], NDArray[np.int64], NDArray[np.int32]]


def to_igraph(edges: Ids, weights: Weights, membership: NDArray[Any], *, directed: bool = False) -> Any:
    graph = optional("igraph").Graph(n=len(membership), directed=directed)
    # igraph unfolds an array into a list for each edge. It reads an iterator of pairs several times as fast.
    ends = iter(np.require(edges, np.uint32, ["ALIGNED", "C"]).reshape(-1).data)
    graph.add_edges(zip(ends, ends, strict=True))
    graph.vs["community"] = membership.tolist()
    if weights is not None:
        graph.es["weight"] = weights.tolist()
    return graph


def to_networkx(edges: Ids, weights: Weights, membership: NDArray[Any], kind: str) -> Any:
    """`kind` is the name of networkx's class."""
    graph = getattr(optional("networkx"), kind)()
    graph.add_nodes_from((vertex, {"community": value}) for vertex, value in enumerate(membership.tolist()))
    if weights is None:
        graph.add_edges_from(zip(*edges.T.tolist(), strict=True))
    else:
        graph.add_weighted_edges_from(zip(*edges.T.tolist(), weights.tolist(), strict=True))
    return graph


def to_scipy(fill: Callable[[Matrix], None], edges: int, membership: NDArray[Any], multigraph: bool) -> Any:
    """`fill` gives each end of each edge an entry of 1, in sorted rows."""
    sparse = optional("scipy.sparse")
    bounds = np.empty(len(membership) + 1, np.int64)
    columns = np.empty(2 * edges, np.int64)
    values = np.empty(2 * edges, np.int32)
    fill((bounds.view(np.uint64), columns, values))
    matrix = sparse.csr_array((values, columns, bounds), shape=(len(membership), len(membership)))
    if multigraph:
        matrix.sum_duplicates()
    else:
        matrix.has_canonical_format = True
    matrix.community = membership
    return matrix


def to_weighted_scipy(edges: Ids, weights: NDArray[np.float64], membership: NDArray[Any]) -> Any:
    """The edges are sorted and simple, so they are the rows of the upper triangle as they stand."""
    sparse = optional("scipy.sparse")
    bounds = np.concatenate([[0], np.cumsum(np.bincount(edges[:, 0], minlength=len(membership)))])
    upper = sparse.csr_array((weights, edges[:, 1].astype(np.int64), bounds), shape=(len(membership), len(membership)))
    matrix = upper + upper.T
    matrix.community = membership
    return matrix
