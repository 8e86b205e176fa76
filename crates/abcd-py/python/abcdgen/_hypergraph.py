"""A hypergraph as NumPy arrays."""

import warnings
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._generated import Generated, as_sets
from ._optional import optional
from ._running import running
from ._types import Compression, HypergraphFormat, Path
from ._untimed import untimed
from ._values import form


class Hypergraph(Generated):
    """A hypergraph from `generate` or `read`; its constructor is private. Vertices and communities count from 0.

    The arrays are made on first use, and are read-only.
    """

    __module__ = "abcdgen"

    def __init__(
        self,
        manifest: dict[str, Any],
        source: _native.Hypergraph | dict[str, NDArray[Any]],
        purity_weights: list[list[float]] | None,
        threads: int | None = None,
    ) -> None:
        self.manifest = manifest
        self._native = None if isinstance(source, dict) else source
        self._arrays = source if isinstance(source, dict) else {}
        self._purity_weights = purity_weights
        self._threads = threads

    @property
    def community_count(self) -> int:
        """The number of communities."""
        return int(self.manifest["communities"])

    @property
    def mixing(self) -> float:
        """The share of edges that have no majority community."""
        return float(self.manifest["mixing"])

    @property
    def members(self) -> NDArray[np.uint32]:
        """The vertices of every edge, end to end. Those of one edge ascend."""
        return self._array("members")

    @property
    def offsets(self) -> NDArray[np.int64]:
        """Edge i is `members[offsets[i] : offsets[i + 1]]`."""
        return self._array("offsets").view(np.int64)

    @cached_property
    def edges(self) -> list[list[int]]:
        """Each edge's vertices, in the order of the run's file. `members` and `offsets` take far less memory."""
        members = self.members.tolist()
        return [members[start:end] for start, end in pairwise(self.offsets.tolist())]

    @property
    def membership(self) -> NDArray[np.uint32]:
        """Each vertex's community. Communities descend by size."""
        return self._array("membership")

    @cached_property
    def communities(self) -> list[set[int]]:
        """Each community's vertices, as HyperNetX takes a partition."""
        return as_sets(np.argsort(self.membership, kind="stable"), self.sizes)

    @property
    def degrees(self) -> NDArray[np.int64]:
        """Each vertex's degree."""
        return self._array("degrees")

    @property
    def sizes(self) -> NDArray[np.uint32]:
        """Each community's size."""
        return self._array("sizes")

    @untimed
    def to_xgi(self) -> Any:
        """An `xgi.Hypergraph` with the node attribute "community". An edge's id is its place in `edges`."""
        hypergraph = optional("xgi").Hypergraph()
        hypergraph.add_nodes_from((vertex, {"community": own}) for vertex, own in enumerate(self.membership.tolist()))
        hypergraph.add_edges_from(self._edges_as_sets("XGI"))
        return hypergraph

    @untimed
    def to_hypernetx(self) -> Any:
        """A `hypernetx.Hypergraph` with the node property "community". An edge's id is its place in `edges`."""
        if isolated := int(np.sum(self.degrees == 0)):
            warnings.warn(f"HyperNetX leaves out the {isolated} vertices that are in no edge", stacklevel=3)
        hypernetx = optional("hypernetx")
        properties = optional("pandas").DataFrame({"id": range(self.vertex_count), "community": self.membership})
        return hypernetx.Hypergraph(self._edges_as_sets("HyperNetX"), node_properties=properties)

    @untimed
    def to_scipy(self) -> Any:
        """The incidence matrix, vertices by edges, as a `scipy.sparse.csr_array` with `membership` as its `community`.

        A vertex that an edge has twice counts 2, so the rows sum to the degrees.
        """
        entries = (np.ones(len(self.members), np.int32), self.members.astype(np.int64), self.offsets.copy())
        matrix = optional("scipy.sparse").csc_array(entries, shape=(self.vertex_count, self.edge_count)).tocsr()
        matrix.sum_duplicates()
        matrix.community = self.membership
        return matrix

    def write(
        self,
        folder: Path,
        format: HypergraphFormat = "tsv",
        *,
        compress: Compression | None = None,
        parts: int | None = None,
        first_id: int | None = None,
        force: bool = False,
        progress: bool = False,
    ) -> None:
        """Writes a run folder, as `abcd generate -o` does with the same flags.

        A hypergraph that was read or unpickled is first generated again from its manifest.
        """
        self._write(folder, form(format, compress, parts, first_id), force, progress, None)

    def __reduce__(self) -> tuple[Any, ...]:
        self._array("members")
        return Hypergraph, (self.manifest, self._arrays, self._purity_weights)

    def _edges_as_sets(self, library: str) -> dict[int, list[int]]:
        if not self.manifest["parameters"]["multigraph"]:
            return dict(enumerate(self.edges))
        edges = [list(dict.fromkeys(edge)) for edge in self.edges]
        if lost := len(self.members) - sum(map(len, edges)):
            warnings.warn(f"{library} keeps a vertex once in an edge, so {lost} repeats are dropped", stacklevel=4)
        return dict(enumerate(edges))

    def _two_section(self) -> tuple[NDArray[np.uint32], NDArray[np.float64]]:
        """The pairs that share an edge. Each edge of d vertices adds 1 / (d - 1) to the weight of its pairs."""
        sizes = np.diff(self.offsets)
        keys = [np.empty(0, np.uint64)]
        weights = [np.empty(0)]
        for size in np.unique(sizes[sizes > 1]).tolist():
            edges = self.members[self.offsets[:-1][sizes == size, None] + np.arange(size)].astype(np.uint64)
            first, second = np.triu_indices(size, 1)
            keys.append((edges[:, first] << np.uint64(32) | edges[:, second]).ravel())
            weights.append(np.full(len(keys[-1]), 1 / (size - 1)))
        distinct, places = np.unique(np.concatenate(keys), return_inverse=True)
        pairs = np.column_stack([distinct >> np.uint64(32), distinct]).astype(np.uint32)
        return pairs, np.bincount(places, np.concatenate(weights), len(pairs)).astype(np.float64)

    def _given(self) -> "_native._HypergraphArrays":
        """It as the Rust code takes a truth."""
        offsets, members, membership = (
            np.require(self._array(name), requirements=["ALIGNED", "C"])
            for name in ("offsets", "members", "membership")
        )
        purity = self.manifest["parameters"].get("purity", self._purity_weights)
        return offsets, members, membership, self.community_count, purity

    def _array(self, name: str) -> NDArray[Any]:
        if not self._arrays:
            with running(self._threads) as how:
                self._arrays = self._generated().arrays(how)
        if name == "degrees":
            self._arrays[name] = self._arrays[name].astype(np.int64, copy=False)
        self._arrays[name].flags.writeable = False
        return self._arrays[name]

    def _generated(self) -> _native.Hypergraph:
        if self._native is None:
            keywords = dict(self.manifest["parameters"], purity_file=self._purity_weights)
            for keyword, name in [("degrees", "asked_degrees"), ("sizes", "sizes")]:
                if keywords[keyword] is not None:
                    keywords[keyword] = self._arrays[name]
            self._native = self._generate_again(keywords)
        return self._native
