"""The steps of a changing graph."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._messages import warn
from ._running import running


@dataclass(frozen=True)
class Event:
    """A community's beginning or end. Only `Graph.changes` makes one, and a later version may add attributes."""

    __module__ = "abcdgen"

    kind: Literal["split", "merge", "birth", "death"]
    community: int
    """The community that is born or dies. Of a split or a merge, it is the larger side, which keeps its number."""
    other: int | None
    """The smaller side of a split, which is new, or of a merge, which ends."""


@dataclass(frozen=True, eq=False)
class Changes:
    """The difference between a snapshot and the one before it. The arrays are sorted and read-only."""

    __module__ = "abcdgen"

    step: int
    """The snapshot's number, from 1."""
    removed: NDArray[np.uint32]
    """The edges that are gone, as rows (u, v) with u < v."""
    added: NDArray[np.uint32]
    """The edges that are new, as rows (u, v) with u < v. They are as many as those that are gone."""
    moved: NDArray[np.uint32]
    """A row for each vertex whose community has changed: the vertex, and its new community."""
    events: tuple[Event, ...]
    """The splits, the merges, the deaths and the births, in this order."""


class Steps:
    """Takes one graph's steps on demand. Each call gets a function that gives the first graph."""

    def __init__(self, manifest: dict[str, Any], threads: int | None) -> None:
        self.count: int = manifest["parameters"]["steps"]
        # Only the manifest of a run that was written has them.
        self._fingerprints = {record["step"]: record["fingerprint"] for record in manifest.get("steps", [])}
        self._threads = threads
        # Where `changes` has got to, so that the next step costs only its own work.
        self._timeline: _native.Timeline | None = None
        self._latest: Changes | None = None
        self._warned: set[str] = set()

    def snapshots(self, first: Callable[[], _native.Graph]) -> Iterator[tuple[dict[str, Any], _native.Graph]]:
        """Each snapshot, after its manifest."""
        timeline = self._start(first())
        for step in range(self.count + 1):
            with running(self._threads) as how:
                snapshot, warnings = timeline.snapshot(step, how)
            manifest = json.loads(snapshot.manifest())
            self._verify(step, manifest["fingerprint"])
            self._warn(step, warnings)
            yield manifest, snapshot
            # The next one is not to be made beside this one, unless the caller keeps it.
            del snapshot

    def changes(self, first: Callable[[], _native.Graph], step: int) -> Changes:
        latest = self._latest
        if latest is not None and latest.step == step:
            return latest
        taken = self._take(self._timeline, step)
        if taken is None:
            # The old timeline is freed before the new one is made.
            self._timeline = None
            taken = self._take(self._start(first()), step)
        assert taken is not None, "a new timeline has taken no step"
        pairs, events, fingerprint, warnings = taken
        self._verify(step, f"{fingerprint:016x}")
        removed, added, moved = (array.reshape(-1, 2) for array in pairs)
        for array in (removed, added, moved):
            array.flags.writeable = False
        self._latest = latest = Changes(step, removed, added, moved, tuple(Event(*event) for event in events))
        self._warn(step, warnings)
        return latest

    def _start(self, first: _native.Graph) -> _native.Timeline:
        with running(self._threads) as how:
            return _native.Timeline(first, how)

    def _take(self, timeline: _native.Timeline | None, step: int) -> "_native._Changes | None":
        """The step's changes, unless the timeline is past it. The timeline is kept while it has steps left."""
        if timeline is None:
            return None
        with running(self._threads) as how:
            taken = timeline.changes(step, how)
        self._timeline = timeline if step < self.count else None
        return taken

    def _verify(self, step: int, fingerprint: str) -> None:
        if self._fingerprints.get(step, fingerprint) != fingerprint:
            raise ValueError(f"the manifest's parameters do not give the step {step} that it records")

    def _warn(self, step: int, warnings: list[tuple[str, str]]) -> None:
        """A warning's counts grow with the steps, so each topic is raised only when it first comes up."""
        new = [f"by step {step}, {text}" for topic, text in warnings if topic not in self._warned]
        self._warned.update(topic for topic, _ in warnings)
        warn(new)
