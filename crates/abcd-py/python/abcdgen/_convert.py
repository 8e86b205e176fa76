"""Hands arrays to the graph libraries, each through its bulk path."""

import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.uint32]


def optional(module: str) -> Any:
    """Imports a library that `abcdgen` does not require."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}; install it with: pip install {package}") from error


def to_igraph(edges: Ids, membership: NDArray[Any]) -> Any:
    graph = optional("igraph").Graph(n=len(membership), edges=edges if len(edges) else None)
    graph.vs["community"] = membership.tolist()
    return graph


def to_networkx(edges: Ids, membership: NDArray[Any], multigraph: bool) -> Any:
    networkx = optional("networkx")
    graph = networkx.MultiGraph() if multigraph else networkx.Graph()
    graph.add_nodes_from((vertex, {"community": value}) for vertex, value in enumerate(membership.tolist()))
    graph.add_edges_from(zip(*edges.T.tolist(), strict=True))
    return graph


def to_networkit(edges: Ids, membership: NDArray[Any]) -> Any:
    graph = optional("networkit").Graph(len(membership))
    if len(edges):
        graph.addEdges((edges[:, 0].astype(np.uint64), edges[:, 1].astype(np.uint64)))
    attribute = graph.attachNodeAttribute("community", str if membership.dtype == object else int)
    for vertex, value in enumerate(membership.tolist()):
        attribute[vertex] = value if isinstance(value, int) else str(value)
    return graph


def to_scipy(edges: Ids, membership: NDArray[Any]) -> Any:
    shape = (len(membership), len(membership))
    upper = optional("scipy.sparse").csr_array((np.ones(len(edges), np.int32), (edges[:, 0], edges[:, 1])), shape=shape)
    matrix = upper + upper.T
    matrix.community = membership
    return matrix
