"""libabcd, as C and C++ programs meet it. `scripts/test` builds it."""

import ctypes
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import abcdgen
import numpy as np
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the files' names and the linker's flags are Linux's")

ROOT = Path(__file__).parent.parent
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "debug"
CRATE = ROOT / "crates/abcd-c"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", f"-I{CRATE / 'include'}"]
SHARED = [f"-L{BUILT}", f"-Wl,-rpath,{BUILT}", "-labcd"]
STATIC = [BUILT / "libabcd.a", "-lpthread", "-ldl", "-lm", "-Wl,--strip-debug"]
RELEASED = sorted((ROOT / "tests/released").glob("v*.c"))
assert RELEASED

# Each type of the exported functions, in C and in ctypes.
TYPES = {
    "": ("void", None),
    "c_int": ("int", ctypes.c_int),
    "u64": ("uint64_t", ctypes.c_uint64),
    "*const c_char": ("const char *", ctypes.c_char_p),
    "*mut u32": ("uint32_t *", ctypes.c_void_p),
    "*mut u64": ("uint64_t *", ctypes.c_void_p),
    "Option<&Handle>": ("const abcd_graph *", ctypes.c_void_p),
    "Option<Box<Handle>>": ("abcd_graph *", ctypes.c_void_p),
}


def signatures():
    """Each function of the Rust source, with its result's type and its arguments' types."""
    source = (CRATE / "src/exports.rs").read_text("utf-8")
    for name, arguments, result in re.findall(r'extern "C" fn (\w+)\((.*?)\)(?: -> (.*?))? \{', source, re.S):
        yield name, TYPES[result], [TYPES[kind] for kind in re.findall(r"\w+: ([^,]+)", arguments)]


@pytest.fixture
def library(capfd):
    library = ctypes.CDLL(BUILT / "libabcd.so")
    for name, result, arguments in signatures():
        getattr(library, name).restype = result[1]
        getattr(library, name).argtypes = [argument[1] for argument in arguments]
    yield library
    assert capfd.readouterr() == ("", "")


@contextmanager
def generated(library, flags):
    graph = library.abcd_generate(flags.encode())
    assert graph, library.abcd_error()
    yield graph
    library.abcd_free(graph)


def csr(library, graph):
    offsets = np.full(library.abcd_vertices(graph) + 1, 7, np.uint64)
    rows_of_an_edge = 1 if library.abcd_is_directed(graph) else 2
    neighbours = np.full(rows_of_an_edge * library.abcd_edges(graph), 7, np.uint32)
    assert library.abcd_csr(graph, offsets.ctypes.data, neighbours.ctypes.data if len(neighbours) else None) == 0
    return offsets.tolist(), neighbours.tolist()


def command(*arguments):
    return subprocess.run([BUILT / "abcd", *arguments], capture_output=True, check=True).stdout


def test_the_header_declares_what_the_code_exports():
    header = (CRATE / "include/abcd.h").read_text("utf-8")
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", BUILT / "libabcd.so"], text=True)
    names = {name for name, _, _ in signatures()}
    assert names == set(re.findall(r"\b(abcd_\w+)\(", header)) == set(re.findall(r" T (\w+)", symbols))

    # A second declaration of another type does not compile.
    lines = ["#include <abcd.h>"]
    for name, result, arguments in signatures():
        lines.append(f"{result[0]} {name}({', '.join(argument[0] for argument in arguments) or 'void'});")
    compiler = ["cc", "-std=c99", *STRICT, "-fsyntax-only", "-xc", "-"]
    subprocess.run(compiler, input="\n".join(lines), text=True, check=True)


def test_the_manuals_program_runs_with_the_shared_library(tmp_path):
    [source] = re.findall(r"^```c\n(.*?)^```", (ROOT / "docs/languages.md").read_text("utf-8"), re.S | re.M)
    (tmp_path / "main.c").write_text(source)
    subprocess.run(["cc", "-std=c99", *STRICT, "main.c", *SHARED, "-o", "main"], cwd=tmp_path, check=True)
    graph = abcdgen.generate(10_000, xi=0.3, seed=1)
    assert subprocess.check_output([tmp_path / "main"], text=True) == f"{graph.membership[0]} {graph.degrees[0]}\n"


@pytest.mark.parametrize("source", RELEASED, ids=lambda source: source.stem)
def test_a_program_written_against_a_release_runs(source, tmp_path):
    subprocess.run(["cc", "-std=c99", *STRICT, source, *SHARED, "-o", tmp_path / "main"], check=True)
    subprocess.run([tmp_path / "main"], check=True)


def test_the_cpp_example_finds_the_communities_with_the_static_library(tmp_path):
    program = tmp_path / "propagation"
    source = ROOT / "examples/propagation.cpp"
    subprocess.run(["c++", "-std=c++11", *STRICT, source, *STATIC, "-o", program], check=True)
    finished = subprocess.run([program, "-n 3k --xi 0.1 --seed 1"], capture_output=True, check=True)
    (tmp_path / "manifest.json").write_bytes(finished.stderr)
    graph = abcdgen.generate(config=tmp_path / "manifest.json")
    assert abcdgen.score(graph, [int(label) for label in finished.stdout.split()])["ami"] > 0.9

    refused = subprocess.run([program, "-n 3k --xi 2"], capture_output=True, text=True)
    assert refused.returncode == 1 and refused.stderr.startswith("error: --xi")


@pytest.mark.parametrize(
    "flags",
    [
        "-n 70k --max-degree 10 --order random -j 3",
        "-n 500 --multigraph --outliers 20",
        "-n 2k --min-size 20 --outliers 20 --steps 4 --deaths 1 --snapshot 3",
        "-n 500 --model chung-lu --min-degree 1 --weight-mu 0.2 --threads=1",
        "--degrees 'no edges.txt'",
        "-n 70k --max-degree 10 --directed -j 3",
        "-n 500 --directed --out-degrees even --outliers 20 --weight-mu 0.2",
        "--degrees 'no edges.txt' --directed",
    ],
)
def test_the_graph_is_the_commands(library, flags, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("no edges.txt").write_text("degree\n" + "0\n" * 100)
    command("generate", *shlex.split(flags), "--seed", "1", "--format", "npy", "-o", "run")
    expected = abcdgen.read("run")
    for asked in (f"{flags} --seed 1", "--config run"):
        with generated(library, asked) as graph:
            assert csr(library, graph) == tuple(array.tolist() for array in expected.to_csr())
            assert library.abcd_is_directed(graph) == ("--directed" in flags)
            labels = np.empty(library.abcd_vertices(graph), np.uint32)
            assert library.abcd_membership(graph, labels.ctypes.data) == 0
            assert np.array_equal(labels, expected.membership)
            assert json.loads(library.abcd_manifest(graph))["fingerprint"] == expected.fingerprint


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (None, "flags is a null pointer"),
        (b"", "--vertices"),
        (b"-n 100 \xff", "not UTF-8"),
        (b"-n '100", "unclosed quote"),
        (b"-n 100 --xi 2", "--xi"),
        (b"-n 100 -mu 0.2", "did you mean --mu"),
        (b"-n 100 -j 0", "--threads"),
        (b"-n 100 -o graph", "'-o'"),
        (b"--help", "--min-degree"),
        (b"--config /no/such/file", "/no/such/file"),
        (b"-n 1k --edge-sizes 0,0.5,0.5", "make a hypergraph"),
        (b"-n 1k --steps 3", "choose it with --snapshot"),
    ],
)
def test_bad_flags_are_a_failure_with_its_cause(library, flags, cause):
    assert library.abcd_generate(flags) is None
    assert cause in library.abcd_error().decode()


def test_bad_pointers_are_failures(library):
    room = np.empty(1000, np.uint64)
    good = room.ctypes.data
    with generated(library, "-n 100 --seed 1") as graph:
        for call, arguments, cause in [
            (library.abcd_csr, (None, good, good), b"graph is a null"),
            (library.abcd_csr, (graph, None, good), b"offsets is a null"),
            (library.abcd_csr, (graph, good, None), b"neighbours is a null"),
            (library.abcd_csr, (graph, good + 4, good), b"offsets is not aligned"),
            (library.abcd_membership, (graph, None), b"labels is a null"),
            (library.abcd_membership, (None, good), b"graph is a null"),
        ]:
            assert call(*arguments) != 0 and cause in library.abcd_error()
    assert (library.abcd_vertices(None), library.abcd_edges(None), library.abcd_manifest(None)) == (0, 0, None)
    assert library.abcd_is_directed(None) == 0
    library.abcd_free(None)


def test_a_cover_has_rows_and_no_labels(library):
    with generated(library, "-n 500 --overlap 2 --seed 1") as graph:
        assert np.diff(csr(library, graph)[0]).tolist() == abcdgen.generate(500, overlap=2, seed=1).degrees.tolist()
        labels = np.empty(500, np.uint32)
        assert library.abcd_membership(graph, labels.ctypes.data) != 0
        assert b"overlap" in library.abcd_error()


def test_the_manifest_has_the_warnings_of_the_parameters_and_the_config(library, tmp_path):
    with generated(library, "-n 1k --max-size 5k --seed 1") as graph:
        manifest = json.loads(library.abcd_manifest(graph))
    assert "lowered from 5000 to 1000" in manifest["warnings"][0]

    config = tmp_path / "manifest.json"
    config.write_text(json.dumps(manifest | {"fingerprint": "0" * 16}))
    with generated(library, f"--config {shlex.quote(str(config))}") as graph:
        assert "not the manifest's graph" in json.loads(library.abcd_manifest(graph))["warnings"][-1]


def test_threads_share_a_graph_and_not_their_failures(library):
    assert library.abcd_generate(None) is None
    with generated(library, "-n 2k --seed 1") as graph, ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(lambda _: (csr(library, graph), library.abcd_error()), range(8)))
        assert outcomes == [(csr(library, graph), b"")] * 8


def test_the_signals_stay_the_callers(library):
    def handled():
        return re.findall(r"Sig(?:Cgt|Ign):.*", Path("/proc/self/status").read_text())

    # The C library takes a signal for itself when the first thread starts.
    with ThreadPoolExecutor(1) as pool:
        before = pool.submit(handled).result()
    with generated(library, "-n 1k --seed 1"):
        assert handled() == before
