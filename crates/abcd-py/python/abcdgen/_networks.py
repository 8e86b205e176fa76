"""Turns a graph of any library into the arrays that the Rust code takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _clusterings, _frames, _ids
from ._clusterings import Listing
from ._generated import Generated
from ._hypergraph import Hypergraph
from ._ids import Directory, Ids, encode
from ._messages import warn
from ._paired import Paired
from ._values import path

#: A file and the columns of its ends; or the ends of the edges, the vertices that there are in any case, the words that
#: all ids refer to, the directory in which the ends are positions, and whether the graph says that it is directed.
Given = tuple[str, tuple[str, str] | None] | tuple[Ids, Ids, list[str], Directory | None, bool | None]
#: The two columns that hold the ends of the edges, each by its name or by its number from 1.
Ends = str | Sequence[str | int]


@dataclass
class Network:
    given: Given
    #: The vertices as the graph has them, in its order, if it has names.
    names: list[Any] | None = None
    spellings: dict[Any, str] = field(default_factory=dict)


def _ends(edges: Any) -> Ids:
    return np.array(edges, np.uint32).reshape(-1)


def _numbered(
    edges: Any,
    vertices: int,
    is_directed: bool | None,
    directory: Directory | None = None,
    words: list[str] | None = None,
) -> Given:
    return _ends(edges), np.arange(vertices, dtype=np.uint32), words or [], directory, is_directed


def says_directed(graph: Any) -> bool:
    """Whether this is a directed graph of ours, or of igraph, networkx or NetworKit."""
    if isinstance(graph, Paired):
        return graph._is_directed
    return any(hasattr(type(graph), method) and getattr(graph, method)() for method in ("is_directed", "isDirected"))


def two_columns(ends: Ends) -> tuple[str, str]:
    columns = [part.strip() for part in ends.split(",")] if isinstance(ends, str) else ends
    if not isinstance(columns, Sequence) or len(columns) != 2:
        raise ValueError(f"`ends` is {ends!r}; it must be two columns, such as (2, 3) or ('from', 'to')")
    return str(columns[0]), str(columns[1])


def _cut_to_ends(name: str, table: Any, ends: tuple[str, str]) -> Any:
    """The two columns of a data frame or an array of edges."""
    is_frame = hasattr(table, "columns")
    if not is_frame:
        table = np.asarray(table, object) if isinstance(table, (list, tuple)) else table
        if not isinstance(table, np.ndarray) or table.ndim != 2:
            raise ValueError(f"`ends` is for a table of edges, and `{name}` is none; leave it out")
    titles = [str(title) for title in table.columns] if is_frame else []
    places = []
    for end in ends:
        place = _frames.place(end, titles, table.shape[1])
        if place is None:
            raise ValueError(f"`ends` has {end!r}, but `{name}` has no column of that name or number, counted from 1")
        places.append(place)
    if places[0] == places[1]:
        raise ValueError(f"`ends` has column {places[0] + 1} twice; give two columns")
    return table[[table.columns[place] for place in places]] if is_frame else table[:, places]


def network(name: str, graph: Any, ends: Ends | None, *, beside_file: bool, directed: bool) -> Network:
    """`beside_file` if the communities are in a file, which knows networkx's nodes only as text.

    `directed` if the direction is to be kept.
    """
    words: list[str] = []
    columns = None if ends is None else two_columns(ends)
    if _clusterings.is_file(graph):
        return Network((path(graph), columns))
    if columns is not None:
        graph = _cut_to_ends(name, graph, columns)
    if isinstance(graph, Hypergraph):
        raise TypeError(f"`{name}` is a hypergraph, and this works only with a graph")
    if _has_weights(graph):
        warn([f"`{name}`: its weights are left out"])
    is_directed = says_directed(graph)
    if isinstance(graph, Paired):
        return Network(_numbered(graph.edges, graph.vertex_count, is_directed))
    if hasattr(graph, "get_edgelist"):
        namings = _ids.igraph_names(graph)
        directory = _ids.directory("ids", graph.vcount(), namings, words) if namings else None
        return Network(
            _numbered(graph.get_edgelist(), graph.vcount(), is_directed, directory, words),
            next(iter(namings.values()), None),
        )
    if hasattr(graph, "iterEdges"):
        return Network((_ends(list(graph.iterEdges())), _ends(list(graph.iterNodes())), words, None, is_directed))
    if hasattr(graph, "adjacency"):
        return _of_networkx(graph, beside_file)
    if hasattr(graph, "tocoo"):
        if graph.shape[0] != graph.shape[1]:
            raise ValueError(f"`{name}` has shape {graph.shape}; an adjacency matrix must be square")
        return _of_matrix(graph, directed)
    edges = np.asarray(graph)
    if edges.dtype.kind == "f":
        # Columns of different integer types would have lost their low digits.
        edges = np.asarray(graph.astype(object) if hasattr(graph, "columns") else graph, object)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise ValueError(f"`{name}` has shape {edges.shape}; an array of edges must have two columns, or `ends`")
    return Network((encode(edges.reshape(-1), words), _ends([]), words, None, None))


def _has_weights(graph: Any) -> bool:
    if isinstance(graph, Paired):
        return "weight_mixing" in graph.manifest
    if hasattr(graph, "get_edgelist"):
        return bool(graph.is_weighted())
    if hasattr(graph, "iterEdges"):
        return bool(graph.isWeighted())
    is_networkx = hasattr(graph, "adjacency") and not hasattr(graph, "columns")
    return is_networkx and any(weight is not None for *_, weight in graph.edges(data="weight"))


def _of_matrix(matrix: Any, directed: bool) -> Network:
    sources, targets = matrix.nonzero()
    if directed:
        return Network(_numbered(np.column_stack([sources, targets]), matrix.shape[0], True))
    # A symmetric matrix has every edge twice, which is no repeat.
    rows, columns = (abs(matrix) + abs(matrix.T)).nonzero()
    is_triangle = (sources <= targets).all() or (sources >= targets).all()
    is_directed = len(sources) < len(rows) and not is_triangle
    return Network(_numbered(np.column_stack([rows, columns])[rows <= columns], matrix.shape[0], is_directed))


def _of_networkx(graph: Any, beside_file: bool) -> Network:
    words: list[str] = []
    nodes = list(graph)
    places = {node: place for place, node in enumerate(nodes)}
    ends = _ends([(places[u], places[v]) for u, v in graph.edges()])
    if beside_file:
        ids = encode(nodes, words)
        return Network((ids[ends], ids, words, None, graph.is_directed()))
    spellings = _ids.spellings(nodes)
    namings = {"list of nodes": [spellings.get(node, node) for node in nodes]}
    directory = _ids.directory("closed_order", len(nodes), namings, words)
    return Network(_numbered(ends, len(nodes), graph.is_directed(), directory, words), nodes, spellings)


def attribute(name: str, graph: Any, title: Any, form: str | None = None) -> Listing | None:
    """The values of a vertex attribute, if the graph has one of this title."""
    if not isinstance(title, str):
        return None
    if type(graph).__module__.partition(".")[0] in ("xgi", "hypernetx"):
        raise TypeError(
            f"`{name}` is another library's hypergraph; give a dict of its labels, or an abcdgen.Hypergraph"
        )
    if hasattr(graph, "vs") and title in graph.vs.attributes():
        values = graph.vs[title]
        if "_nx_name" in graph.vs.attributes() and all(isinstance(value, set) for value in values):
            return _clusterings.listing(name, dict(zip(graph.vs["_nx_name"], values, strict=True)), form)
        return Listing.in_order(values).named("ids", _ids.igraph_names(graph))
    if hasattr(graph, "adjacency") and not hasattr(graph, "columns"):
        labels = dict(graph.nodes(data=title))
        if any(value is not None for value in labels.values()):
            return _clusterings.listing(name, labels, form)
    return None


def name_our_vertices(clustering: Any, listing: Listing, network: Network | None) -> None:
    """Our own graph knows its vertices by their numbers, whatever the order of another library's nodes."""
    if not isinstance(clustering, Generated) or network is None or network.names is None:
        return
    namings: dict[str, Any] = {"numbering": np.arange(clustering.vertex_count)}
    original = getattr(clustering, "original", None)
    if original is not None and original.names == list(network.names):
        # It is a twin of this very network, and so follows its order.
        return
    if original is not None and len(original.names) == clustering.vertex_count:
        namings["original.names"] = original.names
    listing.named("ids", namings)


def on_existing_nodes(graph: Any, listing: Listing) -> Listing:
    """NetworKit keeps a place in its partitions and covers for each node that was removed."""
    if not hasattr(graph, "iterEdges") or listing.namings or listing.length != graph.upperNodeIdBound():
        return listing
    vertices = np.arange(listing.length) if listing.vertices is None else np.asarray(listing.vertices)
    exists = np.isin(vertices, list(graph.iterNodes()))
    return listing if exists.all() else Listing(np.asarray(listing.labels, object)[exists], vertices[exists])
