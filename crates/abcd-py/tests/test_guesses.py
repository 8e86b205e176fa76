"""The keywords that overrule a guess, and the names of our own graph's vertices."""

import abcdgen
import networkx
import numpy as np
import pandas
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::abcdgen.ModelWarning")

EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]
LABELS = [0, 0, 0, 1, 1, 1]


def test_ends_choose_two_columns_of_a_file_a_frame_or_an_array(tmp_path):
    frame = pandas.DataFrame([(row % 6, u, v) for row, (u, v) in enumerate(EDGES)], columns=["day", "a", "b"])
    file = tmp_path / "edges.csv"
    frame.to_csv(file, index=False)
    for table, ends in [(file, ("a", "b")), (file, "2,3"), (frame, ("b", 2)), (frame.to_numpy(), [2, 3])]:
        assert abcdgen.fit(table, LABELS, ends=ends, seed=1).original.figures["mixing"] == pytest.approx(1 / 7)
        assert abcdgen.score(LABELS, LABELS, edges=table, ends=ends)["modularity"] == pytest.approx(6 / 7 - 0.5)
    for table, ends in [
        (file, (1, 4)),
        (frame, (1, 4)),
        (frame, (1, "day")),
        (frame, 2),
        (networkx.Graph(EDGES), "1,2"),
    ]:
        with pytest.raises(ValueError, match="`ends`"):
            abcdgen.fit(table, LABELS, ends=ends)
    with pytest.raises(ValueError, match="`edges`"):
        abcdgen.score(LABELS, LABELS, ends=(1, 2))


def test_a_column_of_a_frame_has_a_number_and_may_hold_members():
    frame = pandas.DataFrame({"node": range(6), "cluster": [0, 1] * 3, "side": LABELS})
    assert abcdgen.score(LABELS, frame, column=3)["ami"] == 1
    for members in ([[0, 1, 2], [3, 4, 5]], ["0 1 2", "3, 4, 5"]):
        clusters = pandas.DataFrame({"p": [0.5, 0.5], "who": members})
        assert abcdgen.score(LABELS, clusters, form="sets", column="who")["ami"] == 1


def test_fractions_in_a_frame_are_no_labels():
    frame = pandas.DataFrame({"node": range(6), "value": [0.5, 0.25] * 3})
    with pytest.raises(ValueError, match="give `column`"):
        abcdgen.score(LABELS, frame)
    assert abcdgen.score(LABELS, frame.assign(label=LABELS, cluster_strength=0.5))["ami"] == 1


def test_our_graph_is_matched_with_networkx_by_name():
    graph = abcdgen.generate(n=300, seed=1)
    shuffled = networkx.Graph(np.random.default_rng(1).permutation(graph.edges).tolist())
    assert abcdgen.fit(shuffled, graph, seed=1).original.figures["mixing"] == pytest.approx(graph.mixing)
    networkx.set_node_attributes(shuffled, dict(enumerate(graph.membership.tolist())), "planted")
    assert abcdgen.score(shuffled, graph, column="planted")["ami"] == 1
    twin = abcdgen.fit(shuffled, "planted", seed=1)
    assert abcdgen.score(shuffled, twin, column="planted")["ami"] == 1
