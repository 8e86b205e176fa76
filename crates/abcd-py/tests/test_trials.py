"""`benchmark` with parameters, threads, trials and metrics, and what a function's costs cover."""

import json
import os
import sys
import time

import abcdgen
import numpy as np
import pytest
from distributed import Client, LocalCluster

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")


def column(results, name):
    return [row[name] for row in results.rows]


def test_a_function_gets_the_keywords_that_it_takes_as_they_were_given():
    def named(graph, value, *, threads):
        print("got", repr(value), threads, os.environ["OMP_NUM_THREADS"])
        return graph.membership

    def open_ended(graph, **keywords):
        print("got", *keywords)
        return graph.membership

    detectors = {"named": named, "open": open_ended, "plain": lambda graph: graph.membership}
    values = [np.float64(0.1) * 3, 1.0, np.int64(2), "3", "a,b", True]
    results = abcdgen.benchmark(detectors, set={"value": values, "threads": 1}, metric={"got": "got (.*)"}, n=100)
    given = ["0.3", "1.0", "2", "'3'", "'a,b'", "True"]
    assert column(results, "got") == [f"{text} 1 1" for text in given] + ["value"] * 6 + [None]
    assert column(results, "value") == [0.3, 1, 2, "3", "a,b", True] * 2 + [None]


def test_the_baselines_take_a_resolution_and_iterations_where_they_have_them(tmp_path):
    parameters = {"resolution": "0,20", "iterations": -1}
    results = abcdgen.benchmark(["leiden", "louvain", "propagation"], set=parameters, output=tmp_path, n=300, seed=1)
    assert column(results, "resolution") == [0, 20, 0, 20, None]
    assert column(results, "iterations") == [-1, -1, None, None, None]
    clusters = column(results, "clusters")
    assert clusters[0] == clusters[2] == 1 and min(clusters[1], clusters[3]) > 30
    (record,) = tmp_path.glob("*/found/leiden*resolution=20.json")
    assert json.loads(record.read_text())["settings"]["n_iterations"] == -1


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({"set": {"blur": [1, 2]}}, ValueError, "`set` names .blur., which no detector takes"),
        ({"set": {"resolution": []}}, ValueError, "no values"),
        ({"set": {"resolution": [[1]]}}, TypeError, "must be a number"),
        ({"set": {"resolution": float("nan")}}, ValueError, "finite"),
        ({"set": "resolution=1"}, TypeError, "must be a dict"),
        ({"trials": 0}, ValueError, "`trials` is 0"),
        ({"metric": {"seconds": "(.)"}}, ValueError, "print nothing"),
    ],
)
def test_what_cannot_work_is_refused_before_the_sweep(tmp_path, keywords, error, cause):
    with pytest.raises(error, match=cause):
        abcdgen.benchmark(["leiden"], output=tmp_path / "study", n=100, **keywords)
    assert not (tmp_path / "study").exists()


def test_a_cluster_makes_each_missing_trial_once_on_edges_on_demand(tmp_path):
    def detect(graph, divisor):
        with open(tmp_path / "calls", "a") as calls:
            calls.write("x")
        print("took", divisor)
        return graph.membership // divisor

    detectors = {"command": "sh -c 'test -s $0 && seq 0 99; echo took 7 >&2' {edges:sg}", "function": detect}
    study = {"set": {"divisor": [1, 2], "threads": 1}, "metric": {"seconds": r"took (\d+)"}, "jobs": 2}
    study |= {"output": tmp_path / "study", "n": 100, "seed": 1, "format": "none"}
    abcdgen.benchmark(detectors, **study)
    with LocalCluster(n_workers=1, processes=False, dashboard_address=None) as cluster, Client(cluster) as client:
        results = abcdgen.benchmark(detectors, trials=2, client=client, **study)
    assert column(results, "seconds") == [7, 7, 1, 1, 2, 2] and column(results, "trial") == [1, 2] * 3
    assert (tmp_path / "calls").read_text() == "x" * 4
    assert {json.loads(file.read_text())["jobs"] for file in tmp_path.glob("study/*/found/*.json")} == {2}


def test_the_other_trials_of_a_changed_function_no_longer_count_here_or_on_a_cluster(tmp_path):
    study = {"output": tmp_path, "n": 100, "seed": 1}
    abcdgen.benchmark({"mine": lambda graph: graph.membership * 0}, trials=3, **study)
    with pytest.warns(abcdgen.ModelWarning, match="1 in all, no longer count"):
        results = abcdgen.benchmark({"mine": lambda graph: range(100)}, trials=2, **study)
    assert column(results, "clusters") == [100, 100]
    with LocalCluster(n_workers=1, processes=False, dashboard_address=None) as cluster, Client(cluster) as client:
        results = abcdgen.benchmark({"mine": lambda graph: graph.membership}, client=client, **study)
    assert column(results, "ami") == [1]


def test_a_functions_times_leave_out_our_converters_and_nothing_else():
    def detect(graph, converter):
        passed = [0]
        wall, processor = time.perf_counter, time.process_time
        time.perf_counter = lambda: wall() + passed[0]
        time.process_time = lambda: processor() + passed[0]

        # The clocks leap whenever the converter asks for the edges.
        class Slow(type(graph)):
            @property
            def edges(self):
                passed[0] += 100_000
                return super().edges

        graph.__class__ = Slow
        getattr(graph, converter)()
        assert passed[0] > 0
        passed[0] += 1000
        return graph.membership

    converters = ["to_igraph", "to_networkx", "to_scipy", "to_csr"]
    for row in abcdgen.benchmark([detect], set={"converter": converters}, n=100, seed=1, jobs=2).rows:
        assert row["status"] == "ok" and 1000 <= row["seconds"] < 2000 and 1000 <= row["cpu_seconds"] < 2000


@pytest.mark.skipif(sys.platform != "linux", reason="memory is watched only on Linux")
def test_a_function_that_does_what_a_baseline_does_shows_its_memory():
    import igraph

    def importing(graph):
        return igraph.Graph.community_multilevel(graph.to_igraph())

    detectors = {"a": "louvain", "b": lambda graph: graph.to_igraph().community_multilevel(), "c": importing}
    baseline, *functions = column(abcdgen.benchmark(detectors, n=1000, seed=1), "peak_memory")
    assert functions == pytest.approx([baseline] * 2, rel=0.1)


def test_a_function_can_still_draw_with_igraph():
    def drawing(graph):
        import igraph
        from matplotlib.figure import Figure

        igraph.plot(graph.to_igraph(), target=Figure().subplots())
        return graph.membership

    assert column(abcdgen.benchmark([drawing], n=100, seed=1), "status") == ["ok"]
