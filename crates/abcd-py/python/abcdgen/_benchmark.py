"""A whole study in one call."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, TypeAlias

from . import _clusterings, _native
from ._detection import Detection, Detector, detect, require_usable
from ._experiment import metrics_of, parameters_of
from ._parameters import BenchmarkKeywords
from ._results import Results
from ._running import running
from ._sweep import sweep
from ._types import Level, Outliers, Path, Unclustered, Unpack
from ._values import count, path, real, size

_Given: TypeAlias = str | Callable[..., Any]


def _named(detectors: Mapping[str, _Given] | Iterable[_Given] | _Given) -> list[Detector]:
    if isinstance(detectors, Mapping):
        return [Detector.of(name, detector) for name, detector in detectors.items()]
    listed = [detectors] if isinstance(detectors, str) or callable(detectors) else detectors
    named = []
    for detector in listed:
        if isinstance(detector, str):
            _native.require_baseline(detector)
        named.append(Detector.of(getattr(detector, "__name__", str(detector)), detector))
    return named


def _is_study(folder: str) -> bool:
    return _native.holds_sweep(folder) or os.path.exists(os.path.join(folder, "manifest.json"))


def benchmark(
    detectors: Mapping[str, _Given] | Iterable[_Given],
    *,
    output: Path | None = None,
    repeats: int = 1,
    set: Mapping[str, Any] | None = None,
    trials: int | None = None,
    metric: Mapping[str, str] | None = None,
    timeout: float | None = None,
    memory: int | str | None = None,
    jobs: int = 1,
    scratch: Path | None = None,
    client: Any = None,
    retry: bool = False,
    force: bool = False,
    result: str | None = None,
    form: _clusterings.Form | None = None,
    column: str | None = None,
    found_first_id: int | None = None,
    level: Level = "micro",
    outlier_scoring: Outliers = "class",
    unclustered: Unclustered = "singletons",
    threads: int | None = None,
    progress: bool = False,
    **parameters: Unpack[BenchmarkKeywords],
) -> Results:
    """Sweeps a grid, runs each detector on each graph, and scores what they found.

    Each attempt runs in a process of its own. One that crashes, hangs or finds rubbish is a row with its `status`.

    With `steps`, a detector runs on each snapshot, and the rows have `step` and `longitudinal_ami`. A command with
    {run} runs once, and leaves 0.txt, 1.txt and so on in {folder}.

    Args:
        detectors: By their names. Each is a baseline from igraph ("leiden", "louvain", "infomap" or "propagation"), a
            command as `abcd detect` takes it, or a function from our graph to anything that `score` takes.
        output: A folder that keeps the graphs and the attempts, as the commands do. A rerun skips what it holds, unless
            a detector has changed. By default nothing is kept. With no parameters of a grid, the graphs are those
            that it holds: it is a sweep, a run, or a folder of those.
        repeats: The graphs for each combination of the parameters.
        set: The detectors' parameters, each with one value, a list of values, or the command's text. One fills a
            command's {NAME} or a function's keyword, and a detector that does not take it runs once. The baselines take
            "resolution" and "iterations" where they have them. "threads" sets OMP_NUM_THREADS and its kin for every
            detector, and on Linux confines it to that many cores.
        trials: How often each attempt is made, with the detectors taking turns.
        metric: Regular expressions by their names. The first group of the last match in what a detector prints becomes
            a column. "seconds" or "milliseconds" is the attempt's time.
        timeout: The most seconds for one attempt.
        memory: The most memory for one attempt with its children, in bytes or as "4GB".
        jobs: The attempts that run at once, here or on each worker. With more than one they disturb each other's times.
        scratch: A folder for the edge files that commands ask for and the runs lack, such as {edges:sg}. Each graph's
            are removed after its last attempt. By default they are hidden in the run's folder.
        client: A `dask.distributed.Client` to make the attempts on. Every worker must see `output` at the same path.
        retry, force: Whether to make the failed attempts again, or all of them. After `force`, or a change to a
            detector, its attempts with other trials or values no longer count.
        result: How the clustering's name ends, if a command writes several files into {folder}.
        form, column, found_first_id: What the content of a command's clustering leaves open. They are `form`, `column`
            and `first_id` of `score`; here `first_id` numbers the graphs' files.
        level, outlier_scoring, unclustered: What `score` takes as `level`, `outliers` and `unclustered`.
        threads: For building and scoring. By default, all available. The detectors' threads are in `set`.
        progress: Whether to draw a progress bar on standard error.
        parameters: The grid and the layout of its files, as for `sweep`.

    Raises:
        ValueError: A parameter cannot be used, or a program does not exist.

    Warns:
        ModelWarning: Some attempts failed, or something was assumed.
    """
    named = _named(detectors)
    if timeout is not None and real("timeout", timeout) <= 0:
        raise ValueError(f"`timeout` is {timeout}; it must be above 0")
    limit = size("memory", memory)
    jobs = count("jobs", jobs, 1, 4096)
    scratch_folder = None if scratch is None else os.path.abspath(path(scratch))
    conventions = outlier_scoring, unclustered, level
    _native.require_conventions(*conventions)
    reading = _clusterings.reading(form, found_first_id, column)
    trials = None if trials is None else count("trials", trials, 1, 2**32 - 1)
    experiment = parameters_of(set), trials, metrics_of(metric)
    detection = Detection("", [], timeout, limit, jobs, retry, force, result, reading, scratch_folder, *experiment)
    require_usable(detection, named)

    with ExitStack() as cleanup:
        if output is None:
            output = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="abcdgen-"))
        folder = os.path.abspath(path(output))
        if not parameters and repeats == 1 and _is_study(folder):
            runs = _native.runs_of(folder)
        else:
            index = sweep(folder, repeats=repeats, threads=threads, progress=progress, **parameters)
            runs = [row["folder"] for row in index]
        with running(threads, progress) as how:
            detect(replace(detection, folder=folder, runs=runs), named, client, how)
            selection: tuple[list[str], list[str], list[str]] = [], runs, [detector.name for detector in named]
            native = _native.Study(folder, selection, conventions, (None, None, None), how)
    return Results(native)
