"""One call from parameters to a graph."""

import json
from typing import Any, Literal, overload

from . import _native
from ._declarations import spelled_out
from ._digraph import Digraph
from ._graph import Graph
from ._hypergraph import Hypergraph
from ._keywords import Request
from ._messages import warn
from ._parameters import ModelKeywords
from ._running import running
from ._types import Path, Real, Reals, Switch, Unpack


@overload
def generate(
    n: Real | None = None,
    *,
    edge_sizes: Reals,
    config: Path | None = None,
    threads: int | None = None,
    progress: bool = False,
    **parameters: Unpack[ModelKeywords],
) -> Hypergraph: ...
@overload
def generate(
    n: Real | None = None,
    *,
    edge_sizes: None = None,
    directed: Literal[False] | None = None,
    config: Path | None = None,
    threads: int | None = None,
    progress: bool = False,
    **parameters: Unpack[ModelKeywords],
) -> Graph: ...
@overload
def generate(
    n: Real | None = None,
    *,
    directed: Literal[True],
    config: Path | None = None,
    threads: int | None = None,
    progress: bool = False,
    **parameters: Unpack[ModelKeywords],
) -> Digraph: ...
@overload
def generate(
    n: Real | None = None,
    *,
    directed: Switch | None,
    config: Path | None = None,
    threads: int | None = None,
    progress: bool = False,
    **parameters: Unpack[ModelKeywords],
) -> Graph | Digraph: ...
@spelled_out
def generate(
    n: Real | None = None,
    *,
    config: Path | None = None,
    threads: int | None = None,
    progress: bool = False,
    **parameters: Any,
) -> Graph | Digraph | Hypergraph:
    """Generates a graph: the one that `abcd generate` makes from the same parameters and seed.

    With `directed` it is a `Digraph`, whose `out_degrees` is a name, or takes what `degrees` does.
    With `edge_sizes` it is a `Hypergraph`, whose `purity` is a name, a file, or a row of weights for each size from 3.
    With `steps` it is the first graph of a changing one, whose `snapshots` and `changes` give the rest.

    It releases the GIL, and stops on Ctrl-C. Defaults shrink to fit a small n or the other parameters.

    `degrees` and `sizes` take an array, a dict, networkx's `G.degree()`, a table of one column, or a file. So does
    `xi`, for one value in each of `sizes`. `membership` takes any form that `score` takes; with `outliers`, its
    lowest label marks them. Outliers are listed as community 0.

    `inside_degrees` takes what `degrees` does. `affinity` takes rows of two communities and a weight, a dict from pairs
    to weights, or a file. A community is its label in `membership`, or its place in `sizes`, which counts from 0,
    but in a file from 1.

    Args:
        n: The short name of `vertices`.
        {parameters}
        config: A run's folder or manifest, or a TOML file. The other keywords override it.
        threads: By default, all available. It never changes the graph.
        progress: Whether to draw a progress bar on standard error.

    Raises:
        ValueError: A parameter cannot be used. The message names it.

    Warns:
        ModelWarning: The graph departs from what was asked.
    """
    asked = Request.of({"n": n, "config": config, **parameters}).validate()
    with running(threads, progress) as how:
        native = asked.generate(how)
    manifest = json.loads(native.manifest())
    warn(asked.warnings(manifest["fingerprint"]) + native.warnings())
    if isinstance(native, _native.Hypergraph):
        return Hypergraph(manifest, native, native.purity_weights(), threads)
    if isinstance(native, _native.Digraph):
        return Digraph(manifest, native, threads)
    return Graph(manifest, native, threads)
