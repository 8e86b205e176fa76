"""Each release's run folders open whole and regenerate, and the programs written against it run."""

import subprocess
import sys
from pathlib import Path

import abcdgen
import numpy as np
import pytest

RUNS = sorted((Path(__file__).parents[2] / "abcd-cli/tests/runs").glob("*/*"))
PROGRAMS = sorted((Path(__file__).parents[3] / "tests/released").glob("v*.py"))
assert RUNS and PROGRAMS
ARRAYS = {
    abcdgen.Graph: ["degrees", "edges", "weights"],
    abcdgen.Digraph: ["in_degrees", "out_degrees", "edges", "weights"],
    abcdgen.Hypergraph: ["degrees", "members", "offsets"],
}


@pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")
@pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{run.parent.name}/{run.name}")
def test_a_stored_run_opens_and_regenerates(run, tmp_path):
    stored, fresh = abcdgen.read(run), abcdgen.generate(config=run)
    stored.write(tmp_path)
    for other in (stored, abcdgen.read(tmp_path)):
        assert (other.communities, other.fingerprint) == (fresh.communities, fresh.fingerprint)
    for name in ("sizes", *ARRAYS[type(stored)]):
        assert np.array_equal(getattr(stored, name), getattr(fresh, name))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.stem)
def test_a_program_written_against_a_release_runs(program, tmp_path):
    done = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
