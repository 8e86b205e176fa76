"""Verifying a run folder."""

import json
from typing import Any

from . import _native
from ._running import running
from ._types import Path
from ._values import path


def check(folder: Path, *, threads: int | None = None, progress: bool = False) -> dict[str, Any]:
    """Reads a run folder through, verifies it against its manifest, and measures it, as `abcd check --json` does.

    Returns:
        `ok`, `violation_count` and the first `violations`. Unless the files are too damaged to be read, also
        `vertices`, `edges`, `communities`, `mixing`, `modularity`, `components`, `isolated_vertices`,
        `disconnected_communities` and `fingerprint`. `communities` counts the labels, so the outliers' too.
        With weights it adds `weight_mixing`, and with two levels `macro_mixing`.
        A damaged run raises nothing: look at `ok`.
        For a sweep's folder, or a folder of runs and sweeps, it gives `ok`, and those keys for each of `runs`.

    Raises:
        ValueError: There is no such folder, or its run is of a newer version.
    """
    with running(threads, progress) as how:
        report: dict[str, Any] = json.loads(_native.check_sweep(path(folder), how) or _native.check(path(folder), how))
    return report
