"""Renaming and reordering the vertices of either side changes no figure, in any library or file that it writes."""

import json
import random
import typing
import unicodedata
import warnings
from types import SimpleNamespace

import abcdgen
import igraph
import infomap
import networkit
import networkx
import numpy as np
import pandas
import pytest
import scipy.io
import scipy.sparse
from abcdgen._types import Format

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")

N = 60
GRAPH = abcdgen.generate(n=N, min_degree=4, max_degree=10, min_size=10, max_size=20, xi=0.2, seed=1)
TRUTH = GRAPH.membership.tolist()
FOUND = [label if vertex % 7 else (label + 1) % 3 for vertex, label in enumerate(TRUTH)]
SCORES = abcdgen.score(GRAPH, FOUND)
FIGURES = GRAPH.measure()
NAMES = {
    "from 0": lambda place: place,
    "from 1": lambda place: place + 1,
    "with gaps": lambda place: 7 * place + 100,
    "past 2^53": lambda place: 2**60 + place,
    "words": lambda place: f"user_{place}",
    "awkward": lambda place: f'Zoë, "the {place}th"; & co',
}


@pytest.fixture(params=list(enumerate(NAMES)), ids=str)
def renamed(request):
    """The graph and both clusterings under new names, each in an order of its own."""
    seed, kind = request.param
    rng = random.Random(seed)
    names = [NAMES[kind](place) for place in rng.sample(range(N), N)]

    def shuffled(labels):
        return {names[vertex]: labels[vertex] for vertex in rng.sample(range(N), N)}

    edges = [(names[u], names[v]) for u, v in rng.sample(GRAPH.edges.tolist(), GRAPH.edge_count)]
    return SimpleNamespace(kind=kind, edges=edges, truth=shuffled(TRUTH), found=shuffled(FOUND))


def sets(labels):
    return [[vertex for vertex in labels if labels[vertex] == label] for label in sorted(set(labels.values()))]


def frame(labels):
    return pandas.DataFrame({"node": list(labels), "community": list(labels.values())})


def named_igraph(edges):
    return igraph.Graph.TupleList([(str(u), str(v)) for u, v in edges])


def clusterings(labels, edges, kind, folder):
    """The clustering as each library holds it, and as each writes it."""
    folder.mkdir()
    table = frame(labels)
    network = networkx.Graph(edges)
    networkx.set_node_attributes(network, labels, "community")
    converted = igraph.Graph.from_networkx(network)
    listed = named_igraph(edges)
    as_text = {str(vertex): label for vertex, label in labels.items()}
    yield "dict", labels
    yield "decomposed", {unicodedata.normalize("NFD", vertex): label for vertex, label in as_text.items()}
    yield "sets", list(map(set, sets(labels)))
    yield "LFR's attribute", {vertex: set(own) for own in sets(labels) for vertex in own}
    yield "Series", pandas.Series(labels)
    yield "DataFrame", table
    yield "indexed DataFrame", table.set_index("node")
    yield "reset twice", table.reset_index()
    yield "_nx_name", igraph.VertexClustering(converted, converted.vs["community"])
    yield "name", igraph.VertexClustering(listed, [as_text[name] for name in listed.vs["name"]]).as_cover()

    members = pandas.DataFrame({"cluster": range(len(sets(labels))), "members": sets(labels)})
    writers = {
        "default.csv": table.to_csv,
        "series.csv": pandas.Series(labels).to_csv,
        "reversed.tsv": lambda path: table[["community", "node"]].to_csv(path, sep="\t", index=False),
        "bare.csv": lambda path: table.to_csv(path, sep=";", header=False, index=False),
        "r.txt": lambda path: table.rename(index=str).to_csv(path, sep=" ", index_label=False, quoting=2),
        "networkx.gml": lambda path: networkx.write_gml(network, path),
        "networkx.graphml": lambda path: networkx.write_graphml(network, path),
        "titled": lambda path: path.write_text(
            "".join(f"Community {number}: {own}\n" for number, own in enumerate(sets(labels))), "utf-8"
        ),
    }
    if kind != "awkward":
        writers["members.csv"] = members.to_csv
        writers["sets"] = lambda path: path.write_text("".join(" ".join(map(str, own)) + "\n" for own in sets(labels)))
    for name, write in writers.items():
        write(folder / name)
        yield name, folder / name


def networks(edges, kind, folder):
    network = networkx.Graph(edges)
    listed = named_igraph(edges)
    yield "pairs", edges
    yield "DataFrame", pandas.DataFrame(edges)
    yield "networkx", network
    yield "igraph", listed
    yield "_nx_name", igraph.Graph.from_networkx(network)
    writers = {
        "default.csv": pandas.DataFrame(edges, columns=["source", "target"]).to_csv,
        "own-names.csv": lambda path: pandas.DataFrame(edges, columns=["who", "whom"]).to_csv(path, index=False),
        "networkx.gml": lambda path: networkx.write_gml(network, path),
        "networkx.graphml": lambda path: networkx.write_graphml(network, path),
        "igraph.gml": lambda path: listed.write_gml(str(path)),
        "igraph.graphml": lambda path: listed.write_graphml(str(path)),
    }
    if kind != "awkward":
        writers["networkx.txt"] = lambda path: networkx.write_edgelist(network, path)
        writers["networkx.net"] = lambda path: networkx.write_pajek(network, path)
        writers["igraph.ncol"] = lambda path: listed.write_ncol(str(path), weights=None)
    for name, write in writers.items():
        write(folder / name)
        yield name, folder / name


def test_scores_do_not_depend_on_names_order_or_form(renamed, tmp_path):
    truths = list(clusterings(renamed.truth, renamed.edges, renamed.kind, tmp_path / "truth"))
    founds = list(clusterings(renamed.found, renamed.edges[::-1], renamed.kind, tmp_path / "found"))
    for truth_form, truth in truths:
        for found_form, found in founds:
            scores = abcdgen.score(truth, found)
            assert scores == SCORES | {"agri": None, "modularity": None}, (truth_form, found_form)
    if renamed.kind in ("from 0", "from 1"):
        in_order = [renamed.truth[name] for name in sorted(renamed.truth)]
        for form, found in founds:
            if not form.endswith(("gml", "graphml")):
                assert abcdgen.score(in_order, found)["ami"] == SCORES["ami"], form


def test_edges_are_matched_by_name_too(renamed, tmp_path):
    truths = list(clusterings(renamed.truth, renamed.edges[::-1], renamed.kind, tmp_path / "truth"))
    for turn, (network_form, network) in enumerate(networks(renamed.edges, renamed.kind, tmp_path)):
        for truth_form, truth in truths:
            scores = abcdgen.score(truth, renamed.found, edges=network)
            assert scores == pytest.approx(SCORES), (network_form, truth_form)
        twin = abcdgen.fit(network, truths[turn][1], seed=1)
        assert twin.original.figures == pytest.approx(FIGURES), network_form
        degrees = {str(vertex): degree for vertex, degree in networkx.Graph(renamed.edges).degree}
        assert twin.degrees.tolist() == [degrees[str(name)] for name in twin.original.names], network_form


def test_a_bare_list_follows_the_graph_that_was_given(renamed, tmp_path):
    network = networkx.Graph(renamed.edges)
    labels = [renamed.truth[node] for node in network]
    networkx.write_gml(network, tmp_path / "graph.gml")
    converted = igraph.Graph.from_networkx(network)
    for graph in (network, converted, tmp_path / "graph.gml"):
        assert abcdgen.fit(graph, labels, seed=1).original.figures == pytest.approx(FIGURES)
    found = igraph.VertexClustering(converted, [renamed.found[node] for node in network])
    assert abcdgen.score(labels, found)["ami"] == SCORES["ami"]


def test_infomaps_files_of_named_nodes(renamed, tmp_path):
    detector = infomap.Infomap(silent=True, seed=1, two_level=True)
    names = detector.add_networkx_graph(networkx.relabel_nodes(networkx.Graph(renamed.edges), str))
    detector.run()
    expected = abcdgen.score(renamed.truth, {names[node]: module for node, module in detector.get_modules().items()})
    for write in [detector.write_tree, detector.write_flow_tree, detector.write_csv]:
        write(str(tmp_path / "found"))
        if renamed.kind != "awkward":
            assert abcdgen.score(renamed.truth, tmp_path / "found") == expected
    for write, layout in [(detector.write_json, "JSON"), (detector.write_newick, "Newick")]:
        write(str(tmp_path / "found"))
        with pytest.raises(ValueError, match=layout):
            abcdgen.score(renamed.truth, tmp_path / "found")


def notes(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **keywords)
    return result, "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "reorder",
    [
        lambda table: table.sample(frac=1, random_state=1),
        lambda table: table.sort_values("cluster"),
        lambda table: pandas.concat([table[30:].reset_index(drop=True), table[:30]]),
    ],
)
def test_a_frames_row_numbers_do_not_hide_its_column_of_names(renamed, reorder, tmp_path):
    table = reorder(pandas.DataFrame(renamed.found.items(), columns=["team", "cluster"]))
    network = networkx.Graph(renamed.edges)
    networkx.set_node_attributes(network, renamed.truth, "community")
    networkx.write_gml(network, tmp_path / "truth.gml")
    for truth in [renamed.truth, tmp_path / "truth.gml"]:
        scores, said = notes(abcdgen.score, truth, table)
        assert scores["ami"] == SCORES["ami"] and "'team'" in said


def test_a_frames_index_serves_where_its_column_of_names_does_not():
    table = pandas.DataFrame({"title": [f"v{vertex}" for vertex in range(N)], "cluster": FOUND})
    assert abcdgen.score(GRAPH, table.sample(frac=1, random_state=1)) == SCORES


def test_a_dendrogram_is_refused_with_the_remedy():
    with pytest.raises(TypeError, match="as_clustering"):
        abcdgen.score(GRAPH, GRAPH.to_igraph().community_fastgreedy())


def test_positions_serve_with_a_warning_where_no_names_are_shared():
    network = GRAPH.to_igraph()
    network.vs["name"] = [f"v{vertex}" for vertex in range(N)]
    for found in [igraph.VertexClustering(network, FOUND), pandas.DataFrame({"c": FOUND}, index=network.vs["name"])]:
        scores, said = notes(abcdgen.score, GRAPH, found)
        assert scores == SCORES and "matched by position" in said
    twin, said = notes(abcdgen.fit, network, dict(enumerate(TRUTH)), seed=1)
    assert twin.original.figures == FIGURES and "matched by position" in said
    with pytest.raises(ValueError, match="no node of the graph"):
        abcdgen.fit(GRAPH.to_networkx(), dict(enumerate(TRUTH)) | {"stranger": 1})


def test_a_list_beside_nodes_out_of_order_is_doubted_twice():
    _, said = notes(abcdgen.fit, networkx.Graph(GRAPH.edges.tolist()[::-1]), TRUTH, seed=1)
    assert "order of its vertices" in said and "chance" in said


def test_nodes_that_look_alike_stay_apart():
    nodes = [7, "7", "007", (0, 1), "(0, 1)", *range(100, 100 + N - 5)]
    network = networkx.relabel_nodes(GRAPH.to_networkx(), dict(enumerate(nodes)))
    twin = abcdgen.fit(network, dict(zip(nodes, TRUTH, strict=True)), seed=1)
    assert twin.original.figures == FIGURES and twin.original.names == nodes


def test_networkits_removed_nodes_do_not_count():
    network = networkit.Graph(N + 2)
    for u, v in GRAPH.edges.tolist():
        network.addEdge(u + 1, v + 1)
    network.removeNode(0)
    network.removeNode(N + 1)
    partition = networkit.Partition(N + 2)
    partition.setUpperBound(N)
    for vertex, label in enumerate(TRUTH):
        partition.addToSubset(label, vertex + 1)
    for communities in (partition, networkit.Cover(partition), [0, *TRUTH, 0]):
        assert abcdgen.fit(network, communities, seed=1).original.figures == FIGURES
    assert abcdgen.score({vertex + 1: label for vertex, label in enumerate(TRUTH)}, partition)["vertices"] == N


def test_a_sparse_matrix_is_a_cover_and_an_attribute_is_a_column():
    matrix = scipy.sparse.csr_array((np.ones(N), (range(N), FOUND)))
    assert abcdgen.score(GRAPH, matrix) == SCORES
    assert abcdgen.score(GRAPH.to_networkx(), FOUND, column="community") == SCORES
    table = pandas.DataFrame({"leiden": FOUND, "planted": TRUTH})
    assert abcdgen.score(GRAPH, table, column="leiden") == SCORES
    for keywords in [{}, {"column": "louvain"}]:
        with pytest.raises(ValueError, match="`column`"):
            abcdgen.score(GRAPH, table, **keywords)


def test_matrices_as_the_libraries_write_them(tmp_path):
    matrix = GRAPH.to_scipy().astype(float)
    missing = next(v for v in range(1, N) if matrix[0, v] == 0)
    with_zero = scipy.sparse.coo_array(matrix)
    with_zero = scipy.sparse.coo_array(
        (np.append(with_zero.data, 0), (np.append(with_zero.row, 0), np.append(with_zero.col, missing)))
    )
    scipy.io.mmwrite(tmp_path / "graph.mtx", with_zero)
    assert abcdgen.fit(tmp_path / "graph.mtx", TRUTH, seed=1).original.figures == FIGURES
    np.savetxt(tmp_path / "dense.txt", 2.5 * matrix.toarray())
    pandas.DataFrame(matrix.toarray()).to_csv(tmp_path / "dense.csv")
    pandas.DataFrame(matrix.toarray()).to_csv(tmp_path / "bare.csv", index=False)
    networkx.write_adjlist(GRAPH.to_networkx(), tmp_path / "lists.txt")
    for name in ["dense.txt", "dense.csv", "bare.csv", "lists.txt"]:
        with pytest.raises(ValueError, match="adjacency"):
            abcdgen.fit(tmp_path / name, TRUTH)


@pytest.mark.parametrize("layout", typing.get_args(Format))
def test_every_file_of_a_run_is_a_network(layout, tmp_path):
    graph = abcdgen.generate(n=300, outliers=20, seed=1)
    is_text = layout in ("tsv", "csv", "metis", "mtx", "graphml")
    graph.write(tmp_path, layout, compress="zstd" if is_text else None)
    assert abcdgen.fit(tmp_path, seed=1).original.figures == abcdgen.fit(graph).original.figures == graph.measure()
    if layout == "none":
        return
    edges = tmp_path / json.loads((tmp_path / "manifest.json").read_text())["files"][0]
    assert abcdgen.fit(edges, tmp_path, seed=1).original.figures == graph.measure()
