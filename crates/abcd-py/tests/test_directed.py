"""Directed graphs, beside the real libraries."""

import json
import pickle
import sys
import warnings

import abcdgen
import igraph
import networkx
import numpy as np
import pytest
from abcdgen import _baselines

INS = np.tile([3, 4, 5, 8], 75)
OUTS = np.tile([5, 5, 1, 9, 5, 5], 50)
KEYWORDS = [
    {"n": 600},
    {"n": 600, "out_degrees": "same", "outliers": 20, "weight_mu": 0.2, "features": 2},
    {"degrees": INS, "out_degrees": OUTS, "sizes": [200, 100], "xi": [0.1, 0.3]},
    {"degrees": INS, "out_degrees": "even", "membership": np.arange(300) % 3},
]


@pytest.fixture(params=KEYWORDS, ids=["plain", "weighted", "given", "membership"])
def digraph(request):
    return abcdgen.generate(directed=True, seed=1, **request.param)


def weighted_arcs(digraph):
    weights = np.ones(digraph.edge_count) if digraph.weights is None else digraph.weights
    return [(u, v, weight) for (u, v), weight in zip(digraph.edges.tolist(), weights.tolist(), strict=True)]


def merged(digraph):
    """A clustering that merges communities, and moves some vertices."""
    return np.where(np.arange(digraph.vertex_count) % 7, (digraph.membership + 1) // 2, 99)


def test_the_arrays_agree_with_each_other(digraph):
    sources, targets = digraph.edges.T
    assert isinstance(digraph, abcdgen.Digraph)
    assert np.array_equal(np.bincount(sources, minlength=digraph.vertex_count), digraph.out_degrees)
    assert np.array_equal(np.bincount(targets, minlength=digraph.vertex_count), digraph.in_degrees)
    assert digraph.mixing == np.mean(digraph.membership[sources] != digraph.membership[targets])
    assert [len(members) for members in digraph.communities] == digraph.sizes.tolist()


def test_out_degrees_are_an_array_or_a_file(tmp_path, abcd):
    np.savetxt(tmp_path / "ins.txt", INS, "%d")
    np.savetxt(tmp_path / "outs.txt", OUTS, "%d")
    made = json.loads(
        abcd("generate --directed --degrees ins.txt --out-degrees outs.txt --seed 1 -o run --json").stdout
    )
    for given in (OUTS, list(OUTS), tmp_path / "outs.txt", str(tmp_path / "outs.txt")):
        digraph = abcdgen.generate(directed=True, degrees=INS, out_degrees=given, seed=1)
        assert np.array_equal(digraph.out_degrees, OUTS) and digraph.fingerprint == made["fingerprint"]
    for given in (OUTS + 1, OUTS - 0.5, "uneven"):
        with pytest.raises(ValueError, match="^`out_degrees`"):
            abcdgen.generate(directed=True, degrees=INS, out_degrees=given)
    with pytest.raises(ValueError, match="`directed`"):
        abcdgen.generate(100, out_degrees="same")


def test_a_copy_is_written_and_scored_as_the_first(digraph, tmp_path, files):
    digraph.write(tmp_path / "first")
    for place, copy in enumerate([abcdgen.read(tmp_path / "first"), pickle.loads(pickle.dumps(digraph))]):
        assert weighted_arcs(copy) == weighted_arcs(digraph)
        for name in ("in_degrees", "out_degrees", "membership", "sizes"):
            np.testing.assert_array_equal(getattr(copy, name), getattr(digraph, name), strict=True)
        assert abcdgen.score(copy, merged(digraph)) == abcdgen.score(digraph, merged(digraph))
        copy.write(tmp_path / str(place))
        assert files(tmp_path / str(place)) == files(tmp_path / "first")


def test_the_converters_keep_the_direction(digraph):
    arcs = weighted_arcs(digraph)
    labels = digraph.membership.tolist()

    graph = digraph.to_igraph()
    assert graph.is_directed() and graph.vs["community"] == labels
    assert [(*edge.tuple, edge.attributes().get("weight", 1)) for edge in graph.es] == arcs

    graph = digraph.to_networkx()
    assert type(graph) is networkx.DiGraph and [label for _, label in graph.nodes(data="community")] == labels
    assert sorted(graph.edges(data="weight", default=1)) == arcs

    graph = digraph.to_networkit()
    assert graph.isDirected() and sorted(graph.iterEdgesWeights()) == arcs
    assert [graph.degreeIn(vertex) for vertex in graph.iterNodes()] == digraph.in_degrees.tolist()

    matrix = digraph.to_scipy().tocoo()
    assert list(zip(matrix.row, matrix.col, matrix.data, strict=True)) == arcs

    offsets, neighbours = digraph.to_csr()
    assert (offsets.dtype, neighbours.dtype) == (np.uint64, np.uint32)
    rows = np.repeat(np.arange(digraph.vertex_count), np.diff(offsets).astype(np.int64))
    assert np.array_equal(np.column_stack([rows, neighbours]), digraph.edges)


def test_the_modularity_is_igraphs_and_networkxs(digraph, tmp_path):
    found = merged(digraph)
    clusters = [set(np.flatnonzero(found == label)) for label in np.unique(found)]
    expected = digraph.to_igraph().modularity(found.tolist(), digraph.weights)
    assert networkx.community.modularity(digraph.to_networkx(), clusters) == pytest.approx(expected, abs=1e-12)

    digraph.write(tmp_path / "run")
    digraph.write(tmp_path / "bare", "none")
    for truth in (digraph, tmp_path / "run", tmp_path / "bare"):
        assert abcdgen.score(truth, found)["modularity"] == pytest.approx(expected, abs=1e-12)


def test_a_librarys_directed_graph_is_scored_with_its_direction_when_asked(tmp_path, abcd):
    digraph = abcdgen.generate(600, directed=True, seed=1)
    found = merged(digraph)
    expected = abcdgen.score(digraph, found)
    assert abcdgen.score(digraph.membership, found, edges=digraph) == expected
    assert abcdgen.score(digraph.to_networkx(), found, column="community", directed=True) == expected

    undirected = digraph.to_igraph().as_undirected().modularity(found.tolist())
    for edges in (
        digraph.edges,
        digraph.to_scipy(),
        digraph.to_igraph(),
        digraph.to_networkx(),
        digraph.to_networkit(),
    ):
        assert abcdgen.score(digraph.membership, found, edges=edges, directed=True) == expected
        with pytest.warns(abcdgen.ModelWarning) as caught:
            assert abcdgen.score(digraph.membership, found, edges=edges)["modularity"] == pytest.approx(undirected)
        assert any("give `directed`" in str(warning.message) for warning in caught)
    with pytest.raises(ValueError, match="`directed` is for `edges`"):
        abcdgen.score(digraph, found, directed=False)

    digraph.write(tmp_path / "run")
    np.savetxt(tmp_path / "found.txt", found, "%d")
    [scores] = json.loads(abcd("score run/communities.tsv found.txt --edges run/edges.tsv --directed --json").stdout)
    assert (scores["modularity"], scores["agri"]) == (expected["modularity"], expected["agri"])


def test_a_librarys_directed_graph_is_imported_with_its_arcs(tmp_path, files):
    digraph = abcdgen.generate(600, directed=True, outliers=10, seed=1)
    networkx.write_graphml(digraph.to_networkx(), tmp_path / "net.graphml")
    networkx.write_gml(digraph.to_networkx(), tmp_path / "net.gml")
    digraph.to_igraph().write_pajek(str(tmp_path / "net.net"))
    graphs = [digraph.to_igraph(), digraph.to_networkx(), digraph.to_networkit(), digraph.to_scipy(), digraph.edges]
    for graph in [*graphs, *tmp_path.glob("net.*")]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            kept = abcdgen.import_network(graph, digraph.membership, directed=True)
            assert not any("directed" in str(warning.message) for warning in caught)
            dropped = abcdgen.import_network(graph, digraph.membership)
            assert any("give `directed`" in str(warning.message) for warning in caught)
        assert (kept.fingerprint, kept.mixing) == (digraph.fingerprint, digraph.mixing)
        assert isinstance(dropped, abcdgen.Graph)

    with pytest.warns(abcdgen.ModelWarning, match="10 vertices have no community"):
        kept = abcdgen.import_network(digraph, output=tmp_path / "run", directed=True)
    assert abcdgen.check(tmp_path / "run")["ok"]
    pickle.loads(pickle.dumps(kept)).write(tmp_path / "again")
    assert files(tmp_path / "again").items() <= files(tmp_path / "run").items()
    assert np.array_equal(abcdgen.read(tmp_path / "again").out_degrees, digraph.out_degrees)


def test_a_twin_says_that_it_has_no_direction():
    digraph = abcdgen.generate(600, directed=True, seed=1)
    with pytest.warns(abcdgen.ModelWarning) as caught:
        twin = abcdgen.fit(digraph, seed=1)
    assert any(str(warning.message).endswith("the direction is dropped") for warning in caught)
    assert twin.edge_count == digraph.to_igraph().as_undirected().ecount()


def test_leiden_maximises_the_directed_modularity(digraph, monkeypatch):
    results = []
    leiden = igraph.Graph.community_leiden

    def spy(*arguments, **keywords):
        results.append(leiden(*arguments, **keywords))
        return results[0]

    monkeypatch.setattr(igraph.Graph, "community_leiden", spy)
    detect, notes = _baselines.prepare("leiden", digraph, _baselines.settings_of("leiden", {}))
    if notes:
        pytest.skip("before 1.0, igraph's Leiden has no direction")
    assert abcdgen.score(digraph, detect())["modularity"] == pytest.approx(results[0].quality, abs=1e-9)


def test_a_study_gives_its_detectors_the_arcs(tmp_path, abcd):
    def planted(graph):
        return graph.membership if graph.to_networkx().is_directed() else None

    script = tmp_path / "mine.py"
    script.write_text(
        "import sys, igraph\n"
        "graph = igraph.Graph.Read_GraphML(sys.argv[1])\n"
        "assert graph.is_directed()\n"
        "print(*graph.community_infomap(trials=1).membership, sep='\\n')\n"
    )
    detectors = {name: name for name in ("leiden", "louvain", "infomap", "propagation")}
    detectors |= {"planted": planted, "mine": f"{sys.executable} {script} {{edges:graphml}}"}
    grid = {"n": 500, "xi": 0.05, "directed": True, "out_degrees": ["same"], "seed": 1, "format": "none"}
    with pytest.warns(abcdgen.ModelWarning, match="louvain: igraph cannot give it a direction"):
        rows = abcdgen.benchmark(detectors, output=tmp_path / "grid", **grid).rows
    assert {row["detector"] for row in rows if row["ami"] > 0.8} == set(detectors)
    assert [row["detector"] for row in rows if "undirected" in str(row["notes"])] == ["louvain"]
    assert "louvain: igraph cannot give it a direction" in abcd("detect grid louvain").stderr
