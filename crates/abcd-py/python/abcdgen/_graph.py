"""A graph as NumPy arrays."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _convert, _native, _networkit
from ._generated import as_sets
from ._paired import Paired
from ._plot import Plot
from ._running import running
from ._steps import Changes, Steps
from ._types import Compression, Format, Path
from ._untimed import untimed
from ._values import count, form


@dataclass(frozen=True)
class Original:
    """The network that a twin was fitted to."""

    __module__ = "abcdgen"

    figures: dict[str, Any]
    """Its figures, under the keys of `Graph.measure`."""
    parameters: dict[str, Any]
    """The power laws that fit it best, and the twin's xi."""
    names: list[Any]
    """Each vertex's id in the input. Vertex v of a scaled twin is a copy of vertex `v % len(names)`."""


class Graph(Paired[_native.Graph]):
    """A graph from `generate`, `fit`, `import_network` or `read`; its constructor is private.

    Vertices and communities count from 0. Each array is made on first use, and is read-only.
    """

    __module__ = "abcdgen"

    original: Original | None = None
    """For a graph from `fit`, the network that it is a twin of."""

    @property
    def macro_membership(self) -> NDArray[np.uint32]:
        """With two levels, each vertex's macro community. They descend by size, after the outliers if there are any."""
        if not self._has_two_levels:
            raise AttributeError("the graph has one level; for two, generate it with `macro_xi` or its like")
        return self._array("macro_membership", lambda native: native.parents()[self.membership])

    @property
    def membership(self) -> NDArray[np.uint32]:
        """Each vertex's community. Communities descend by size, after the outliers if there are any.

        In a snapshot they keep the numbers that they had, and one that has ended has no members.
        """
        if self._overlaps:
            raise AttributeError("communities overlap, so a vertex can have several; use `memberships`")
        return self._array("membership", _native.Graph.membership)

    @cached_property
    def memberships(self) -> list[list[int]]:
        """Each vertex's communities, ascending. With overlap, community 0 is always the outliers'."""
        if not self._overlaps:
            return [[community] for community in self.membership.tolist()]
        bounds, communities = (array.tolist() for array in self._lists())
        return [communities[start:end] for start, end in pairwise(bounds)]

    @cached_property
    def communities(self) -> list[set[int]]:
        """Each community's vertices, as networkx takes them. The places are those of `sizes`, the outliers' too."""
        if self._overlaps:
            bounds, labels = self._lists()
            vertices = np.repeat(np.arange(self.vertex_count), np.diff(bounds))[np.argsort(labels, kind="stable")]
        else:
            vertices = np.argsort(self.membership, kind="stable")
        return as_sets(vertices, self.sizes)

    @property
    def degrees(self) -> NDArray[Any]:
        """The degree asked of each vertex: int64 and exact in the configuration model, float64 weights in Chung-Lu."""
        return self._array("degrees", lambda native: self._typed(native.degrees()))

    @property
    def primary_sizes(self) -> NDArray[np.uint32]:
        """With overlap, the sizes before growth, without the outliers: what `generate` takes as `sizes`."""
        if not self._grew:
            raise AttributeError("communities did not grow by `overlap`; use `sizes`")
        return self._array("primary_sizes", _native.Graph.primary_sizes)

    def snapshots(self) -> "Iterator[Graph]":
        """With `steps`, each snapshot in turn, from step 0. Each is made only when it is asked for.

        A snapshot is the graph that `generate` gives with `snapshot`. A community keeps its number in all of them.

        Raises:
            ValueError: The graph has no steps, or is a snapshot itself.

        Warns:
            ModelWarning: The steps depart from what was asked. Each kind of departure is raised once for this graph.
        """

        def wrap(native: _native.Graph) -> Graph:
            return Graph(json.loads(native.manifest()), native, self._threads)

        return map(wrap, self._steps.snapshots(self._generated))

    def changes(self, step: int) -> Changes:
        """With `steps`, what this step changes. The first is 1.

        Ask for them in order: a later step goes on from the last one asked for, and an earlier one starts from step 0.
        It raises and warns as `snapshots` does.
        """
        return self._steps.changes(self._generated, count("step", step, 1, self._steps.count))

    def measure(self) -> dict[str, Any]:
        """The figures that `abcd fit` prints.

        They are `vertices`, `edges`, `communities`, `outliers`, `mixing`, `modularity`, `transitivity`,
        `clustering_coefficient`, `assortativity`, `components` and `disconnected_communities`. One that is undefined
        is None. All are exact, except that past 2²⁰ edges `clustering_coefficient` comes from a sample.
        `communities` is `community_count`, which leaves the outliers aside.
        """
        with running(self._threads) as how:
            figures: dict[str, Any] = json.loads(_native.measure(self._given(), how))
        return figures

    def plot(self, *, clustering_coefficient: bool = False) -> Plot:
        """The degrees, the sizes, each community's mixing and the density between them, as `abcd check --plot` draws.

        A further panel has the clustering coefficient by degree, if the graph was generated with one, or with
        `clustering_coefficient`. A graph that was read or unpickled is first generated again from its manifest.
        """
        with running(self._threads) as how:
            return Plot(_native.plot(self._generated(), bool(clustering_coefficient), how))

    @untimed
    def to_igraph(self) -> Any:
        """An `igraph.Graph` with the vertex attribute "community", and any weights as the edge attribute "weight"."""
        return _convert.to_igraph(self.edges, self.weights, self._labels())

    @untimed
    def to_networkx(self) -> Any:
        """A `networkx.Graph`, or `MultiGraph`, with the node attribute "community", and any weights as "weight"."""
        kind = "MultiGraph" if self.manifest["parameters"]["multigraph"] else "Graph"
        return _convert.to_networkx(self.edges, self.weights, self._labels(), kind)

    @untimed
    def to_networkit(self) -> Any:
        """A `networkit.Graph` with the node attribute "community". It is weighted if the graph is."""
        graph = self._load_in_networkit()
        if graph is None:
            graph = _networkit.from_edges(self.vertex_count, self.edges, self.weights)
        _networkit.attach_communities(graph, self._labels())
        return graph

    @untimed
    def to_csr(self) -> tuple[NDArray[np.uint64], NDArray[np.uint32]]:
        """New arrays `offsets` and `neighbours`. Vertex v's sorted row is `neighbours[offsets[v]:offsets[v + 1]]`.

        Each edge is in the rows of both its ends, so a loop is twice in its vertex's row. Weights are left out.
        """
        rows = np.empty(self.vertex_count + 1, np.uint64), np.empty(2 * self.edge_count, np.uint32)
        self._fill_rows(rows)
        return rows

    @untimed
    def to_scipy(self) -> Any:
        """The symmetric adjacency matrix as a `scipy.sparse.csr_array`, with `membership` as its attribute `community`.

        Repeated edges add up and a loop counts 2, so the rows sum to the degrees. With weights, the entries are those.
        """
        if (weights := self.weights) is not None:
            return _convert.to_weighted_scipy(self.edges, weights, self._labels())
        multigraph = self.manifest["parameters"]["multigraph"]
        return _convert.to_scipy(self._fill_rows, self.edge_count, self._labels(), multigraph)

    def write(
        self,
        folder: Path,
        format: Format = "tsv",
        *,
        compress: Compression | None = None,
        parts: int | None = None,
        first_id: int | None = None,
        force: bool = False,
        progress: bool = False,
    ) -> None:
        """Writes a run folder, as `abcd generate -o` does with the same flags.

        A graph that was read or unpickled is first generated again from its manifest.
        """
        layout = form(format, compress, parts, first_id)
        names = self.names if self.original is None else self.original.names
        copies = None if names is None else ([str(name) for name in names], self.manifest["vertices"] // len(names))
        self._write(folder, layout, force, progress, copies)

    def __getstate__(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name) for name in ("edges", "degrees", "sizes")}
        if self._overlaps:
            arrays["bounds"], arrays["lists"] = self._lists()
        else:
            arrays["membership"] = self.membership
        if self.weights is not None:
            arrays["weights"] = self.weights
        if self._has_two_levels:
            arrays["macro_membership"] = self.macro_membership
        if self._grew:
            arrays["primary_sizes"] = self.primary_sizes
        if self.manifest["parameters"]["xi_file"]:
            arrays["xi_file"] = self._array("xi_file", _native.Graph.community_xi)
        for name in ("inside_degrees", "affinity"):
            if name in self.manifest["parameters"]:
                arrays[name] = self._column(name)
        for name in self._first_inputs.values():
            arrays[name] = self._array(name, _native.Graph.given_communities)
        return {"manifest": self.manifest, "arrays": arrays, "original": self.original, "names": self.names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.original = state.get("original")

    @cached_property
    def _steps(self) -> Steps:
        asked = self.manifest["parameters"]
        if "steps" not in asked:
            raise ValueError("the graph does not change; generate it with `steps`")
        if "snapshot" in asked:
            raise ValueError(f"the graph is snapshot {asked['snapshot']} alone; ask the graph that has no `snapshot`")
        return Steps(asked["steps"], self._threads)

    @property
    def _first_inputs(self) -> dict[str, str]:
        """In a snapshot, the names of the arrays that its first graph was given, by their keywords."""
        asked = self.manifest["parameters"]
        return {name: f"first_{name}" for name in ("sizes", "membership") if "snapshot" in asked and asked.get(name)}

    @property
    def _overlaps(self) -> bool:
        return self.manifest["overlap"] is not None

    @property
    def _has_two_levels(self) -> bool:
        return "macro_communities" in self.manifest

    @property
    def _has_outlier_slot(self) -> bool:
        return self._overlaps or self.outlier_count > 0

    @property
    def _grew(self) -> bool:
        return self.manifest["parameters"]["overlap"] is not None

    def _fill_rows(self, rows: "_native._Rows") -> None:
        with running(self._threads) as how:
            if self._native is None:
                edges = np.require(self.edges, requirements=["ALIGNED", "C"])
                _native.fill_rows(edges, self.degrees.astype(np.float64), rows, how)
            else:
                self._native.fill_rows(rows, how)

    def _load_in_networkit(self) -> Any:
        """The graph from a file in NetworKit's format, or None where that would be slower, wrong or impossible."""
        has_rounded_weights = "weight_factor" in self.manifest
        if self.manifest["parameters"]["multigraph"] or has_rounded_weights:
            return None
        if not _networkit.is_file_quicker(self.degrees):
            return None
        try:
            native = self._generated()
        except ValueError:
            # It was read, and its manifest does not give it again.
            return None
        return _networkit.from_file(native, self._threads)

    def _given(self) -> "_native.Graph | _native._GraphArrays":
        """The graph as the Rust code takes it, without generating it again."""
        if self._native is not None:
            return self._native
        return self._own_arrays()

    def _own_arrays(self) -> "_native._GraphArrays":
        bounds, labels = self._lists() if self._overlaps else (None, self.membership)
        return self._as_arrays(labels, bounds, len(self.sizes))

    def _lists(self) -> tuple[NDArray[Any], NDArray[Any]]:
        if "lists" not in self._arrays:
            self._arrays["bounds"], self._arrays["lists"] = self._generated().memberships()
        return self._arrays["bounds"], self._arrays["lists"]

    def _labels(self) -> NDArray[Any]:
        """What the converters attach to each vertex: its community, or with overlap the list of them."""
        return np.fromiter(self.memberships, object) if self._overlaps else self.membership

    def _typed(self, degrees: NDArray[np.float64]) -> NDArray[Any]:
        return degrees.astype(np.int64) if self.manifest["parameters"]["model"] == "configuration" else degrees

    def _generated(self) -> _native.Graph:
        if self._native is None and self.manifest.get("imported"):
            with running(self._threads) as how:
                self._native = cast(_native.Graph, _native.import_arrays(self._own_arrays(), how))
        if self._native is None:
            keywords = dict(self.manifest["parameters"])
            files = [name for name in self._arrays if isinstance(keywords.get(name), str)]
            keywords.update({name: self._arrays[name] for name in files})
            keywords.update({keyword: self._arrays[name] for keyword, name in self._first_inputs.items()})
            if self._grew and keywords["sizes"] is not None:
                keywords["sizes"] = self._arrays["primary_sizes"]
            if self._overlaps and "membership" in keywords:
                keywords["membership"] = dict(enumerate(self.memberships))
            if "affinity" in keywords:
                keywords["affinity"] = self._arrays["affinity"].reshape(-1, 3)
            self._native = self._generate_again(keywords)
        return self._native
