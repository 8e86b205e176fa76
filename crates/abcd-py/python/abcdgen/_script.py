"""What Python did, as the calls of `abcd` that a folder's commands.sh holds."""

import json
import re
from collections.abc import Mapping
from typing import Any

from . import _clusterings, _native
from ._networks import Ends, two_columns
from ._values import path

#: What `--set` would not take as one value: nothing, a comma, white space at an end, or a range.
_NO_ITEM = re.compile(r"\A\Z|,|\A\s|\s\Z|\A[-.\d][^:]*(:[-.\d][^:]*)+\Z")
#: What `NAME=COMMAND` would not take as a name.
_NO_NAME = re.compile(r"=| -|\{|\A\s|\s\Z")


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


def detector_operand(name: str, command: str) -> str | None:
    """A baseline or a command as `abcd detect` takes it, or None if its name cannot be given there."""
    if name == command and is_baseline(command):
        return name
    return None if _NO_NAME.search(name) else f"{name}={command}"


def is_baseline(name: str) -> bool:
    try:
        _native.require_baseline(name)
    except ValueError:
        return False
    return True


def value_list(values: str | list[str]) -> str | None:
    """The list of `--set`, from its text or from each value as JSON. It is None if no list spells those."""
    if isinstance(values, str):
        return values
    items = [json.loads(value) if value.startswith('"') else value for value in values]
    return None if any(map(_NO_ITEM.search, items)) else ",".join(items)
