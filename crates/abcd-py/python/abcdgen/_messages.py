"""Warnings and hints, in terms of keywords."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from . import _native

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class ModelWarning(UserWarning):
    """The graph departs from what was asked: a bound was lowered, say, or something was assumed of an input."""

    __module__ = "abcdgen"


def as_keywords(message: str) -> str:
    """The message, with each flag that it names spelled as a keyword."""
    return re.sub(r"(?<= )--([a-z][a-z-]*)", lambda flag: f"`{flag[1].replace('-', '_')}`", message)


def warn(messages: Iterable[str]) -> None:
    """Shows the generator's warnings, at the line that called this package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(as_keywords(message), ModelWarning, stacklevel=level)


def unknown(keyword: str) -> TypeError:
    """The error for a keyword that is not ours, with the one that it probably means."""
    ours = _native.our_name(keyword)
    hint = "" if ours is None else f"; did you mean `{'n' if ours == 'vertices' else ours}`?"
    return TypeError(f"there is no parameter `{keyword}`{hint}")


def hinting(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Gives a hint at an unknown keyword. It also keeps the types out of `help`, where they would bury the names."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        for keyword in keywords:
            if keyword not in signature.parameters:
                raise unknown(keyword)
        return function(*arguments, **keywords)

    plain = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    call.__dict__["__signature__"] = signature.replace(parameters=plain, return_annotation=signature.empty)
    return call
