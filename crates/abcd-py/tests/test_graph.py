"""What a `Graph` tells of itself, and `check`."""

import doctest
import json
import pickle
import pydoc
import subprocess
import sys
import typing
from pathlib import Path

import abcdgen
import pytest
from abcdgen import _types

ABCD = Path(sys.executable).with_name("abcd")
VARIANTS = [{}, {"outliers": 40}, {"overlap": 1.5}, {"sizes": [400, 600], "xi": [0.1, 0.3], "model": "chung-lu"}]


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
@pytest.mark.parametrize("keywords", VARIANTS)
def test_the_counts_the_sets_and_the_plot_are_the_commands(keywords, tmp_path):
    graph = abcdgen.generate(n=1000, seed=1, **keywords)
    graph.write(tmp_path / "run")
    command = [ABCD, "check", "run", "--json", "--plot", "run.svg"]
    report = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert abcdgen.check(tmp_path / "run") == report
    drawn = (tmp_path / "run.svg").read_text("utf-8")
    for each in [graph, abcdgen.read(tmp_path / "run"), pickle.loads(pickle.dumps(graph))]:
        assert (each.vertex_count, each.edge_count, each.mixing) == (1000, report["edges"], report["mixing"])
        assert (each.community_count, each.outlier_count) == (
            each.measure()["communities"],
            keywords.get("outliers", 0),
        )
        assert [[c for c, own in enumerate(each.communities) if v in own] for v in range(1000)] == each.memberships
        assert each.plot()._repr_svg_().replace("ABCD graph, seed 1", "run") == drawn
    graph.plot().save(tmp_path / "saved.svg")
    assert (tmp_path / "saved.svg").read_text("utf-8") == graph.plot().svg


def test_check_reports_damage_and_refuses_what_is_no_folder(tmp_path):
    abcdgen.generate(n=200, max_degree=20, seed=1).write(tmp_path)
    (tmp_path / "edges.tsv").write_text("1\t1\n")
    report = abcdgen.check(tmp_path)
    assert not report["ok"] and report["violations"][0]["line"] == 1
    with pytest.raises(ValueError, match="no such folder"):
        abcdgen.check(tmp_path / "none")


def test_help_opens_with_plain_names_and_its_example_runs():
    signature = pydoc.plaintext.document(abcdgen.generate).partition("Generates a graph")[0]
    assert "n=None" in signature and ":" not in signature
    assert doctest.testmod(abcdgen) == (0, 4)


@pytest.mark.parametrize(
    "flag, choices",
    [("compress", _types.Compression), ("format", typing.Literal[_types.Format, _types.HypergraphFormat])],
)
def test_each_literal_has_the_commands_choices(flag, choices):
    refusal = subprocess.run([ABCD, "generate", f"--{flag}=?"], capture_output=True, text=True).stderr
    listed = refusal.partition("[possible values: ")[2].partition("]")[0]
    assert sorted(listed.replace(",", " ").split()) == sorted(typing.get_args(choices))
