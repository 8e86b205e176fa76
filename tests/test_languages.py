"""Runs the R and Julia blocks of docs/languages.md with the real libraries, through to `abcd score`."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "debug"
PAGE = (ROOT / "docs/languages.md").read_text("utf-8")
RUNNERS = {"r": ["Rscript"], "julia": ["julia", "-O0", "--compile=min"]}
IMPORTS = {"r": "library(igraph)", "julia": "using Graphs"}

# Clear communities, in which vertex 3 and the last are isolated.
DEGREES = [8, 8, 0] + [8] * 296 + [0]
SPARSE = "--degrees degrees.txt --min-size 40 --max-size 80 --xi 0.1 --seed 1"
RUNS = {
    "it's plain": SPARSE,
    "weighted": f"{SPARSE} --weight-mu 0.1 --first-id 0",
    "overlapping": "-n 300 --overlap 1.5 --seed 1",
    "edgeless": "--degrees zeros.txt --seed 1",
}

# Each writes what it loaded into the run's folder, and a clustering of the graph with its vertices reversed.
REPORTS = {
    "r": """
report <- function(folder, ...) {
  graph <- abcd_generate(folder, ...)
  ends <- as_edgelist(graph)
  weights <- if (is_weighted(graph)) E(graph)$weight else rep(1, ecount(graph))
  writeLines(sprintf("%s %s %.6f", ends[, 1], ends[, 2], weights), file.path(folder, "loaded-edges"))
  writeLines(paste(V(graph)$name, V(graph)$community, sep = "\t"), file.path(folder, "loaded-vertices"))
  reversed <- permute(graph, vcount(graph):1)
  abcd_save(reversed, membership(cluster_louvain(reversed)), file.path(folder, "found.tsv"))
}
""",
    "julia": """
function report(folder, flags...)
    (; graph, names, community, weights) = abcd_generate(folder, flags...)
    rows = ["$(names[src(e)]) $(names[dst(e)]) $(weights[dst(e), src(e)])\\n" for e in edges(graph)]
    write(joinpath(folder, "loaded-edges"), join(rows))
    write(joinpath(folder, "loaded-vertices"), join("$(names[v])\t$(community[v])\\n" for v in vertices(graph)))
    reversed, vmap = induced_subgraph(graph, collect(nv(graph):-1:1))
    abcd_save(names[vmap], label_propagation(reversed; seed = 1)[1], joinpath(folder, "found.tsv"))
end
""",
}


def run_script(language, text, folder):
    (folder / "script").write_text(text, "utf-8")
    environment = os.environ | {"PATH": f"{BUILT}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run([*RUNNERS[language], "script"], cwd=folder, env=environment, capture_output=True, text=True)


def run_after_the_page(language, text, folder):
    if not shutil.which(RUNNERS[language][0]) or run_script(language, IMPORTS[language], folder).returncode:
        pytest.skip(f"{RUNNERS[language][0]} or its graph library is missing")
    blocks = re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.S | re.M)
    seed = "set.seed(1)" if language == "r" else ""
    finished = run_script(language, "\n".join([seed, *blocks, text]), folder)
    assert finished.returncode == 0, finished.stderr


def ami(run, found):
    finished = subprocess.run([BUILT / "abcd", "score", run, found, "--json"], capture_output=True, check=True)
    assert not finished.stderr
    [row] = json.loads(finished.stdout)
    return row["ami"]


def rows(file):
    return [[float(cell) for cell in line.split()] for line in file.read_text().splitlines()]


@pytest.fixture(scope="module", params=RUNNERS)
def folder(request, tmp_path_factory):
    """Where one language has run the page's blocks, and reported on each of the runs."""
    folder = tmp_path_factory.mktemp(request.param)
    np.savetxt(folder / "degrees.txt", DEGREES, "%d")
    np.savetxt(folder / "zeros.txt", [0] * 100, "%d", header="degree", comments="")
    calls = [f"report({', '.join(map(json.dumps, [name, *flags.split()]))})" for name, flags in RUNS.items()]
    run_after_the_page(request.param, "\n".join([REPORTS[request.param], *calls]), folder)
    return folder


def test_the_example_finds_the_communities(folder):
    assert ami(folder / "graph", folder / "found.tsv") > 0.9


@pytest.mark.parametrize("name", RUNS)
def test_the_loaded_graph_is_the_runs(folder, name):
    run = folder / name
    assert (run / "loaded-vertices").read_text() == (run / "communities.tsv").read_text()
    assert rows(run / "loaded-edges") == [[*row, 1.0][:3] for row in rows(run / "edges.tsv")]


@pytest.mark.parametrize("name", ["it's plain", "weighted"])
def test_a_clustering_saved_by_name_survives_another_order(folder, name):
    assert ami(folder / name, folder / name / "found.tsv") > 0.9


def test_r_may_print_a_round_number_with_an_exponent(tmp_path):
    script = """
large <- abcd_generate("large", "-n", 100000, "--min-degree", 1, "--max-degree", 2, "--seed", 100000)
abcd_save(large, V(large)$community, "large.tsv")
"""
    run_after_the_page("r", script, tmp_path)
    assert json.loads((tmp_path / "large/manifest.json").read_text())["parameters"]["seed"] in (100_000, "100000")
    assert ami(tmp_path / "large", tmp_path / "large.tsv") == pytest.approx(1)
