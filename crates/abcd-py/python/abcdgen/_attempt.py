"""One attempt of a baseline or a function, in a process of its own. It is started as a program.

Its arguments are "baseline" and a name, or "function" and a pickle; then the run folder, the files for the
clustering and for the report, and the keywords as JSON. The report's file is made just before the call, so a
failure without it is ours.
"""

import atexit
import json
import os
import random
import sys
from contextlib import ExitStack
from functools import partial
from typing import Any
from urllib.parse import quote

import numpy as np

from . import _baselines, _clusterings, _native, _untimed
from ._functions import sending
from ._generated import Generated
from ._optional import optional
from ._read import read
from ._values import path

_ROWS_PER_WRITE = 1 << 16


def _childrens_seconds() -> float:
    """The processor time of the children that have ended and were waited for."""
    times = os.times()
    return times.children_user + times.children_system


def _save(report: dict[str, Any], file: str, childrens_start: float) -> None:
    report["cpu_seconds"] += _childrens_seconds() - childrens_start
    with open(file, "w", encoding="utf-8") as stream:
        json.dump(report, stream)


def _cell(label: str) -> str:
    """A label as a cell that no other label gives, and that no reader splits."""
    return label if label.isascii() and label.isdigit() else "label-" + quote(label, safe="")


def _write(found: Any, graph: Generated, output: str) -> list[str]:
    """Writes each membership as a vertex and a cluster, and returns what was assumed of the result."""
    if found is None:
        raise TypeError("the function returned None; it must return its clustering")
    given = path(found) if _clusterings.is_file(found) else _clusterings.given("result", found)
    # A snapshot's labels are compared with those of the other steps, so they are not numbered anew.
    is_snapshot = graph.manifest["parameters"].get("steps") is not None
    vertices, clusters, labels, notes = _native.place(given, graph.vertex_count, is_snapshot)
    if len(vertices) == 0:
        raise ValueError("its result has no cluster")
    first_id = graph.manifest["first_id"]
    cells = np.array([_cell(label) for label in labels], object)
    with open(output, "w", encoding="ascii") as stream:
        stream.write("vertex\tcommunity\n")
        for start in range(0, len(vertices), _ROWS_PER_WRITE):
            own = slice(start, start + _ROWS_PER_WRITE)
            written = cells[clusters[own]] if is_snapshot else clusters[own].astype(np.int64) + first_id
            rows = np.column_stack([vertices[own].astype(np.int64) + first_id, written])
            stream.write("%d\t%s\n" * len(rows) % tuple(rows.ravel().tolist()))
    return notes


def main() -> None:
    kind, which, run, output, report_file, *arguments = sys.argv[1:]
    # The command of abcd 0.3.0 may call this package, and gives no keywords.
    keywords = json.loads(arguments[0]) if arguments else {}
    # A pool that is left open is ended at the exit, and only then tells its time. What is registered first runs last.
    on_exit = ExitStack()
    atexit.register(on_exit.close)
    graph = read(run)
    report: dict[str, Any] = {"notes": []}
    if kind == "baseline":
        report["settings"] = _baselines.settings_of(which, keywords)
        detect, report["notes"] = _baselines.prepare(which, graph, report["settings"])
        report["library"] = f"igraph {optional('igraph').__version__}"
    else:
        detect = partial(sending.receive(which), graph, **keywords)
    # igraph and networkx draw from these unless they are told otherwise.
    seed = graph.manifest["parameters"]["seed"]
    random.seed(seed)
    np.random.seed(seed % 2**32)

    open(report_file, "wb").close()
    childrens_start = _childrens_seconds()
    start = _untimed.seconds()
    processor_start = _untimed.processor_seconds()
    found = detect()
    report["seconds"] = _untimed.seconds() - start
    report["cpu_seconds"] = _untimed.processor_seconds() - processor_start
    try:
        report["notes"] += _write(found, graph, output)
    except (TypeError, ValueError) as error:
        report["fault"] = str(error)
    on_exit.callback(_save, report, report_file, childrens_start)
