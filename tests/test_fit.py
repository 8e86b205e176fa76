"""`fit`, `--membership` and `measure`, against igraph and against graphs whose parameters are known."""

import gzip
import json
import pickle
import subprocess
import sys
from pathlib import Path

import abcdgen
import networkx
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")


def abcd(arguments, cwd):
    command = [Path(sys.executable).with_name("abcd"), *arguments.split()]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd)


def succeed(arguments, cwd):
    done = abcd(f"{arguments} --json", cwd)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def sets(graph):
    return sorted(tuple(v for v, own in enumerate(graph.memberships) if c in own) for c in range(len(graph.sizes)))


@pytest.fixture(scope="module")
def graph():
    return abcdgen.generate(n=600, min_degree=2, max_degree=60, min_size=10, xi=0.4, outliers=20, seed=1)


@pytest.mark.parametrize("keywords", [{"outliers": 30}, {"overlap": 2}, {"model": "chung-lu"}, {"multigraph": True}])
def test_the_measures_are_igraphs(keywords):
    graph = abcdgen.generate(n=1500, min_degree=1, max_degree=200, gamma=2, min_size=10, xi=0.3, seed=1, **keywords)
    network, figures = graph.to_igraph(), graph.measure()
    first = len(graph.sizes) - figures["communities"]
    members = [[v for v, own in enumerate(graph.memberships) if c in own] for c in range(first, len(graph.sizes))]
    assert figures["mixing"] == pytest.approx(graph.manifest["mixing"])
    assert figures["assortativity"] == pytest.approx(network.assortativity_degree(False))
    assert figures["components"] == len(network.components())
    assert figures["disconnected_communities"] == sum(not network.subgraph(own).is_connected() for own in members)
    if "overlap" not in keywords:
        assert figures["modularity"] == pytest.approx(network.modularity(graph.membership.tolist()))
    assert figures["transitivity"] == pytest.approx(network.simplify().transitivity_undirected())
    assert figures["clustering_coefficient"] == pytest.approx(
        network.simplify().transitivity_avglocal_undirected("zero")
    )
    assert pickle.loads(pickle.dumps(graph)).measure() == figures


def test_a_large_graphs_coefficient_is_sampled_closely():
    graph = abcdgen.generate(n=300_000, min_degree=4, max_degree=60, max_size=200, seed=1)
    assert graph.edge_count > 2**20
    # The run is seeded, and the margin is over four standard errors.
    exact = graph.to_igraph().transitivity_avglocal_undirected("zero")
    assert graph.measure()["clustering_coefficient"] == pytest.approx(exact, abs=0.002)


def test_check_and_plot_give_the_coefficient_when_asked(graph, tmp_path):
    exact = graph.to_igraph().transitivity_avglocal_undirected("zero")
    graph.write(tmp_path / "study/run")
    assert "clustering_coefficient" not in abcdgen.check(tmp_path / "study/run")
    report = abcdgen.check(tmp_path / "study/run", clustering_coefficient=True)
    assert report["clustering_coefficient"] == pytest.approx(exact)
    assert abcdgen.check(tmp_path / "study", clustering_coefficient=True)["runs"] == [{"folder": "run", **report}]
    assert "Clustering" not in graph.plot().svg
    assert f"all vertices, {exact:.4f}" in graph.plot(clustering_coefficient=True).svg

    ringed = abcdgen.generate(n=600, clustering_coefficient=0.3, seed=1)
    assert f"all vertices, {ringed.manifest['clustering_coefficient']:.4f}" in ringed.plot().svg
    with pytest.raises(ValueError, match="multigraph"):
        abcdgen.generate(n=600, multigraph=True, seed=1).plot(clustering_coefficient=True)


def test_fitting_our_own_graph_recovers_its_parameters():
    graph = abcdgen.generate(n=100_000, gamma=2.3, beta=1.6, min_size=20, max_size=1000, max_degree=50, xi=0.3, seed=1)
    fitted = abcdgen.fit(graph, graph, seed=2).original.parameters
    # The run is seeded. The margins for γ and β are 4 standard errors, and that for ξ is twice the solver's tolerance.
    assert fitted["gamma"] == pytest.approx(2.3, abs=0.025)
    assert fitted["beta"] == pytest.approx(1.6, abs=0.13)
    assert fitted["xi"] == pytest.approx(0.3, abs=0.002)


def test_every_python_form_of_one_network_gives_one_twin(graph):
    labels = np.where(graph.membership > 0, graph.membership.astype(int), -1)
    named = networkx.relabel_nodes(graph.to_networkx(), lambda node: ("node", node))
    twin = abcdgen.fit(graph.edges, labels, seed=1)
    assert np.array_equal(twin.degrees, graph.degrees) and sets(twin) == sets(graph)
    assert twin.original.figures == graph.measure()
    for network, communities in [
        (graph.to_igraph(), labels),
        (graph.to_networkit(), labels),
        (graph.to_scipy(), labels),
        (graph.edges[::-1, ::-1].tolist(), dict(enumerate(labels))),
        (named, [{("node", v) for v in np.flatnonzero(labels == c).tolist()} for c in range(1, len(graph.sizes))]),
    ]:
        assert abcdgen.fit(network, communities, seed=1, threads=3).fingerprint == twin.fingerprint


@pytest.mark.parametrize("flags", ["", "--reassign", "--local", "--scale 3", "--local --reassign --scale 2"])
def test_twins_have_the_networks_mixing_and_their_manifest_gives_them_again(flags, tmp_path):
    club = networkx.relabel_nodes(networkx.les_miserables_graph(), str)
    networkx.write_edgelist(club, tmp_path / "edges")
    communities = networkx.community.louvain_communities(club, weight=None, seed=1)
    (tmp_path / "sets").write_text("".join(" ".join(own) + "\n" for own in communities))
    report = succeed(f"fit edges sets --seed 1 -o twin {flags}", tmp_path)
    assert succeed("check twin", tmp_path)["disconnected_communities"] == report["twin"]["disconnected_communities"]
    twins = [abcdgen.generate(config=tmp_path / "twin", seed=seed) for seed in range(1, 101)]
    assert twins[0].fingerprint == report["fingerprint"]
    # One twin's mixing has a standard deviation under 0.025, so this margin is over 4 standard errors.
    mixing = np.mean([twin.manifest["mixing"] for twin in twins])
    is_missed = any("no xi gives" in warning for warning in report["warnings"])
    assert (abs(mixing - report["real"]["mixing"]) > 0.011) <= is_missed
    assert not is_missed or "--reassign" in flags or "--scale" not in flags and mixing > report["real"]["mixing"]
    names = [line.split("\t")[1] for line in (tmp_path / "twin/names.tsv").read_text().splitlines()]
    assert twins[0].degrees.tolist() == [club.degree[name] for name in names]


def test_local_twins_follow_each_communitys_mixing():
    xi = np.linspace(0.1, 0.7, 10)
    graph = abcdgen.generate(n=5000, sizes=np.arange(455, 555, 10), xi=xi, seed=1)
    twin = abcdgen.fit(graph, graph, local=True, seed=2)
    assert pickle.loads(pickle.dumps(twin))._arrays["xi_file"] == pytest.approx(xi[::-1], abs=0.02)


def test_snaps_gzipped_cover_is_kept_or_refitted(tmp_path):
    graph = abcdgen.generate(n=2000, overlap=1.8, rho=0.3, min_size=20, xi=0.3, seed=1)
    edges = "# Undirected graph\n# FromNodeId\tToNodeId\n" + "".join(f"{3 * u}\t{3 * v}\n" for u, v in graph.edges)
    (tmp_path / "graph.gz").write_bytes(gzip.compress(edges.encode()))
    cover = "".join("\t".join(str(3 * v) for v in own) + "\n" for own in sets(graph) if own)
    (tmp_path / "cmty.gz").write_bytes(gzip.compress(cover.encode()))
    report = succeed("fit graph.gz cmty.gz --seed 1 -o kept", tmp_path)
    kept = abcdgen.read(tmp_path / "kept")
    assert sets(kept) == sets(graph) and report["real"] == pytest.approx(graph.measure())
    kept.write(tmp_path / "again")
    assert succeed("generate --config again --no-output", tmp_path)["fingerprint"] == kept.fingerprint
    fitted = succeed("fit graph.gz cmty.gz --seed 1 --reassign --scale 2 -o drawn", tmp_path)["parameters"]
    assert [fitted["overlap"], fitted["rho"]] == pytest.approx([graph.manifest["overlap"], graph.manifest["rho"]])
    assert abcd("fit graph.gz cmty.gz --local --no-output", tmp_path).returncode == 2


def test_a_membership_gives_one_graph_in_memory_on_files_on_dask_and_in_a_sweep(graph, tmp_path):
    from dask.distributed import Client

    graph.write(tmp_path / "run")
    flags = "--degrees run/degrees.tsv --membership run/communities.tsv --outliers 20 --seed 5"
    twin = abcdgen.generate(degrees=graph.degrees, membership=graph.membership, outliers=20, seed=5)
    assert np.array_equal(twin.membership, graph.membership)
    assert succeed(f"generate {flags} --scratch work --no-output", tmp_path)["fingerprint"] == twin.fingerprint
    keywords = {"degrees": graph.degrees, "membership": graph.membership, "outliers": 20, "seed": 5}
    with Client(n_workers=1, processes=False, dashboard_address=None) as client:
        abcdgen.distributed.generate(client, output=tmp_path / "dask", scratch=tmp_path / "shared", **keywords)
    assert abcdgen.read(tmp_path / "dask").fingerprint == twin.fingerprint
    rows = succeed(f"sweep {flags} --xi 0.2,0.3 --order input,random -o grid", tmp_path)
    assert len({row["fingerprint"] for row in rows}) == 4
    assert succeed(f"sweep {flags} --xi 0.2,0.3 --order input,random -o grid", tmp_path) == rows


def test_a_faithful_twin_is_the_same_from_python_the_command_and_its_manifest(tmp_path):
    club = networkx.karate_club_graph()
    networkx.write_graphml(club, tmp_path / "club.graphml")
    twin = abcdgen.fit(tmp_path / "club.graphml", column="club", faithful=True, seed=1, output=tmp_path / "twin")
    report = succeed("fit club.graphml --column club --faithful --seed 1 --no-output", tmp_path)
    assert twin.fingerprint == report["fingerprint"] == abcdgen.generate(config=tmp_path / "twin").fingerprint
    assert twin.original.figures["clustering_coefficient"] == pytest.approx(networkx.average_clustering(club))

    inside = twin.edges[twin.membership[twin.edges[:, 0]] == twin.membership[twin.edges[:, 1]]]
    sides = dict(club.nodes(data="club"))
    expected = [sum(sides[other] == sides[int(name)] for other in club[int(name)]) for name in twin.original.names]
    assert np.bincount(inside.ravel(), minlength=34).tolist() == expected

    keywords = {"column": "club", "faithful": True, "scale": 3, "repeats": 2, "seed": 1}
    rows = abcdgen.fit(tmp_path / "club.graphml", **keywords, output=tmp_path / "twins")
    assert [row["mixing"] for row in rows] == pytest.approx([report["real"]["mixing"]] * 2)
    assert "--faithful" in (tmp_path / "twins/commands.sh").read_text()
    with pytest.raises(ValueError, match=r"reassign.*faithful"):
        abcdgen.fit(club, "club", faithful=True, reassign=True)
