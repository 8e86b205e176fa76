"""`score` against the libraries that define its measures, on what the real detectors write."""

import csv
import io
import json
import pickle
import random
import subprocess
import sys
import warnings
from pathlib import Path
from xml.etree import ElementTree

import abcdgen
import igraph
import infomap
import networkit
import numpy as np
import pandas
import partition_igraph  # noqa: F401  It gives igraph's graphs their `gam`.
import pytest
from omega_index_py3 import Omega
from sklearn import metrics

ABCD = Path(sys.executable).with_name("abcd")


def abcd(*arguments, cwd=None):
    return subprocess.run([ABCD, *map(str, arguments)], capture_output=True, encoding="utf-8", cwd=cwd)


@pytest.fixture(scope="module")
def graph():
    return abcdgen.generate(n=2000, min_size=20, max_size=200, xi=0.55, seed=1)


@pytest.fixture(scope="module")
def run(graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("score") / "run"
    graph.write(folder)
    return folder


def as_cover(lists):
    cover = networkit.Cover(len(lists))
    cover.setUpperBound(1 + max(map(max, lists)))
    for vertex, labels in enumerate(lists):
        for label in labels:
            cover.addToSubset(label, vertex)
    return cover


def onmi(truth, found):
    distance = networkit.community.OverlappingNMIDistance()
    return 1 - distance.getDissimilarity(networkit.Graph(len(truth)), as_cover(truth), as_cover(found))


def expected(graph, found):
    truth, network = graph.membership.tolist(), graph.to_igraph()
    found = np.unique(found, return_inverse=True)[1].tolist()
    (_, extra), (missed, both) = metrics.pair_confusion_matrix(truth, found)
    return {
        "ami": metrics.adjusted_mutual_info_score(truth, found),
        "nmi": metrics.normalized_mutual_info_score(truth, found),
        "ari": metrics.adjusted_rand_score(truth, found),
        "pair_precision": both / (both + extra),
        "pair_recall": both / (both + missed),
        "agri": network.gam(*(igraph.VertexClustering(network, labels) for labels in (truth, found))),
        "modularity": network.modularity(found),
        "onmi": onmi([[label] for label in truth], [[label] for label in found]),
    }


def assert_scores(scores, reference):
    assert {name: scores[name] for name in reference} == pytest.approx(reference, abs=1e-10)


def score_file(run, path):
    done = abcd("score", run, path, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)[0]


@pytest.mark.parametrize("clusters, astray", [(2, 0.0), (3, 1.0), (40, 0.3), (1500, 0.9)])
def test_every_measure_is_its_librarys(graph, clusters, astray):
    rng = np.random.default_rng(1)
    found = np.where(rng.random(2000) < astray, rng.integers(0, clusters, 2000), graph.membership % clusters)
    scores = abcdgen.score(graph, found)
    assert_scores(scores, expected(graph, found))
    assert abcdgen.score(pickle.loads(pickle.dumps(graph)), found, threads=3) == scores


def test_covers_get_networkits_overlapping_nmi_alone():
    truth, other = (abcdgen.generate(n=1500, overlap=eta, min_size=20, seed=1) for eta in (2, 2.2))
    found = [set(np.flatnonzero([label in own for own in other.memberships])) for label in range(1, len(other.sizes))]
    blurred = [own if vertex % 3 else other.memberships[vertex] for vertex, own in enumerate(truth.memberships)]
    for given, lists in [(found, other.memberships), (other, other.memberships), (as_cover(blurred), blurred)]:
        scores = abcdgen.score(truth, given)
        assert scores["onmi"] == pytest.approx(onmi(truth.memberships, lists), abs=1e-10)
        assert scores["ami"] is scores["modularity"] is None


def test_omega_is_its_librarys():
    truth, other = (abcdgen.generate(n=400, overlap=eta, min_size=20, seed=1) for eta in (2, 2.4))
    blurred = [own if vertex % 3 else other.memberships[vertex] for vertex, own in enumerate(truth.memberships)]
    covers = [
        {label: [v for v, own in enumerate(lists) if label in own] for label in set().union(*lists)}
        for lists in (truth.memberships, blurred)
    ]
    assert abcdgen.score(truth, as_cover(blurred))["omega"] == pytest.approx(Omega(*covers).omega_score, abs=1e-12)


def test_infomaps_files(graph, run, tmp_path):
    detector = infomap.Infomap(silent=True, seed=1)
    detector.read_file(str(run / "edges.tsv"))
    detector.run()
    modules = detector.get_modules()
    reference = expected(graph, [modules[vertex] for vertex in range(1, 2001)])
    for name, write in [("a.clu", detector.write_clu), ("a.tree", detector.write_tree)]:
        write(str(tmp_path / name))
        assert_scores(score_file(run, tmp_path / name), reference)
    detector.write_flow_tree(str(tmp_path / "a.ftree"))
    assert_scores(score_file(run, tmp_path / "a.ftree"), reference)


def test_networkits_files_and_objects(graph, run, tmp_path):
    network = graph.to_networkit()
    partition = networkit.community.PLM(network, par="none").run().getPartition()
    reference = expected(graph, partition.getVector())
    networkit.graphio.PartitionWriter().write(partition, str(tmp_path / "partition"))
    networkit.graphio.CoverWriter().write(networkit.Cover(partition), str(tmp_path / "cover"))
    for scores in [score_file(run, tmp_path / "partition"), score_file(run, tmp_path / "cover")]:
        assert_scores(scores, reference)
    assert_scores(abcdgen.score(graph, partition), reference)


def test_igraphs_extra_vertex_is_dropped_with_a_note(graph, run, tmp_path):
    random.seed(1)
    labels = igraph.Graph.Read_Edgelist(str(run / "edges.tsv"), directed=False).community_multilevel().membership
    np.savetxt(tmp_path / "labels.txt", labels)
    np.save(tmp_path / "labels.npy", labels)
    for name in ["labels.txt", "labels.npy"]:
        scores = score_file(run, tmp_path / name)
        assert_scores(scores, expected(graph, labels[1:]))
        assert "the first was dropped" in scores["notes"][0]


def test_every_python_form_of_one_clustering_scores_alike(graph):
    labels = (graph.membership // 2).tolist()
    clustering = igraph.VertexClustering(graph.to_igraph(), labels)
    forms = [
        clustering,
        clustering.as_cover(),
        list(clustering),
        [set(members) for members in clustering],
        [[label] for label in labels],
        {vertex: f"c{label}" for vertex, label in reversed(list(enumerate(labels)))},
        np.array(labels) * 2**40 - 5,
        np.array(labels, float),
        pandas.Series(labels).sample(frac=1, random_state=1),
        iter(labels),
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert [abcdgen.score(graph, form) for form in forms] == [abcdgen.score(graph, labels)] * len(forms)
        assert abcdgen.score(dict(enumerate(labels)), list(clustering))["ami"] == 1


@pytest.mark.parametrize(
    ("found", "form", "doubt"),
    [
        ({0: [0, 1, 2], 1: [3, 4, 5]}, "sets", "a cluster's vertices"),
        ([(0, 7), (1, 7), (2, 7), (3, 8), (4, 8), (5, 8)], "pairs", "a vertex and its label"),
    ],
)
def test_a_guess_at_an_objects_form_is_said_and_form_settles_it(found, form, doubt):
    truth = [0, 0, 0, 1, 1, 1]
    with pytest.warns(abcdgen.ModelWarning) as caught:
        abcdgen.score(truth, found, first_id=0)
    assert any(doubt in str(warning.message) for warning in caught)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert abcdgen.score(truth, found, form=form)["ami"] == 1


def test_a_dict_of_disjoint_lists_holds_clusters():
    with pytest.warns(abcdgen.ModelWarning, match="read as a cluster's vertices"):
        assert abcdgen.score([0, 0, 0, 1, 1, 1], {"a": [0, 1, 2], "b": [3, 4, 5]})["ami"] == 1


def test_named_vertices_and_doubts():
    assert abcdgen.score({"a": 1, "b": 1, "c": 2}, [{"c"}, {"a", "b"}])["ari"] == 1
    with pytest.warns(abcdgen.ModelWarning, match="1 of 4 vertices are in no cluster"):
        assert abcdgen.score([0, 0, 0, 1], [5, 5, 5, -1])["ami"] == 1
    with pytest.raises(ValueError, match="has 3 labels, and the graph has 4"):
        abcdgen.score([0, 0, 1, 1], [0, 0, 1])
    with pytest.raises(TypeError, match="`found` must be"):
        abcdgen.score([0, 1], 7)


def test_a_sweep_gives_csv_and_a_plot(tmp_path):
    flags = "sweep -n 300,600 --xi 0.2,0.4 --min-size 20 --repeats 2 --seed 1 -o grid"
    assert abcd(*flags.split(), cwd=tmp_path).returncode == 0
    runs = sorted(path.parent for path in tmp_path.glob("grid/*/manifest.json"))
    odd = "=a<b>&.txt"
    for folder in runs:
        np.savetxt(folder / "exact.txt", abcdgen.read(folder).membership, "%d")
    for folder in runs[1:]:
        np.savetxt(folder / odd, abcdgen.read(folder).membership // 2, "%d")
    done = abcd("score", "grid", "exact.txt", odd, "--plot", "scores.svg", cwd=tmp_path)
    assert f"{odd} is missing from 1 of 8 runs" in done.stderr
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert len(rows) == 15 and {row["file"] for row in rows} == {"exact.txt", f"./{odd}"}
    assert all((float(row["ami"]) == 1) == (row["file"] == "exact.txt") for row in rows)
    texts = [element.text for element in ElementTree.parse(tmp_path / "scores.svg").iter() if element.text]
    assert {"AMI against ξ", "n = 300", "n = 600", odd} <= set(texts)
    assert abcd("score", "grid", "none.txt", cwd=tmp_path).returncode == 2
