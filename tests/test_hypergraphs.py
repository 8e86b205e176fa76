"""Hypergraphs in Python, and their files in XGI, HyperNetX and KaHyPar."""

import importlib.util
import json
import pickle
import subprocess
import sys
from pathlib import Path

import abcdgen
import numpy as np
import pandas as pd
import pytest
import xgi

KEYWORDS = {"n": 400, "edge_sizes": [0.02, 0.4, 0.3, 0.28], "min_size": 80, "max_size": 150, "max_degree": 9, "seed": 1}
#: HyperNetX needs an older pandas than the other tests use, so `scripts/test` installs the two apart.
HYPERNETX = Path(sys.prefix) / "hypernetx"

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")


@pytest.fixture(scope="module")
def hypergraph():
    return abcdgen.generate(**KEYWORDS)


def as_sets(edges, first_id=0):
    return sorted(sorted(vertex - first_id for vertex in edge) for edge in edges)


def test_the_arrays_agree(hypergraph):
    assert isinstance(hypergraph, abcdgen.Hypergraph) and len(hypergraph.edges) == hypergraph.edge_count
    assert np.array_equal(np.bincount(hypergraph.members), hypergraph.degrees)
    assert [len(members) for members in hypergraph.communities] == hypergraph.sizes.tolist()
    matrix = hypergraph.to_scipy()
    assert matrix.shape == (400, hypergraph.edge_count) and np.array_equal(matrix.sum(axis=1), hypergraph.degrees)
    assert matrix[:, [-1]].nonzero()[0].tolist() == hypergraph.edges[-1]


@pytest.mark.parametrize("format", ["tsv", "hif", "hmetis"])
def test_a_run_reads_back_and_is_written_again(format, tmp_path):
    made = abcdgen.generate(
        degrees=[3, 4, 5] * 41, sizes=[63, 60], edge_sizes="0,0,0,1", purity=[[1, 1], [1, 3]], seed=2
    )
    made.write(tmp_path / "first", format)
    again = pickle.loads(pickle.dumps(abcdgen.read(tmp_path / "first")))
    assert again.edges == made.edges and np.array_equal(again.degrees, made.degrees)
    again.write(tmp_path / "second", format)
    assert all(
        file.read_bytes() == (tmp_path / "second" / file.name).read_bytes() for file in (tmp_path / "first").iterdir()
    )
    modularity = abcdgen.check(tmp_path / "second")["modularity"]
    assert [abcdgen.score(truth, made.membership)["modularity"] for truth in (made, again)] == [modularity] * 2


def test_xgi_reads_the_files_and_the_object(hypergraph, tmp_path):
    hypergraph.write(tmp_path / "hif", "hif")
    hypergraph.write(tmp_path / "tsv")
    from_hif = xgi.read_hif(tmp_path / "hif/hyperedges.hif")
    from_tsv = xgi.read_edgelist(tmp_path / "tsv/hyperedges.tsv", nodetype=int)
    for theirs, first_id in [(from_hif, 1), (from_tsv, 1), (hypergraph.to_xgi(), 0)]:
        assert as_sets(theirs.edges.members(), first_id) == as_sets(hypergraph.edges)
    for theirs in [from_hif, hypergraph.to_xgi()]:
        assert abcdgen.score(hypergraph, theirs.nodes.attrs("community").asdict())["ami"] == 1


def test_a_repeated_vertex_is_not_dropped_in_silence():
    multigraph = abcdgen.generate(n=50, edge_sizes=[0, 0, 0, 1], multigraph=True, seed=1)
    assert np.array_equal(multigraph.to_scipy().sum(axis=1), multigraph.degrees)
    with pytest.warns(UserWarning, match="repeats are dropped"):
        assert multigraph.to_xgi().num_edges == multigraph.edge_count


def test_hypernetx_reads_them_and_has_our_modularity(tmp_path):
    program = f"""
import json, sys, unittest.mock
sys.path.insert(0, {str(HYPERNETX)!r})
import abcdgen, hypernetx as hnx
import hypernetx.algorithms.clustering.hypergraph_modularity as hmod
figures = []
for purity in ["strict", "linear", "majority"]:
    ours = abcdgen.generate(**{KEYWORDS!r}, purity=purity)
    theirs = ours.to_hypernetx()
    for found in [ours.communities, [set(range(first, 400, 3)) for first in range(3)]]:
        own = abcdgen.score(ours, found)["modularity"]
        figures.append([own, hmod.modularity(theirs, found, getattr(hmod, purity))])
assert [theirs.nodes[vertex].community for vertex in range(400)] == ours.membership.tolist()
ours.write("run", "hif", first_id=0)
# It would download the format's schema. The test stays offline, with a schema that takes any document.
with unittest.mock.patch("requests.get", return_value=unittest.mock.Mock(text="{{}}")):
    read = hnx.from_hif(filename="run/hyperedges.hif")
assert {{edge: sorted(members) for edge, members in read.incidence_dict.items()}} == dict(enumerate(ours.edges))
assert read.nodes[399].community == ours.membership[399]
print(json.dumps(figures))
"""
    finished = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    ours, theirs = np.array(json.loads(finished.stdout)).T
    assert ours == pytest.approx(theirs, abs=1e-12) and ours[0] > 0.3


@pytest.mark.skipif(not importlib.util.find_spec("kahypar"), reason="KaHyPar has no wheel for this system")
def test_kahypar_reads_hmetis(hypergraph, tmp_path):
    import kahypar

    hypergraph.write(tmp_path / "run", "hmetis")
    theirs = kahypar.createHypergraphFromFile(str(tmp_path / "run/hyperedges.hmetis"), 2)
    assert theirs.numNodes() == 400
    # It leaves out the edges of one vertex, which no partition can cut.
    assert [list(theirs.pins(edge)) for edge in theirs.edges()] == [edge for edge in hypergraph.edges if len(edge) > 1]


def test_a_study_runs_baselines_and_functions(tmp_path):
    keywords = KEYWORDS | {"edge_sizes": [[0, 1, 1], [0, 0, 1]], "xi": 0.1, "purity": "strict"}
    detectors = {"louvain": "louvain", "oracle": lambda hypergraph: hypergraph.communities}
    rows = abcdgen.benchmark(detectors, output=tmp_path / "study", **keywords).rows
    assert sorted({tuple(row["edge_sizes"]) for row in rows}) == [(0, 0, 1), (0, 1, 1)]
    assert len(rows) == 4 and all(row["ami"] > 0.9 and row["modularity"] > 0.3 for row in rows)


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({"edge_sizes": 3}, TypeError, "a sequence of numbers"),
        ({"edge_sizes": {2: 0.5, 3: 0.5}}, TypeError, "a sequence of numbers"),
        ({"edge_sizes": pd.Series({2: 0.5, 3: 0.5})}, ValueError, "not by its index"),
        ({"edge_sizes": [0, 1], "mu": 0.2}, ValueError, "`mu` cannot be used"),
        ({"edge_sizes": [0, 1], "purity": "liner"}, ValueError, "one of strict"),
        ({"edge_sizes": [0, 0, 1], "purity": [[1]]}, ValueError, "it needs 2"),
    ],
)
def test_refusals(keywords, error, cause):
    with pytest.raises(error, match=cause):
        abcdgen.generate(n=100, **keywords)


def test_a_twin_needs_a_graph(hypergraph):
    with pytest.raises(TypeError, match="is a hypergraph"):
        abcdgen.fit(hypergraph, hypergraph.membership)
