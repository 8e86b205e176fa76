"""Building graphs, without their files."""

from collections.abc import Callable

import common
from common import WORKLOADS, figure, print_table, show_count, show_threads

from . import Bench, section

VARIANTS = {
    "Chung-Lu, local": "--mu 0.2 --model chung-lu --local",
    "Chung-Lu, global": "--mu 0.2 --model chung-lu",
    "configuration, local": "--mu 0.2 --local",
    "configuration, global": "--mu 0.2",
}
#: Seconds for each (γ, β) and variant, from the timing table of "Artificial Benchmark for Community Detection (ABCD):
#: Fast Random Graph Model with Community Structure", by Kamiński, Prałat and Théberge.
PUBLISHED_SECONDS = {
    (3.0, 2.0): (170, 169, 86, 94),
    (3.0, 1.5): (141, 184, 81, 74),
    (3.0, 1.0): (143, 155, 85, 83),
    (2.5, 2.0): (228, 203, 105, 118),
    (2.5, 1.5): (153, 132, 74, 73),
    (2.5, 1.0): (116, 116, 67, 67),
    (2.0, 2.0): (167, 160, 91, 91),
    (2.0, 1.5): (132, 132, 79, 77),
    (2.0, 1.0): (129, 125, 72, 71),
}
#: Parameters as published comparisons have them, each for n vertices, with the n that is measured.
HUBS: dict[str, tuple[int, Callable[[int], str]]] = {
    "degrees and sizes to n/10": (
        1_000_000,
        lambda n: (f"--gamma 2 --avg-degree 25 --max-degree {n // 10} --beta 1 --max-size {n // 10} --mu 0.4"),
    ),
    "degrees to n/20": (
        1_000_000,
        lambda n: (
            f"--gamma 2 --min-degree 10 --max-degree {n // 20} --beta 1 --min-size 20 --max-size {n // 10} --mu 0.2"
        ),
    ),
    "degrees to n/2": (1_000_000, lambda n: f"--gamma 2 --max-degree {n // 2}"),
    "a dense social network": (
        1_000_000,
        lambda n: (
            f"--gamma 2.2 --min-degree 20 --max-degree {n // 50} --beta 2 --min-size 10 --max-size {n // 10} --xi 0.3"
        ),
    ),
    "hubs larger than any community": (
        1_000_000,
        lambda n: (
            f"--gamma 1.87 --min-degree 1 --max-degree {n // 36} --beta 2.13 --min-size 10 --max-size 3000 --xi 0.59"
        ),
    ),
    "a social network": (10_000_000, lambda n: f"--gamma 2.1 --max-degree {n // 100}"),
}


@section
def workloads(bench: Bench) -> None:
    """Speed and memory on each kind of graph."""
    rows: list[list[str | float | None]] = []
    sizes = {name: bench.vertices(5_000_000 if name == "dense-communities" else 10_000_000) for name in WORKLOADS}
    runs = bench.abcd.interleaved([(WORKLOADS[name](n), bench.threads) for name, n in sizes.items()])
    for (name, n), run in zip(sizes.items(), runs, strict=True):
        speed = [run.seconds, run.edges / run.seconds / 1e6, run.seconds / bench.floor(run.edges)]
        rows.append([name, show_count(n), show_count(run.edges), *speed, run.bytes_an_edge])
    header = ["workload", "vertices", "edges", "seconds", "M edges a second", "times the floor", "bytes an edge"]
    print_table(header, rows)


@section
def hubs(bench: Bench) -> None:
    """Graphs with hubs, whose repairs are heavy, beside the paper workload."""

    def flags_of(name: str, times: int = 1) -> str:
        size, flags = HUBS[name]
        n = bench.vertices(times * size)
        return f"-n {n} {flags(n)}"

    cases = {"paper": common.paper(bench.vertices(10_000_000))}
    cases |= {name: flags_of(name) for name in HUBS}
    cases["degrees and sizes to n/10, larger"] = flags_of("degrees and sizes to n/10", times=10)
    cases["degrees to n/20, Chung-Lu"] = flags_of("degrees to n/20") + " --model chung-lu"
    cases["degrees to n/20, directed"] = flags_of("degrees to n/20") + " --directed"
    runs = bench.abcd.interleaved([(flags, bench.threads) for flags in cases.values()])
    rows: list[list[str | float | None]] = []
    for name, run in zip(cases, runs, strict=True):
        slowdown = run.nanoseconds_an_edge / runs[0].nanoseconds_an_edge
        counts = [show_count(run.report["vertices"]), show_count(run.edges)]
        rows.append([name, *counts, run.seconds, slowdown, run.bytes_an_edge, run.parallelism])
    header = ["workload", "vertices", "edges", "seconds", "time an edge, over paper's", "bytes an edge"]
    print_table([*header, "work / critical path"], rows)


@section
def paper(bench: Bench) -> None:
    """The paper's timing table beside ours."""
    n = bench.vertices(10_000_000)
    cases = [
        (common.paper(n, *laws, flags), bench.threads) for laws in PUBLISHED_SECONDS for flags in VARIANTS.values()
    ]
    measured = iter(bench.abcd.interleaved(cases))
    rows = []
    for (gamma, beta), published in PUBLISHED_SECONDS.items():
        runs = [next(measured) for _ in VARIANTS]
        cells = [f"{figure(run.seconds)} ({theirs})" for run, theirs in zip(runs, published, strict=True)]
        rows.append([f"{gamma}, {beta}", *cells])
    print_table(["γ, β", *VARIANTS], rows)
    print(
        f"Our seconds for {show_count(n)} vertices on {show_threads(bench.threads)}.\n"
        "In brackets, the seconds that Kamiński, Prałat and Théberge published for 10M:\n"
        "Julia, one thread, other hardware, with the sequences given.\n"
    )


@section
def overlap(bench: Bench) -> None:
    """Overlapping communities, and the case that the model's authors published."""
    published = (
        "-n 52675 --gamma 1.87 --min-degree 5 --max-degree 1928 --beta 2.13 --min-size 10 --max-size 3001"
        " --xi 0.59 --overlap 2.45 --rho 0.37"
    )
    n = bench.vertices(10_000_000)
    cases = {f"{show_count(n)}, η = 2, d = 2": f"-n {n} --overlap 2"}
    cases |= {f"published, d = {d}": f"{published} --dimensions {d}" for d in (2, 64)}
    rows: list[list[str | float | None]] = []
    runs = bench.abcd.interleaved([(flags, threads) for flags in cases.values() for threads in (bench.threads, 1)])
    for name, run, single in zip(cases, runs[::2], runs[1::2], strict=True):
        costs = [run.seconds, run.nanoseconds_an_edge, run.bytes_an_edge, single.parallelism]
        rows.append([name, show_count(run.edges), *costs])
    print_table(["case", "edges", "seconds", "ns an edge", "bytes an edge", "work / critical path"], rows)
