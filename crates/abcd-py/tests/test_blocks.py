import pickle

import abcdgen
import numpy as np
import pandas
import pytest

ROWS = [(0, 1, 2.0), (1, 2, 1.0), (0, 2, 1.5)]
SIZES = {"sizes": [100, 140, 120], "seed": 1}


def test_every_form_of_an_affinity_gives_one_graph(tmp_path):
    (tmp_path / "pairs").write_text("".join(f"{a + 1} {b + 1} {weight}\n" for a, b, weight in ROWS))
    np.save(tmp_path / "pairs.npy", np.add(ROWS, [1, 1, 0]))
    by_pair = {(a, b): weight for a, b, weight in ROWS}
    frame = pandas.DataFrame(ROWS, columns=["a", "b", "weight"])[["weight", "a", "b"]]
    forms = [ROWS, np.array(ROWS), by_pair, pandas.Series(by_pair), frame, tmp_path / "pairs", tmp_path / "pairs.npy"]
    assert len({abcdgen.generate(affinity=form, **SIZES).manifest["fingerprint"] for form in forms}) == 1
    for form, words in [([(0, 3, 1)], "counted from 0"), (np.ones((4, 4)), "a matrix"), ([(0, 1, -1)], "weight -1")]:
        with pytest.raises(ValueError, match=words):
            abcdgen.generate(affinity=form, **SIZES)


def test_a_graph_with_both_is_written_again_after_reading_and_pickling(tmp_path):
    names = ["law", "art", "maths"]
    graph = abcdgen.generate(
        degrees=[6] * 90,
        membership=names * 30,
        inside_degrees=np.full(90, 2),
        affinity=[(names[a], names[b], weight) for a, b, weight in ROWS],
        seed=1,
    )
    ends = graph.membership[graph.edges]
    assert (np.bincount(graph.edges[ends[:, 0] == ends[:, 1]].ravel()) == 2).all()
    graph.write(tmp_path / "run")
    for name, copy in [("read", abcdgen.read(tmp_path / "run")), ("pickled", pickle.loads(pickle.dumps(graph)))]:
        copy.write(tmp_path / name)
        for file in ("edges.tsv", "inside-degrees.tsv", "affinity.tsv"):
            assert (tmp_path / name / file).read_bytes() == (tmp_path / "run" / file).read_bytes()
