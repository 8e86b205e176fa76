#!/usr/bin/env python3
"""Compares abcd with other generators on the same parameters, in a Markdown table.

Each samples its sequences, builds a graph, and writes its edges and communities as text. abcd is timed as a whole
process, once with --no-output and once with files. A peer is timed without its start and imports, and in Julia after
a warm-up. Peak memory is that of the whole process with files, and is measured on Linux only.

The lines of each peer's edge file are counted. A peer gets no time if they do not match the degrees.

LFR is another model. Its generators get the mixing of abcd's graph, and NetworKit also gets its average degree.
"""

import argparse
import contextlib
import json
import math
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import common
from common import Abcd, Failure, count, show_count
from peers import Parameters, module_of

#: Seconds for what the time limit leaves out: starting, compiling, the warm-up and measuring the mixing.
GRACE = 600
#: The share of edges that a peer may give up on, of those that its own degrees call for.
LOST_EDGES = 0.001
#: How far a peer's mean degree may be from the law's, beyond chance. Generators round the law in different ways.
LAW_SLACK = 0.05


@dataclass(frozen=True)
class Peer:
    model: str
    #: Its package, if it is in Julia.
    julia: str | None = None
    threaded: bool = False
    overlap: bool = False
    #: The others would spend the whole time limit on most cases.
    by_default: bool = True


PEERS = {
    "abcd-jl": Peer("ABCD", julia="ABCDGraphGenerator", overlap=True),
    "abcde": Peer("ABCD", julia="ABCDeGraphGenerator", threaded=True),
    "networkit": Peer("LFR", threaded=True),
    "networkx": Peer("LFR", by_default=False),
    "abcd-graph": Peer("ABCD", by_default=False),
}


@dataclass(frozen=True)
class Model:
    """Flags of `abcd generate`."""

    gamma: float
    min_degree: int
    max_degree: int
    beta: float
    min_size: int
    max_size: int
    xi: float = 0.2
    overlap: float = 1

    def flags(self) -> str:
        given = {name: value for name, value in asdict(self).items() if (name, value) != ("overlap", 1)}
        return " ".join(f"{flag(name)} {value}" for name, value in given.items())


#: The types of the flags that override a case's.
MODEL_FLAGS: dict[str, Callable[[str], float]] = {
    "gamma": float,
    "min_degree": count,
    "max_degree": count,
    "beta": float,
    "min_size": count,
    "max_size": count,
    "xi": float,
}


def plain(n: int) -> Model:
    return Model(gamma=2.5, min_degree=10, max_degree=500, beta=1.5, min_size=500, max_size=min(10_000, n // 5))


def hubs(n: int) -> Model:
    return Model(gamma=2, min_degree=10, max_degree=n // 20, beta=1.5, min_size=50, max_size=n // 10)


#: Each case's default n, and its model for any n.
CASES: dict[str, tuple[int, Callable[[int], Model]]] = {
    "plain": (1_000_000, plain),
    "hubs": (20_000, hubs),
    "overlap": (200_000, lambda n: replace(plain(n), overlap=2)),
}


@dataclass(frozen=True)
class Result:
    version: str
    built: float
    seconds: float
    peak_memory: int | None
    edges: int
    mixing: float

    def cells(self, ours: "Result") -> list[str | float | None]:
        megabytes = None if self.peak_memory is None else self.peak_memory / 1e6
        return [f"{self.edges:,}", self.mixing, self.built, self.seconds, megabytes, self.seconds / ours.seconds]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(lambda: file.read(1 << 20), b""))


def check_edges(edges: int, degree_sum: int | None, p: Parameters) -> None:
    """Compares a count with the degrees that the peer sampled, if it tells them, and with their law."""
    if degree_sum is not None and abs(2 * edges - degree_sum) > LOST_EDGES * degree_sum:
        raise Failure(f"wrong count: {edges:,} edges, not {degree_sum // 2:,}")
    degrees = range(p.min_degree, p.max_degree + 1)
    total, first, second = (sum(math.pow(k, power - p.gamma) for k in degrees) for power in range(3))
    mean = first / total
    expected, deviation = p.n * mean / 2, math.sqrt(p.n * max(0, second / total - mean**2)) / 2
    if abs(edges - expected) > LAW_SLACK * expected + 4 * deviation:
        raise Failure(f"wrong count: {edges:,} edges, not about {float(f'{expected:.3g}'):,.0f}")


def run_child(command: Sequence[str], limit: int) -> str:
    """Returns the standard output. The child keeps the limit itself, by an alarm, since it knows when it is warm."""
    pipe = subprocess.PIPE
    # A process group, since the command for Julia may be a wrapper with children of its own.
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, start_new_session=True) as child:
        try:
            output, errors = child.communicate(timeout=limit + GRACE)
        except subprocess.TimeoutExpired:
            raise Failure(f"stopped after {limit + GRACE} s, its start included") from None
        finally:
            if child.returncode is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(child.pid, signal.SIGKILL)
    # A shell gives a signal's number plus 128.
    if child.returncode in (-signal.SIGALRM, 128 + signal.SIGALRM):
        raise Failure(f"not finished in {limit} s")
    if child.returncode < 0:
        raise Failure(f"failed: killed by signal {-child.returncode}")
    if child.returncode > 0:
        # Julia puts its message before the stack trace, and Python after it.
        lines = errors.strip().splitlines() or [f"exit code {child.returncode}"]
        raise Failure(f"failed: {next((line for line in lines if line.startswith('ERROR')), lines[-1])}")
    return output


def run_peer(name: str, p: Parameters, options: argparse.Namespace) -> Result:
    if package := PEERS[name].julia:
        command = [*options.julia, f"--threads={p.threads}", str(common.SCRIPTS / "peers.jl"), package]
        values = [f"{key}={value}" for key, value in asdict(p).items()]
    else:
        command = [sys.executable, str(common.SCRIPTS / "peers.py"), name]
        values = [json.dumps(asdict(p))]
    with tempfile.TemporaryDirectory(dir=options.folder) as place:
        report = json.loads(run_child([*command, place, *values], p.time_limit).splitlines()[-1])
        edges = count_lines(Path(place, "edges"))
    check_edges(edges, report.pop("degree_sum"), p)
    return Result(edges=edges, mixing=report.pop("between") / edges, **report)


def best_of_peer(name: str, p: Parameters, options: argparse.Namespace) -> Result:
    """The best of the runs before the first failure. Raises that failure if there are none."""
    results: list[Result] = []
    try:
        while len(results) < options.runs:
            results.append(run_peer(name, p, options))
    except Failure as failure:
        common.progress(f"{name}, run {len(results) + 1}: {failure}")
        if not results:
            raise
    return replace(min(results, key=lambda each: each.seconds), built=min(each.built for each in results))


def compare(abcd: Abcd, case: str, n: int, model: Model, options: argparse.Namespace) -> list[list[str | float | None]]:
    """The rows of one case: abcd's, and those of the peers that have its model."""
    flags, label = f"-n {n} {model.flags()}", f"{case}, {show_count(n)}"
    # A warm-up, which brings the binary into the page cache.
    abcd.whole_job("-n 2000", options.threads)
    [built], [run] = abcd.best(flags, options.threads), abcd.best(flags, options.threads, written=True)
    ours = Result(run.report["version"], built.seconds, run.seconds, run.peak_memory, run.edges, run.report["mixing"])
    rows = [[label, f"abcd {ours.version}", str(options.threads), *ours.cells(ours)]]
    given = {"avg_degree": 2 * ours.edges / n, "mu": ours.mixing, **asdict(model)}
    for name in options.peers:
        peer = PEERS[name]
        if model.overlap != 1 and not peer.overlap:
            continue
        common.progress(f"{name}: {label}")
        threads = options.threads if peer.threaded else 1
        parameters = Parameters(n, threads=threads, time_limit=options.time_limit, **given)
        title = f"{peer.julia}.jl" if peer.julia else name
        try:
            result = best_of_peer(name, parameters, options)
            title, cells = f"{title} {result.version}", result.cells(ours)
        except Failure as failure:
            cells = [str(failure).replace("|", r"\|"), *[None] * 5]
        rows.append([label, title if peer.model == "ABCD" else f"{title} ({peer.model})", str(threads), *cells])
    return rows


def julia_version(julia: Sequence[str], packages: Sequence[str]) -> str:
    """Also loads the packages, so that a missing one ends the script before anything is measured."""
    program = "".join(f"import {package}; " for package in packages) + "print(VERSION)"
    try:
        return run_child([*julia, "-e", program], 0).strip()
    except Failure as failure:
        raise Failure(f"loading {' and '.join(packages)} with {shlex.join(julia)} {failure}") from None


def parse_options() -> argparse.Namespace:
    parser = common.new_parser(__doc__, runs=1)
    sizes = ", ".join(f"{show_count(n)} for {case}" for case, (n, _) in CASES.items())
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES), help="(default: all)")
    parser.add_argument("-n", "--vertices", type=count, nargs="+", help=f"for every case (default: {sizes})")
    parser.add_argument(
        "--peers", nargs="+", choices=PEERS, help="(default: networkit, and with --julia also abcd-jl and abcde)"
    )
    parser.add_argument(
        "--julia",
        type=shlex.split,
        metavar="COMMAND",
        help="starts a Julia that has ABCDGraphGenerator.jl (abcd-jl) and ABCDeGraphGenerator.jl (abcde)",
    )
    parser.add_argument(
        "-j", "--threads", type=count, default=common.cpus(), help="for abcd, abcde and networkit (default: all CPUs)"
    )
    parser.add_argument(
        "--time-limit", type=count, default=60, help="seconds for a peer's run, after its warm-up (default: 60)"
    )
    for name, kind in MODEL_FLAGS.items():
        parser.add_argument(flag(name), type=kind, help="as in abcd generate (default: the case's)")
    options = parser.parse_args()
    usable = [name for name, peer in PEERS.items() if options.julia or not peer.julia]
    options.peers = options.peers or [name for name in usable if PEERS[name].by_default]
    if unusable := [name for name in options.peers if name not in usable]:
        parser.error(f"{unusable[0]} needs --julia")
    if min(options.vertices or [math.inf]) < common.FEWEST_VERTICES:
        parser.error(f"the cases need at least {show_count(common.FEWEST_VERTICES)} vertices")
    return options


def main() -> None:
    options = parse_options()
    common.require(*(module_of(name) for name in options.peers if not PEERS[name].julia))
    packages = [package for name in options.peers if (package := PEERS[name].julia)]
    julia = f", Julia {julia_version(options.julia, packages)}" if packages else ""
    abcd = Abcd(options)

    overrides = {name: value for name in MODEL_FLAGS if (value := getattr(options, name)) is not None}
    rows, legend = [], []
    for case in options.cases:
        default, model_for = CASES[case]
        for n in options.vertices or [default]:
            model = replace(model_for(n), **overrides)
            rows += compare(abcd, case, n, model, options)
            legend.append(f"- {case}, {show_count(n)}: `{model.flags()}`")
    print(f"{common.hardware()}{julia}. {'Single runs' if options.runs == 1 else f'Best of {options.runs}'}.\n")
    figures = ["edges", "mixing", "seconds, built", "seconds, with files", "peak MB", "with files, over abcd"]
    common.print_table(["case, vertices", "generator", "threads", *figures], rows)
    print(*legend, sep="\n")


if __name__ == "__main__":
    common.run_script(main)
