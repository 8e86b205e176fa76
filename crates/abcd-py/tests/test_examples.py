import subprocess
import sys
from pathlib import Path

import abcdgen
import numpy as np

ROOT = Path(__file__).parents[3]


def run(example, *arguments, cwd):
    command = [sys.executable, ROOT / "examples" / example, *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=True).stdout


def test_leiden_finds_clear_communities_and_not_blurred_ones(tmp_path):
    rows = [line.split() for line in run("leiden_sweep.py", "-n", "1000", cwd=tmp_path).splitlines()]
    scores = [float(row[3]) for row in rows if row[:1] == ["leiden"]]
    assert scores[0] > 0.9 and scores[-1] < 0.2
    assert (tmp_path / "leiden.svg").stat().st_size > 0


def test_the_twin_has_the_real_network_s_edges_and_about_its_mixing(tmp_path):
    rows = {line.split()[0]: line.split()[1:] for line in run("twin.py", cwd=tmp_path).splitlines()[1:]}
    assert float(rows["edges"][0]) == float(rows["edges"][1])
    assert abs(float(rows["mixing"][0]) - float(rows["mixing"][1])) < 0.1


def test_the_arrays_for_node_classification_fit_together(tmp_path):
    run("node_classification.py", "-n", "1000", "--noise", "0.5", cwd=tmp_path)
    arrays = np.load(tmp_path / "nodes.npz")
    graph = abcdgen.generate(n=1000, xi=0.3, seed=1)
    index, features, labels = arrays["edge_index"], arrays["x"], arrays["y"]
    assert index.dtype == labels.dtype == np.int64 and index.shape == (2, 2 * graph.edge_count)
    assert sorted(index.T.tolist()) == sorted(graph.edges.tolist() + graph.edges[:, ::-1].tolist())
    assert np.array_equal(labels, graph.membership)

    centres = np.array([features[labels == label].mean(axis=0) for label in range(graph.community_count)])
    assert features.shape == (1000, 16)
    assert abs((features - centres[labels]).std() - 0.5) < 0.02 and centres.std() > 0.8

    masks = np.array([arrays[f"{name}_mask"] for name in ("train", "val", "test")])
    assert masks.sum(axis=1).tolist() == [600, 200, 200] and (masks.sum(axis=0) == 1).all()
    assert abs(np.flatnonzero(masks[0]).mean() - 500) < 40


def test_leiden_s_resolution_chooses_the_level(tmp_path):
    sizes = {"min_size": 40, "max_size": 80, "macro_min_size": 300, "macro_max_size": 500}
    graph = abcdgen.generate(n=2000, avg_degree=20, max_degree=50, **sizes, mu=0.5, macro_mu=0.2, weight_mu=0.5, seed=1)
    graph.write(tmp_path / "run")
    for resolution, level in [("0.5", "macro"), ("5", "micro")]:
        (tmp_path / "found.txt").write_text(run("leiden.py", "run/edges.tsv", "--resolution", resolution, cwd=tmp_path))
        assert abcdgen.score(tmp_path / "run", tmp_path / "found.txt", level=level)["ami"] > 0.95
