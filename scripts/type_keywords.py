"""Writes the types of the model's keywords from the Rust declarations. Build the Python package first."""

import json
from pathlib import Path

from abcdgen._declarations import DECLARED

TARGET = Path(__file__).parents[1] / "crates/abcd-py/python/abcdgen/_parameters.py"

HEAD = '''"""The types of the model's keywords. Do not edit: `python scripts/type_keywords.py` writes this file."""

from typing import Literal, TypedDict

from ._types import Compression, Data, Format, HypergraphFormat, Path, Real, Reals, Swept, Switch
'''

#: A count may be written as a float, such as 1e6.
TYPE_OF_KIND = {
    "count": "Real",
    "amount": "Real | str",
    "real": "Real",
    "reals": "Reals",
    "switch": "Switch",
    "file": "Data",
}
#: These keywords also stand for the parameter that names their file.
WIDER_TYPES = {"xi": "Real | Data", "purity": "Data", "out_degrees": "Data"}
#: These keywords decide which class `generate` returns, so its overloads name them.
SELECTORS = ("edge_sizes", "directed")
LAYOUT = {"format": "Format | HypergraphFormat", "compress": "Compression", "parts": "int", "first_id": "int"}


def type_of(name: str) -> str:
    declared = DECLARED[name]
    if name in WIDER_TYPES:
        return WIDER_TYPES[name]
    if declared.kind != "choice":
        return TYPE_OF_KIND[declared.kind]
    spellings = dict.fromkeys(form for choice in declared.choices for form in (choice, choice.replace("-", "_")))
    return f"Literal{json.dumps(list(spellings))}"


def typed_dict(name: str, base: str, summary: str, types: dict[str, str]) -> str:
    # None stands for a keyword's default, except that a format must be named.
    optional = {keyword: kind if keyword == "format" else f"{kind} | None" for keyword, kind in types.items()}
    fields = "".join(f"    {keyword}: {kind}\n" for keyword, kind in optional.items())
    return f'\n\nclass {name}({base}, total=False):\n    """{summary}"""\n\n{fields}'


def source() -> str:
    declared = {name: type_of(name) for name in DECLARED}
    apart = {"n": "Real", "config": "Path"} | {name: declared.pop(name) for name in SELECTORS}
    swept = {name: f"Swept[{kind}]" for name, kind in (apart | declared).items()}
    classes = [
        typed_dict("ModelKeywords", "TypedDict", "The keywords that `generate` does not name itself.", declared),
        typed_dict("GraphKeywords", "ModelKeywords", "All the keywords that describe one graph.", apart),
        typed_dict("GridKeywords", "TypedDict", "The keywords of a sweep, with one value or several.", swept),
        typed_dict("BenchmarkKeywords", "GridKeywords", "The keywords of a sweep and of its files' layout.", LAYOUT),
    ]
    return HEAD + "".join(classes)


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8")
