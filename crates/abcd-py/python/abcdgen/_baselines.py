"""igraph's detectors, on a graph of any family."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ._convert import to_igraph
from ._digraph import Digraph
from ._graph import Graph
from ._hypergraph import Hypergraph
from ._optional import keep_matplotlib_from_igraph, optional

_TWO_SECTION = "it ran on the hypergraph's two-section, in which an edge of d vertices links its pairs by 1/(d-1)"
_UNDIRECTED = "igraph cannot give it a direction, so it ran on the undirected graph, in which opposite arcs add up"
#: Each baseline's method in igraph, that method's keyword for the weights, and its settings.
_BASELINES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "leiden": (
        "community_leiden",
        "weights",
        {"objective_function": "modularity", "resolution": 1, "beta": 0.01, "n_iterations": 2},
    ),
    "louvain": ("community_multilevel", "weights", {"resolution": 1}),
    "infomap": ("community_infomap", "edge_weights", {"trials": 10}),
    "propagation": ("community_label_propagation", "weights", {}),
}
#: igraph's names for the baselines' parameters.
_IGRAPHS_NAMES = {"resolution": "resolution", "iterations": "n_iterations"}


def settings_of(name: str, parameters: dict[str, Any]) -> dict[str, Any]:
    """The keywords that igraph is to get."""
    return _BASELINES[name][2] | {_IGRAPHS_NAMES[parameter]: value for parameter, value in parameters.items()}


def prepare(
    name: str, graph: Graph | Digraph | Hypergraph, settings: dict[str, Any]
) -> tuple[Callable[[], Any], list[str]]:
    """The call that gives a baseline's labels, and a note if it runs on another graph than this."""
    keep_matplotlib_from_igraph()
    network, notes = _network(name, graph)
    weights = "weight" if network.is_weighted() else None
    method, weights_keyword, _ = _BASELINES[name]
    keywords: dict[str, Any] = {weights_keyword: weights}
    if name == "leiden" and network.is_directed():
        # Unless it is told, igraph takes the out-degrees for the in-degrees too, which is not the directed modularity.
        keywords["node_weights"] = network.strength(mode="out", weights=weights)
        keywords["node_in_weights"] = network.strength(mode="in", weights=weights)
    detect = partial(getattr(network, method), **keywords, **settings)
    return lambda: detect().membership, notes


def _network(name: str, graph: Graph | Digraph | Hypergraph) -> tuple[Any, list[str]]:
    if isinstance(graph, Hypergraph):
        return to_igraph(*graph._two_section(), graph.membership), [_TWO_SECTION]
    network = graph.to_igraph()
    if not network.is_directed() or _follows_arcs(name):
        return network, []
    if not network.is_weighted():
        network.es["weight"] = 1
    network.to_undirected("collapse", combine_edges="sum")
    return network, [_UNDIRECTED]


def _follows_arcs(name: str) -> bool:
    if name == "leiden":
        return int(optional("igraph").__version__.partition(".")[0]) >= 1
    return name != "louvain"
