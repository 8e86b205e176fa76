"""Twins of real networks."""

import json
from typing import Any

from . import _clusterings, _native, _networks
from ._graph import Graph, Original
from ._messages import warn
from ._running import running
from ._values import count, path


def fit(
    graph: Any,
    communities: Any = None,
    *,
    reassign: bool = False,
    scale: int = 1,
    local: bool = False,
    connected: bool = False,
    exact_mixing: bool = False,
    seed: int | None = None,
    form: _clusterings.Form | None = None,
    column: str | int | None = None,
    ends: _networks.Ends | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Graph:
    """Makes a twin of a network, as `abcd fit` does: a graph with its degrees, communities and mean mixing.

    Args:
        graph: A file, a run folder, an array of edges, a `Graph`, a graph of igraph, networkx or NetworKit, or a
            SciPy matrix.
        communities: Anything that `score` takes, or the name of a vertex attribute of an igraph or networkx graph.
            By default, those that `graph` holds, if it is a `Graph`, a run folder, GML or GraphML.
        reassign: Whether to keep only the degrees and the sizes, and assign the vertices at random.
        scale: The copies of every vertex and community, which are wired as one graph.
        local: Whether each community gets its own xi, to meet its own mixing.
        connected: Whether to connect each community by its own edges, and the whole twin.
        exact_mixing: Whether to meet the network's mixing to within two edges, or with `local` each community's.
        seed: 64 bits. By default it is random, and the manifest records it.
        form: The form of `communities`, if its content leaves that open.
        column: The column or attribute that holds the labels, or with `form="sets"` the members. Numbers count from 1.
        ends: The two columns of an edge list that hold the ends, by name or by number from 1.
        threads: By default, all available. It never changes the twin.
        progress: Whether to draw a progress bar on standard error.

    Returns:
        The twin. Its `original` has the network's figures, which compare with those of `measure()`.

    Raises:
        ValueError: The two cannot be read as one network.

    Warns:
        ModelWarning: Something was assumed or dropped, or no xi gives the network's mixing.
    """
    if communities is None and isinstance(graph, Graph):
        communities = graph.communities[graph._has_outlier_slot :]
    listing = _networks.attribute("communities", graph, column if communities is None else communities, form)
    if listing is not None:
        column = None
    elif communities is None and not _clusterings.is_file(graph):
        raise TypeError("`communities` is missing; give a clustering, or the name of a vertex attribute")
    elif communities is not None and not _clusterings.is_file(communities):
        listing = _clusterings.listing("communities", communities, form, column)
        column = None if listing.has_column else column

    network = _networks.network("graph", graph, ends, beside_file=listing is None)
    clustering: _clusterings.Given | None = None if communities is None or listing else path(communities)
    if listing is not None:
        _networks.name_our_vertices(communities, listing, network)
        clustering = _networks.on_existing_nodes(graph, listing).given("communities", network.spellings)
    copies = count("scale", scale, 1, 2**32 - 1)
    request = reassign, copies, local, connected, exact_mixing, None if seed is None else count("seed", seed)
    reading = _clusterings.reading(form, None, column)
    with running(threads, progress) as how:
        native, names, text = _native.fit(network.given, clustering, reading, request, how)
    report = json.loads(text)
    twin = Graph(json.loads(native.manifest()), native, threads)
    own = network.names or []
    twin.original = Original(report["real"], report["parameters"], own + names[len(own) :])
    warn(report["warnings"])
    return twin
