"""A run folder, read back."""

import json
import os
from typing import Any

import numpy as np

from . import _native
from ._graph import Graph
from ._hypergraph import Hypergraph
from ._running import running
from ._types import Path
from ._values import path


def read(folder: Path, *, threads: int | None = None) -> Any:
    """Reads a run folder of any format, and returns its `Graph` or its `Hypergraph`.

    Raises:
        ValueError: The folder holds no whole run, or one of a newer version, or its counts, sizes, memberships or
            fingerprint do not match its manifest. `abcd check` verifies more.
    """
    folder = path(folder)
    return _hypergraph(folder, threads) if _native.holds_hypergraph(folder) else _graph(folder, threads)


def _graph(folder: str, threads: int | None) -> Graph:
    with running(threads) as how:
        manifest, arrays = _native.read(folder, how)
    graph = Graph(json.loads(manifest), None, threads)
    graph._arrays.update(arrays, edges=arrays["edges"].reshape(-1, 2), degrees=graph._typed(arrays["degrees"]))
    if graph._grew:
        graph._arrays["primary_sizes"] = np.loadtxt(os.path.join(folder, "primary-sizes.tsv"), np.uint32, ndmin=1)
    if graph.manifest["parameters"]["xi_file"]:
        graph._arrays["xi_file"] = np.loadtxt(os.path.join(folder, "xi.tsv"), ndmin=1)
    return graph


def _hypergraph(folder: str, threads: int | None) -> Hypergraph:
    with running(threads) as how:
        text, arrays, purity_weights = _native.read_hypergraph(folder, how)
    manifest = json.loads(text)
    if manifest["parameters"]["degrees"]:
        arrays["asked_degrees"] = np.loadtxt(os.path.join(folder, "asked-degrees.tsv"), np.uint32, ndmin=1)
    return Hypergraph(manifest, arrays, purity_weights, threads)
