"""The client's side: it finds the next stage's missing tasks, and lets Dask run them."""

import json
import math
import os
import warnings
from dataclasses import replace
from typing import Any

from .. import _native
from .._keywords import Request
from .._messages import warn
from .._parameters import GraphKeywords
from .._running import running
from .._types import Compression, Format, HypergraphFormat, Path, Unpack
from .._values import form, path, size
from . import _worker
from ._admission import Admission
from ._dispatch import run

_EDGES_PER_PART = 100_000_000


def generate(
    client: Any,
    *,
    output: Path,
    scratch: Path,
    format: Format | HypergraphFormat = "tsv",
    compress: Compression | None = None,
    parts: int | None = None,
    first_id: int | None = None,
    force: bool = False,
    memory: int | str | None = None,
    progress: bool = False,
    **parameters: Unpack[GraphKeywords],
) -> dict[str, Any]:
    """Generates a graph on a Dask cluster, writes its run folder, and returns its manifest.

    A stopped run goes on from its finished tasks when it is called again.

    Args:
        client: A `dask.distributed.Client`, whose cluster may be adaptive. Whenever it has no worker, the call waits
            up to ten minutes for one.
        output, scratch: The run folder, and a folder for partial results. Every worker must see both at these paths.
        format, compress, first_id, force: As for `Graph.write`.
        parts: The edge files, which workers write side by side. By default, one for every 100M edges.
        memory: A budget for each worker, in bytes or as "2GiB".
        progress: Whether to draw a progress bar on standard error.
        parameters: The model's keywords, as for `abcdgen.generate`.

    Raises:
        ValueError: A parameter or a folder cannot be used.
        RuntimeError: A worker cannot see the folders, or has another version, or the workers keep dying.
    """
    output = os.path.abspath(path(output))
    scratch = os.path.abspath(path(scratch))
    budget = size("memory", memory)
    request = Request.of(parameters)
    asked = request.validate()
    seed, notes = asked.seed_to_resume(scratch)
    _note(notes)
    request = replace(request, options=request.options | {"seed": asked.seed() if seed is None else seed})
    edges, mapped = asked.estimate()
    if parts is None and format in ("tsv", "csv", "npy", "parquet") and edges > _EDGES_PER_PART:
        parts = math.ceil(edges / _EDGES_PER_PART)
    layout = form(format, compress, parts, first_id)

    coordinator = _native.Coordinator(request.validate(), scratch, budget, output, layout, force)
    try:
        folder, staging, files = coordinator.places
        job = _worker.Job(request, scratch, coordinator.home, budget, os.fspath(staging), layout)
        admit = Admission(client, job, os.fspath(folder), mapped)
        admit(list(client.nthreads()))
        sent = client.submit(_worker.keep, job, pure=False)
        last = None
        with running(None, progress) as how:
            while pending := coordinator.pending((None, None)):
                _note(coordinator.take_notes())
                if pending == last:
                    raise RuntimeError(f"the workers' results do not appear in {folder}; is it shared with the client?")
                stage, name, tasks = last = pending
                run(client, name, how, _worker.work, tasks, admit, job=sent, stage=stage)
            _note(coordinator.take_notes())
            run(client, "write", how, _worker.write, list(range(files)), admit, job=sent)
            text, departures = coordinator.finish((None, None))
    finally:
        coordinator.close()
    manifest: dict[str, Any] = json.loads(text)
    warn(asked.warnings(manifest["fingerprint"]) + departures)
    return manifest


def _note(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)
