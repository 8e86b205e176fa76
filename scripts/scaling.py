#!/usr/bin/env python3
"""Measures how abcd scales with threads and vertices on this machine, and writes scaling.csv and scaling.png.

Times are of the whole process, with its tsv files unless --no-output is given. The speed-up's bound is the thread
count or, if less, the work over the critical path on one thread. It leaves out the bandwidth of memory and disk.
Peak memory is measured on Linux only.
"""

import csv
import shutil
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

import common
from common import WORKLOADS, Abcd, Failure, count, show_count


@dataclass(frozen=True)
class Point:
    """A line of the CSV."""

    workload: str
    files: bool
    vertices: int
    threads: int
    edges: int
    seconds: float
    edges_a_second: float
    speedup: float
    speedup_bound: float
    peak_memory: int | None
    bytes_an_edge: float | None


def measure(abcd: Abcd, workload: str, n: int, threads: list[int], files: bool) -> list[Point]:
    """`threads` starts with 1."""
    runs = abcd.best(WORKLOADS[workload](n), *threads, written=files)
    points = []
    for each, run in zip(threads, runs, strict=True):
        rate, speedup, bound = run.edges / run.seconds, runs[0].seconds / run.seconds, min(each, runs[0].parallelism)
        memory = run.peak_memory, run.bytes_an_edge
        points.append(Point(workload, files, n, each, run.edges, run.seconds, rate, speedup, bound, *memory))
    return points


def plot(points: list[Point], path: Path) -> None:
    from matplotlib.figure import Figure

    sizes, threads = sorted({p.vertices for p in points}), sorted({p.threads for p in points})
    has_memory = all(p.peak_memory for p in points)
    figure = Figure(figsize=(11, 8.5 if has_memory else 4.5), layout="constrained")
    files = "with tsv files" if points[0].files else "without files"
    figure.suptitle(f"abcd, {points[0].workload} workload, {files}\n{common.hardware()}")
    speed, gain, *memory = figure.subplots(2 if has_memory else 1, 2).flat

    def against_vertices(axes: Any, field: str, unit: float, label: str, scale: str = "linear") -> None:
        for each in threads:
            values = [getattr(p, field) / unit for p in points if p.threads == each]
            axes.plot(sizes, values, "o-", label=common.show_threads(each))
        axes.set(xscale="log", xlabel="vertices", yscale=scale, ylabel=label)
        axes.set_xticks(sizes, [show_count(n) for n in sizes])

    against_vertices(speed, "edges_a_second", 1e6, "million edges a second")
    if has_memory:
        against_vertices(memory[0], "peak_memory", 1e6, "peak memory, MB", scale="log")
        against_vertices(memory[1], "bytes_an_edge", 1, "peak memory, bytes an edge")

    for n in sizes:
        series = [p for p in points if p.vertices == n]
        [line] = gain.plot(threads, [p.speedup for p in series], "o-", label=f"{show_count(n)} vertices")
        gain.plot(threads, [p.speedup_bound for p in series], ":", color=line.get_color())
    gain.plot([], [], ":", color="gray", label="bound from the critical path")
    gain.set(xscale="log", xlabel="threads", ylabel="speed-up over 1 thread")
    gain.set_xticks(threads, [str(each) for each in threads])

    for axes in figure.axes:
        axes.set_xticks([], minor=True)
        if axes.get_yscale() == "linear":
            axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = common.new_parser(__doc__, runs=3, abcd="the one on PATH, or else build this checkout's")
    sizes, cpus = [10**5, 10**6, 10**7], common.cpus()
    parser.add_argument("-n", "--vertices", type=count, nargs="+", default=sizes, help="(default: 100k 1M 10M)")
    parser.add_argument("-j", "--threads", type=count, nargs="+", help="besides 1 (default: 2, 4, ... and all CPUs)")
    parser.add_argument("--workload", choices=WORKLOADS, default="paper", help="(default: %(default)s)")
    parser.add_argument("--no-output", action="store_true", help="build each graph, and leave out its files")
    parser.add_argument("-o", "--output", type=Path, default=Path(), metavar="DIR", help="(default: this folder)")
    options = parser.parse_args()
    common.require("matplotlib")
    options.abcd = options.abcd or shutil.which("abcd")
    abcd = Abcd(options)
    common.progress(f"measuring {abcd.path}")
    threads = sorted({1, *(options.threads or [cpus, *(2**power for power in range(cpus.bit_length()))])})

    options.output.mkdir(parents=True, exist_ok=True)
    table, picture = options.output / "scaling.csv", options.output / "scaling.png"
    points: list[Point] = []
    failed = []
    for n in sorted(set(options.vertices)):
        # A size that does not fit in memory should not cost the results of the others.
        try:
            points += measure(abcd, options.workload, n, threads, files=not options.no_output)
        except Failure as failure:
            common.progress(str(failure))
            failed.append(show_count(n))
    if points:
        with table.open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([[f.name for f in fields(Point)], *map(astuple, points)])
        plot(points, picture)
        print(table, picture, sep="\n")
    if failed:
        raise Failure(f"no results for {', '.join(failed)} vertices")


if __name__ == "__main__":
    common.run_script(main)
