"""Verifying a run folder."""

import json
from typing import Any

from . import _native
from ._running import running
from ._types import Path
from ._values import path


def check(
    folder: Path, *, clustering_coefficient: bool = False, threads: int | None = None, progress: bool = False
) -> dict[str, Any]:
    """Reads a run folder through, verifies it against its manifest, and measures it, as `abcd check --json` does.

    Args:
        folder: A run, a sweep, or a folder of runs and sweeps.
        clustering_coefficient: Whether to measure the mean local clustering coefficient of a run that was not
            generated with one. The graph must be simple.
        threads: By default, all available.
        progress: Whether to draw a progress bar on standard error.

    Returns:
        `ok`, `violation_count` and the first `violations`. Unless the files are too damaged to be read, also
        `vertices`, `edges`, `communities`, `mixing`, `modularity`, `components`, `isolated_vertices`,
        `disconnected_communities` and `fingerprint`. `communities` counts the labels, so the outliers' too.
        With weights it adds `weight_mixing`, and with two levels `macro_mixing`. A sound run has its
        `clustering_coefficient` if it was generated with one, or if that is asked for here.
        A damaged run raises nothing: look at `ok`.
        For a sweep's folder, or a folder of runs and sweeps, it gives `ok`, and those keys for each of `runs`.

    Raises:
        ValueError: There is no such folder, its run is of a newer version, or it has no clustering coefficient.
    """
    with running(threads, progress) as how:
        arguments = path(folder), bool(clustering_coefficient), how
        report: dict[str, Any] = json.loads(_native.check_sweep(*arguments) or _native.check(*arguments))
    return report
