"""Scores of a clustering against the ground truth."""

import json
import os
from typing import Any

import numpy as np

from . import _clusterings, _native, _networks
from ._clusterings import Listing, without_removed_nodes
from ._digraph import Digraph
from ._generated import Generated
from ._graph import Graph
from ._hypergraph import Hypergraph
from ._messages import warn
from ._results import Results
from ._running import running
from ._types import Level, Outliers, Unclustered
from ._values import path


def _order_by_edges(clustering: Any, named: Listing, bare: Listing) -> None:
    """A bare list beside an igraph graph with numbers as names may follow either. The edges tell which."""
    if named.positions != "ids" or bare.positions or bare.vertices is not None or bare.length != named.length:
        return
    try:
        numbers = np.array([int(name) for name in next(iter(named.namings.values()))])
    except (TypeError, ValueError):
        return
    if not np.array_equal(np.sort(numbers), np.arange(named.length) + min(numbers.min(), 1)):
        return
    labels = np.asarray(bare.labels)
    u, v = np.array(getattr(clustering, "graph", clustering).get_edgelist(), np.int64).reshape(-1, 2).T
    by_name = labels[numbers - numbers.min()]
    if np.sum(by_name[u] == by_name[v]) > np.sum(labels[u] == labels[v]):
        named.positions = "rows"


def _names(found: Any) -> list[str]:
    """The files to look for in each run of a sweep."""
    if found is None:
        return []
    names = found if isinstance(found, (list, tuple)) else [found]
    if not all(map(_clusterings.is_file, names)):
        raise TypeError("`truth` is a sweep, so `found` must name a file in each run's folder")
    return [os.fspath(name) for name in names]


def score(
    truth: Any,
    found: Any = None,
    *,
    level: Level = "micro",
    outliers: Outliers = "class",
    unclustered: Unclustered = "singletons",
    edges: Any = None,
    ends: _networks.Ends | None = None,
    directed: bool | None = None,
    column: str | int | None = None,
    form: _clusterings.Form | None = None,
    first_id: int | None = None,
    threads: int | None = None,
) -> Any:
    """Scores a clustering, as `abcd score` does. It is exact, and the same on any number of threads.

    Args:
        truth: A `Graph`, `Digraph` or `Hypergraph`, a run folder, anything that `found` may be, or with `column` a
            graph of igraph or networkx.
            With a sweep's folder, `found` is the name of a file in each run's folder, or a list of such names. Without
            `found`, every recorded attempt of a sweep or a run is scored.
            Beside one clustering, a run with steps is the truth of step 0.
        found: A label for each vertex, a dict from vertices to labels or to lists of them, a list of sets of vertices,
            igraph's or NetworKit's clustering or cover, a Series, a DataFrame, a SciPy matrix of vertices by clusters,
            or a file. The label -1 is for a vertex in no cluster. Vertices are matched by name if they have one.
        level: For a graph with two levels, whether the truth is its communities or its macro communities.
        outliers: Whether a graph's outliers are one community, one each, or left out.
        unclustered: Whether the vertices in no cluster are one cluster each, one cluster together, or left in none.
        edges: For a truth that has none, the network, in any form that `fit` takes.
        ends: The two columns of `edges` that hold the ends, by name or by number from 1.
        directed: Whether those edges are arcs. By default only a `Digraph`'s are, and any other direction is dropped
            with a warning.
        column: The column or attribute that holds the labels, or with `form="sets"` the members, on whichever side has
            it. A number counts from 1.
        form, first_id: What the content of `found` leaves open: its form, and the id of the first vertex.
        threads: By default, all available.

    Returns:
        A dict with `vertices`, `clusters` and each measure, such as `ami`. One that does not apply is None: `agri` and
        `modularity` need a graph, and a cover has only `onmi`, `f1`, `omega` and `fstar`.
        For a sweep, or without `found`, a `Results`.

    Raises:
        ValueError: `found` cannot be a clustering of these vertices.

    Warns:
        ModelWarning: Something was assumed, such as where the ids start.
    """
    if ends is not None and edges is None:
        raise ValueError("`ends` names two columns of `edges`; give that too, or leave it out")
    if directed is not None and edges is None and not hasattr(truth, "is_directed"):
        raise ValueError("`directed` is for `edges`, and a run knows its own direction; leave it out")
    is_folder = _clusterings.is_file(truth) and os.path.isdir(path(truth))
    if found is None and not is_folder:
        raise TypeError("`found` is missing; only a folder with recorded attempts needs none")
    if is_folder and (found is None or _native.holds_sweep(path(truth))):
        if edges is not None:
            raise ValueError("`edges` is for a truth that has none of its own; leave it out")
        reading = _clusterings.reading(form, first_id, column)
        with running(threads) as how:
            return Results(
                _native.Study(path(truth), (_names(found), None, None), (outliers, unclustered, level), reading, how)
            )

    known = _networks.attribute("truth", truth, column)
    if known is not None:
        known.has_column = True
        edges = truth if edges is None else edges
    elif not isinstance(truth, Generated) and not _clusterings.is_file(truth):
        known = _clusterings.listing("truth", truth, column=column)
    listed = None if _clusterings.is_file(found) else _clusterings.listing("found", found, form, column)
    if known is not None and listed is not None:
        _order_by_edges(found, listed, known)
        _order_by_edges(truth, known, listed)
        known, listed = without_removed_nodes(truth, known, listed), without_removed_nodes(found, listed, known)

    has_file = known is None or listed is None
    holder = "truth" if edges is truth else "edges"
    is_our_digraph = isinstance(edges, Generated) and _networks.says_directed(edges)
    has_arcs = is_our_digraph if directed is None else bool(directed)
    network = None if edges is None else _networks.network(holder, edges, ends, beside_file=has_file, directed=has_arcs)
    spellings = None if network is None else network.spellings

    def given(name: str, clustering: Any, listing: Listing | None) -> _clusterings.Given:
        if listing is None:
            return path(clustering)
        _networks.name_our_vertices(clustering, listing, network)
        return _networks.on_existing_nodes(edges, listing).given(name, spellings)

    reference: _native.Graph | _native.Digraph | _native._GraphArrays | _native._HypergraphArrays | _clusterings.Given
    if isinstance(truth, (Digraph, Hypergraph)):
        reference = truth._given()
    elif not isinstance(truth, Graph):
        reference = given("truth", truth, known)
    elif level == "macro" and truth._has_two_levels:
        # The arrays then hold the macro communities as their only level.
        reference, level = truth._as_arrays(truth.macro_membership, None, truth.manifest["macro_communities"]), "micro"
    else:
        reference = truth._given()
    has_column = any(side is not None and side.has_column for side in (known, listed))
    with running(threads) as how:
        text = _native.score(
            reference,
            given("found", found, listed),
            None if network is None else (network.given, has_arcs),
            (outliers, unclustered, has_column, level),
            _clusterings.reading(form, first_id, column),
            how,
        )
    scores: dict[str, Any] = json.loads(text)
    warn(scores.pop("notes"))
    return scores
