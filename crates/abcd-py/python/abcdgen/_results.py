"""The scores of a study."""

from functools import cached_property
from typing import Literal

from . import _native
from ._messages import warn
from ._plot import Plot
from ._sweep import rows_of
from ._types import Path, Rows
from ._values import path


class Results:
    """Every detector's scores on every graph, from `benchmark` or `score`. Printing it gives a short table.

    It can be pickled, and then needs no folder.
    """

    __module__ = "abcdgen"

    def __init__(self, native: _native.Study) -> None:
        self._native = native
        self._outcomes = _native.Outcomes(native)
        warn(native.warnings())

    @cached_property
    def rows(self) -> Rows:
        """A dict for each attempt, with its graph's parameters, its `status`, its costs and its scores.

        One that failed has None for every score, and the cause in `notes`. A run with steps has rows for each snapshot,
        with `step` and `longitudinal_ami`.
        """
        return [row | {"notes": "; ".join(row["notes"])} for row in rows_of(self._native.rows())]

    def summary(self, measure: str | None = None, *, against: str | None = None) -> Rows:
        """A dict for each setting, detector and choice of its parameters: its `runs`, those `completed`, and means.

        A graph counts once, with the median over its trials. Beside each mean, such as `ami`, stand the ends of
        Student's 95% interval: `ami_low` and `ami_high`. A run with steps counts once too, with its mean over the
        snapshots.

        Args:
            measure: The numeric column of the rows to compare. By default "ami", or "onmi" for covers.
            against: The detector to compare the others with, on the graphs that both completed. It adds
                `ami_difference` with its `_low` and `_high`, the paired t-test's `ami_p` and `ami_p_holm`, `ami_wins`
                and `ami_pairs`. "leiden:resolution=1" also picks its parameters.
        """
        table, warnings = self._outcomes.summary(measure, against)
        warn(warnings)
        return rows_of(table)

    def table(self, file: Path, measure: str | None = None, *, against: str | None = None) -> None:
        """Writes a table for a paper, with settings down, detectors across and the best in bold.

        Args:
            file: Its name ends in .tex or .md.
            measure: Any numeric column of the rows. By default "ami", or "onmi" for covers.
            against: A star marks the means that differ from this detector's, as `summary` tests it.
        """
        warn(self._outcomes.write_table(path(file), measure, against))

    def plot(
        self,
        measure: str | None = None,
        *,
        x: str | None = None,
        band: Literal["range", "ci", "bars"] = "range",
        bare: bool = False,
    ) -> Plot:
        """A line for each detector, and a panel for each value of the other swept parameters.

        Args:
            measure: Any numeric column of the rows, such as "seconds". By default "ami", or "onmi" for covers.
            x: The numeric column that goes across, or "source". By default "step" for runs with steps, and else the
                swept parameter, the mixing first.
            band: The range of the repeats, the 95% interval of their mean, or that interval as error bars.
            bare: Whether to leave out the title and the captions.
        """
        svg, warnings = self._outcomes.plot(measure, x, band, bare)
        warn(warnings)
        return Plot(svg)

    def __repr__(self) -> str:
        return self._outcomes.short_summary()

    def __getstate__(self) -> tuple[Rows, str]:
        return self.rows, self._outcomes.to_json()

    def __setstate__(self, state: tuple[Rows, str]) -> None:
        self.rows = state[0]
        self._outcomes = _native.Outcomes.from_json(state[1])
