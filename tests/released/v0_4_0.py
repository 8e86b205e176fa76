"""A program written against abcdgen 0.4.0. It is never edited."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import abcdgen

graph = abcdgen.generate(n=1000, clustering_coefficient=0.3, seed=1)
offsets, neighbours = graph.to_csr()
assert offsets[-1] == len(neighbours) == 2 * graph.edge_count
graph.write("triangles", format="none")
assert abcdgen.check("triangles", clustering_coefficient=True)["ok"]
assert abcdgen.read("triangles").edges.tolist() == graph.edges.tolist()

twin = abcdgen.fit(graph.to_igraph(), graph.membership, faithful=True, seed=2)
assert abs(twin.measure()["clustering_coefficient"] - 0.3) < 0.02
imported = abcdgen.import_network(graph.to_igraph(), graph.membership, "network")
assert imported.edge_count == graph.edge_count and len(imported.names) == 1000

shared = abcdgen.generate(n=1000, shared_vertices="10%", shared_by=2, seed=1)
assert sum(len(own) == 2 for own in shared.memberships) == 100

digraph = abcdgen.generate(n=1000, directed=True, out_degrees="same", seed=1)
assert isinstance(digraph, abcdgen.Digraph) and digraph.in_degrees.tolist() == digraph.out_degrees.tolist()
assert digraph.to_igraph().is_directed() and abcdgen.score(digraph, digraph.membership)["ami"] == 1

changing = abcdgen.generate(n=1000, steps=2, moves=0.05, churn=0.01, splits=1, seed=1)
changes = changing.changes(1)
assert len(changes.removed) == len(changes.added) and len(changes.moved) >= 50
assert [event.kind for event in changes.events] == ["split"]
*_, last = changing.snapshots()
assert last.fingerprint == abcdgen.generate(**changing.manifest["parameters"], snapshot=2).fingerprint

detectors = {"truth": lambda graph: graph.membership}
results = abcdgen.benchmark(detectors, output="grid", n=300, repeats=2, seed=1, set={"threads": [1]}, trials=2)
assert [row["ami"] for row in pickle.loads(pickle.dumps(results)).rows] == [1] * 4


def abcd(*arguments):
    return subprocess.check_output([Path(sys.executable).with_name("abcd"), *arguments])


abcd("detect", "grid", "leiden", "--set", "resolution=1,2")
abcd("score", "grid", "--summary", "--table", "study.tex", "--plot", "study.pdf", "--x", "resolution", "--bare")
assert "tabular" in Path("study.tex").read_text() and Path("study.pdf").read_bytes().startswith(b"%PDF")
assert json.loads(abcd("generate", "-n", "1k", "--features", "4", "--format", "sg", "-o", "run", "--json"))["edges"]
