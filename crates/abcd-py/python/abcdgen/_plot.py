"""A drawing that a notebook shows."""

from dataclasses import dataclass, field

from . import _native
from ._types import Path
from ._values import path


@dataclass(frozen=True)
class Plot:
    """The drawing from `Graph.plot` or `Results.plot`. A notebook shows it."""

    __module__ = "abcdgen"

    svg: str = field(repr=False)
    """Its text."""

    def save(self, file: Path) -> None:
        """Writes it to a file whose name ends in .svg, .pdf or .png."""
        _native.save_plot(path(file), self.svg)

    def _repr_svg_(self) -> str:
        return self.svg
