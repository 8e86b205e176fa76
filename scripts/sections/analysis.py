"""Scoring and fitting. These need abcdgen, the packages of requirements.txt, and Linux."""

from pathlib import Path
from typing import Any

import common
from common import print_table, show_count, timed_with_memory

from . import Bench, section

#: The share of vertices that the made-up detector puts in a random cluster.
ASTRAY = 0.3


def blurred(labels: Any) -> Any:
    import numpy as np

    rng = np.random.default_rng(1)
    strays = rng.integers(0, labels.max() + 1, len(labels), labels.dtype)
    return np.where(rng.random(len(labels)) < ASTRAY, strays, labels)


def save(path: Path, *columns: Any) -> str:
    import pyarrow
    import pyarrow.csv

    table = pyarrow.table({str(index): column for index, column in enumerate(columns)})
    pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(include_header=False, delimiter="\t"))
    return str(path)


@section
def score(bench: Bench) -> None:
    """`abcd score` on two text files."""
    common.require("abcdgen", "pyarrow")
    import abcdgen
    import numpy as np

    cases = {}
    with bench.abcd.scratch() as scratch:
        for n in (bench.vertices(10_000_000), bench.vertices(100_000_000)):
            truth = abcdgen.generate(n, min_degree=1, max_degree=2, min_size=500, max_size=10_000, seed=1).membership
            ids = np.arange(n, dtype=np.uint32)
            columns = {"truth": [ids, truth], "found": [blurred(truth)], "singletons": [ids], "one": [0 * ids]}
            files = [save(Path(scratch, f"{name}-{n}"), *own) for name, own in columns.items()]
            cases["a blurred copy of the truth", n] = files[:2]
            cases["singletons against one cluster", n] = files[2:]
        n = bench.vertices(10_000_000)
        folders = {eta: Path(scratch, f"cover-{eta}") for eta in (2, 2.1)}
        for eta, folder in folders.items():
            bench.abcd.once(f"-n {n} --min-degree 1 --max-degree 2 --overlap {eta}", bench.threads, folder)
        cases["two covers", n] = [str(folder / "communities.tsv") for folder in folders.values()]
        command = [bench.abcd.path, "score", "--quiet", "-j", str(bench.threads)]
        rounds = [[timed_with_memory(command + files) for files in cases.values()] for _ in range(bench.abcd.runs)]
    best = [min(runs) for runs in zip(*rounds, strict=True)]
    rows = [(name, show_count(n), seconds, peak / n) for (name, n), (seconds, peak) in zip(cases, best, strict=True)]
    print_table(["clusterings", "vertices", "seconds", "bytes a vertex"], rows)


@section
def fit(bench: Bench) -> None:
    """`abcd fit` on the paper's workload as tsv."""
    flags = common.paper(bench.vertices(10_000_000))
    with bench.abcd.scratch() as scratch:
        edges = bench.abcd.once(flags, bench.threads, Path(scratch)).edges
        files = [str(Path(scratch, name)) for name in ("edges.tsv", "communities.tsv")]
        command = [bench.abcd.path, "fit", *files, "--no-output", "--seed", "1", "--quiet", "-j", str(bench.threads)]
        seconds, peak = min(timed_with_memory(command) for _ in range(bench.abcd.runs))
    print_table(["edges", "seconds", "bytes an edge"], [[show_count(edges), seconds, peak / edges]])
