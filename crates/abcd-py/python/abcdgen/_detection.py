"""A study's attempts, made here or on a Dask cluster."""

import os
import socket
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from . import _native, _script
from ._experiment import keywords_of
from ._functions import sending
from ._functions.description import Description, describe
from ._functions.first_description import first_description
from ._messages import warn
from ._running import Running
from .distributed import _dispatch


@dataclass(frozen=True)
class _Function:
    pickle: bytes
    description: Description
    #: Its description in the records of abcd 0.3.0.
    first_description: str
    #: The keywords that it names, and whether it takes any others.
    keywords: tuple[list[str], bool]


@dataclass(frozen=True)
class Detector:
    name: str
    #: A baseline's name, a command, or a function's description.
    text: str
    function: _Function | None = None

    @classmethod
    def of(cls, name: str, detector: str | Callable[..., Any]) -> "Detector":
        if not isinstance(name, str):
            raise TypeError(f"a detector's name must be a string, not {name!r}")
        if isinstance(detector, str):
            return cls(name, detector)
        if not callable(detector):
            raise TypeError(
                f"the detector {name!r} must be a baseline's name, a command or a function, not {detector!r}"
            )
        description = describe(detector)
        pickle = sending.pickled(name, detector, description.may_draw)
        function = _Function(pickle, description, first_description(detector), keywords_of(detector))
        return cls(name, description.text, function)

    def given(self, pickle_file: str) -> "_native._Detector":
        """As the Rust code takes it. A function is to be found in the file."""
        if (function := self.function) is None:
            return self.name, self.text, None
        files = function.description.files
        return self.name, self.text, (pickle_file, function.first_description, files, *function.keywords)

    def on_worker(self) -> "Detector":
        if self.function is None:
            return self
        return replace(self, function=replace(self.function, pickle=sending.with_own_path(self.function.pickle)))


@dataclass(frozen=True)
class Detection:
    """The Rust code reads these by their names."""

    folder: str
    runs: list[str]
    timeout: float | None
    memory: int | None
    jobs: int
    retry: bool
    force: bool
    result: str | None
    reading: tuple[str | None, int | None, str | None]
    scratch: str | None
    parameters: list[tuple[str, str | list[str]]]
    trials: int | None
    metrics: list[tuple[str, str]]


def require_usable(detection: Detection, detectors: list[Detector]) -> None:
    """Refuses what cannot work on any graph."""
    _native.require_detection(detection, [detector.given("") for detector in detectors])


@contextmanager
def _planned(
    detection: Detection, detectors: list[Detector], only: "_native._Pending | None" = None
) -> Iterator[_native.Attempts]:
    with tempfile.TemporaryDirectory(prefix="abcdgen-") as folder:
        given = []
        for place, detector in enumerate(detectors):
            file = os.path.join(folder, str(place))
            if detector.function is not None:
                with open(file, "wb") as stream:
                    stream.write(detector.function.pickle)
            given.append(detector.given(file))
        yield _native.Attempts(detection, given, only)


def _doubts(detectors: list[Detector], kept_graphs: list[int]) -> Iterator[str]:
    """A warning for each function whose records are kept, although an edit to it may have gone unnoticed."""
    for detector, kept in zip(detectors, kept_graphs, strict=True):
        if kept and detector.function is not None and (doubt := detector.function.description.doubt):
            yield (
                f"the attempts of {detector.name} on {kept} graphs are kept, but an edit to it may go unnoticed, "
                f"since {doubt}; give `force` after one"
            )


def _record(detection: Detection, detectors: list[Detector], attempts: _native.Attempts) -> None:
    """Adds to the folder's commands.sh the call that runs those of the detectors that a command can."""
    lists = {name: _script.value_list(values) for name, values in detection.parameters}
    operands = []
    only_in_python = []
    used = set()
    has_program = False
    for place, detector in enumerate(detectors):
        taken = attempts.parameters_taken(place)
        operand = _script.detector_operand(detector.name, detector.text)
        if operand is None or detector.function is not None or any(lists[name] is None for name in taken):
            only_in_python.append(detector.name)
        else:
            operands.append(operand)
            used.update(taken)
            has_program |= not _script.is_baseline(detector.text)
    form, first_id, column = detection.reading
    keywords = {
        "set": [f"{name}={values}" for name, values in lists.items() if name in used],
        "trials": detection.trials,
        "metric": [f"{name}={pattern}" for name, pattern in detection.metrics if has_program],
        "timeout": detection.timeout,
        "memory": detection.memory,
        "form": form,
        "column": column,
        "first_id": first_id,
        "result": detection.result,
        "jobs": detection.jobs if detection.jobs > 1 else None,
        "retry": bool(detection.retry),
        "force": bool(detection.force),
    }
    call = "detect", operands, _script.flags(keywords), attempts.needs()
    warn(_native.record_detection(detection.folder, call, only_in_python))


def detect(detection: Detection, detectors: list[Detector], client: Any, how: Running) -> None:
    """Makes the attempts that are not recorded."""
    with _planned(detection, detectors) as attempts:
        warn(attempts.warnings(is_made_here=client is None))
        warn(_doubts(detectors, attempts.kept_graphs()))
        _record(detection, detectors, attempts)
        if client is None:
            attempts.make(how)
            return
        attempts.set_aside_superseded(how)
        pending = attempts.pending()
    groups = [pending[start : start + detection.jobs] for start in range(0, len(pending), detection.jobs)]
    # Dask cannot stop a running task, so the workers stop when this file goes.
    with tempfile.NamedTemporaryFile(prefix=".abcd-wanted-", dir=detection.folder) as wanted:
        job = client.submit(_keep, _Job(detection, detectors, groups, wanted.name), pure=False)
        _dispatch.run(client, "attempts", how, _work, list(range(len(groups))), threaded=False, job=job)


@dataclass(frozen=True)
class _Job:
    detection: Detection
    detectors: list[Detector]
    #: The attempts that a worker makes side by side.
    groups: list[list["_native._Pending"]]
    #: A file that exists as long as the client waits.
    wanted: str

    def require_wanted(self, *_: object) -> None:
        if not os.path.exists(self.wanted):
            worker = socket.gethostname()
            raise RuntimeError(f"{worker} cannot see {self.detection.folder}; give an `output` that all workers share")

    def make(self, attempt: "_native._Pending") -> None:
        run, _, detector, _, _ = attempt
        self.require_wanted()
        with _planned(replace(self.detection, runs=[run]), [self.detectors[detector].on_worker()], attempt) as attempts:
            attempts.make((1, self.require_wanted))


def _keep(job: _Job) -> _Job:
    """Lets Dask send the job once, and send it again if the worker that held it dies."""
    return job


def _work(groups: list[int], job: _Job) -> None:
    with ThreadPoolExecutor(job.detection.jobs) as pool:
        for group in groups:
            list(pool.map(job.make, job.groups[group]))
