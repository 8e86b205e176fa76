"""A directed graph as NumPy arrays."""

from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _convert, _native, _networkit
from ._generated import as_sets
from ._optional import optional
from ._paired import Paired
from ._running import running
from ._types import Compression, Format, Path
from ._untimed import untimed
from ._values import form

#: The array that holds what each of the parameters' files does.
_ARRAY_OF_FILE = {
    "degrees": "degrees",
    "out_degrees_file": "out_degrees",
    "sizes": "sizes",
    "membership": "membership",
    "xi_file": "xi_file",
}


class Digraph(Paired[_native.Digraph]):
    """A directed graph from `generate`, `import_network` or `read`; its constructor is private.

    Its `edges` are the arcs. Vertices and communities count from 0. Each array is made on first use, and is read-only.
    """

    __module__ = "abcdgen"

    @property
    def membership(self) -> NDArray[np.uint32]:
        """Each vertex's community. Communities descend by size, after the outliers if there are any."""
        return self._array("membership", _native.Digraph.membership)

    @cached_property
    def communities(self) -> list[set[int]]:
        """Each community's vertices, as networkx takes them. The places are those of `sizes`, the outliers' too."""
        return as_sets(np.argsort(self.membership, kind="stable"), self.sizes)

    @property
    def in_degrees(self) -> NDArray[np.int64]:
        """The number of arcs to each vertex."""
        return self._array("degrees", lambda native: native.in_degrees().astype(np.int64))

    @property
    def out_degrees(self) -> NDArray[np.int64]:
        """The number of arcs from each vertex."""
        return self._array("out_degrees", lambda native: native.out_degrees().astype(np.int64))

    @untimed
    def to_igraph(self) -> Any:
        """A directed `igraph.Graph` with the vertex attribute "community", and any weights as "weight"."""
        return _convert.to_igraph(self.edges, self.weights, self.membership, directed=True)

    @untimed
    def to_networkx(self) -> Any:
        """A `networkx.DiGraph` with the node attribute "community", and any weights as "weight"."""
        return _convert.to_networkx(self.edges, self.weights, self.membership, "DiGraph")

    @untimed
    def to_networkit(self) -> Any:
        """A directed `networkit.Graph` with the node attribute "community". It is weighted if the graph is."""
        graph = _networkit.from_edges(self.vertex_count, self.edges, self.weights, directed=True)
        _networkit.attach_communities(graph, self.membership)
        return graph

    @untimed
    def to_csr(self) -> tuple[NDArray[np.uint64], NDArray[np.uint32]]:
        """New arrays `offsets` and `neighbours`. Vertex v's sorted targets are `neighbours[offsets[v]:offsets[v + 1]]`.

        Weights are left out. They are in the order of `neighbours`.
        """
        return self._offsets().view(np.uint64), self.edges[:, 1].copy()

    @untimed
    def to_scipy(self) -> Any:
        """The adjacency matrix as a `scipy.sparse.csr_array`, with `membership` as its attribute `community`.

        The arc from u to v is in row u and column v. With weights, the entries are those.
        """
        values = np.ones(self.edge_count, np.int32) if self.weights is None else self.weights.copy()
        entries = values, self.edges[:, 1].astype(np.int64), self._offsets()
        matrix = optional("scipy.sparse").csr_array(entries, shape=(self.vertex_count, self.vertex_count))
        matrix.has_canonical_format = True
        matrix.community = self.membership
        return matrix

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
        names = None if self.names is None else ([str(name) for name in self.names], 1)
        self._write(folder, form(format, compress, parts, first_id), force, progress, names)

    def __getstate__(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name) for name in ("edges", "out_degrees", "membership", "sizes")}
        arrays["degrees"] = self.in_degrees
        if self.weights is not None:
            arrays["weights"] = self.weights
        if self.manifest["parameters"]["xi_file"]:
            arrays["xi_file"] = self._array("xi_file", _native.Digraph.community_xi)
        return {"manifest": self.manifest, "arrays": arrays, "names": self.names}

    def _offsets(self) -> NDArray[np.int64]:
        """Where each source's arcs start, and where the last one's end."""
        offsets = np.zeros(self.vertex_count + 1, np.int64)
        np.cumsum(self.out_degrees, out=offsets[1:])
        return offsets

    def _given(self) -> "_native.Digraph | _native._GraphArrays":
        """The graph as the Rust code takes it, without generating it again."""
        return self._own_arrays() if self._native is None else self._native

    def _own_arrays(self) -> "_native._GraphArrays":
        return self._as_arrays(self.membership, None, len(self.sizes))

    def _generated(self) -> _native.Digraph:
        if self._native is None and self.manifest.get("imported"):
            with running(self._threads) as how:
                self._native = cast(_native.Digraph, _native.import_arrays(self._own_arrays(), how))
        if self._native is None:
            keywords = self.manifest["parameters"]
            arrays = {file: self._arrays[name] for file, name in _ARRAY_OF_FILE.items() if keywords.get(file)}
            self._native = self._generate_again(keywords | arrays)
        return self._native
