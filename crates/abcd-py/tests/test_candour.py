"""What would surprise a user is said at run time."""

import multiprocessing
import os
import subprocess
import sys

import abcdgen
import pytest


def unseeded(_):
    return abcdgen.generate(300, threads=1).fingerprint


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_children_draw_their_own_seeds():
    unseeded(None)
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        assert len(set(pool.map(unseeded, range(4), chunksize=1))) == 4


@pytest.mark.parametrize(
    ("foreign", "ours"),
    [("tau1", "gamma"), ("min_community", "min_size"), ("vcount", "n"), ("max_degre", "max_degree")],
)
def test_a_foreign_keyword_gets_a_hint(foreign, ours):
    with pytest.raises(TypeError, match=f"did you mean `{ours}`"):
        abcdgen.generate(**{foreign: 2})


def test_a_warning_names_keywords_and_the_callers_line():
    with pytest.warns(abcdgen.ModelWarning, match="no power law; raise `max_degree`") as caught:
        abcdgen.generate(400, avg_degree=20, seed=1)
    assert caught[0].filename == __file__


def test_a_folder_named_like_a_file_is_warned_of(tmp_path):
    with pytest.warns(UserWarning, match="made a folder"):
        abcdgen.generate(300, seed=1).write(tmp_path / "edges.csv")


def test_swapped_labels_are_refused(tmp_path):
    graph = abcdgen.generate(degrees=[0] * 40 + [3] * 60, sizes=[50, 50], seed=1)
    graph.write(tmp_path)
    labels = graph.membership + 1
    other = (labels != labels[0]).argmax()
    labels[[0, other]] = labels[[other, 0]]
    (tmp_path / "communities.tsv").write_text("".join(f"{id}\t{label}\n" for id, label in enumerate(labels, 1)))
    with pytest.raises(ValueError, match="checksum"):
        abcdgen.read(tmp_path)


def test_weights_that_overflow_metis_get_a_warning(tmp_path):
    graph = abcdgen.generate(2000, min_degree=30, max_degree=100, weight_mu=0.2, strength_exponent=4, seed=1)
    with pytest.warns(UserWarning, match="32-bit"):
        graph.write(tmp_path / "run", format="metis")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on the data that counts mappings")
def test_running_out_of_memory_ends_in_a_message_and_leaves_nothing(tmp_path):
    program = """
import resource, abcdgen
graph = abcdgen.generate(200_000, seed=1, threads=1)
graph.write("earlier")
held = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmData"))
resource.setrlimit(resource.RLIMIT_DATA, (held * 1024,) * 2)
graph.write("run")
"""
    ended = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ended.returncode == 1 and ended.stderr.startswith("error: out of memory"), ended.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["earlier"]
