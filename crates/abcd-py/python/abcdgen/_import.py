"""A real network as a run."""

import json
from typing import Any, Literal, TypedDict, overload

from . import _clusterings, _native, _networks, _script, _values
from ._digraph import Digraph
from ._graph import Graph
from ._messages import warn
from ._running import running
from ._sides import Sides
from ._types import Compression, Format, Path, Unpack


class _Keywords(TypedDict, total=False):
    """The keywords of `import_network` that do not decide what it returns."""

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
def import_network(
    graph: Any,
    communities: Any = None,
    output: Path | None = None,
    *,
    directed: Literal[False] = False,
    **keywords: Unpack[_Keywords],
) -> Graph: ...
@overload
def import_network(
    graph: Any,
    communities: Any = None,
    output: Path | None = None,
    *,
    directed: Literal[True],
    **keywords: Unpack[_Keywords],
) -> Digraph: ...
@overload
def import_network(
    graph: Any, communities: Any = None, output: Path | None = None, *, directed: bool, **keywords: Unpack[_Keywords]
) -> Graph | Digraph: ...
def import_network(
    graph: Any,
    communities: Any = None,
    output: Path | None = None,
    *,
    directed: bool = False,
    form: _clusterings.Form | None = None,
    column: str | int | None = None,
    ends: _networks.Ends | None = None,
    format: Format = "tsv",
    compress: Compression | None = None,
    parts: int | None = None,
    first_id: int | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Graph | Digraph:
    """Keeps a real network as a run, as `abcd import` does. A vertex with no community becomes an outlier.

    Args:
        graph, communities, form, column, ends: The network, as for `fit`.
        output: The run folder to write, with names.tsv. By default nothing is written.
        directed: Whether to keep each edge as an arc, in a `Digraph`.
        format, compress, parts, first_id, force: As for `Graph.write`. The format cannot be "none", since no seed
            gives the edges again.
        threads: By default, all available.
        progress: Whether to draw a progress bar on standard error.

    Returns:
        The network. Its `names` are the vertices' ids in the input.

    Raises:
        ValueError: The two cannot be read as one network.

    Warns:
        ModelWarning: Something was assumed or dropped.
    """
    layout = _values.form(format, compress, parts, first_id)
    sides = Sides.of(graph, communities, form, column, ends, first_id, directed)
    with running(threads, progress) as how:
        native, names, warnings = _native.import_network(sides.given, bool(directed), layout, how)
    manifest = json.loads(native.manifest())
    network = (
        Graph(manifest, native, threads) if isinstance(native, _native.Graph) else Digraph(manifest, native, threads)
    )
    network.names = sides.names(names)
    warn(warnings)
    if output is not None:
        network.write(output, format, compress=compress, parts=parts, first_id=first_id, force=force, progress=progress)
        keywords = {"form": form, "column": column, "directed": bool(directed)} | _script.of_layout(layout)
        call = _script.reading_network("import", graph, communities, ends, keywords)
        warn(_native.record_import(_values.path(output), call))
    return network
