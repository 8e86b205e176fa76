"""Twins of real networks."""

import json
from typing import Any, TypedDict, overload

from . import _clusterings, _native, _networks, _script, _values
from ._graph import Graph, Original
from ._messages import warn
from ._running import running
from ._sides import Sides
from ._sweep import index_of
from ._types import Compression, Format, Path, Rows, Unpack
from ._values import count, path


class _Keywords(TypedDict, total=False):
    """The keywords of `fit` that do not decide what it returns."""

    faithful: bool
    reassign: bool
    scale: int
    local: bool
    connected: bool
    exact_mixing: bool
    seed: int | None
    form: _clusterings.Form | None
    column: str | int | None
    ends: _networks.Ends | None
    format: Format
    compress: Compression | None
    parts: int | None
    first_id: int | None
    force: bool
    threads: int | None
    progress: bool


@overload
def fit(
    graph: Any,
    communities: Any = None,
    *,
    repeats: None = None,
    output: Path | None = None,
    **keywords: Unpack[_Keywords],
) -> Graph: ...
@overload
def fit(graph: Any, communities: Any = None, *, repeats: int, output: Path, **keywords: Unpack[_Keywords]) -> Rows: ...
def fit(
    graph: Any,
    communities: Any = None,
    *,
    faithful: bool = False,
    reassign: bool = False,
    scale: int = 1,
    local: bool = False,
    connected: bool = False,
    exact_mixing: bool = False,
    seed: int | None = None,
    form: _clusterings.Form | None = None,
    column: str | int | None = None,
    ends: _networks.Ends | None = None,
    repeats: int | None = None,
    output: Path | None = None,
    format: Format = "tsv",
    compress: Compression | None = None,
    parts: int | None = None,
    first_id: int | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Graph | Rows:
    """Makes a twin of a network, as `abcd fit` does: a graph with its degrees, communities and mean mixing.

    A twin is undirected, so a network's direction is dropped, with a warning.

    A detector may score very differently on a plain twin than on the network. To predict scores, pass `faithful=True`.

    Args:
        graph: A file, a run folder, an array of edges, a `Graph`, a graph of igraph, networkx or NetworKit, or a
            SciPy matrix.
        communities: Anything that `score` takes, or the name of a vertex attribute of an igraph or networkx graph.
            By default, those that `graph` holds, if it is a `Graph`, a run folder, GML or GraphML.
        faithful: Whether to also keep each vertex's inside degree, the edges between each two communities and the
            clustering coefficient. Where communities overlap, it adds only the coefficient.
        reassign: Whether to keep only the degrees and the sizes, and assign the vertices at random.
        scale: The copies of every vertex and community, which are wired as one graph.
        local: Whether each community gets its own xi, to meet its own mixing.
        connected: Whether to connect each community by its own edges, and the whole twin.
        exact_mixing: Whether to meet the network's mixing to within two edges, or with `local` each community's.
        seed: 64 bits. By default it is random, and the manifest records it.
        form: The form of `communities`, if its content leaves that open.
        column: The column or attribute that holds the labels, or with `form="sets"` the members. Numbers count from 1.
        ends: The two columns of an edge list that hold the ends, by name or by number from 1.
        repeats: The number of twins to write to `output` as a sweep. Each has a seed that follows from `seed`.
        output: The folder to write the twin to, or the sweep. By default nothing is written.
        format, compress, parts, first_id, force: As for `Graph.write`. `first_id` is also the vertex of the first
            label, where a file of communities leaves that open.
        threads: By default, all available. It never changes the twin.
        progress: Whether to draw a progress bar on standard error.

    Returns:
        The twin. Its `original` has the network's figures, which compare with those of `measure()`.
        With `repeats`, the sweep's index, as `sweep` returns it.

    Raises:
        ValueError: The two cannot be read as one network.

    Warns:
        ModelWarning: Something was assumed or dropped, or the network's mixing or coefficient is out of reach.
    """
    layout = _values.form(format, compress, parts, first_id)
    sides = Sides.of(graph, communities, form, column, ends, first_id)
    copies = count("scale", scale, 1, 2**32 - 1)
    given_seed = None if seed is None else count("seed", seed)
    request = reassign, copies, local, connected, exact_mixing, faithful, given_seed
    if repeats is not None:
        if output is None:
            raise ValueError("`repeats` writes a sweep; give its folder as `output`")
        twins = count("repeats", repeats, 1)
        keywords = {"form": form, "column": column, "reassign": bool(reassign), "scale": copies if copies > 1 else None}
        keywords |= {"local": bool(local), "connected": bool(connected), "exact_mixing": bool(exact_mixing)}
        keywords |= {"faithful": bool(faithful), "repeats": twins} | _script.of_layout(layout)
        call = _script.reading_network("fit", graph, communities, ends, keywords)
        with running(threads, progress) as how:
            built = _native.fit_sweep(sides.given, request, (twins, path(output), layout, force, call), how)
        return index_of(built)

    with running(threads, progress) as how:
        native, names, text = _native.fit(sides.given, request, how)
    report = json.loads(text)
    twin = Graph(json.loads(native.manifest()), native, threads)
    twin.original = Original(report["real"], report["parameters"], sides.names(names))
    warn(report["warnings"])
    if output is not None:
        twin.write(output, format, compress=compress, parts=parts, first_id=first_id, force=force, progress=progress)
    return twin
