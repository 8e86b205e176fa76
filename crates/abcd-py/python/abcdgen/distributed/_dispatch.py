"""Hands one stage's tasks to the workers, in batches.

A worker gets one batch at a time, and runs it on all its threads. Every batch maps the earlier stages' files and keeps
to the memory budget on its own, so a batch for each thread would multiply both.

So the scheduler never sees a queue, and an adaptive cluster would not grow. Nor would a queue help: Dask counts one
thread for each task, and keeps all workers that have no memory limit while any of them holds data. So for as long as a
stage lasts, a plugin corrects the number of workers that the scheduler recommends. Only an adaptive cluster acts on it.
"""

import math
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

from .._optional import optional
from .._running import Running
from ._worker import in_turn

#: Each batch first walks the finished stages, so there are only enough batches to even out the load.
_BATCHES_PER_WORKER = 4
#: How often to look for workers that have come or gone, and how long to wait while there is none.
_POLL_SECONDS = 1
WAIT_SECONDS = 600
#: The threads to expect of a worker until the first one comes.
_EXPECTED_THREADS = 32
_PLUGIN = "abcdgen-demand"
LIMIT_ADVICE = (
    "Dask counts mapped scratch files as memory, and kills a worker that passes its limit; "
    "start the workers with --memory-limit 0, and bound their memory with `memory`"
)


@dataclass(frozen=True)
class _Need:
    """What one call of `run` asks of the cluster."""

    client: str
    workers: int
    #: The keys of the futures that its batches take. They are no reason to keep a worker.
    keys: frozenset[Any]


class _Demand:
    """The scheduler's plugin. All calls share one, which removes itself when the last of them ends."""

    def __init__(self, scheduler: Any) -> None:
        self.scheduler = scheduler
        self.needs: dict[str, _Need] = {}
        self.own_target = scheduler.adaptive_target
        self.own_handler = scheduler.handlers["adaptive_target"]
        self.was_replaced = "adaptive_target" in vars(scheduler)

    def install(self) -> None:
        self.scheduler.add_plugin(self, name=_PLUGIN)
        # Dask has no hook for this. `Cluster.adapt` calls the handler, and the HTTP API calls the method.
        self.scheduler.handlers["adaptive_target"] = self.target
        self.scheduler.adaptive_target = self.target

    def withdraw(self, call: str) -> None:
        self.needs.pop(call, None)
        if self.needs:
            return
        self.scheduler.remove_plugin(_PLUGIN)
        self.scheduler.handlers["adaptive_target"] = self.own_handler
        if self.was_replaced:
            self.scheduler.adaptive_target = self.own_target
        else:
            del self.scheduler.adaptive_target

    def remove_client(self, scheduler: Any, client: str) -> None:
        """Dask calls this also for a client that was killed."""
        for call, need in list(self.needs.items()):
            if need.client == client:
                self.withdraw(call)

    def target(self, target_duration: Any = None) -> int:
        """The workers that the calls need, or those that the scheduler's other work needs if they are more."""
        target: int = self.own_target(target_duration=target_duration)
        workers = self.scheduler.workers.values()
        backlog = target > len(workers) or self.scheduler.queued or self.scheduler.unrunnable
        if not backlog and not any(worker.memory_limit for worker in workers):
            target = min(target, sum(map(self._in_use, workers)))
        return max(target, sum(need.workers for need in self.needs.values()))

    def _in_use(self, worker: Any) -> bool:
        return bool(worker.processing) or not all(map(self._is_ours, worker.has_what))

    def _is_ours(self, task: Any) -> bool:
        return task.prefix.name == in_turn.__name__ or any(task.key in need.keys for need in self.needs.values())


def _set_need(call: str, need: _Need, dask_scheduler: Any) -> None:
    """Runs on the scheduler."""
    # Nothing would withdraw the need of a client that has already left.
    if need.client not in dask_scheduler.clients:
        return
    if _PLUGIN not in dask_scheduler.plugins:
        # The base class is added here because this module must load without Dask.
        plugin = type("Demand", (_Demand, optional("distributed").SchedulerPlugin), {})
        plugin(dask_scheduler).install()
    dask_scheduler.plugins[_PLUGIN].needs[call] = need


def _withdraw_need(call: str, dask_scheduler: Any) -> None:
    """Runs on the scheduler."""
    if _PLUGIN in dask_scheduler.plugins:
        dask_scheduler.plugins[_PLUGIN].withdraw(call)


@contextmanager
def _demand(client: Any, arguments: dict[str, Any]) -> Iterator[Callable[[int], None]]:
    """Gives a function that tells the scheduler how many workers this call needs now."""
    call = uuid.uuid4().hex
    keys = frozenset(future.key for future in optional("distributed").futures_of(arguments))
    told = None

    def ask_for(workers: int) -> None:
        nonlocal told
        if workers != told:
            client.run_on_scheduler(_set_need, call, _Need(client.id, workers, keys))
            told = workers

    try:
        yield ask_for
    finally:
        # The scheduler itself withdraws the need of a client that has lost it.
        if client.status == "running":
            with suppress(OSError):
                client.run_on_scheduler(_withdraw_need, call)


def _batch_size(total: int, threads: int, workers: int) -> int:
    """Enough tasks to keep a worker's threads busy."""
    return max(min(threads, math.ceil(total / workers)), math.ceil(total / (_BATCHES_PER_WORKER * workers)))


def _waiting_batches(waiting: int, total: int, threads: list[int]) -> int:
    """How many more workers could have a batch. As they come, batches shrink to one task for each thread."""
    if not threads:
        return math.ceil(waiting / _EXPECTED_THREADS)
    mean = sum(threads) // len(threads)
    size = min(mean, _batch_size(total, mean, len(threads)))
    return math.ceil(waiting / size)


def _next_batch(waiting: list[int], size: int) -> list[int]:
    """Takes at most `size` tasks. The long ones come first, so every batch gets some."""
    every = slice(None, None, math.ceil(len(waiting) / size))
    batch = waiting[every]
    del waiting[every]
    return batch


def run(
    client: Any,
    name: str,
    how: Running,
    function: Callable[..., None],
    items: list[int],
    admit: Callable[[list[str]], None] = lambda _: None,
    *,
    threaded: bool = True,
    **arguments: Any,
) -> None:
    """`admit` sees the workers before they get a batch, and raises if one is unfit.

    `threaded` says that `function` spreads a batch over the worker's threads. Otherwise an item is taken to be long
    work for one thread, and is a batch of its own.
    """
    dask = optional("distributed")
    waiting = list(items)
    finished = 0
    busy: dict[Any, tuple[str, int]] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    try:
        with _demand(client, arguments) as ask_for:
            while waiting or busy:
                threads = client.nthreads()
                idle = sorted(threads.keys() - {worker for worker, _ in busy.values()})
                admit(idle)
                while idle and waiting:
                    worker = idle.pop()
                    size = _batch_size(len(items), threads[worker], len(threads)) if threaded else 1
                    batch = _next_batch(waiting, size)
                    place = {"workers": [worker], "allow_other_workers": True}
                    future = client.submit(in_turn, function, batch, pure=False, retries=2, **place, **arguments)
                    busy[future] = worker, len(batch)
                    future.add_done_callback(ended.put)
                more = _waiting_batches(len(waiting), len(items), list(threads.values())) if threaded else len(waiting)
                ask_for(len(busy) + more)
                try:
                    future = ended.get(timeout=_POLL_SECONDS)
                except Empty:
                    client.wait_for_workers(1, timeout=WAIT_SECONDS)
                    continue
                # A batch whose worker has died since is "lost", but its files are there.
                if future.status not in ("finished", "lost"):
                    future.result()
                finished += busy.pop(future)[1]
                if how[1]:
                    how[1](name, finished, len(items))
    except dask.KilledWorker as error:
        raise RuntimeError(f"every worker that took a task of the stage {name!r} died. {LIMIT_ADVICE}") from error
    finally:
        client.cancel(list(busy))
