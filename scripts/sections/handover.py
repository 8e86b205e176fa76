"""Handing a graph over to another program: the binary formats, and the time until the graph is loaded."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import common
from common import print_table, show_count, timed

from . import Bench, section


@dataclass(frozen=True)
class Route:
    """One way from the command to a loaded graph."""

    program: str
    flags: str
    #: Loads the graph of a run folder.
    load: Callable[[Path], object]


@section
def binary(bench: Bench) -> None:
    """The whole job in each binary format, beside npy."""
    formats = ["npy", "csr", "sg", "networkit", "parhip"]
    flags = common.paper(bench.vertices(10_000_000))
    runs = bench.abcd.interleaved([(f"{flags} --format {name}", bench.threads) for name in formats], written=True)
    rows: list[list[str | float | None]] = [
        [f"`{name}`", run.seconds, run.seconds / runs[0].seconds, run.bytes_an_edge]
        for name, run in zip(formats, runs, strict=True)
    ]
    print_table(["format", "seconds", "over npy", "bytes an edge"], rows)


@section
def loading(bench: Bench) -> None:
    """From the command to the graph loaded in NetworKit, and with --gap in GAP."""
    common.require("networkit")
    n = bench.vertices(3_000_000)
    routes = networkit_routes(bench.threads)
    if bench.options.gap:
        routes += gap_routes(bench.options.gap)

    def seconds(route: Route) -> float:
        with bench.abcd.scratch() as folder:
            start = time.perf_counter()
            bench.abcd.once(f"{common.paper(n)} {route.flags}", bench.threads, Path(folder))
            route.load(Path(folder))
            return time.perf_counter() - start

    rounds = [[seconds(route) for route in routes] for _ in range(bench.abcd.runs)]
    rows: list[list[str | float | None]] = [
        [route.program, show_count(n), f"`{route.flags}`", min(times)]
        for route, times in zip(routes, zip(*rounds, strict=True), strict=True)
    ]
    print_table(["program", "vertices", "route", "seconds"], rows)


def networkit_routes(threads: int) -> list[Route]:
    import networkit

    networkit.setNumberOfThreads(threads)
    text = networkit.graphio.METISGraphReader()
    rows = networkit.graphio.NetworkitBinaryReader()
    return [
        Route("NetworKit", "--format metis", lambda run: text.read(str(run / "edges.metis"))),
        Route("NetworKit", "--format networkit", lambda run: rows.read(str(run / "edges.networkit"))),
    ]


def gap_routes(kernel: str) -> list[Route]:
    def load(file: Path, *flags: str) -> None:
        # With no trials, a kernel only loads its graph.
        timed([kernel, "-n", "0", "-f", str(file), *flags])

    def load_list(run: Path) -> None:
        # GAP tells the format by the ending.
        load((run / "edges.tsv").rename(run / "edges.el"), "-s")

    return [
        Route("GAP", "--format mtx", lambda run: load(run / "edges.mtx")),
        Route("GAP", "--format tsv --first-id 0", load_list),
        Route("GAP", "--format sg", lambda run: load(run / "edges.sg")),
    ]
