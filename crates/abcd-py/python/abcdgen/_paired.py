"""What a graph and a directed graph have in common."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._generated import Generated
from ._running import running

_Native = TypeVar("_Native", bound="_native.Graph | _native.Digraph")


class Paired(Generated, Generic[_Native]):
    """A graph whose edges have two ends."""

    names: list[Any] | None = None
    """For a graph from `import_network`, each vertex's id in the input."""

    def __init__(self, manifest: dict[str, Any], native: _Native | None, threads: int | None = None) -> None:
        self.manifest = manifest
        self._native: _Native | None = native
        self._threads = threads
        self._arrays: dict[str, NDArray[Any]] = {}

    @property
    def community_count(self) -> int:
        """The number of communities, the outliers aside."""
        return int(self.manifest["communities"]) - self._has_outlier_slot

    @property
    def outlier_count(self) -> int:
        """The number of vertices in no community."""
        return int(self.manifest["parameters"]["outliers"])

    @property
    def mixing(self) -> float:
        """The share of edges whose ends have no community in common."""
        return float(self.manifest["mixing"])

    @property
    def edges(self) -> NDArray[np.uint32]:
        """Every edge as a row (u, v) with u <= v, or every arc as its source and its target, sorted."""

        def fill(native: _Native) -> NDArray[np.uint32]:
            edges = np.empty((self.manifest["edges"], 2), np.uint32)
            with running(self._threads) as how:
                native.fill_edges(edges, how)
            return edges

        return self._array("edges", fill)

    @property
    def weights(self) -> NDArray[np.float64] | None:
        """Each edge's weight, in the order of `edges`, or None for a graph that has no weights."""

        def fill(native: _Native) -> NDArray[np.float64]:
            weights = np.empty(self.edge_count)
            with running(self._threads) as how:
                native.fill_weights(self.edges, weights, how)
            return weights

        return self._array("weights", fill) if "weight_mixing" in self.manifest else None

    @property
    def sizes(self) -> NDArray[np.uint32]:
        """Each community's size."""
        return self._array("sizes", lambda native: native.sizes())

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.manifest, self._arrays, self._native, self._threads = state["manifest"], state["arrays"], None, None
        self.names = state.get("names")

    @property
    def _has_outlier_slot(self) -> bool:
        return self.outlier_count > 0

    @property
    def _is_directed(self) -> bool:
        return bool(self.manifest["parameters"].get("directed"))

    def _as_arrays(self, labels: NDArray[Any], bounds: NDArray[Any] | None, count: int) -> "_native._GraphArrays":
        """The edges, with so many communities."""
        edges = np.require(self.edges, requirements=["ALIGNED", "C"]).reshape(-1)
        weights = None if self.weights is None else np.require(self.weights, requirements=["ALIGNED"])
        labels = np.require(labels, requirements=["ALIGNED"])
        return edges, labels, bounds, count, self._has_outlier_slot, weights, self._is_directed

    def _array(self, name: str, make: Callable[[_Native], NDArray[Any]]) -> NDArray[Any]:
        if name not in self._arrays:
            self._arrays[name] = make(self._generated())
        self._arrays[name].flags.writeable = False
        return self._arrays[name]

    @abstractmethod
    def _generated(self) -> _Native:
        """The Rust code's own graph. If this one was read or unpickled, that is generated again."""
