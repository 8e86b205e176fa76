"""A program written against abcdgen 0.3.0. It is never edited."""

import json
import subprocess
import sys
from pathlib import Path

import abcdgen

assert abcdgen.generate(preset="girvan-newman", mu=0.25, connected=True, seed=1).mixing == 0.25
graph = abcdgen.generate(n=1000, xi=0.4, macro_xi=0.1, weight_mu=0.2, strength_exponent=1.2, seed=1)
assert len(graph.weights) == graph.edge_count
scores = abcdgen.score(graph, graph.macro_membership, level="macro", unclustered="none")
assert scores["f1"] == scores["omega"] == scores["fstar"] == 1

hypergraph = abcdgen.generate(n=500, edge_sizes=[0, 0.5, 0.5], purity="strict", seed=1)
assert isinstance(hypergraph, abcdgen.Hypergraph) and hypergraph.offsets[-1] == len(hypergraph.members)
assert hypergraph.to_scipy().shape == (hypergraph.vertex_count, hypergraph.edge_count)
hypergraph.write("hypergraph", "hif")
assert abcdgen.read("hypergraph").edges == hypergraph.edges and abcdgen.check("hypergraph")["ok"]
assert abcdgen.score(hypergraph, hypergraph.communities)["ami"] == 1

index = abcdgen.sweep("grid", n=300, xi=[0.1, 0.2], seed=1)
assert [row["xi"] for row in index] == [0.1, 0.2]
results = abcdgen.benchmark({"truth": lambda graph: graph.membership}, output="grid", n=300, xi=[0.1, 0.2], timeout=60)
assert isinstance(results, abcdgen.Results) and [(row["status"], row["ami"]) for row in results.rows] == [("ok", 1)] * 2


def abcd(*arguments):
    return subprocess.check_output([Path(sys.executable).with_name("abcd"), *arguments])


abcd("detect", "grid", "leiden", "--timeout", "60")
summary = json.loads(abcd("score", "grid", "--summary", "--json", "--plot", "study.svg", "--x", "xi", "--band", "ci"))
assert {row["detector"] for row in summary} == {"leiden", "truth"} and Path("study.svg").exists()
