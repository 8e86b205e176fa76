import os
import pickle
import sys

import abcdgen
import numpy as np
import pytest
import scipy.sparse
from abcdgen import _networkit

GRAPHS = [
    {"degrees": [3, 0, 4, 1] * 30 + [0], "sizes": [61, 60]},
    {"degrees": [9] * 8 + [0], "sizes": [9], "multigraph": True},
    {"degrees": [0] * 5, "sizes": [5]},
]


@pytest.fixture(params=GRAPHS)
def graph(request):
    return abcdgen.generate(**request.param, seed=1)


def assert_same(graph, edges, communities):
    assert sorted(sorted(edge) for edge in edges) == graph.edges.tolist()
    assert list(communities) == graph.membership.tolist()


def test_igraph(graph):
    converted = graph.to_igraph()
    assert not converted.is_directed()
    assert_same(graph, converted.get_edgelist(), converted.vs["community"])


def test_networkx(graph):
    converted = graph.to_networkx()
    assert_same(graph, converted.edges(), (community for _, community in converted.nodes(data="community")))


def test_networkit(graph):
    converted = graph.to_networkit()
    community = converted.getNodeAttribute("community", int)
    assert_same(graph, converted.iterEdges(), (community[vertex] for vertex in converted.iterNodes()))


def refuse(*_):
    raise OSError("no room")


def networkit_rows(graph):
    converted = graph.to_networkit()
    assert converted.checkConsistency() and converted.numberOfEdges() == graph.edge_count
    return [list(converted.iterNeighborsWeights(vertex)) for vertex in converted.iterNodes()]


@pytest.mark.parametrize("keywords", [{"n": 500, "weight_mu": 0.3}, {"n": 300, "overlap": 2, "weight_mu": 0.3}])
def test_every_route_into_networkit_gives_the_same_rows(keywords, monkeypatch, tmp_path):
    graph = abcdgen.generate(**keywords, seed=1)
    graph.write(tmp_path, "npy")
    with monkeypatch.context() as patch:
        patch.setattr(_networkit, "_temporary_file", refuse)
        expected = networkit_rows(graph)

    lost = abcdgen.read(tmp_path)
    lost.manifest["parameters"]["seed"] = 2
    assert networkit_rows(lost) == expected

    monkeypatch.setattr(_networkit, "from_edges", refuse)
    assert networkit_rows(graph) == networkit_rows(abcdgen.read(tmp_path)) == expected
    monkeypatch.delattr(os, "memfd_create", raising=False)
    assert networkit_rows(graph) == expected


def test_large_hubs_avoid_networkits_reader(monkeypatch):
    monkeypatch.setattr(_networkit, "from_file", refuse)
    graph = abcdgen.generate(degrees=[20_000] + [2] * 30_000, sizes=[30_001], xi=0, seed=1)
    assert graph.to_networkit().degree(0) == 20_000


@pytest.mark.parametrize("keywords", [*GRAPHS, {"n": 70_000, "max_degree": 10}, {"n": 500, "model": "chung-lu"}])
def test_csr_has_each_edge_both_ways_also_after_reading(keywords, tmp_path):
    generated = abcdgen.generate(**keywords, seed=1)
    generated.write(tmp_path)
    arcs = np.vstack([generated.edges, generated.edges[:, ::-1]])
    arcs = arcs[np.lexsort(arcs.T[::-1])]
    for graph in (generated, abcdgen.read(tmp_path)):
        offsets, neighbours = graph.to_csr()
        assert (offsets.dtype, neighbours.dtype) == (np.uint64, np.uint32)
        assert np.array_equal(offsets, np.searchsorted(arcs[:, 0], np.arange(graph.vertex_count + 1)))
        assert np.array_equal(neighbours, arcs[:, 1])


def test_scipy(graph):
    matrix, expected = graph.to_scipy(), np.zeros((len(graph.degrees),) * 2)
    np.add.at(expected, tuple(graph.edges.T), 1)
    assert np.array_equal(matrix.toarray(), expected + expected.T)
    assert np.array_equal(matrix.community, graph.membership)


@pytest.mark.parametrize("keywords", [*GRAPHS, {"n": 150_000, "order": "random"}, {"n": 3_000, "overlap": 2}])
def test_scipy_equals_the_sum_of_both_triangles_also_after_pickling(keywords):
    generated = abcdgen.generate(**keywords, seed=1)
    u, v = generated.edges.T
    upper = scipy.sparse.csr_array((np.ones(len(u), np.int32), (u, v)), shape=(len(generated.degrees),) * 2)
    expected = upper + upper.T
    for graph in (generated, pickle.loads(pickle.dumps(generated))):
        matrix = graph.to_scipy()
        assert (type(matrix), matrix.dtype, matrix.has_canonical_format) == (type(expected), expected.dtype, True)
        for name in ("indptr", "indices", "data"):
            assert np.array_equal(getattr(matrix, name), getattr(expected, name))


def test_a_missing_library_gives_the_install_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(ImportError, match="pip install igraph"):
        abcdgen.generate(100, seed=1).to_igraph()
