"""Warnings and hints, in terms of keywords."""

import inspect
import warnings
from collections.abc import Iterable

from . import _native


class ModelWarning(UserWarning):
    """The graph departs from what was asked: a bound was lowered, say, or something was assumed of an input."""

    __module__ = "abcdgen"


def warn(messages: Iterable[str]) -> None:
    """Shows the generator's warnings, at the line that called this package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level)


def unknown(keyword: str) -> TypeError:
    """The error for a keyword that is not ours, with the one that it probably means."""
    ours = _native.our_name(keyword)
    hint = "" if ours is None else f"; did you mean `{'n' if ours == 'vertices' else ours}`?"
    return TypeError(f"there is no parameter `{keyword}`{hint}")
