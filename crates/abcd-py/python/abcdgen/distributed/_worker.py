"""What runs on the workers. Each task can run twice, or be cut off, without harm."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from threading import Lock
from typing import Any

from .. import _native
from .._keywords import Request
from .._optional import optional

#: A lock for each worker of this process.
_TURNS: dict[str, Lock] = {}


@dataclass(frozen=True)
class Job:
    """One run, as every worker needs to know it."""

    request: Request
    scratch: str
    home: int
    memory: int | None
    staging: str
    form: tuple[str, str | None, int | None, int | None]

    def worker(self) -> _native.Worker:
        return _native.Worker(self.request.validate(), self.scratch, self.memory, self.home)


def _running() -> tuple[int, None]:
    return int(optional("distributed").get_worker().state.nthreads), None


def in_turn(function: Callable[..., None], items: list[int], **arguments: Any) -> None:
    """Runs a batch once this worker has no other: Dask gives a dead worker's batch to one that may be busy."""
    with _TURNS.setdefault(optional("distributed").get_worker().id, Lock()):
        function(items, **arguments)


def keep(job: Job) -> Job:
    """Lets Dask send the job once, and send it again if the worker that held it dies."""
    return job


def fault(job: Job, folder: str) -> str | None:
    """Why this worker cannot take part, if it cannot."""
    for path in (folder, job.staging):
        if not os.access(path, os.R_OK | os.W_OK | os.X_OK):
            return f"cannot see or write {path}"
    try:
        return None if os.fspath(job.worker().folder()) == folder else "reads other parameters from the same files"
    except ValueError as error:
        return str(error)


def memory_limit(dask_worker: Any) -> int | None:
    limit: int | None = dask_worker.memory_manager.memory_limit
    return limit


def work(tasks: list[int], job: Job, stage: int) -> None:
    job.worker().work(stage, tasks, _running())


def write(files: list[int], job: Job) -> None:
    job.worker().write(job.staging, job.form, files, _running())
