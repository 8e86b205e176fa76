"""A function as a detector: when it is run again, and what it may use."""

import json
import os
import subprocess
import sys
import warnings

import abcdgen
import pytest
from abcdgen._functions import sending
from abcdgen._functions.first_description import first_description

HEAD = "import abc, dataclasses, enum, functools, os, typing\nimport numpy as np\n"
METHOD = "class C:\n    @{}\n    def k({}): return KNOB\ndef mine(g): return C().k"
# Each script defines `mine`, and the other files are modules beside it. An edit changes KNOB.
EDITS = {
    "class attribute": "class C:\n    k = KNOB\ndef mine(g): return C.k",
    "base class": "class B(abc.ABC):\n    k = KNOB\nclass C(B): pass\ndef mine(g): return C.k",
    "static method": METHOD.format("staticmethod", ""),
    "class method": METHOD.format("classmethod", "cls"),
    "property": METHOD.format("property", "self"),
    "cached property": METHOD.format("functools.cached_property", "self"),
    "cached helper": "@functools.lru_cache(3)\ndef k(): return KNOB\ndef mine(g): return k()",
    "dispatch": "@functools.singledispatch\ndef k(v): pass\nk.register(int, lambda v: KNOB)\ndef mine(g): return k(1)",
    "library's decorator": "import contextlib\n@contextlib.contextmanager\ndef k(): yield KNOB\nmine = lambda g: k()",
    "vectorized": "k = np.vectorize(lambda v: KNOB)\ndef mine(g): return k(1)",
    "closure": "def make(k): return lambda g: k\nmine = make(KNOB)",
    "partial": "mine = functools.partial(lambda g, k: k, k=KNOB)",
    "slots": "class C:\n    __slots__ = 'k'\n    def __call__(self, g): return self.k\nmine = C()\nmine.k = KNOB",
    "dataclass": "@dataclasses.dataclass\nclass C:\n    k: int = KNOB\ndef mine(g): return C().k",
    "named tuple": "class C(typing.NamedTuple):\n    k: int = KNOB\ndef mine(g): return C().k",
    "enum": "class C(enum.Enum):\n    A = KNOB\ndef mine(g): return C.A.value",
    "function's attribute": "def mine(g): return mine.k\nmine.k = KNOB",
    "repeated value": "a, b = [1], [2]\nks = [a, b, [a, b][KNOB % 2]]\ndef mine(g): return ks",
    "array": "ks = np.full(5000, 3)\nks[2500] = KNOB\ndef mine(g): return ks",
    "environment": "os.environ['SOME_K'] = 'KNOB'\ndef mine(g): return os.environ['SOME_K']",
    "module's module": {"": "import a\nmine = lambda g: a.b.k", "a.py": "import b", "b.py": "k = KNOB"},
    "inner import": {"": "def mine(g):\n    from a import k\n    return k()", "a.py": "def k(): return KNOB"},
    "relative import": {
        "": "from p.a import mine",
        "p/__init__.py": "",
        "p/a.py": "def mine(g):\n    from . import b\n    return b.k",
        "p/b.py": "k = KNOB",
    },
    "package's attribute": {"": "import p.b\nmine = lambda g: p.b.k", "p/b.py": "k = KNOB"},
}


def python(folder, script, **environment):
    (folder / "main.py").write_text(script)
    command = [sys.executable, "-B", "main.py"]
    run = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    return run.stdout


def descriptions(folder, knob, padding, hash_seed):
    """Those of all the scripts, from one process."""
    for place, files in enumerate(EDITS.values()):
        for name, source in ({"": files} if isinstance(files, str) else files).items():
            file = folder / str(place) / (name or "script")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(padding + ("" if name else HEAD) + source.replace("KNOB", knob))
    script = f"""
import sys
from abcdgen._functions.description import describe
for place in range({len(EDITS)}):
    sys.path.insert(0, {str(folder)!r} + f"/{{place}}")
    cell = {{"__name__": "__main__"}}
    exec(open(f"{{place}}/script").read(), cell)
    described = describe(cell["mine"])
    assert describe(cell["mine"]) == described
    print(described.text)
    del sys.path[0]
    for name in ["a", "b", "p", "p.a", "p.b"]:
        sys.modules.pop(name, None)
"""
    return dict(zip(EDITS, python(folder, script, PYTHONHASHSEED=hash_seed).splitlines(), strict=True))


def test_every_edit_changes_the_description_and_a_comment_or_another_process_does_not(tmp_path):
    first = descriptions(tmp_path, "10", "", "1")
    assert descriptions(tmp_path, "10", "# A comment.\n\n", "2") == first
    edited = descriptions(tmp_path, "11", "", "1")
    assert [name for name in EDITS if edited[name] == first[name]] == []


def test_another_function_in_its_module_is_no_part_of_a_detector(tmp_path):
    script = "from a import mine\nfrom abcdgen._functions.description import describe\nprint(describe(mine).text)"
    texts = []
    for other in ["", "def other(g): return 2"]:
        (tmp_path / "a.py").write_text(f"def mine(g): return 1\n{other}")
        texts.append(python(tmp_path, script))
    assert texts[0] == texts[1]


def test_a_function_may_use_caches_and_pools_whose_time_counts(tmp_path):
    script = """
import abcdgen, functools, json, multiprocessing, time
from concurrent.futures import ProcessPoolExecutor

@functools.cache
def depth(k): return k and 1 + depth(k - 1)

class Label:
    def __init__(self, label): self.label = label
    @functools.cached_property
    def shifted(self): return self.label + SHIFT

def prepare(shift):
    global SHIFT
    SHIFT = shift
    start = time.process_time()
    while time.process_time() < start + 0.5: pass

def label(value):
    found = Label(value + depth(3))
    assert found.shifted
    return found

def pooled(method, graph):
    with ProcessPoolExecutor(1, multiprocessing.get_context(method), prepare, (1,)) as pool:
        return [found.shifted for found in pool.map(label, graph.membership, chunksize=100)]

detectors = {method: functools.partial(pooled, method) for method in multiprocessing.get_all_start_methods()}
print(json.dumps(abcdgen.benchmark(detectors, n=1000, seed=1).rows))
"""
    for row in json.loads(python(tmp_path, script)):
        assert row["ami"] == 1, row["notes"]
        assert row["cpu_seconds"] >= 0.45 or sys.platform != "linux"


def warnings_of(detector, folder):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        abcdgen.benchmark({"mine": detector}, n=1000, seed=1, output=folder)
    return " ".join(str(warning.message) for warning in caught)


def test_what_may_have_changed_unnoticed_is_said_when_attempts_are_kept(tmp_path):
    calls = tmp_path / "calls"
    (tmp_path / "settings").write_text("1")
    calls.touch()

    def reading(graph):
        calls.write_text(calls.read_text() + "x")
        return graph.membership + int((tmp_path / "settings").read_text())

    assert [warnings_of(reading, tmp_path / "a") for _ in range(2)] == ["", ""]
    (tmp_path / "settings").write_text("2")
    assert 'settings" has changed since; give `force`' in warnings_of(reading, tmp_path / "a")
    first, second = (warnings_of(lambda graph: eval("graph.membership"), tmp_path / "b") for _ in range(2))
    assert first == "" and "since it uses eval" in second


def test_a_record_of_the_first_version_is_skipped_with_a_warning(tmp_path):
    def mine(graph):
        return graph.membership

    warnings_of(mine, tmp_path)
    (file,) = tmp_path.glob("*/found/mine.json")
    record = json.loads(file.read_text()) | {"command": first_description(mine), "seconds": 77}
    del record["record_version"]
    file.write_text(json.dumps(record))
    assert "0.3.0" in warnings_of(mine, tmp_path) and json.loads(file.read_text()) == record
    assert "has changed" in warnings_of(lambda graph: graph.membership, tmp_path)


def test_a_function_that_cannot_be_loaded_is_an_error_and_no_record(tmp_path):
    class Fragile:
        def __call__(self, graph):
            return graph.membership

        def __reduce__(self):
            return int, ("no number",)

    with pytest.raises(RuntimeError, match=r"is not recorded.*no number"):
        abcdgen.benchmark({"mine": Fragile()}, n=1000, seed=1, output=tmp_path)
    assert list(tmp_path.glob("*/found/*")) == []


def test_a_workers_modules_come_before_the_clients(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(tmp_path / "client")])
    sent = sending.pickled("mine", len, may_draw=True)
    sys.path[:] = [str(tmp_path / "worker")]
    (tmp_path / "pickle").write_bytes(sending.with_own_path(sent))
    assert sending.load(tmp_path / "pickle", {}) is len
    assert sys.path == [str(tmp_path / "worker"), str(tmp_path / "client")]


def test_a_baselines_record_has_its_settings(tmp_path):
    abcdgen.benchmark(["leiden", "infomap"], n=1000, seed=1, output=tmp_path)
    settings = {file.stem: json.loads(file.read_text())["settings"] for file in tmp_path.glob("*/found/*.json")}
    assert settings["leiden"]["n_iterations"] == 2 and settings["infomap"] == {"trials": 10}
