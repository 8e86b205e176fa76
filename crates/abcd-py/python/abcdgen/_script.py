"""What Python did, as the calls of `abcd` that a folder's commands.sh holds."""

from collections.abc import Mapping
from typing import Any

from . import _clusterings, _native
from ._networks import Ends, two_columns
from ._values import path


def flags(keywords: Mapping[str, Any]) -> list[tuple[str, str | None]]:
    """The flags for those keywords that are set. A list gives its flag once for each item."""
    given: list[tuple[str, str | None]] = []
    for name, value in keywords.items():
        if value is True:
            given.append((name, None))
        elif value is not None and value is not False:
            given.extend((name, str(item)) for item in (value if isinstance(value, list) else [value]))
    return given


def reading_network(
    subcommand: str, graph: Any, communities: Any, ends: Ends | None, keywords: Mapping[str, Any]
) -> "_native._Call | None":
    """The call of `fit` or `import`, or None if the network is not in files."""
    sides = [graph] if communities is None else [graph, communities]
    if not all(map(_clusterings.is_file, sides)):
        return None
    files = [path(side) for side in sides]
    columns = None if ends is None else ",".join(two_columns(ends))
    return subcommand, files, flags({**keywords, "ends": columns}), files


def of_layout(layout: "_native._Form") -> dict[str, Any]:
    """The keywords that ask for the form of a run's files."""
    format, compress, parts, first_id = layout
    return {"format": None if format == "tsv" else format, "compress": compress, "parts": parts, "first_id": first_id}
