"""Weights and two levels."""

import pickle
from typing import get_args

import abcdgen
import numpy as np
import pytest
from abcdgen._types import Format

LAWS = {"n": 1000, "min_degree": 12, "max_degree": 30, "seed": 1}
BOTH = {**LAWS, "xi": 0.4, "macro_xi": 0.15, "weight_mu": 0.25, "outliers": 20}


@pytest.fixture(scope="module")
def graph():
    return abcdgen.generate(**BOTH)


@pytest.fixture(scope="module")
def folder(graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("extensions") / "run"
    graph.write(folder)
    return folder


@pytest.fixture(params=["generated", "read", "unpickled"])
def copy(request, graph, folder):
    """The graph, by each way that one comes to be."""
    if request.param == "read":
        return abcdgen.read(folder)
    return graph if request.param == "generated" else pickle.loads(pickle.dumps(graph))


def crosses(graph, labels):
    return labels[graph.edges[:, 0]] != labels[graph.edges[:, 1]]


def modularity(graph, labels):
    return pytest.approx(graph.to_igraph().modularity(labels.tolist(), weights="weight"), abs=1e-12)


def test_the_weights_meet_the_strengths_and_the_mixing(graph):
    weights = graph.weights
    strengths = np.bincount(graph.edges.ravel(), weights.repeat(2))
    assert np.mean(np.abs(strengths / graph.degrees**1.5 - 1) < 0.05) > 0.95
    assert weights[crosses(graph, graph.membership)].sum() / weights.sum() == pytest.approx(0.25, abs=1e-6)
    assert weights.min() > 0 and np.array_equal(weights, weights.round(6))
    assert np.array_equal(graph.edges, abcdgen.generate(**{**BOTH, "weight_mu": None}).edges)


def test_the_communities_nest(graph):
    macros = graph.macro_membership
    assert len(set(zip(graph.membership, macros, strict=True))) == len(graph.sizes)
    assert np.array_equal(macros == 0, graph.membership == 0)
    sizes = np.bincount(macros)[1:].tolist()
    assert len(sizes) >= 4 and sizes == sorted(sizes, reverse=True)
    assert crosses(graph, macros).mean() == graph.manifest["macro_mixing"]


def test_a_plain_graph_has_neither():
    plain = abcdgen.generate(**LAWS)
    assert plain.weights is None and not hasattr(plain, "macro_membership")
    assert not plain.to_igraph().is_weighted() and not plain.to_networkit().isWeighted()


def test_every_copy_has_the_arrays_of_the_files(copy, folder):
    assert copy.weights.dtype == np.float64 and copy.macro_membership.dtype == np.uint32
    assert np.array_equal(copy.weights, np.loadtxt(folder / "edges.tsv", usecols=2))
    assert np.array_equal(copy.macro_membership + 1, np.loadtxt(folder / "macro-communities.tsv", usecols=1))
    assert not copy.weights.flags.writeable and not copy.macro_membership.flags.writeable


@pytest.mark.parametrize("form", [form for form in get_args(Format) if form != "sg"])
def test_a_graph_that_was_read_is_written_as_it_was_made(graph, folder, form, tmp_path, files):
    graph.write(tmp_path / "first", form)
    again = abcdgen.read(tmp_path / "first")
    rounding = 1 / again.manifest["weight_factor"] if form in ("metis", "parhip") else 0
    assert np.abs(again.weights - graph.weights).max() <= rounding
    assert np.array_equal(again.macro_membership, graph.macro_membership)
    again.write(tmp_path / "second")
    assert files(tmp_path / "second") == files(folder)


def test_a_changed_weight_is_noticed(graph, tmp_path):
    graph.write(tmp_path, "npy")
    np.save(tmp_path / "weights.npy", graph.weights[::-1])
    assert not abcdgen.check(tmp_path)["ok"]
    with pytest.raises(ValueError, match="weights"):
        abcdgen.read(tmp_path)


def test_the_converters_keep_the_weights(copy):
    expected = [(u, v, weight) for (u, v), weight in zip(copy.edges.tolist(), copy.weights.tolist(), strict=True)]
    assert [(*edge.tuple, edge["weight"]) for edge in copy.to_igraph().es] == expected
    assert sorted(copy.to_networkx().edges(data="weight")) == expected
    assert sorted((min(u, v), max(u, v), w) for u, v, w in copy.to_networkit().iterEdgesWeights()) == expected

    dense = np.zeros((copy.vertex_count, copy.vertex_count))
    dense[tuple(copy.edges.T)] = copy.weights
    matrix = copy.to_scipy()
    assert np.array_equal(matrix.toarray(), dense + dense.T)
    assert matrix.has_canonical_format and np.array_equal(matrix.community, copy.membership)


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
@pytest.mark.parametrize(
    "keywords",
    [
        {**LAWS, "overlap": 1.5},
        {"n": 600, "model": "chung-lu", "min_degree": 1, "max_degree": 10, "seed": 3},
        {"degrees": [0] * 4, "sizes": [2, 2], "seed": 1},
    ],
    ids=["overlap", "isolated vertices", "no edges"],
)
def test_other_graphs_keep_their_weights(keywords, tmp_path):
    graph = abcdgen.generate(**keywords, weight_mu=0.3)
    graph.write(tmp_path)
    total = pytest.approx(graph.weights.sum())
    for copy in (graph, abcdgen.read(tmp_path), pickle.loads(pickle.dumps(graph))):
        assert np.array_equal(copy.weights, graph.weights)
        assert sum(copy.to_igraph().es["weight"]) == total
        assert copy.to_networkx().size("weight") == total
        assert copy.to_networkit().totalEdgeWeight() == total
        assert copy.to_scipy().sum() / 2 == total
        assert copy.measure()["modularity"] == pytest.approx(abcdgen.check(tmp_path)["modularity"])


def test_modularity_uses_the_weights(copy, folder):
    found = copy.membership // 2
    assert abcdgen.score(copy, found)["modularity"] == modularity(copy, found)
    assert abcdgen.score(folder, found)["modularity"] == modularity(copy, found)
    assert copy.measure()["modularity"] == modularity(copy, copy.membership)
    assert abcdgen.check(folder)["modularity"] == modularity(copy, copy.membership)


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
def test_edges_and_fit_leave_the_weights_out(graph, folder):
    labels = graph.membership
    unweighted = pytest.approx(graph.to_igraph().modularity(labels.tolist()))
    for edges in (graph.to_igraph(), graph):
        assert abcdgen.score(labels, labels, edges=edges)["modularity"] == unweighted
    communities = folder / "communities.tsv"
    assert abcdgen.score(communities, communities, edges=folder / "edges.tsv")["modularity"] == unweighted
    for twin in (abcdgen.fit(graph, labels, seed=1), abcdgen.fit(folder, seed=1)):
        assert twin.weights is None and twin.original.figures["modularity"] == unweighted


@pytest.mark.parametrize("outliers", ["class", "singletons", "ignore"])
def test_a_graph_scores_the_macro_level_as_its_folder_does(copy, folder, outliers):
    for found in (copy.macro_membership, copy.membership):
        expected = abcdgen.score(folder, found, level="macro", outliers=outliers)
        assert abcdgen.score(copy, found, level="macro", outliers=outliers) == expected


def test_the_level_chooses_the_truth(graph):
    macros = graph.macro_membership
    scores = abcdgen.score(graph, macros, level="macro")
    assert scores["ami"] == 1 and scores["modularity"] == modularity(graph, macros)
    assert abcdgen.score(graph, macros)["ami"] < 0.8


def test_a_level_that_is_not_there_is_refused(graph, tmp_path):
    plain = abcdgen.generate(**LAWS)
    plain.write(tmp_path)
    for truth in (plain, tmp_path, abcdgen.read(tmp_path), plain.membership):
        with pytest.raises(ValueError, match="level"):
            abcdgen.score(truth, plain.membership, level="macro")
    with pytest.raises(ValueError, match="level"):
        abcdgen.score(graph, graph.membership, level="top")


def test_a_study_scores_either_level(tmp_path):
    detectors = {"macros": lambda graph: graph.macro_membership}
    (row,) = abcdgen.benchmark(detectors, **BOTH, level="macro", output=tmp_path).rows
    assert row["ami"] == 1 and row["weight_mixing"] == pytest.approx(0.25)
    assert abcdgen.score(tmp_path, level="macro").rows == [row]
    assert abcdgen.score(tmp_path).rows[0]["ami"] < 0.8


def test_the_baselines_use_the_weights():
    # The edges alone hardly show these communities.
    baselines = ["leiden", "louvain", "infomap", "propagation"]
    keywords = {**LAWS, "min_degree": 20, "xi": 0.8}
    assert all(row["ami"] > 0.8 for row in abcdgen.benchmark(baselines, **keywords, weight_mu=0.1).rows)
    plain = abcdgen.generate(**keywords)
    assert abcdgen.score(plain, plain.to_igraph().community_multilevel())["ami"] < 0.3


@pytest.mark.parametrize("family", [{"outliers": 10}, {"edge_sizes": [0, 1, 1]}])
def test_features_are_the_file_s_in_every_form_of_a_graph(tmp_path, family):
    graph = abcdgen.generate(500, features=5, feature_signal=3, seed=1, **family)
    graph.write(tmp_path / "run")
    stored = np.load(tmp_path / "run" / "features.npy")
    assert stored.shape == (500, 5) and stored.dtype == np.float32
    read = abcdgen.read(tmp_path / "run")
    for form in (graph, read, pickle.loads(pickle.dumps(graph))):
        assert np.array_equal(form.features, stored) and not form.features.flags.writeable
    read.write(tmp_path / "again")
    assert np.array_equal(np.load(tmp_path / "again" / "features.npy"), stored)
    assert abcdgen.generate(500, seed=1, **family).features is None
