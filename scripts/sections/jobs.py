"""Whole jobs: with files, on scratch files and from Python."""

import importlib.util
import json
import statistics
import timeit
from collections.abc import Callable
from pathlib import Path

import common
from common import Run, print_table, show_count, timed

from . import Bench, section

#: The flags of each layout that is measured.
LAYOUTS = ["--format tsv", "--format npy", "--format parquet", "--format metis", "--compress zstd", "--compress gzip"]
#: A run of milliseconds is noisier, and cheap to repeat.
SMALL_RUNS_FACTOR = 10


@section
def large(bench: Bench) -> None:
    """100M vertices, built alone and written as tsv."""
    n = bench.vertices(100_000_000)
    rows: list[list[str | float | None]] = []
    for job, written in [("building alone", False), ("as tsv", True)]:
        [run] = bench.abcd.best(common.paper(n), bench.threads, written=written)
        rows.append([job, show_count(n), show_count(run.edges), run.seconds, run.bytes_an_edge])
    print_table(["job", "vertices", "edges", "seconds", "bytes an edge"], rows)


@section
def write(bench: Bench) -> None:
    """The whole job in each format, and the time to check it. Times are medians."""
    flags = common.paper(bench.vertices(10_000_000))
    written: dict[str, list[float]] = {layout: [] for layout in LAYOUTS}
    checked: dict[str, list[float]] = {layout: [] for layout in LAYOUTS}
    sizes = {}
    for index in range(bench.abcd.runs):
        common.progress(f"round {index + 1} of {bench.abcd.runs} of every layout")
        # A round's runs are kept until its end, so that none is written into pages of the cache that were just freed.
        with bench.abcd.scratch() as scratch:
            for layout in LAYOUTS:
                folder = Path(scratch, layout.split()[1])
                written[layout].append(bench.abcd.once(f"{flags} {layout}", bench.threads, folder).seconds)
                checked[layout].append(timed([bench.abcd.path, "check", str(folder), "-j", str(bench.threads)])[0])
                sizes[layout] = sum(file.stat().st_size for file in folder.iterdir())
    rows: list[list[str | float | None]] = []
    for layout in LAYOUTS:
        seconds = statistics.median(written[layout])
        parallelism = bench.abcd.whole_job(f"{flags} {layout}", 1).parallelism
        figures = [seconds, parallelism, statistics.median(checked[layout])]
        rows.append([f"`{layout}`", sizes[layout] / 1e6, *figures])
    print_table(["layout", "MB", "seconds", "work / critical path", "seconds to check"], rows)


@section
def small(bench: Bench) -> None:
    """A graph of 1,000 vertices, files included."""
    runs: list[Run] = []
    with bench.abcd.scratch() as scratch:
        for index in range(SMALL_RUNS_FACTOR * bench.abcd.runs):
            runs.append(bench.abcd.once("-n 1000", bench.threads, Path(scratch, str(index))))
    times = [1e3 * run.seconds for run in runs]
    print_table(
        ["vertices", "edges", "runs", "best ms", "median ms"],
        [["1,000", f"{runs[0].edges:,}", str(len(runs)), min(times), statistics.median(times)]],
    )


@section
def scratch(bench: Bench) -> None:
    """100M vertices on scratch files in 2 GiB, under a real limit of 1.25 times that, against memory. Linux only."""
    n = bench.vertices(100_000_000)
    plain = bench.abcd.best(common.paper(n), bench.threads)[0]
    with bench.abcd.scratch() as folder:
        flags = f"{common.paper(n)} --seed 1 -j {bench.threads} --memory 2GiB --no-output --json --quiet".split()
        command = ["prlimit", f"--data={5 * 2**29}", bench.abcd.path, "generate", *flags, "--scratch", folder]
        seconds, report = min(timed(command) for _ in range(bench.abcd.runs))
    if json.loads(report)["fingerprint"] != plain.report["fingerprint"]:
        raise common.Failure("the graph on scratch files is not the one in memory")
    print_table(
        ["workload", "vertices", "seconds in memory", "seconds on scratch files", "ratio"],
        [["paper", show_count(n), plain.seconds, seconds, seconds / plain.seconds]],
    )


@section
def python(bench: Bench) -> None:
    """The Python package, which must be installed, against the command."""
    common.require("abcdgen")
    import abcdgen

    def best(call: Callable[[], object], runs: int) -> float:
        return min(timeit.repeat(call, number=1, repeat=runs))

    small_call = best(lambda: abcdgen.generate(1000, seed=1, threads=bench.threads).edges, 100 * bench.abcd.runs)
    n = bench.vertices(10_000_000)
    command = bench.abcd.best(common.paper(n), bench.threads)[0]
    keywords = command.report["parameters"] | {"threads": bench.threads}
    large_call = best(lambda: abcdgen.generate(**keywords).edges, bench.abcd.runs)
    rows: list[list[str | float | None]] = [
        ["1,000 vertices, with `edges`", small_call, None],
        [f"paper, {show_count(n)}, with `edges`", large_call, large_call / command.seconds],
    ]
    if importlib.util.find_spec("scipy"):
        graph = abcdgen.generate(**keywords)
        matrix = best(graph.to_scipy, bench.abcd.runs)
        rows.append([f"paper, {show_count(n)}, `to_scipy()` alone", matrix, matrix / command.seconds])
    print_table(["call", "seconds", "over `--no-output`"], rows)


@section
def variants(bench: Bench) -> None:
    """The whole job with each flag that adds work, as npy, beside the job without it."""
    n = bench.vertices(10_000_000)
    added = {
        "paper": [
            "--connected",
            "--exact-mixing",
            "--weight-mu 0.2",
            f"--macro-min-size {n // 20}",
            "--clustering-coefficient 0.3",
            "--directed",
            "--steps 100 --moves 0.0001",
            "--steps 10 --moves 0.01",
        ],
        "sparse": ["--connected"],
    }
    workloads = {"paper": common.paper(n), "sparse": f"-n {n} --min-degree 2 --xi 0.5"}
    rows = []
    for workload, choices in added.items():
        plain = f"{workloads[workload]} --format npy"
        runs = bench.abcd.interleaved([(f"{plain} {flags}", bench.threads) for flags in ["", *choices]], written=True)
        names = [workload, *(f"{workload}, `{flags}`" for flags in choices)]
        for name, run in zip(names, runs, strict=True):
            rows.append((name, run.seconds, run.seconds / runs[0].seconds, run.bytes_an_edge))
    print_table(["case", "seconds", "over the plain job", "bytes an edge"], rows)


@section
def hypergraphs(bench: Bench) -> None:
    """The whole job for hypergraphs of 10M and 100M vertices, as tsv."""
    shares = [0, 0.4, 0.3, 0.2, 0.1]
    laws = "--max-degree 100 --min-size 1000 --max-size 10000 --xi 0.5"
    rows: list[list[str | float | None]] = []
    for n in (bench.vertices(10_000_000), bench.vertices(100_000_000)):
        flags = f"-n {n} {laws} --edge-sizes {','.join(map(str, shares))}"
        [run] = bench.abcd.best(flags, bench.threads, written=True)
        stubs = run.edges / sum(share / size for size, share in enumerate(shares, 1))
        gigabytes = None if run.peak_memory is None else run.peak_memory / 1e9
        figures = [run.seconds, 1e9 * run.seconds / stubs, gigabytes]
        rows.append([show_count(n), show_count(run.edges), *figures])
    print_table(["vertices", "edges", "seconds", "ns a stub", "GB"], rows)
