import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def run(example, *arguments, cwd):
    command = [sys.executable, ROOT / "examples" / example, *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=True).stdout


def test_leiden_finds_clear_communities_and_not_blurred_ones(tmp_path):
    rows = [line.split() for line in run("leiden_sweep.py", "-n", "1000", cwd=tmp_path).splitlines()]
    scores = [float(row[3]) for row in rows if row[:1] == ["leiden"]]
    assert scores[0] > 0.9 and scores[-1] < 0.2
    assert (tmp_path / "leiden.svg").stat().st_size > 0


def test_the_twin_has_the_real_network_s_edges_and_about_its_mixing(tmp_path):
    rows = {line.split()[0]: line.split()[1:] for line in run("twin.py", cwd=tmp_path).splitlines()[1:]}
    assert float(rows["edges"][0]) == float(rows["edges"][1])
    assert abs(float(rows["mixing"][0]) - float(rows["mixing"][1])) < 0.1
