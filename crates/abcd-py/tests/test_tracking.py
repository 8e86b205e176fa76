"""Studies of a graph that changes in time."""

import pickle
import warnings

import abcdgen
import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

MODEL = dict(n=600, max_degree=20, min_size=30, max_size=120, steps=3, moves=0.1, splits=1, deaths=1, seed=1)
pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")


def column(results, key, detector):
    return [row[key] for row in results.rows if row["detector"] == detector]


def test_functions_and_baselines_get_each_snapshot_and_their_labels_last(tmp_path):
    graph = abcdgen.generate(**MODEL)
    graph.write(tmp_path / "run", first_id=0)
    detectors = {
        "numbers": lambda graph: graph.membership,
        "names": lambda graph: [f"no\t{label} é" for label in graph.membership],
        "fresh": lambda graph: graph.membership + 1000 * graph.manifest["parameters"].get("snapshot", 0),
        "leiden": "leiden",
    }
    results = abcdgen.benchmark(detectors, output=tmp_path / "run", jobs=2)
    snapshots = list(graph.snapshots())
    for name in ("numbers", "names", "fresh"):
        assert column(results, "step", name) == [0, 1, 2, 3]
        assert column(results, "ami", name) == [1] * 4
        assert column(results, "mixing", name) == [snapshot.manifest["mixing"] for snapshot in snapshots]
        assert (column(results, "longitudinal_ami", name) == [1] * 4) == (name != "fresh")
    modularities = [snapshot.to_igraph().modularity(snapshot.membership.tolist()) for snapshot in snapshots]
    assert column(results, "modularity", "numbers") == pytest.approx(modularities)
    assert min(column(results, "ami", "leiden")) > 0.8

    copy = pickle.loads(pickle.dumps(results))
    assert "Longitudinal AMI" in repr(copy) and [row["runs"] for row in copy.summary()] == [1] * 4
    copy.plot().save(tmp_path / "figure.svg")
    assert "AMI against step" in (tmp_path / "figure.svg").read_text("utf-8")


@pytest.mark.parametrize("outliers", ["class", "singletons", "ignore"])
@pytest.mark.parametrize("unclustered", ["singletons", "class"])
def test_the_longitudinal_ami_is_scikit_learns(tmp_path, monkeypatch, outliers, unclustered):
    monkeypatch.chdir(tmp_path)
    graph = abcdgen.generate(**MODEL, outliers=20)
    graph.write("run")
    rng = np.random.default_rng(1)
    truths, founds = [], []
    for step, snapshot in enumerate(graph.snapshots()):
        # Labels come and go, some are numbers and some names, and some vertices have none.
        numbers = np.where(rng.random(600) < 0.2, rng.integers(step, 12, 600), snapshot.membership)
        labels = [f"c{number}" if number % 2 else str(10**step if number == 2 else number) for number in numbers]
        labels = ["-1" if rng.random() < 0.05 else label for label in labels]
        (tmp_path / f"{step}.txt").write_text("\n".join(labels) + "\n")
        for vertex, (community, label) in enumerate(zip(snapshot.membership, labels, strict=True)):
            if community != 0 or outliers != "ignore":
                truths.append(f"alone {vertex}" if community == 0 and outliers == "singletons" else str(community))
                founds.append(f"alone {vertex}" if label == "-1" and unclustered == "singletons" else label)

    detectors = {"mine": "sh -c 'cp ?.txt \"$1\"' {run} {folder}"}
    results = abcdgen.benchmark(detectors, output="run", outlier_scoring=outliers, unclustered=unclustered)
    expected = adjusted_mutual_info_score(truths, founds)
    assert column(results, "longitudinal_ami", "mine") == pytest.approx([expected] * 4, abs=1e-9)
    assert column(abcdgen.score("run", unclustered="none"), "longitudinal_ami", "mine") == [None] * 4


def test_a_lone_clustering_is_said_to_be_of_step_zero(tmp_path):
    graph = abcdgen.generate(**MODEL)
    graph.write(tmp_path / "run")
    with pytest.warns(abcdgen.ModelWarning, match="truth of step 0"):
        assert abcdgen.score(tmp_path / "run", graph.membership)["ami"] == 1


def test_workers_make_the_attempts_of_every_snapshot(tmp_path):
    distributed = pytest.importorskip("distributed")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
            detectors = {"truth": lambda graph: graph.membership}
            results = abcdgen.benchmark(detectors, output=tmp_path, client=client, **MODEL)
    assert column(results, "longitudinal_ami", "truth") == [1] * 4
