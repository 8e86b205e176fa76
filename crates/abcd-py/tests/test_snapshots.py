"""Graphs that change in time."""

import json
import os
import pickle
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from itertools import islice

import abcdgen
import numpy as np
import pytest
from abcdgen import _native

BASE = {"n": 2000, "max_degree": 30, "min_size": 40, "max_size": 300, "seed": 1}
STEPS = {"steps": 5, "moves": 0.05, "splits": 1, "deaths": 1}
DEGREES = [4, 6, 8] * 200
GIVEN = [
    BASE,
    {"sizes": [40, 200, 60, 100, 50, 150], "seed": 1},
    {"degrees": DEGREES, "membership": np.arange(600) ** 2 % 13, "outliers": 47, "seed": 1},
]

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")


def rows(array):
    return set(map(tuple, array.tolist()))


def content(changes):
    return changes.step, changes.removed.tolist(), changes.added.tolist(), changes.moved.tolist(), changes.events


def test_the_changes_lead_from_each_snapshot_to_the_next():
    graph = abcdgen.generate(**BASE, **STEPS, outliers=30)
    first, *later = graph.snapshots()
    assert len(later) == 5 and first.fingerprint == abcdgen.generate(**BASE, outliers=30).fingerprint
    edges, membership = rows(graph.edges), graph.membership.copy()
    kinds = set()
    for step, snapshot in enumerate(later, 1):
        changes = graph.changes(step)
        assert rows(changes.removed) <= edges and not rows(changes.added) & edges
        edges = edges - rows(changes.removed) | rows(changes.added)
        membership[changes.moved[:, 0]] = changes.moved[:, 1]
        assert rows(snapshot.edges) == edges and np.array_equal(snapshot.membership, membership)
        assert np.array_equal(snapshot.degrees, graph.degrees) and snapshot.outlier_count == snapshot.sizes[0] == 30
        assert snapshot.manifest == abcdgen.generate(**BASE, **STEPS, outliers=30, snapshot=step).manifest
        for kind, community, other in map(astuple, changes.events):
            kinds.add(kind)
            assert snapshot.sizes[community] == 0 if kind == "death" else snapshot.sizes[other] > 0
    assert kinds == {"split", "death"} and not changes.moved.flags.writeable


def test_a_snapshot_with_ended_communities_serves_as_any_graph():
    last = abcdgen.generate(**BASE, **STEPS, snapshot=5)
    living = len(set(last.membership))
    assert last.community_count == last.measure()["communities"] == living < len(last.sizes)
    assert [len(members) for members in last.communities] == last.sizes.tolist()
    assert f"communities {living} " in last.plot().svg
    assert abcdgen.score(last, last.communities)["ami"] == abcdgen.score(last, last.membership)["ami"] == 1
    assert abcdgen.fit(last, seed=1).community_count == living

    labels = last.membership.tolist()
    igraph, networkx = last.to_igraph(), last.to_networkx()
    assert igraph.vs["community"] == labels and set(igraph.get_edgelist()) == rows(last.edges)
    assert [networkx.nodes[vertex]["community"] for vertex in range(2000)] == labels
    modularity = pytest.importorskip("networkx").community.modularity(networkx, last.communities)
    assert last.measure()["modularity"] == pytest.approx(modularity) == igraph.modularity(labels)
    assert set(last.to_networkit().iterEdges()) == rows(last.edges)
    assert np.array_equal(last.to_scipy().sum(axis=1), last.degrees)


@pytest.mark.parametrize("given", GIVEN)
def test_a_snapshot_survives_pickles_and_runs(given, tmp_path, abcd, files):
    *_, last = abcdgen.generate(**given, **STEPS).snapshots()
    last.write(tmp_path / "own")
    assert abcdgen.check(tmp_path / "own")["ok"]
    abcd("generate --config own -o command")
    read = abcdgen.read(tmp_path / "own")
    for place, copy in enumerate([read, pickle.loads(pickle.dumps(last)), pickle.loads(pickle.dumps(read))]):
        assert np.array_equal(copy.membership, last.membership)
        copy.write(tmp_path / str(place))
        assert files(tmp_path / str(place)) == files(tmp_path / "own") == files(tmp_path / "command")


@pytest.mark.parametrize("given", GIVEN)
@pytest.mark.parametrize("format", ["tsv", "npy", "none"])
def test_a_changing_graph_survives_pickles_and_runs(given, format, tmp_path):
    graph = abcdgen.generate(**given, **STEPS)
    third = graph.changes(3)
    graph.write(tmp_path / "run", format)
    assert abcdgen.check(tmp_path / "run")["ok"]
    fingerprints = [snapshot.fingerprint for snapshot in graph.snapshots()]
    for copy in (abcdgen.read(tmp_path / "run"), pickle.loads(pickle.dumps(graph))):
        assert content(copy.changes(3)) == content(third) == content(pickle.loads(pickle.dumps(third)))
        assert [snapshot.fingerprint for snapshot in copy.snapshots()] == fingerprints


def test_the_steps_that_are_written_are_the_changes(tmp_path, abcd):
    graph = abcdgen.generate(**BASE, **STEPS)
    graph.write(tmp_path / "run", first_id=0)
    for step in range(1, 6):
        for name in ("removed", "added", "moved"):
            written = np.loadtxt(tmp_path / f"run/steps/{step}/{name}.tsv")
            assert np.array_equal(written, getattr(graph.changes(step), name))
    abcdgen.read(tmp_path / "run").write(tmp_path / "again", first_id=0)
    abcd("generate --config run --first-id 0 -o command")
    assert len({(tmp_path / run / "manifest.json").read_text() for run in ("run", "again", "command")}) == 1


def test_a_manifest_whose_parameters_give_other_steps_is_refused(tmp_path):
    abcdgen.generate(**BASE, **STEPS).write(tmp_path / "run")
    manifest = json.loads((tmp_path / "run/manifest.json").read_text())
    manifest["parameters"]["moves"] = 0.1
    (tmp_path / "run/manifest.json").write_text(json.dumps(manifest))
    graph = abcdgen.read(tmp_path / "run")
    for ask in (lambda: graph.changes(1), lambda: list(graph.snapshots())):
        with pytest.raises(ValueError, match="step 1 that it records"):
            ask()


def test_steps_in_order_share_one_timeline_and_any_order_gives_the_same(monkeypatch):
    started, start = [], _native.Timeline
    monkeypatch.setattr(_native, "Timeline", lambda *arguments: started.append(1) or start(*arguments))
    graph = abcdgen.generate(**BASE, **STEPS)
    in_order = {step: content(graph.changes(step)) for step in (1, 2, 2, 4, 5, 5)}
    assert len(started) == 1
    with ThreadPoolExecutor(3) as pool:
        order = [4, 1, 5, 2, 2, 1, 4]
        assert [content(changes) for changes in pool.map(graph.changes, order)] == [in_order[step] for step in order]


def test_snapshots_are_made_only_when_asked_for():
    endless = abcdgen.generate(**BASE, steps=1_000_000)
    assert [snapshot.manifest["parameters"]["snapshot"] for snapshot in islice(endless.snapshots(), 3)] == [0, 1, 2]


def test_a_departure_is_raised_once_at_the_callers_line(tmp_path):
    graph = abcdgen.generate(sizes=[100] * 5, steps=4, moves=0, splits=1, seed=1)
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        *_, last = graph.snapshots()
        graph.changes(4)
    [warning] = raised
    assert "by step 1, 1 of 1 splits were skipped" in str(warning.message) and warning.filename == __file__
    assert "4 of 4 splits" in last.manifest["warnings"][-1]
    with pytest.warns(abcdgen.ModelWarning, match="4 of 4 splits"):
        graph.write(tmp_path / "run")


def test_wrong_requests_name_their_cause():
    changing = abcdgen.generate(**BASE, **STEPS)
    for graph, cause in [(abcdgen.generate(**BASE), "with `steps`"), (next(changing.snapshots()), "snapshot 0 alone")]:
        with pytest.raises(ValueError, match=cause):
            graph.snapshots()
        with pytest.raises(ValueError, match=cause):
            graph.changes(1)
    for step in (0, 6, -1):
        with pytest.raises(ValueError, match="from 1 to 5"):
            changing.changes(step)
    with pytest.raises(ValueError, match="at most the 5 `steps`"):
        abcdgen.generate(**BASE, **STEPS, snapshot=6)


def test_ctrl_c_stops_the_steps_and_leaves_the_graph_usable():
    graph = abcdgen.generate(**BASE, steps=1_000_000, moves=0.5)
    first = content(graph.changes(1))
    # A shell starts its background jobs with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for endless in (lambda: graph.changes(10**6), lambda: abcdgen.generate(**BASE, steps=1e6, moves=0.5, snapshot=1e6)):
        # The other thread can send the signal only if the GIL is released.
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            endless()
    assert content(graph.changes(1)) == first
