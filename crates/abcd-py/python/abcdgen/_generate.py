"""One call from parameters to a graph."""

import json
from typing import Any

from ._graph import Graph
from ._keywords import Request
from ._messages import hinting, warn
from ._running import running
from ._types import Model, Numbers, Order, Path


@hinting
def generate(
    n: float | None = None,
    *,
    vertices: float | None = None,
    gamma: float | None = None,
    min_degree: float | None = None,
    avg_degree: float | None = None,
    max_degree: float | None = None,
    degrees: Numbers | None = None,
    beta: float | None = None,
    min_size: float | None = None,
    max_size: float | None = None,
    sizes: Numbers | None = None,
    membership: Any = None,
    xi: float | Numbers | None = None,
    mu: float | None = None,
    local: bool | None = None,
    xi_file: Numbers | None = None,
    model: Model | None = None,
    multigraph: bool | None = None,
    outliers: float | None = None,
    overlap: float | None = None,
    dimensions: float | None = None,
    rho: float | None = None,
    order: Order | None = None,
    max_iter: float | None = None,
    seed: int | None = None,
    config: Path | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Graph:
    """Generates a graph: the one that `abcd generate` makes from the same parameters and seed.

    It releases the GIL, and stops on Ctrl-C. Defaults shrink to fit a small n or the other parameters.

    Args:
        n: The number of vertices, also called `vertices`. By default, the length of `degrees`.
        gamma, min_degree, max_degree: The degrees' power law. By default 2.5, 5 and the square root of n.
        avg_degree: The mean degree, in place of `min_degree`.
        degrees: The degrees themselves: an array, a dict, networkx's `G.degree()`, a table of one column, or a
            file. Only Chung-Lu takes fractions.
        beta, min_size, max_size: The community sizes' power law. By default 1.5, 50 and n ** 0.75.
        sizes: The sizes themselves, or a file of them.
        membership: With `degrees`, each vertex's community or communities, in any form that `score` takes. It stands
            in place of `sizes` and the random assignment. With `outliers`, the lowest label marks them.
        xi: The share of each degree that goes to the background graph, by default 0.2; or one for each of `sizes`.
        xi_file: A file with one xi for each of `sizes`.
        mu: The share of edges between communities, in place of `xi`.
        local: Whether `mu` holds in each community, and not only overall.
        model: "configuration" for exact degrees, the default, or "chung-lu" for expected ones.
        multigraph: Whether loops and repeated edges are kept.
        outliers: The number of vertices in no community. They are listed as community 0.
        overlap: The mean number of communities of a vertex, from 1. `sizes` are then the sizes before growth.
        dimensions, rho: With `overlap`, the dimension of the space in which communities overlap, by default 2, and
            the correlation of degree and number of communities, by default 0.
        order: How vertices are numbered: "degree", "input", "random" or "community". By default "input" with
            `degrees`, and else "degree".
        max_iter: The tries for each sampled sequence, by default 100.
        seed: 64 bits. By default it is random, and the manifest records it.
        config: A run's folder or manifest, or a TOML file. The other keywords override it.
        threads: By default, all available. It never changes the graph.
        progress: Whether to draw a progress bar on standard error.

    Raises:
        ValueError: A parameter cannot be used. The message names it.

    Warns:
        ModelWarning: The graph departs from what was asked.
    """
    keywords = dict(locals())
    del keywords["threads"], keywords["progress"]
    parameters = Request.of(keywords).validate()
    with running(threads, progress) as how:
        native = parameters.generate(how)
    graph = Graph(json.loads(native.manifest()), native, threads)
    warn(parameters.warnings(graph.fingerprint) + graph.manifest["warnings"])
    return graph
