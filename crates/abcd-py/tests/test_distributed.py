"""A real scheduler and two worker processes, on loopback. Adaptive clusters have their workers in this process."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import abcdgen
import abcdgen.distributed
import pytest
from abcdgen.distributed import _dispatch
from distributed import Client, Event, LocalCluster

DASK = Path(sys.executable).with_name("dask")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")

    def start(*arguments):
        command = [DASK, *arguments, *LOCAL, "--scheduler-file", folder / "scheduler.json"]
        return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    processes += [start("worker", "--nthreads", threads, "--no-nanny") for threads in ("1", "3")]
    try:
        with Client(scheduler_file=folder / "scheduler.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def assert_same_as_in_memory(keywords, manifest, tmp_path):
    graph = abcdgen.generate(**keywords)
    graph.write(tmp_path / "local")
    assert manifest["fingerprint"] == graph.fingerprint
    joined = b"".join(part.read_bytes() for part in sorted((tmp_path / "run").glob("edges*")))
    assert joined == (tmp_path / "local/edges.tsv").read_bytes()
    assert (tmp_path / "run/communities.tsv").read_bytes() == (tmp_path / "local/communities.tsv").read_bytes()
    assert {file.name for file in (tmp_path / "run").iterdir()} == {"manifest.json", *manifest["files"]}
    assert not any((tmp_path / "work").iterdir())


@pytest.mark.parametrize(
    "variant",
    [
        {"mu": 0.2},
        {"mu": 0.2, "local": True, "order": "random"},
        {"mu": 0.2, "model": "chung-lu"},
        {"mu": 0.2, "local": True, "model": "chung-lu", "multigraph": True},
        {"xi": 0.4, "outliers": 500, "order": "community"},
        {"mu": 0.2, "steps": 3, "deaths": 1, "snapshot": 2},
        {"xi": [0, 0.3], "sizes": [70_000, 10_000], "degrees": [5, 8] * 40_000},
    ],
)
def test_every_variant_is_the_same_on_the_cluster(variant, cluster, tmp_path):
    keywords = {"n": 80_000, "seed": 1, **variant}
    manifest = abcdgen.distributed.generate(
        cluster[0], output=tmp_path / "run", scratch=tmp_path / "work", parts=3, **keywords
    )
    assert_same_as_in_memory(keywords, manifest, tmp_path)


@pytest.mark.parametrize(
    "given", [{"n": 50_000, "weight_mu": 0.2}, {"degrees": [3, 5] * 500, "out_degrees": [6, 2] * 500}]
)
def test_a_directed_graph_is_the_one_made_in_memory(cluster, given, tmp_path):
    keywords = {"directed": True, "seed": 1, **given}
    manifest = abcdgen.distributed.generate(cluster[0], output=tmp_path / "run", scratch=tmp_path / "work", **keywords)
    assert_same_as_in_memory(keywords, manifest, tmp_path)
    assert abcdgen.check(tmp_path / "run")["ok"]


def test_a_hypergraph_has_the_same_bytes_on_the_cluster(cluster, tmp_path, files):
    keywords = {"n": 80_000, "edge_sizes": [0.01, 0.5, 0.3, 0.2], "min_size": 500, "seed": 1}
    abcdgen.distributed.generate(cluster[0], output=tmp_path / "run", scratch=tmp_path / "work", parts=3, **keywords)
    abcdgen.generate(**keywords).write(tmp_path / "local", parts=3)
    assert files(tmp_path / "run") == files(tmp_path / "local")


def test_weights_and_two_levels_have_the_same_bytes_on_the_cluster(cluster, tmp_path, files):
    keywords = {"n": 80_000, "xi": 0.4, "macro_xi": 0.2, "weight_mu": 0.3, "outliers": 500, "seed": 1}
    abcdgen.distributed.generate(cluster[0], output=tmp_path / "run", scratch=tmp_path / "work", parts=3, **keywords)
    abcdgen.generate(**keywords).write(tmp_path / "local", parts=3)
    assert files(tmp_path / "run") == files(tmp_path / "local")


def test_the_command_line_form(cluster, tmp_path):
    command = [sys.executable, "-m", "abcdgen.distributed", "--scheduler", cluster[0].scheduler.address]
    flags = ["-o", "run", "--scratch", "work", "-n", "20k", "--xi", "0.3", "--seed", "2"]
    printed = subprocess.run(command + flags, cwd=tmp_path, capture_output=True, check=True).stdout
    assert_same_as_in_memory({"n": 20_000, "xi": 0.3, "seed": 2}, json.loads(printed), tmp_path)


def test_unfit_workers_are_reported_before_the_work(cluster, tmp_path, monkeypatch):
    client = cluster[0]
    # This path leads to each process's own working folder, as a node's local disk would.
    monkeypatch.chdir(tmp_path)
    with pytest.raises(RuntimeError, match="cannot see"):
        abcdgen.distributed.generate(client, output="run", scratch="/proc/self/cwd/work", n=1000)
    client.run(lambda: setattr(__import__("abcdgen"), "__version__", "0.0.0"), workers=[min(client.nthreads())])
    try:
        with pytest.raises(RuntimeError, match="version 0.0.0"):
            abcdgen.distributed.generate(client, output="run", scratch="work", n=1000)
    finally:
        client.run(lambda version: setattr(__import__("abcdgen"), "__version__", version), abcdgen.__version__)
    assert [path.name for path in tmp_path.rglob("*")] == ["work"]


def test_a_worker_runs_one_batch_at_a_time(cluster, tmp_path):
    def batch(items, folder):
        mark = folder / f"busy-{os.getpid()}"
        if mark.exists():
            (folder / "clash").touch()
        mark.touch()
        time.sleep(0.05)
        mark.unlink(missing_ok=True)
        with open(folder / f"done-{os.getpid()}", "a") as done:
            done.writelines(f"{item}\n" for item in items)

    # Two calls at once give each worker two batches, as another worker's death would.
    with ThreadPoolExecutor() as threads:
        halves = [list(range(start, start + 50)) for start in (0, 50)]
        list(
            threads.map(
                lambda half: _dispatch.run(cluster[0], "test", (None, None), batch, half, folder=tmp_path), halves
            )
        )
    done = [file.read_text().split() for file in tmp_path.glob("done-*")]
    assert not (tmp_path / "clash").exists()
    assert len(done) == 2 and sorted(map(int, sum(done, []))) == list(range(100))


def test_an_edited_manifest_is_warned_of(cluster, tmp_path):
    abcdgen.generate(degrees=[4] * 300, seed=1).write(tmp_path / "first")
    (tmp_path / "first/degrees.tsv").write_text("6\n" * 300)
    with pytest.warns(abcdgen.ModelWarning, match="not the manifest's graph"):
        abcdgen.distributed.generate(cluster[0], output=tmp_path / "run", scratch=tmp_path, config=tmp_path / "first")


def test_a_memory_limit_below_the_scratch_files_is_warned_of(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr("abcdgen.distributed._worker.memory_limit", lambda: 1000)
    with pytest.warns(RuntimeWarning, match="--memory-limit 0"):
        abcdgen.distributed.generate(cluster[0], output=tmp_path / "run", scratch=tmp_path / "work", n=1000, seed=1)


@contextmanager
def local_cluster(workers, threads, memory_limit=0):
    local = {"processes": False, "host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    size = {"n_workers": workers, "threads_per_worker": threads, "memory_limit": memory_limit}
    with LocalCluster(**size, **local) as cluster, Client(cluster) as client:
        yield cluster, client


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def held_stage(client, folder, items, **keywords):
    """Runs a stage whose items last until the block ends, or until it calls what it is given with their numbers."""

    def batch(items, folder, job=None):
        while not (folder / "all").exists() and not all((folder / str(item)).exists() for item in items):
            time.sleep(0.05)

    def release(items):
        for item in items:
            (folder / str(item)).touch()

    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor() as threads:
        stage = (client, "test", (None, None), batch, list(range(items)))
        run = threads.submit(_dispatch.run, *stage, folder=folder, **keywords)
        try:
            yield release
        finally:
            release(["all"])
        run.result(timeout=60)


def target(client):
    return client.sync(client.scheduler.adaptive_target)


def running_batches(cluster):
    return sum(len(worker.processing) for worker in list(cluster.scheduler.workers.values()))


def hooks(scheduler):
    method = vars(scheduler).get("adaptive_target")
    return set(scheduler.plugins), dict(scheduler.handlers), dict(scheduler.resources), method


@pytest.mark.parametrize(
    ("threads", "items", "threaded", "workers"),
    [(32, 300, True, 5), (64, 600, True, 5), (1, 3, True, 3), (32, 4, False, 4)],
)
def test_an_adaptive_cluster_grows_to_a_worker_for_each_batch(threads, items, threaded, workers, tmp_path):
    # Dask divides by the threads of a worker only once it has one.
    with local_cluster(1, threads) as (cluster, client):
        cluster.adapt(minimum=1, maximum=5, interval="50ms")
        with held_stage(client, tmp_path, items, threaded=threaded):
            wait_until(lambda: running_batches(cluster) == workers)
            assert len(cluster.workers) == workers


@pytest.mark.parametrize("memory_limit", [0, "1TB"])
def test_an_adaptive_cluster_shrinks_as_a_stage_ends(memory_limit, tmp_path):
    with (
        local_cluster(4, 32, memory_limit) as (cluster, client),
        held_stage(client, tmp_path, 4, job=client.submit(abs, 1)) as release,
    ):
        wait_until(lambda: running_batches(cluster) == 4)
        cluster.adapt(minimum=0, maximum=4, interval="50ms")
        release([0, 1, 2])
        wait_until(lambda: len(cluster.workers) == 1)


def test_a_narrow_stage_gives_back_all_but_the_workers_that_others_use(tmp_path):
    with local_cluster(5, 32) as (cluster, client), Client(cluster) as other:
        first, second, *_ = sorted(client.nthreads())
        data = other.scatter(b"data", workers=[first])
        event = Event(client=other)
        task = other.submit(lambda name: Event(name).wait(60), event.name, workers=[second])
        with held_stage(client, tmp_path, 1):
            wait_until(lambda: running_batches(cluster) == 2)
            cluster.adapt(minimum=0, maximum=5, interval="50ms")
            wait_until(lambda: len(cluster.workers) == 3)
            assert target(client) == 3
            assert {first, second} < client.nthreads().keys()
            event.set()
            assert task.result() and data.result() == b"data"


def test_calls_add_up_and_other_work_still_counts():
    with local_cluster(1, 1) as (cluster, client), _dispatch._demand(client, {}) as first:
        first(3)
        with _dispatch._demand(client, {}) as second:
            second(4)
            assert target(client) == 7
            assert cluster.scheduler.adaptive_target() == 7
        assert target(client) == 3
        others = client.map(abs, range(200), resources={"missing": 1})
        wait_until(lambda: target(client) > 3)
        client.cancel(others)
        wait_until(lambda: target(client) == 3)


def test_a_fixed_cluster_keeps_its_workers_and_the_scheduler_is_left_as_it_was(tmp_path):
    with local_cluster(3, 32) as (cluster, client):
        before = hooks(cluster.scheduler)
        with held_stage(client, tmp_path, 1):
            wait_until(lambda: hooks(cluster.scheduler) != before)
            wait_until(lambda: target(client) == 1)
        assert hooks(cluster.scheduler) == before
        wait_until(lambda: not cluster.scheduler.tasks)
        with pytest.raises(ZeroDivisionError):
            _dispatch.run(client, "test", (None, None), lambda _: 1 / 0, [0])
        assert hooks(cluster.scheduler) == before
        assert len(client.nthreads()) == 3


def test_a_client_that_leaves_takes_its_demand_along():
    with local_cluster(0, 32) as (cluster, client):
        before = hooks(cluster.scheduler)
        with Client(cluster) as leaving, _dispatch._demand(leaving, {}) as ask_for:
            ask_for(9)
            assert target(client) == 9
            leaving.close()
            wait_until(lambda: hooks(cluster.scheduler) == before)
            assert target(client) == 0


def test_items_that_are_not_threaded_go_one_by_one():
    progress = []
    how = (None, lambda _name, done, _total: progress.append(done))
    with local_cluster(2, 32) as (_, client):
        _dispatch.run(client, "test", how, lambda _: None, list(range(20)), threaded=False)
    assert progress == list(range(1, 21))


def test_an_adaptive_cluster_grows_from_no_worker(tmp_path):
    with local_cluster(0, 1) as (cluster, client):
        cluster.adapt(minimum=0, maximum=3, interval="50ms", wait_count=100)
        keywords = {"n": 400_000, "seed": 1}
        manifest = abcdgen.distributed.generate(client, output=tmp_path / "run", scratch=tmp_path / "work", **keywords)
        assert len(cluster.workers) == 3
    assert_same_as_in_memory(keywords, manifest, tmp_path)


def test_a_worker_may_die_mid_run(cluster, tmp_path):
    client, workers = cluster
    keywords = {"n": 1_000_000, "seed": 3}
    with ThreadPoolExecutor() as threads:
        folders = {"output": tmp_path / "run", "scratch": tmp_path / "work"}
        run = threads.submit(abcdgen.distributed.generate, client, parts=4, **folders, **keywords)
        while not any(tmp_path.glob("work/*/result-5-*")) and not run.done():
            time.sleep(0.002)
        workers[0].kill()
        assert not run.done()
        manifest = run.result(timeout=120)
    assert len(client.nthreads()) == 1
    assert_same_as_in_memory(keywords, manifest, tmp_path)


def test_it_gives_up_when_the_last_worker_dies(cluster, monkeypatch):
    monkeypatch.setattr(_dispatch, "WAIT_SECONDS", 1)
    with pytest.raises(TimeoutError):
        _dispatch.run(cluster[0], "test", (None, None), lambda _: os._exit(1), [0])
