"""The scores of a study."""

from functools import cached_property
from typing import Literal

from . import _native
from ._messages import warn
from ._plot import Plot
from ._sweep import rows_of
from ._types import Rows


class Results:
    """Every detector's scores on every graph, from `benchmark` or `score`. Printing it gives a short table."""

    __module__ = "abcdgen"

    def __init__(self, native: _native.Study) -> None:
        self._native = native
        warn(native.warnings())

    @cached_property
    def rows(self) -> Rows:
        """A dict for each attempt, with its graph's parameters, its `status`, its costs and its scores.

        One that failed has None for every score, and the cause in `notes`.
        """
        return [row | {"notes": "; ".join(row["notes"])} for row in rows_of(self._native.rows())]

    def summary(self) -> Rows:
        """A dict for each detector and setting: its `runs`, how many `completed`, and the means over those.

        Beside each mean, such as `ami`, stand the ends of Student's 95% interval: `ami_low` and `ami_high`.
        """
        return rows_of(self._native.summary())

    def plot(self, measure: str | None = None, *, x: str | None = None, band: Literal["range", "ci"] = "range") -> Plot:
        """A line for each detector, and a panel for each value of the other swept parameters.

        Args:
            measure: A score's key, "seconds", "cpu_seconds" or "peak_memory". By default "ami", or "onmi" for covers.
            x: The parameter that goes across. By default the swept one, the mixing before any other.
            band: Whether a band is the range of the repeats, or the 95% interval of their mean.
        """
        svg, warnings = self._native.plot(measure, x, band)
        warn(warnings)
        return Plot(svg)

    def __repr__(self) -> str:
        return self._native.short_summary()
