"""What graphs of every family have in common."""

import json
import warnings
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._keywords import Request
from ._messages import warn
from ._running import running
from ._types import Path
from ._values import path


class Generated(ABC):
    """The counts of a manifest."""

    manifest: dict[str, Any]
    """What a run's manifest.json holds: the resolved parameters, the seed, the counts and the mixing."""

    _threads: int | None
    _arrays: dict[str, NDArray[Any]]

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return int(self.manifest["vertices"])

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return int(self.manifest["edges"])

    @property
    def fingerprint(self) -> str:
        """16 hex digits that identify the edges."""
        return str(self.manifest["fingerprint"])

    @cached_property
    def features(self) -> NDArray[np.float32] | None:
        """A row of numbers for each vertex, or None unless `features` was asked for. The array is read-only."""
        if "features" not in self.manifest["parameters"]:
            return None
        rows: NDArray[np.float32] = np.reshape(self._column("features"), (self.vertex_count, -1))
        rows.flags.writeable = False
        return rows

    def _column(self, name: str) -> NDArray[Any]:
        """One of the run's arrays, as it was read, or else computed."""
        if name in self._arrays:
            return self._arrays[name]
        with running(self._threads) as how:
            return np.asarray(self._generated().column(name, how))

    def __repr__(self) -> str:
        shown = ("vertices", "edges", "communities", "mixing", "fingerprint")
        return f"<abcdgen.{type(self).__name__} {', '.join(f'{name}={self.manifest[name]}' for name in shown)}>"

    @abstractmethod
    def _generated(self) -> _native.Graph | _native.Digraph | _native.Hypergraph:
        """The Rust code's own graph. If this one was read or unpickled, that is generated again."""

    def _write(
        self, folder: Path, layout: "_native._Form", force: bool, progress: bool, names: tuple[list[str], int] | None
    ) -> None:
        """Writes a run folder. `names` are a twin's, with its number of copies."""
        destination = {"folder": path(folder), "form": layout, "force": force, "names": names}
        with running(self._threads, progress) as how:
            messages, of_steps = self._generated().write(destination, how)
        for message in messages:
            warnings.warn(message, stacklevel=3)
        warn(of_steps)

    def _generate_again(self, keywords: dict[str, Any]) -> Any:
        """From the manifest's parameters, in which arrays stand for the files."""
        if (stream := self.manifest["stream"]) > _native.STREAM:
            raise ValueError(f"the graph has stream {stream}, so a newer abcdgen made it; upgrade to write it")
        with running(self._threads) as how:
            native = Request.of(keywords).validate().generate(how)
        if json.loads(native.manifest())["fingerprint"] != self.fingerprint:
            raise ValueError("the manifest's parameters do not give this graph, so it cannot be made again")
        return native


def as_sets(vertices: NDArray[Any], sizes: NDArray[np.uint32]) -> list[set[int]]:
    """The vertices of each community, from all of them in the order of their communities."""
    return [set(members.tolist()) for members in np.split(vertices, np.cumsum(sizes[:-1], dtype=np.int64))]
