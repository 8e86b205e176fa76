"""Runs scripts/paper.py at a small scale, and checks its statistics against NetworkX's."""

import importlib
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx
import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs/paper.md"
VARIANTS = ["CMg", "CMl", "CLg", "CLl"]


def paper(*flags):
    return subprocess.run([sys.executable, ROOT / "scripts/paper.py", *flags], capture_output=True, encoding="utf-8")


def tables(text):
    """Each table, as its first number in a cell by row and column."""
    found = []
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text.replace("−", "-")):
        header, _, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
        found.append({row[0]: {header[i]: float(row[i].split()[0]) for i in range(1, len(row))} for row in rows})
    return found


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    done = paper("--scale", "0.02", "--repeats", "3", "-o", folder, "--page", shutil.copy(PAGE, folder))
    assert done.returncode == 0, done.stderr
    return folder, tables(done.stdout)


def test_it_draws_the_pages_figures_and_replaces_only_its_tables(run):
    folder, printed = run
    before, after = PAGE.read_text("utf-8"), (folder / PAGE.name).read_text("utf-8")
    assert tables(after) == printed != tables(before)
    assert re.sub(r"(?m)^\|.*\n", "", after) == re.sub(r"(?m)^\|.*\n", "", before)
    figures = re.findall(r"\(figures/(.*?)\)", before)
    assert sorted(figures) == sorted(path.name for path in folder.iterdir() if path.name != PAGE.name)
    for path in folder.glob("*.png"):
        with Image.open(path) as image:
            assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
    *_, scores = printed
    assert set(scores) <= set(ElementTree.parse(folder / "detection.svg").getroot().itertext())


# The runs are seeded. Each margin below is at least 3 standard deviations from the mean over seeds 1 to 30.


def test_mixing_falls_with_size_only_in_the_global_variant(run):
    _, (communities, *_) = run
    slope = {name: row["slope per 1,000 vertices"] for name, row in communities.items()}
    formula = slope["ABCD global, by the formula"]
    # About −ξ/n, for 5,000 vertices.
    assert formula == pytest.approx(-0.045, abs=0.015)
    assert slope["ABCD global"] == pytest.approx(formula, abs=0.025)
    assert slope["ABCD local"] - slope["ABCD global"] > 0.02
    assert communities["ABCD global, by the formula"]["mixing"] == 0.2


def test_the_variants_meet_mu_and_resemble_lfr(run):
    _, (_, properties, *_) = run
    for name in VARIANTS:
        assert properties[name]["mixing"] == pytest.approx(0.2, abs=0.008)
        assert properties[name]["path length"] == pytest.approx(properties["LFR"]["path length"], rel=0.03)
    for exact, expected in [("CMg", "CLg"), ("CMl", "CLl")]:
        assert properties[exact]["clustering"] == pytest.approx(properties["LFR"]["clustering"], rel=0.1)
        assert properties[exact]["clustering"] > properties[expected]["clustering"]


def test_lfrs_wiring_keeps_the_mixing(run):
    _, (_, _, causes, _) = run
    # LFR may drop the few edges that it cannot place.
    assert causes["with LFR's wiring"]["mixing"] == pytest.approx(causes["CMl"]["mixing"], abs=0.001)


def test_detectors_find_strong_communities_and_lose_weak_ones(run):
    _, (*_, scores) = run
    for model in ["ABCD", "LFR"]:
        for detector in ["leiden", "infomap"]:
            assert scores[f"{detector}, {model}"]["μ = 0.3"] > 0.9 > 0.5 > scores[f"{detector}, {model}"]["μ = 0.8"]


def test_the_statistics_are_networkxs(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    properties = importlib.import_module("experiments.properties")
    # Few enough vertices for all to be sources, with a leaf, a second component and isolated vertices.
    network = networkx.disjoint_union_all([networkx.karate_club_graph(), networkx.empty_graph(2)])
    network = networkx.disjoint_union_all([network, networkx.path_graph(4), networkx.empty_graph(1)])
    membership = np.arange(len(network)) % 3
    graph = properties.Graph(np.array(network.edges), membership)

    centrality = np.array(list(networkx.eigenvector_centrality(network, tol=1e-12).values()))
    distances = [d for _, row in networkx.shortest_path_length(network) for d in row.values() if d]
    assert properties.statistics(graph, seed=1) == pytest.approx(
        [
            np.mean([u % 3 != v % 3 for u, v in network.edges]),
            networkx.average_clustering(network, [vertex for vertex, degree in network.degree if degree > 1]),
            networkx.transitivity(network),
            centrality.mean() / centrality.max(),
            np.mean(distances),
        ],
        rel=1e-5,
    )


@pytest.mark.parametrize("flag, value", [("--scale", "0"), ("--scale", "nan"), ("--repeats", "1"), ("--page", "none")])
def test_a_bad_flag_is_refused_by_name(flag, value, tmp_path):
    done = paper(flag, value, "-o", tmp_path)
    assert done.returncode == 2
    assert flag in done.stderr.splitlines()[-1]
