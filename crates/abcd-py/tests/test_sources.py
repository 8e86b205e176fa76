"""Imported networks, sweeps of twins, studies over several folders, and commands.sh."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import abcdgen
import networkx
import numpy as np
import pytest

BIN = Path(sys.executable).parent


def rerun(script, folder):
    folder.mkdir(exist_ok=True)
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    finished = subprocess.run(["sh", "-e", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


def club():
    graph = networkx.relabel_nodes(networkx.karate_club_graph(), lambda node: f"member {node}")
    for *_, attributes in graph.edges(data=True):
        attributes.clear()
    return graph


def test_an_imported_network_keeps_its_edges_through_files_and_pickles(tmp_path):
    real = club()
    imported = abcdgen.import_network(real, "club", tmp_path / "club", format="metis")
    names = imported.names
    assert {frozenset((names[u], names[v])) for u, v in imported.edges} == set(map(frozenset, real.edges))
    assert len({(real.nodes[name]["club"], own) for name, own in zip(names, imported.membership, strict=True)}) == 2

    for place, again in enumerate([abcdgen.read(tmp_path / "club"), pickle.loads(pickle.dumps(imported))]):
        assert again.to_networkit().numberOfEdges() == 78
        assert again.measure() == imported.measure()
        again.write(tmp_path / str(place), "sg")
        written = abcdgen.read(tmp_path / str(place))
        assert np.array_equal(written.edges, imported.edges) and written.manifest["imported"]
    assert (tmp_path / "1/names.tsv").read_text().startswith("0\tmember 0\n")
    assert "Imported network" in imported.plot()._repr_svg_()

    with pytest.raises(ValueError, match="cannot be regenerated"):
        imported.write(tmp_path / "none", "none")
    with pytest.raises(ValueError, match="cannot be regenerated"):
        abcdgen.generate(config=tmp_path / "club")


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
def test_a_network_and_its_twins_are_one_study_that_its_script_gives_again(tmp_path):
    file = tmp_path / "club.graphml"
    networkx.write_graphml(club(), file)
    study = tmp_path / "study"
    abcdgen.import_network(file, output=study / "club", column="club")
    index = abcdgen.fit(file, column="club", repeats=2, local=True, output=study / "twins", format="none")
    assert len({row["fingerprint"] for row in index}) == 2
    with pytest.raises(ValueError, match="`output`"):
        abcdgen.fit(file, column="club", repeats=2)

    def truth(graph, unused=0):
        return graph.membership

    detectors = {"Leiden": "leiden", "truth": truth}
    rows = abcdgen.benchmark(detectors, output=study, set={"resolution": [0.5, 1], "unused": 1}, timeout=60).rows
    assert [(row["source"], row["ami"]) for row in rows if row["detector"] == "truth"] == [
        ("club", 1),
        ("twins", 1),
        ("twins", 1),
    ]
    assert abcdgen.check(study)["ok"]
    assert 'need Python\'s benchmark(): "truth"' in (study / "commands.sh").read_text()

    rerun(study / "commands.sh", tmp_path / "elsewhere")
    keys = "folder", "seed", "resolution", "ami"
    again = abcdgen.score(tmp_path / "elsewhere/study").rows
    assert [[row[key] for key in keys] for row in again] == [
        [row[key] for key in keys] for row in rows if row["detector"] == "Leiden"
    ]


def test_a_grid_that_no_one_command_spells_is_given_again(tmp_path):
    configs = [tmp_path / "a,b.toml", tmp_path / "c.toml"]
    for config, gamma in zip(configs, (2.2, 2.4), strict=True):
        config.write_text(f"gamma = {gamma}\n")
    grid = {"n": 300, "xi": np.arange(0.1, 0.35, 0.1), "connected": [False, True], "config": configs}
    index = abcdgen.sweep(tmp_path / "grid", format="npy", first_id=1, **grid)
    rerun(tmp_path / "grid/commands.sh", tmp_path / "elsewhere")
    assert len(index) == 12
    for row in index:
        first, second = (
            path / row["folder"] / "edges.npy" for path in (tmp_path / "grid", tmp_path / "elsewhere/grid")
        )
        assert first.read_bytes() == second.read_bytes()


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
def test_the_script_has_a_force_that_changed_the_results(tmp_path):
    study = {"output": tmp_path / "grid", "n": 100, "seed": 1}
    abcdgen.benchmark({"alone": "seq {vertices}"}, trials=2, **study)
    abcdgen.benchmark({"alone": "seq {vertices}"}, force=True, **study)
    rerun(tmp_path / "grid/commands.sh", tmp_path / "elsewhere")
    assert len(abcdgen.score(tmp_path / "elsewhere/grid").rows) == 1


def test_a_clustering_with_the_networks_own_ids_is_told_what_it_needs(tmp_path):
    real = club()
    abcdgen.import_network(real, "club", tmp_path / "club")
    with pytest.raises(ValueError, match=r"is an id of the network .*names\.tsv"):
        abcdgen.score(tmp_path / "club", dict(real.nodes(data="club")))
