"""Runs the loaders of docs/formats.md, with the real libraries, on a graph that has isolated vertices."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pyarrow
import pytest
import scipy.sparse

ROOT = Path(__file__).parent.parent
ABCD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "abcd"
DOCS = {}
exec("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/formats.md").read_text("utf-8"), re.S)), DOCS)
N = 600
SPARSE = f"-n {N} --model chung-lu --min-degree 1 --max-degree 10 --seed 3"

# Each library's vertex count, if it has one, and its edges from 0, given the files' first id.
CONTENT = {
    "igraph": lambda g, _: (g.vcount(), [] if g.is_directed() else g.get_edgelist()),
    "networkit": lambda g, _: (g.numberOfNodes(), list(g.iterEdges())),
    "networkx": lambda g, first: (len(g), np.array(g.edges) - first),
    "scipy": lambda g, _: (g.shape[0], np.column_stack(scipy.sparse.triu(g).nonzero())),
    "numpy": lambda g, first: (None, g - first),
    "pyarrow": lambda g, first: (None, np.column_stack([g["source"], g["target"]]) - first),
    "pandas": lambda g, first: (None, g[["source", "target"]].to_numpy() - first),
}


# Each library's edges as rows of two ends and a weight, and whether the ends keep the files' numbers.
WEIGHTED = {
    "igraph": (lambda g, _: np.column_stack([g.get_edgelist(), g.es["weight"]]), False),
    "networkit": (lambda g, _: list(g.iterEdgesWeights()), False),
    "networkx": (lambda g, _: list(g.edges(data="weight")), True),
    "scipy": (lambda g, _: np.column_stack(scipy.sparse.find(scipy.sparse.triu(g))), False),
    "numpy": (lambda g, run: np.column_stack([g, DOCS["npy_weights"](run)]), True),
    "pyarrow": (lambda g, _: np.column_stack([g["source"], g["target"], g["weight"]]), True),
    "pandas": (lambda g, _: g[["source", "target", "weight"]].to_numpy(), True),
}


def generate(run, flags):
    subprocess.run([ABCD, "generate", "-q", "-o", run, *flags.split()], check=True)
    return run


def cases():
    for loader in [name for name in DOCS if "_from_" in name]:
        form = loader.split("_from_")[1]
        yield loader, ""
        if form not in ("metis", "mtx", "csr", "networkit"):
            yield loader, f"--first-id {int(form in ('npy', 'parquet'))}"
        if form in ("csv", "npy", "parquet"):
            yield loader, "--parts 3" + " --compress gzip" * (form == "csv")


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The edges of a graph whose last vertex is isolated, which is the one that readers lose."""
    run = generate(tmp_path_factory.mktemp("plain"), SPARSE)
    edges = np.loadtxt(run / "edges.tsv", dtype=int) - 1
    assert edges.max() < N - 1
    return edges.tolist()


@pytest.mark.parametrize(("loader", "flags"), list(cases()))
def test_a_loader_gives_the_graph(tmp_path, expected, loader, flags):
    library, form = loader.split("_from_")
    run = generate(tmp_path, f"{SPARSE} --format {form} {flags}")
    graph, first = DOCS[loader](run), DOCS["manifest"](run)["first_id"]
    vertices, edges = CONTENT[library](graph, first)
    assert vertices in (N, None)
    assert sorted(np.sort(edges, axis=1).tolist()) == expected
    if form == "graphml":
        found = graph.vs["community"] if library == "igraph" else [c for _, c in graph.nodes(data="community")]
        assert found == (DOCS["communities"](run) + first).tolist()


@pytest.fixture(scope="module")
def expected_weights(tmp_path_factory):
    return DOCS["tsv_weights"](generate(tmp_path_factory.mktemp("weighted"), f"{SPARSE} --weight-mu 0.3"))


@pytest.mark.parametrize(("loader", "flags"), list(cases()))
def test_a_loader_keeps_the_weights(tmp_path, expected, expected_weights, loader, flags):
    library, form = loader.split("_from_")
    run = generate(tmp_path, f"{SPARSE} --weight-mu 0.3 --format {form} {flags}")
    graph, about = DOCS[loader](run), DOCS["manifest"](run)
    assert CONTENT[library](graph, about["first_id"])[0] in (N, None)

    content, keeps_ids = WEIGHTED[library]
    rows = np.array(content(graph, run))
    ends = np.sort(rows[:, :2], axis=1) - about["first_id"] * keeps_ids
    order = np.lexsort(ends.T[::-1])
    assert ends[order].tolist() == expected
    if form == "metis":
        scaled = np.maximum(expected_weights * about["weight_factor"], 1)
        assert np.abs(rows[order, 2] - scaled).max() <= 0.500001
        assert 2 * rows[:, 2].sum() < 2**31
    else:
        assert rows[order, 2].tolist() == expected_weights.tolist()


DIRECTED = f"-n {N} --directed --min-degree 1 --max-degree 10 --seed 3"

# Each library's arcs from 0, given the files' first id. A graph that lost its direction has none.
ARCS = {
    **{library: lambda g, first, content=content: content(g, first)[1] for library, content in CONTENT.items()},
    "igraph": lambda g, _: g.get_edgelist() if g.is_directed() else [],
    "networkit": lambda g, _: list(g.iterEdges()) if g.isDirected() and g.checkConsistency() else [],
    "networkx": lambda g, first: np.array(g.edges) - first if g.is_directed() else [],
    "scipy": lambda g, _: np.column_stack(g.nonzero()),
}
WEIGHTED_ARCS = {**WEIGHTED, "scipy": (lambda g, _: np.column_stack(scipy.sparse.find(g)), False)}


@pytest.fixture(scope="module")
def expected_arcs(tmp_path_factory):
    """Rows of a source, a target and a weight. Some arcs have their reverse, which no reader may merge with them."""
    rows = np.loadtxt(generate(tmp_path_factory.mktemp("arcs"), f"{DIRECTED} --weight-mu 0.3") / "edges.tsv") - [
        1,
        1,
        0,
    ]
    assert len(np.unique(np.sort(rows[:, :2], axis=1), axis=0)) < len(rows)
    return rows


@pytest.mark.parametrize(("loader", "flags"), [case for case in cases() if "metis" not in case[0]])
def test_a_loader_keeps_the_direction(tmp_path, expected_arcs, loader, flags):
    library, form = loader.split("_from_")
    run = generate(tmp_path / "plain", f"{DIRECTED} --format {form} {flags}")
    first = DOCS["manifest"](run)["first_id"]
    assert sorted(np.array(ARCS[library](DOCS[loader](run), first)).tolist()) == expected_arcs[:, :2].tolist()

    run = generate(tmp_path / "weighted", f"{DIRECTED} --weight-mu 0.3 --format {form} {flags}")
    content, keeps_ids = WEIGHTED_ARCS[library]
    rows = np.array(content(DOCS[loader](run), run)) - np.array([first, first, 0]) * keeps_ids
    assert sorted(rows.tolist()) == expected_arcs.tolist()


@pytest.mark.parametrize(("vertices", "weights"), [(100, "--weight-mu 0.3"), (70_000, ""), (70_000, "--weight-mu 0.3")])
def test_networkit_loads_the_incoming_arcs_too(tmp_path, vertices, weights):
    flags = f"-n {vertices} --directed --min-degree 2 --max-degree 9 {weights} --seed 1"
    matrix = DOCS["scipy_from_csr"](generate(tmp_path / "csr", f"{flags} --format csr"))
    graph = DOCS["networkit_from_networkit"](generate(tmp_path / "rows", f"{flags} --format networkit"))
    assert graph.numberOfEdges() == matrix.nnz
    if weights:
        incoming = [(target, *arc) for target in range(vertices) for arc in graph.iterInNeighborsWeights(target)]
    else:
        incoming = [(target, source, 1) for target in range(vertices) for source in graph.iterInNeighbors(target)]
    assert sorted(incoming) == sorted(zip(*(column.tolist() for column in scipy.sparse.find(matrix.T)), strict=True))


def test_a_directed_sg_file_has_the_matrix_and_then_its_transpose(tmp_path):
    flags = "-n 70k --directed --min-degree 2 --max-degree 9 --seed 1"
    matrix = DOCS["scipy_from_mtx"](generate(tmp_path / "mtx", f"{flags} --format mtx"))
    expected = b"\x01" + np.array([matrix.nnz, matrix.shape[0]], "<i8").tobytes()
    for rows in (matrix, matrix.T.tocsr()):
        rows.sort_indices()
        expected += rows.indptr.astype("<i8").tobytes() + rows.indices.astype("<i4").tobytes()
    assert (generate(tmp_path / "sg", f"{flags} --format sg") / "edges.sg").read_bytes() == expected


@pytest.mark.parametrize("loader", [name for name in DOCS if name.endswith("_from_tsv")])
def test_a_loader_keeps_a_multigraphs_loops_and_repeats(tmp_path, loader):
    run = generate(tmp_path, "-n 300 --multigraph --min-size 20 --seed 1")
    expected = (np.loadtxt(run / "edges.tsv", dtype=int) - 1).tolist()
    assert len(set(map(tuple, expected))) < len(expected)
    edges = np.array(CONTENT[loader.split("_from_")[0]](DOCS[loader](run), 1)[1])[:, :2]
    assert sorted(np.sort(edges, axis=1).tolist()) == expected


@pytest.mark.parametrize(("method", "suffix"), [("gzip", "gz"), ("zstd", "zst")])
def test_compressed_pieces_read_as_one_stream(tmp_path, method, suffix):
    plain = generate(tmp_path / "plain", "-n 70k --seed 1")
    packed = generate(tmp_path / "packed", f"-n 70k --seed 1 --compress {method}")
    assert pyarrow.input_stream(packed / f"edges.tsv.{suffix}").read() == (plain / "edges.tsv").read_bytes()


@pytest.mark.parametrize("vertices", [100, 16_384, 140_000])
def test_networkit_loads_every_width_of_number_and_several_chunks(tmp_path, vertices):
    flags = f"-n {vertices} --min-degree 2 --max-degree 9 --order random --seed 1"
    edges = np.load(generate(tmp_path / "list", f"{flags} --format npy") / "edges.npy")
    graph = DOCS["networkit_from_networkit"](generate(tmp_path / "rows", f"{flags} --format networkit"))
    assert graph.checkConsistency() and graph.numberOfEdges() == len(edges)
    assert sorted(np.sort(list(graph.iterEdges()), axis=1).tolist()) == edges.tolist()


@pytest.mark.parametrize("weights", ["", "--weight-mu 0.3"])
def test_kaminpar_loads_parhip_as_it_loads_metis(tmp_path, weights):
    kaminpar = pytest.importorskip("kaminpar", reason="it has no wheel for this platform")
    rows = []
    for form, kind in [("metis", kaminpar.GraphFileFormat.METIS), ("parhip", kaminpar.GraphFileFormat.PARHIP)]:
        run = generate(tmp_path / form, f"{SPARSE} {weights} --format {form}")
        graph = kaminpar.load_graph(str(run / f"edges.{form}"), kind)
        assert graph.n() == N and graph.is_edge_weighted() == bool(weights)
        rows.append([list(graph.neighbors(vertex)) for vertex in range(N)])
    assert rows[0] == rows[1] and any(rows[1])


def test_fit_reads_each_binary_file_alone_and_one_that_networkit_wrote(tmp_path, expected):
    files = {"csr": "offsets.npy", "sg": "edges.sg", "parhip": "edges.parhip", "networkit": "edges.networkit"}
    paths = [generate(tmp_path / form, f"{SPARSE} --format {form}") / name for form, name in files.items()]
    theirs = tmp_path / "theirs.bin"
    graph = DOCS["networkit_from_networkit"](tmp_path / "networkit")
    DOCS["networkit"].graphio.NetworkitBinaryWriter().write(graph, str(theirs))
    about = DOCS["manifest"](tmp_path / "sg")
    for path in [*paths, theirs]:
        command = [ABCD, "fit", path, tmp_path / "sg/communities.tsv", "--no-output", "--json"]
        real = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["real"]
        assert (real["vertices"], real["edges"], real["mixing"]) == (N, len(expected), about["mixing"]), path
