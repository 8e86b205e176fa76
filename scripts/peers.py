"""The other generators in Python. compare_peers.py runs this file as a child process, for one graph of one peer.

Each function times the sampling of the sequences, the wiring, and writing the edges and the communities to text files
in the given folder. It leaves out imports. The result is a line of JSON, in the form that peers.jl also prints.
"""

import importlib
import json
import os
import random
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from time import perf_counter
from typing import Any

SEED = 1


@dataclass(frozen=True)
class Parameters:
    """One setting, in each of the forms that some peer needs."""

    n: int
    gamma: float
    min_degree: int
    avg_degree: float
    max_degree: int
    beta: float
    min_size: int
    max_size: int
    mu: float
    xi: float
    overlap: float
    threads: int
    time_limit: int


#: The seconds to build the graph, the seconds with its files, the edges, and each vertex's community.
Generated = tuple[float, float, Iterable[tuple[int, int]], Sequence[int]]


def write_labels(labels: Sequence[int]) -> None:
    Path("communities").write_text("".join(f"{label}\n" for label in labels))


def networkit_edges(graph: Any) -> Iterable[tuple[int, int]]:
    """Keeps the graph alive while it is read. A list of its edges would raise the peak memory."""
    yield from graph.iterEdges()


def networkit_lfr(p: Parameters) -> Generated:
    import networkit

    networkit.setNumberOfThreads(p.threads)
    networkit.setSeed(SEED, True)
    start = perf_counter()
    generator = networkit.generators.LFRGenerator(p.n)
    generator.generatePowerlawDegreeSequence(round(p.avg_degree), p.max_degree, -p.gamma)
    generator.generatePowerlawCommunitySizeSequence(p.min_size, p.max_size, -p.beta)
    generator.setMu(p.mu)
    generator.run()
    built = perf_counter() - start
    networkit.graphio.EdgeListWriter("\t", 1).write(generator.getGraph(), "edges")
    networkit.graphio.PartitionWriter().write(generator.getPartition(), "communities")
    seconds = perf_counter() - start
    return built, seconds, networkit_edges(generator.getGraph()), generator.getPartition().getVector()


def networkx_lfr(p: Parameters) -> Generated:
    import networkx

    degrees = {"min_degree": p.min_degree, "max_degree": p.max_degree}
    sizes = {"min_community": p.min_size, "max_community": p.max_size}
    start = perf_counter()
    graph = networkx.LFR_benchmark_graph(p.n, p.gamma, p.beta, p.mu, **degrees, **sizes, seed=SEED)
    built = perf_counter() - start
    networkx.write_edgelist(graph, "edges", data=False)
    # A community's members share one set, so its identity is a label.
    labels = [id(graph.nodes[vertex]["community"]) for vertex in range(p.n)]
    write_labels(labels)
    return built, perf_counter() - start, graph.edges(), labels


def abcd_graph(p: Parameters) -> Generated:
    import numpy
    from abcd_graph import ABCDGraph, ABCDParams

    random.seed(SEED)
    numpy.random.seed(SEED)
    degrees = {"gamma": p.gamma, "min_degree": p.min_degree, "max_degree": p.max_degree}
    sizes = {"beta": p.beta, "min_community_size": p.min_size, "max_community_size": p.max_size}
    start = perf_counter()
    graph = ABCDGraph(ABCDParams(vcount=p.n, xi=p.xi, **degrees, **sizes)).build()
    built = perf_counter() - start
    Path("edges").write_text("".join(f"{u}\t{v}\n" for u, v in graph.edges))
    write_labels(graph.membership_list)
    seconds = perf_counter() - start
    return built, seconds, graph.edges, graph.membership_list


#: By name on PyPI.
GENERATORS: dict[str, Callable[[Parameters], Generated]] = {
    "networkit": networkit_lfr,
    "networkx": networkx_lfr,
    "abcd-graph": abcd_graph,
}


def module_of(name: str) -> str:
    return name.replace("-", "_")


def peak_memory() -> int | None:
    """Resident bytes, on Linux."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM")), None)


def main(name: str, folder: str, text: str) -> None:
    parameters = Parameters(**json.loads(text))
    importlib.import_module(module_of(name))
    os.chdir(folder)
    # With no handler, the alarm ends the process even inside native code.
    signal.alarm(parameters.time_limit)
    built, seconds, edges, community = GENERATORS[name](parameters)
    signal.alarm(0)
    result = {"version": version(name), "built": built, "seconds": seconds, "peak_memory": peak_memory()}
    print(json.dumps({**result, "between": sum(community[u] != community[v] for u, v in edges), "degree_sum": None}))


if __name__ == "__main__":
    main(*sys.argv[1:])
