"""`sweep` and `benchmark`, and the command's baselines."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import abcdgen
import numpy as np
import pandas
import pytest
from abcdgen._functions.description import describe
from distributed import Client, LocalCluster
from scipy import stats

BIN = Path(sys.executable).parent
GRID = {"n": 300, "xi": [0.1, 0.3], "seed": 1}

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")


def abcd(*words):
    return subprocess.run([BIN / "abcd", *map(str, words)], check=True, capture_output=True, text=True).stdout


def statuses(results):
    return {row["detector"]: row["status"] for row in results.rows}


def test_a_sweep_is_the_commands_whatever_form_its_values_have(tmp_path):
    abcd("sweep", "-n", "300,400", "--xi", "0.1:0.3:0.1", "--seed", 1, "--repeats", 2, "-o", tmp_path / "command")
    for place, xi in enumerate([[0.1, 0.2, 0.3], np.arange(1, 4) * 0.1, "0.1:0.3:0.1"]):
        index = abcdgen.sweep(tmp_path / str(place), n=range(300, 500, 100), xi=xi, seed=1, repeats=2)
        assert (tmp_path / f"{place}/index.csv").read_text() == (tmp_path / "command/index.csv").read_text()
    assert list(index[0]) == list(pandas.read_csv(tmp_path / "command/index.csv"))
    assert len(abcdgen.check(tmp_path / "0")["runs"]) == len(index) == 12
    assert {row["ami"] for row in abcdgen.score(tmp_path / "0", "communities.tsv").rows} == {1}
    with pytest.raises(ValueError, match="`xi` is 2"):
        abcdgen.sweep(tmp_path / "bad", n=300, xi=[0.5, 2])
    with pytest.raises(TypeError, match="did you mean `gamma`"):
        abcdgen.sweep(tmp_path / "bad", n=300, tau1=2)


def test_every_kind_of_result_and_of_failure_is_a_row():
    shift = 1
    detectors = {
        "closure": lambda graph: graph.membership + shift,
        "sets": lambda graph: graph.communities,
        "series": lambda graph: pandas.Series(graph.membership).sample(frac=1),
        "raising": lambda graph: 1 / 0,
        "exiting": lambda graph: os._exit(3),
        "nothing": lambda graph: None,
        "short": lambda graph: [0, 1],
    }
    with pytest.warns(abcdgen.ModelWarning, match="ZeroDivisionError"):
        results = abcdgen.benchmark(detectors, n=300, seed=1, jobs=2)
    assert list(statuses(results).values()) == ["ok"] * 3 + ["failed"] * 2 + ["unreadable"] * 2
    assert [row["ami"] for row in results.rows] == [1] * 3 + [None] * 4
    assert "returned None" in results.rows[5]["notes"] and "0/1" in repr(results)
    assert statuses(abcdgen.benchmark({"slow": lambda graph: time.sleep(600)}, n=300, timeout=1)) == {"slow": "timeout"}
    greedy = {"greedy": lambda graph: (b"x" * 600_000_000, time.sleep(600))}
    assert statuses(abcdgen.benchmark(greedy, n=300, memory="300MB", timeout=120)) == {"greedy": "memory"}


def test_a_cover_with_outliers_comes_back_whole():
    results = abcdgen.benchmark({"truth": lambda graph: graph.communities[1:]}, n=500, overlap=2, outliers=20, seed=1)
    assert [results.rows[0][key] for key in ("fstar", "outlier_precision", "outlier_recall")] == [1, 1, 1]


def test_the_baselines_are_seeded_and_the_summary_is_scipys(tmp_path):
    baselines = ["infomap", "leiden", "louvain", "propagation"]
    results = abcdgen.benchmark(baselines, n=500, xi=0.4, repeats=3, seed=1, jobs=2)
    abcd("sweep", "-n", 500, "--xi", 0.4, "--repeats", 3, "--seed", 1, "--format", "npy", "-o", tmp_path)
    abcd("detect", tmp_path, *baselines, "--jobs", 2)
    rows = pandas.DataFrame(results.rows)
    assert list(rows.modularity) == [row["modularity"] for row in json.loads(abcd("score", tmp_path, "--json"))]
    assert set(rows.timed) == {"detection"}
    line = results.summary()[1]
    own = rows[rows.detector == "leiden"].ami
    assert own.min() > 0.5
    assert [line["ami_low"], line["ami_high"]] == pytest.approx(stats.t.interval(0.95, 2, own.mean(), stats.sem(own)))
    texts = set(ElementTree.fromstring(results.plot("seconds", x="n", band="ci").svg).itertext())
    assert {"Seconds against n", "leiden †"} <= texts


def test_the_real_infomap_needs_only_its_command_line():
    results = abcdgen.benchmark({"map": f"{BIN}/infomap {{edges}} {{folder}} --clu --tree -2"}, n=1000, xi=0.1, seed=1)
    assert results.rows[0]["ami"] > 0.95 and results.rows[0]["file"] == "found/map.clu"


def test_our_own_memory_is_not_in_a_detectors_peak():
    ballast = b"x" * 300_000_000
    results = abcdgen.benchmark({"small": "sh -c 'seq 300; sleep 1'"}, n=300)
    assert results.rows[0]["peak_memory"] < len(ballast) / 10


def test_a_rerun_skips_a_function_until_it_changes(tmp_path):
    def study(divisor):
        def detector(graph):
            with open(tmp_path / "calls", "a") as calls:
                calls.write("x")
            return graph.membership // divisor

        results = abcdgen.benchmark([detector], output=tmp_path / "study", **GRID)
        return len((tmp_path / "calls").read_text()), results.rows[0]["ami"] == 1

    assert [study(1), study(1), study(2)] == [(2, True), (2, True), (4, False)]
    assert len(abcdgen.score(tmp_path / "study").rows) == 2


def test_a_functions_description_follows_its_helpers_and_not_its_place():
    def defined(source, file):
        cell = {"__name__": "__main__"}
        exec(compile(source, file, "exec"), cell)
        return describe(cell["detect"]).text

    source = "KINDS = {'a', 'b'}\ndef helper(g): return detect, KINDS, 1\ndef detect(g): return [helper(v) for v in g]"
    assert defined(source, "one") == defined("\n\n" + source, "two") != defined(source.replace("1", "2"), "one")
    assert defined(source, "one") != defined(source.replace("'b'", "'c'"), "one")


def test_a_cluster_makes_the_same_attempts(tmp_path):
    detectors = {"leiden": "leiden", "halves": lambda graph: graph.membership // 2, "crash": lambda graph: os._exit(1)}
    cluster = LocalCluster(n_workers=2, threads_per_worker=8, processes=False, dashboard_address=None)
    with cluster, Client(cluster) as client:
        remote = abcdgen.benchmark(detectors, client=client, output=tmp_path, **GRID)
    local = abcdgen.benchmark(detectors, jobs=2, **GRID)
    assert [(row["status"], row["ami"]) for row in remote.rows] == [(row["status"], row["ami"]) for row in local.rows]


def test_a_function_finds_a_module_that_only_its_worker_has(tmp_path):
    (tmp_path / "workers_own.py").write_text("SHIFT = 1")

    def detect(graph):
        import workers_own

        return graph.membership + workers_own.SHIFT

    with LocalCluster(n_workers=1, dashboard_address=None) as cluster, Client(cluster) as client:
        client.run(lambda: sys.path.append(str(tmp_path)))
        results = abcdgen.benchmark([detect], client=client, output=tmp_path / "study", n=300, seed=1)
    assert results.rows[0]["ami"] == 1


def test_a_missing_program_is_refused_before_the_sweep(tmp_path):
    with pytest.raises(ValueError, match="no program"):
        abcdgen.benchmark({"typo": "no-such-program {edges}"}, output=tmp_path / "study", **GRID)
    assert not (tmp_path / "study").exists()


def test_a_functions_times_leave_out_the_import_of_a_converters_library(tmp_path):
    library = "import time\nwall, processor = time.perf_counter, time.process_time\n"
    library += "time.perf_counter = lambda: wall() + 1000\ntime.process_time = lambda: processor() + 1000\n"
    (tmp_path / "igraph.py").write_text(library)

    def detect(graph):
        sys.path.insert(0, str(tmp_path))
        with pytest.raises(AttributeError, match="Graph"):
            graph.to_igraph()
        return graph.membership

    (row,) = abcdgen.benchmark({"slow import": detect}, n=200, seed=1).rows
    assert row["status"] == "ok" and 0 <= row["seconds"] < 1000 and 0 <= row["cpu_seconds"] < 1000


def test_a_study_without_edge_files_has_the_scores_of_one_with_them(tmp_path):
    detectors = {
        "leiden": "leiden",
        "function": lambda graph: np.bincount(graph.edges[:, 0], minlength=graph.vertex_count),
        "command": f'sh -c \'echo "$0" >> {tmp_path}/given; tail -n +2 "$0" | cut -d " " -f 1\' {{edges:metis}}',
    }
    scores = []
    for name in ("npy", "none"):
        results = abcdgen.benchmark(detectors, format=name, scratch=tmp_path / "work", n=300, seed=1)
        assert set(statuses(results).values()) == {"ok"}
        scores.append([(row["ami"], row["modularity"]) for row in results.rows])
    assert scores[0] == scores[1]
    assert {Path(file).parent.parent for file in (tmp_path / "given").read_text().split()} == {tmp_path / "work"}
    assert not any((tmp_path / "work").iterdir())


@pytest.mark.parametrize(
    ("flags", "arrays"),
    [
        (["--weight-mu", 0.2, "--format", "metis"], ["edges", "weights"]),
        (["--edge-sizes", "0,0.5,0.5"], ["offsets", "members"]),
    ],
)
def test_a_run_reads_the_same_once_its_edges_are_deleted(tmp_path, flags, arrays):
    abcd("generate", "-n", 500, "--seed", 1, "-o", tmp_path, *flags)
    before = abcdgen.read(tmp_path)
    (file,) = tmp_path.glob("*edges.*")
    file.unlink()
    after = abcdgen.read(tmp_path)
    assert all(np.array_equal(getattr(before, name), getattr(after, name)) for name in arrays)
