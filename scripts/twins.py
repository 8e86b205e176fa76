"""Measures how well each kind of twin predicts detectors' scores on real networks, for docs/twins.md.

    python scripts/twins.py -o study football=football.edgelist,football.community books=polbooks.gml

Needs abcdgen with its igraph extra. The networks are not part of the project.
"""

import argparse
import statistics
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import abcdgen
import numpy as np
from common import Failure, count, print_table, progress, run_script
from numpy.typing import NDArray

METHODS = {"leiden": "Leiden", "infomap": "Infomap", "propagation": "label propagation"}
#: A network with more edges than this gets a fifth of the repeats. Its runs are slow, and vary less.
MANY_EDGES = 20_000
KINDS: dict[str, dict[str, Any]] = {"plain": {}, "`--local`": {"local": True}, "`--faithful`": {"faithful": True}}


@dataclass(frozen=True)
class Measured:
    """A network's row of figures, and each detector's mean AMI on it and on each kind of its twins."""

    figures: list[str]
    on_network: dict[str, float]
    on_twins: dict[str, dict[str, float]]

    def gap(self, kind: str, method: str) -> float:
        return abs(self.on_twins[kind][method] - self.on_network[method])


def mean_scores(folder: Path) -> dict[str, float]:
    """Each detector's mean AMI over the folder's graphs, as `abcd detect` and `abcd score` give it."""
    rows = abcdgen.benchmark(list(METHODS), output=folder).rows
    if any(row["ami"] is None for row in rows):
        raise Failure(f"a detector failed on {folder}")
    return {method: statistics.mean(row["ami"] for row in rows if row["detector"] == method) for method in METHODS}


def twins_labels(network: abcdgen.Graph) -> NDArray[np.int64]:
    """The truth that twins have: a vertex with no community, or alone in one, has the label -1."""
    labels = network.membership.astype(np.int64)
    labels[np.bincount(labels)[labels] == 1] = -1
    if network.measure()["outliers"]:
        labels[network.membership == 0] = -1
    return labels


def write_renumbered(network: abcdgen.Graph, repeats: int, seed: int, folder: Path) -> None:
    """Imports the network in so many random orders of its vertices. An imported run has only one seed for detectors."""
    rng = np.random.default_rng(seed)
    labels = twins_labels(network)
    for repeat in range(repeats):
        numbers = rng.permutation(network.vertex_count)
        edges = numbers[network.edges]
        abcdgen.import_network(
            edges, dict(zip(numbers.tolist(), labels.tolist(), strict=True)), folder / str(repeat), force=True
        )


def shared_edges(network: abcdgen.Graph, twin: abcdgen.Graph) -> float:
    """The share of the network's edges that the twin has too."""
    real, drawn = ({(u, v) for u, v in graph.edges.tolist()} for graph in (network, twin))
    return len(real & drawn) / len(real)


def measure(files: list[str], repeats: int, seed: int, folder: Path) -> Measured:
    network = abcdgen.import_network(*files)
    if network.edge_count > MANY_EDGES:
        repeats = max(1, repeats // 5)
    write_renumbered(network, repeats, seed, folder / "network")
    real = network.measure()
    figures = [f"{real[name]:,}" for name in ("vertices", "edges", "communities")]
    figures += [f"{real[name]:.2f}" for name in ("mixing", "clustering_coefficient")]
    on_twins = {}
    for number, (kind, keywords) in enumerate(KINDS.items()):
        sweep = folder / f"twins-{number}"
        index = abcdgen.fit(network, repeats=repeats, seed=seed, output=sweep, **keywords)
        on_twins[kind] = mean_scores(sweep)
        if "local" not in keywords:
            twins = [abcdgen.read(sweep / row["folder"]) for row in index]
            figures.append(f"{statistics.mean(twin.measure()['clustering_coefficient'] for twin in twins):.2f}")
            figures.append(f"{statistics.mean(shared_edges(network, twin) for twin in twins):.0%}")
    return Measured(figures, mean_scores(folder / "network"), on_twins)


def print_tables(networks: dict[str, Measured]) -> None:
    header = ["network", "vertices", "edges", "communities", "mixing", "coefficient"]
    header += [f"{kind} twins' {figure}" for kind in ("plain", "faithful") for figure in ("coefficient", "real edges")]
    print_table(header, [[name, *own.figures] for name, own in networks.items()])

    rows = []
    for name, own in networks.items():
        for method, title in METHODS.items():
            scores = [own.on_network[method], *(own.on_twins[kind][method] for kind in KINDS)]
            rows.append([f"{name}, {title}", *(f"{score:.2f}".replace("-0.00", "0.00") for score in scores)])
    print_table(["network and detector", "the network", *KINDS], rows)

    rows = []
    for kind in KINDS:
        gaps = [[own.gap(kind, method) for own in networks.values()] for method in METHODS]
        rows.append([kind, *(f"{gap:.3f}" for gap in [*np.mean(gaps, axis=1), np.mean(gaps), np.max(gaps)])])
    print_table(["twins", *METHODS.values(), "mean", "worst"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", nargs="+", metavar="NAME=EDGES[,COMMUNITIES]", help="without overlap")
    parser.add_argument("--repeats", type=count, default=20, help="graphs for each score (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="the twins' base seed (default: %(default)s)")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the studies' folder; a rerun resumes there")
    options = parser.parse_args()
    # Published files have loops, repeats and directions, and each reading would warn of them.
    warnings.simplefilter("ignore", abcdgen.ModelWarning)
    networks = {}
    for argument in options.networks:
        name, _, files = argument.partition("=")
        if not files:
            parser.error(f"{argument} names no file; give NAME=EDGES,COMMUNITIES")
        progress(f"measuring {name}")
        networks[name] = measure(files.split(",", 1), options.repeats, options.seed, options.output / name)
    print_tables(networks)


if __name__ == "__main__":
    run_script(main)
