"""What the measuring scripts share: options, workloads, timed runs and tables."""

import argparse
import importlib.util
import json
import math
import os
import platform
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SCRIPTS = Path(__file__).resolve().parent
SUFFIXES = {"k": 10**3, "M": 10**6, "G": 10**9}
#: Every workload fits a graph of this size.
FEWEST_VERTICES = 10_000


class Failure(Exception):
    """Ends a script with a message and no traceback."""


def paper(n: int, gamma: float = 2.5, beta: float = 1.5, variant: str = "--mu 0.2") -> str:
    """The flags of a row of the paper's timing table."""
    sizes = f"--beta {beta} --min-size 500 --max-size {min(10_000, n // 5)}"
    return f"-n {n} --gamma {gamma} --avg-degree 25 --max-degree 500 {sizes} {variant}"


#: The flags of each workload, for n vertices.
WORKLOADS: dict[str, Callable[[int], str]] = {
    "paper": paper,
    "paper-chung-lu": lambda n: paper(n, variant="--mu 0.2 --model chung-lu"),
    "giant-communities": lambda n: f"-n {n} --min-size {n // 200} --max-size {n // 5} --xi 0.5",
    "dense-communities": lambda n: (
        f"-n {n} --gamma 2 --avg-degree 25 --max-degree 500 --beta 1 --min-size 50 --max-size 1000 --mu 0.2"
    ),
    "paper-xi-0.8": lambda n: paper(n, variant="--xi 0.8"),
    "defaults": lambda n: f"-n {n}",
}


def positive(text: str) -> float:
    value = float(text)
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value


def count(text: str) -> int:
    """Reads `100000`, `100k` or `1e5`."""
    value = positive(text[:-1]) * SUFFIXES[text[-1]] if text[-1:] in SUFFIXES else positive(text)
    if not math.isclose(value, round(value), rel_tol=1e-14):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number")
    return round(value)


def show_count(value: int) -> str:
    for suffix, unit in reversed(SUFFIXES.items()):
        if value >= unit:
            return f"{value / unit:.4g}{suffix}"
    return str(value)


def figure(value: float | None) -> str:
    """At least three significant digits, with no exponent. A dash stands for a figure that was not measured."""
    if value is None:
        return "–"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value) or 1)))}f}"


def show_threads(threads: int) -> str:
    return "1 thread" if threads == 1 else f"{threads} threads"


def cpus() -> int:
    """The logical CPUs that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    model = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), None)
    return f"{model or platform.machine()}, {cpus()} logical CPUs, {platform.system()}"


def new_parser(description: str | None, runs: int, abcd: str = "build it in release") -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--abcd", metavar="PATH", help=f"the binary to measure (default: {abcd})")
    parser.add_argument("--runs", type=count, default=runs, help="keep the best of this many (default: %(default)s)")
    parser.add_argument("--folder", type=Path, help="where to write graphs (default: the temporary folder)")
    return parser


def require(*modules: str) -> None:
    if missing := [module for module in modules if importlib.util.find_spec(module) is None]:
        install = shlex.join([sys.executable, "-m", "pip", "install", "-r", str(SCRIPTS / "requirements.txt")])
        raise Failure(f"missing {', '.join(missing)}; install with: {install}")


def timed(command: Sequence[str]) -> tuple[float, str]:
    """A process's wall seconds and standard output."""
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise Failure(f"exit code {done.returncode} from {shlex.join(command)}\n{done.stderr.strip()}")
    return seconds, done.stdout


def timed_with_memory(command: Sequence[str]) -> tuple[float, int]:
    """A process's wall seconds, and its peak of resident bytes. Linux only."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        peak = 0
        # The figure that `wait` gives would include this process's own peak.
        while process.poll() is None:
            lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            peak = max([peak, *(1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM"))])
            time.sleep(0.005)
    if process.returncode != 0:
        raise Failure(f"exit code {process.returncode} from {shlex.join(command)}")
    return time.perf_counter() - start, peak


def build(binary: str, package: str) -> str:
    """Builds a binary of the workspace in release, and returns its path."""
    progress(f"building {binary}")
    flags = ["--release", "--locked", "--message-format=json-render-diagnostics", "-p", package, "--bin", binary]
    _, output = timed(["cargo", "build", "--manifest-path", str(SCRIPTS.parent / "Cargo.toml"), *flags])
    return str(next(path for line in output.splitlines() if (path := json.loads(line).get("executable"))))


@dataclass(frozen=True)
class Run:
    """One `abcd generate`: the whole process's seconds, and what `--json` printed."""

    seconds: float
    report: dict[str, Any]

    @property
    def edges(self) -> int:
        return int(self.report["edges"])

    @property
    def nanoseconds_an_edge(self) -> float:
        return 1e9 * self.seconds / self.edges

    @property
    def peak_memory(self) -> int | None:
        """Resident bytes. Only Linux reports them."""
        peak = self.report["peak_memory"]
        return None if peak is None else int(peak)

    @property
    def bytes_an_edge(self) -> float | None:
        return None if self.peak_memory is None else self.peak_memory / self.edges

    @property
    def parallelism(self) -> float:
        """Work over the critical path, which bounds the speed-up on any number of threads."""
        return float(self.report["work"] / self.report["critical_path"])


class Abcd:
    """The binary under test."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.path: str = options.abcd or build("abcd", "abcd-cli")
        self.runs: int = options.runs
        self.folder: Path | None = options.folder

    def scratch(self) -> "tempfile.TemporaryDirectory[str]":
        return tempfile.TemporaryDirectory(prefix="abcd-benchmark-", dir=self.folder)

    def once(self, flags: str, threads: int, output: Path | None = None) -> Run:
        target = ["--no-output"] if output is None else ["-o", str(output)]
        fixed = ["--seed", "1", "--json", "--quiet", "-j", str(threads)]
        seconds, report = timed([self.path, "generate", *flags.split(), *fixed, *target])
        return Run(seconds, json.loads(report))

    def whole_job(self, flags: str, threads: int) -> Run:
        """A run with its files, which are then removed."""
        with self.scratch() as folder:
            return self.once(flags, threads, Path(folder))

    def interleaved(self, cases: Sequence[tuple[str, int]], written: bool = False) -> list[Run]:
        """The fastest run of each of these flags and thread counts. They take turns, so a slow spell hits all alike."""
        run = self.whole_job if written else self.once
        rounds = []
        for index in range(self.runs):
            progress(f"round {index + 1} of {self.runs}, from: abcd generate {cases[0][0]}")
            rounds.append({case: run(*case) for case in dict.fromkeys(cases)})
        return [min((runs[case] for runs in rounds), key=lambda run: run.seconds) for case in cases]

    def best(self, flags: str, *threads: int, written: bool = False) -> list[Run]:
        """The fastest run on each thread count."""
        return self.interleaved([(flags, each) for each in threads], written)


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    cells = [[cell if isinstance(cell, str) else figure(cell) for cell in row] for row in rows]
    lines = [" | ".join(row) for row in [header, ["---"] + ["---:"] * (len(header) - 1), *cells]]
    return "".join(f"| {line} |\n" for line in lines)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> None:
    """Prints Markdown, once every row is measured, so that progress lines do not cut the table."""
    print(markdown_table(header, rows), flush=True)


def run_script(main: Callable[[], None]) -> None:
    try:
        main()
    except (Failure, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
