"""The model's keywords, as the Rust code declares them."""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _native
from ._values import amount, count, real, reals

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Declaration:
    #: "count", "amount", "real", "reals", "switch", "choice" or "file".
    kind: str
    choices: list[str]
    help: str

    def checked(self, keyword: str, value: Any) -> int | float | list[float] | bool | str:
        """The value of a keyword that names no file, as the Rust code takes it."""
        if self.kind == "count":
            return count(keyword, value)
        if self.kind == "amount":
            return amount(keyword, value)
        if self.kind == "real":
            return real(keyword, value)
        if self.kind == "reals":
            return reals(keyword, value)
        if self.kind == "switch":
            if value not in (True, False):
                raise TypeError(f"`{keyword}` must be True or False, not {value!r}")
            return bool(value)
        choice = str(value).replace("_", "-")
        if choice not in self.choices:
            raise ValueError(f"`{keyword}` is {value!r}; it must be one of {', '.join(self.choices)}")
        return choice


DECLARED = {name: Declaration(kind, choices, text) for name, kind, choices, text in _native.declarations()}


def _help_line(name: str, declared: Declaration) -> str:
    choices = f". One of: {', '.join(declared.choices)}" if declared.choices else ""
    return textwrap.fill(f"{name}: {declared.help}{choices}.", 112, subsequent_indent="    ")


def spelled_out(function: _Function) -> _Function:
    """Shows each keyword in `help`: for `**parameters` in the signature, and for `{parameters}` in the docstring.

    It leaves the types out of the signature, where they would bury the names.
    """
    own = inspect.signature(function).parameters.values()
    plain = [one.replace(annotation=one.empty) for one in own if one.kind != one.VAR_KEYWORD]
    leading = [one for one in plain if one.kind != one.KEYWORD_ONLY]
    declared = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in DECLARED]
    function.__dict__["__signature__"] = inspect.Signature(leading + declared + plain[len(leading) :])
    if function.__doc__ is not None:
        lines = "\n".join(_help_line(name, declared) for name, declared in DECLARED.items())
        function.__doc__ = inspect.cleandoc(function.__doc__).replace(
            "    {parameters}", textwrap.indent(lines, "    ")
        )
    return function
