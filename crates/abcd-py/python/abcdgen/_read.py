"""A run folder, read back."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._digraph import Digraph
from ._graph import Graph
from ._hypergraph import Hypergraph
from ._running import running
from ._types import Path
from ._values import path


def read(folder: Path, *, threads: int | None = None) -> Any:
    """Reads a run folder of any format, and returns its `Graph`, `Digraph` or `Hypergraph`.

    If the run has no edge files, its edges are generated again from its manifest.

    Raises:
        ValueError: The folder holds no whole run, or one of a newer version, or its counts, sizes, memberships or
            fingerprint do not match its manifest. `abcd check` verifies more.
    """
    with running(threads) as how:
        text, arrays = _native.read(path(folder), how)
    manifest = json.loads(text)
    return _OF_FAMILY[manifest["family"]](manifest, arrays, threads)


def _graph(manifest: dict[str, Any], arrays: dict[str, NDArray[Any]], threads: int | None) -> Graph:
    graph = Graph(manifest, None, threads)
    graph._arrays.update(arrays, edges=arrays["edges"].reshape(-1, 2), degrees=graph._typed(arrays["degrees"]))
    return graph


def _digraph(manifest: dict[str, Any], arrays: dict[str, NDArray[Any]], threads: int | None) -> Digraph:
    digraph = Digraph(manifest, None, threads)
    degrees = {name: arrays[name].astype(np.int64) for name in ("degrees", "out_degrees")}
    digraph._arrays.update(arrays | degrees, edges=arrays["edges"].reshape(-1, 2))
    return digraph


def _hypergraph(manifest: dict[str, Any], arrays: dict[str, NDArray[Any]], threads: int | None) -> Hypergraph:
    weights = arrays.pop("purity_weights", None)
    return Hypergraph(manifest, arrays, None if weights is None else _purity_rows(weights.tolist()), threads)


def _purity_rows(weights: list[float]) -> list[list[float]]:
    """Cuts a purity's weights into a row for each edge size from 3, which has one for each majority."""
    rows: list[list[float]] = []
    while weights:
        size = 3 + len(rows)
        majorities = size - size // 2
        rows.append(weights[:majorities])
        weights = weights[majorities:]
    return rows


_OF_FAMILY = {"graph": _graph, "digraph": _digraph, "hypergraph": _hypergraph}
