import inspect
import multiprocessing
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import abcdgen
import numpy as np
import pandas
import pytest
from abcdgen._declarations import DECLARED

TWIN = {"degrees": [3, 5, 4] * 40, "sizes": [30, 50, 40], "xi": [0.1, 0.3, 0.2], "seed": 1}


@pytest.mark.parametrize(
    "keywords",
    [
        {"xi": 0.3},
        {"gamma": 2.2, "avg_degree": 9, "max_degree": 60, "mu": 0.2, "local": True, "order": "random"},
        {"beta": 1, "min_size": 30, "max_size": 200, "model": "chung-lu", "outliers": 40, "max_iter": 3},
        {"min_degree": 2, "multigraph": True},
    ],
)
def test_python_makes_the_command_s_graph(keywords, abcd, files, tmp_path):
    flags = " ".join(f"--{name.replace('_', '-')} {'' if value is True else value}" for name, value in keywords.items())
    abcd(f"generate -n 20000 --seed 5 {flags} -o command")
    graph = abcdgen.generate(20_000, seed=5, **keywords)
    assert np.array_equal(graph.edges + 1, np.loadtxt(tmp_path / "command/edges.tsv"))
    assert np.array_equal(graph.membership + 1, np.loadtxt(tmp_path / "command/communities.tsv")[:, 1])
    assert np.array_equal(graph.sizes, np.bincount(graph.membership))
    graph.write(tmp_path / "python")
    assert files(tmp_path / "python") == files(tmp_path / "command")
    assert abcdgen.generate(config=tmp_path / "command", threads=3).fingerprint == graph.fingerprint


def test_numbers_and_sequences_come_in_many_types(tmp_path):
    assert abcdgen.generate(1e3, xi=np.float32(0.5), seed=np.uint8(1)).manifest["vertices"] == 1000
    plain = abcdgen.generate(**TWIN)
    assert plain.degrees.tolist() == TWIN["degrees"] == np.bincount(plain.edges.ravel()).tolist()
    np.savetxt(tmp_path / "degrees", TWIN["degrees"])
    strided = np.repeat(TWIN["degrees"], 2).astype(float)[::2]
    unaligned = np.frombuffer(b"\0" + strided.tobytes(), offset=1)
    for degrees in (pandas.Series(TWIN["degrees"]), strided, unaligned, iter(TWIN["degrees"]), tmp_path / "degrees"):
        assert abcdgen.generate(**TWIN | {"degrees": degrees}).fingerprint == plain.fingerprint


@pytest.mark.parametrize(
    ("name", "value"),
    [("n", 0), ("n", 10.5), ("xi", 20), ("xi", np.nan), ("seed", -1), ("model", "lfr"), ("sizes", [99]), ("threads", 0)]
    + [("sizes", [50.5, 49.5]), ("degrees", np.ones((50, 2))), ("degrees", [np.nan] * 100), ("mu", 0.999)],
)
def test_a_refusal_names_its_keyword(name, value):
    with pytest.raises(ValueError, match=f"`{name}"):
        abcdgen.generate(**{"n": 100, "seed": 1, name: value})


def test_a_model_warning_is_a_python_warning():
    with pytest.warns(abcdgen.ModelWarning, match="lowered") as caught:
        abcdgen.generate(100, max_size=500, seed=1)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("format", ["tsv", "parquet", "metis"])
def test_a_graph_survives_files_and_pickles(format, files, tmp_path):
    graph = abcdgen.generate(**TWIN)
    graph.write(tmp_path / "first", format=format)
    with pytest.raises(FileExistsError, match="force"):
        graph.write(tmp_path / "first")
    for copy in (abcdgen.read(tmp_path / "first"), pickle.loads(pickle.dumps(graph))):
        for name in ("edges", "membership", "degrees", "sizes"):
            assert np.array_equal(getattr(copy, name), getattr(graph, name))
        copy.write(tmp_path / "second", format=format, force=True)
        assert files(tmp_path / "second") == files(tmp_path / "first")


def test_a_keyword_overrides_a_config_and_an_edited_config_is_warned_of(tmp_path):
    abcdgen.generate(degrees=[4] * 300, mu=0.3, local=True, multigraph=True, seed=1).write(tmp_path)
    for switch in ("local", "multigraph"):
        assert abcdgen.generate(config=tmp_path).manifest["parameters"][switch]
        assert not abcdgen.generate(config=tmp_path, **{switch: False}).manifest["parameters"][switch]
    (tmp_path / "degrees.tsv").write_text("6\n" * 300)
    with pytest.warns(abcdgen.ModelWarning, match="not the manifest's graph"):
        abcdgen.generate(config=tmp_path)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("communities.tsv", "\t2\n", "\t1\n", "sizes"),
        ("manifest.json", '"manifest_version": 1', '"manifest_version": 99', "newer abcd"),
        ("manifest.json", '"stream": 1', '"stream": 2', "stream 2"),
        ("manifest.json", '"xi.tsv"\n', '"gone.tsv"\n', "missing"),
    ],
)
def test_a_damaged_or_newer_run_is_refused(file, old, new, cause, tmp_path):
    abcdgen.generate(**TWIN).write(tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(ValueError, match=cause):
        abcdgen.read(tmp_path).write(tmp_path / "copy")


def test_an_empty_name_is_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match="no folder's name"):
        abcdgen.generate(100, seed=1).write("")


def test_a_call_does_not_wait_for_another_thread_s_graph():
    drawn, order = threading.Event(), []

    def long():
        request = abcdgen._keywords.Request.of({"n": 20_000_000, "seed": 1})

        def watch(*_):
            drawn.set()
            if order:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            request.validate().generate((1, watch))

    with ThreadPoolExecutor() as threads:
        running = threads.submit(long)
        drawn.wait(60)
        order.append(abcdgen.generate(100, seed=1, threads=1))
        running.result()


def make(seed):
    return abcdgen.generate(30_000, seed=seed)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_children_make_the_parent_s_graphs(start):
    expected = [make(seed).fingerprint for seed in range(3)]
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert [graph.fingerprint for graph in pool.map_async(make, range(3)).get(timeout=60)] == expected


def test_ctrl_c_stops_the_work_and_the_bar_is_drawn(monkeypatch):
    class Screen:
        text = ""
        flush = staticmethod(lambda: None)

        def write(self, text):
            self.text += text
            drawn.set()

    def interrupt():
        drawn.wait(60)
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts its background jobs with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The other thread can send the signal only if the GIL is released.
    drawn, screen = threading.Event(), Screen()
    monkeypatch.setattr("sys.stderr", screen)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        abcdgen.generate(20_000_000, threads=1, progress=True)
    assert "%" in screen.text


def test_the_command_keeps_its_exit_codes(abcd):
    assert "--xi" in abcd("generate -n 100 --xi 2 --no-output", code=2).stderr
    assert abcdgen.__version__ in abcd("--version").stdout


def test_shared_vertices_as_a_count_or_a_percentage(tmp_path):
    graph = abcdgen.generate(500, sizes=[300, 200, 100], shared_vertices="10%", shared_by=3, seed=1)
    assert sorted(map(len, graph.memberships)) == [1] * 450 + [3] * 50
    counted = abcdgen.generate(500, sizes=[300, 200, 100], shared_vertices=50, shared_by=3, seed=1)
    assert counted.manifest == graph.manifest
    pickle.loads(pickle.dumps(graph)).write(tmp_path / "run")
    assert abcdgen.read(tmp_path / "run").memberships == graph.memberships
    for wrong in (0.1, "ten", "10"):
        with pytest.raises(ValueError, match="10%"):
            abcdgen.generate(500, shared_vertices=wrong)


def test_overlapping_communities(files, tmp_path):
    graph = abcdgen.generate(sizes=[300, 200, 100], overlap=1.5, rho=0.1, dimensions=3, seed=1)
    assert np.bincount(np.concatenate(graph.memberships)).tolist() == graph.sizes.tolist() == [0, 450, 300, 150]
    assert graph.to_igraph().vs["community"] == graph.memberships
    converted = graph.to_networkit()
    assert converted.getNodeAttribute("community", str)[0] == str(graph.memberships[0])
    assert not hasattr(graph, "membership")
    graph.write(tmp_path / "first")
    for copy in (abcdgen.read(tmp_path / "first"), pickle.loads(pickle.dumps(graph))):
        assert copy.memberships == graph.memberships and copy.primary_sizes.tolist() == [300, 200, 100]
        copy.write(tmp_path / "second", force=True)
        assert files(tmp_path / "second") == files(tmp_path / "first")


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
@pytest.mark.parametrize("name", DECLARED)
def test_every_declared_parameter_is_a_documented_keyword(name):
    assert name in inspect.signature(abcdgen.generate).parameters
    assert f"\n    {name}: " in abcdgen.generate.__doc__
    with pytest.raises((TypeError, ValueError), match=f"`{name}`"):
        abcdgen.generate(**{name: [[object()]]})
