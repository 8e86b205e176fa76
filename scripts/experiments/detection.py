"""Three detectors on both models: the comparison that the paper ends by asking for."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import abcdgen
import igraph

from . import graphs

MUS = (0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8)
HEADER = ["detector and model", *(f"μ = {mu}" for mu in MUS)]
METHODS: dict[str, Callable[[igraph.Graph], igraph.VertexClustering]] = {
    "leiden": lambda network: network.community_leiden("modularity"),
    "infomap": lambda network: network.community_infomap(),
    "propagation": lambda network: network.community_label_propagation(),
}


def on_lfr(method: str, graph: abcdgen.Graph) -> igraph.VertexClustering:
    """LFR wires the same vertices, with the same degrees and communities, so the same truth scores both models."""
    asked = graph.manifest["parameters"]
    given = graphs.Sequences(graph.degrees, graph.sizes.astype(int))
    lfr = graphs.lfr(given, asked["seed"], graph.membership.astype(int), asked["mu"])
    return METHODS[method](igraph.Graph(graph.vertex_count, lfr.edges.tolist()))


def measure(scale: float, repeats: int, seed: int) -> abcdgen.Results:
    detectors: dict[str, Any] = {}
    for method in METHODS:
        detectors |= {f"{method}, ABCD": method, f"{method}, LFR": partial(on_lfr, method)}
    # Fewer vertices would leave too few communities for the highest μ.
    laws: dict[str, Any] = {"n": max(2_000, round(10_000 * scale)), "avg_degree": 25, "max_degree": 100, "min_size": 50}
    laws["max_size"] = laws["n"] // 20
    with warnings.catch_warnings():
        # LFR's clusterings are held against ABCD's edges, which a poor one fits no better than chance.
        warnings.filterwarnings("ignore", ".*may be mismatched", abcdgen.ModelWarning)
        return abcdgen.benchmark(detectors, **laws, mu=MUS, repeats=repeats, seed=seed, jobs=2)


def rows(results: abcdgen.Results) -> list[list[str]]:
    means: dict[str, list[str]] = {}
    for line in results.summary():
        means.setdefault(line["detector"], []).append(f"{line['ami']:.3f}")
    return [[detector, *own] for detector, own in means.items()]
