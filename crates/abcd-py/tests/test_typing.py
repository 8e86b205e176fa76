"""What a type checker makes of the model's keywords."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]

RIGHT = [
    "abcdgen.generate(1e4, xi=0.2, seed=np.int64(1), model='chung-lu', connected=True, threads=2).edges",
    "abcdgen.generate(degrees=np.ones(4), sizes=[2, 2], xi=[0.1, 0.2], config='run')",
    "abcdgen.generate(100, edge_sizes=[0.5, 0.5], purity='strict')",
    "abcdgen.generate(100, directed=True, out_degrees='same').out_degrees",
    "abcdgen.generate(100, steps=3, moves=0.1).changes(1).events[0].kind",
    "next(abcdgen.generate(100, steps=3).snapshots()).membership",
    "abcdgen.import_network('arcs.txt', 'labels.txt', directed=True).in_degrees",
    "abcdgen.sweep('grid', n=[100, 200], xi='0.1:0.9:0.1', gamma=np.arange(2, 3, 0.5), repeats=2)",
    "abcdgen.benchmark(['leiden'], n=1000, xi=[0.1, 0.2], seed=1, format='csv')",
]
WRONG = [
    "abcdgen.generate(100, gama=2.5)",
    "abcdgen.generate(100, gamma='steep')",
    "abcdgen.generate(100, model='chunglu')",
    "abcdgen.generate(100, directed=True).degrees",
    "abcdgen.sweep('grid', gama=[2.5])",
    "abcdgen.sweep('grid', gamma=[2j])",
    "abcdgen.benchmark(['leiden'], gama=2.5)",
]


def test_the_keywords_types_follow_the_declarations():
    script = runpy.run_path(str(ROOT / "scripts/type_keywords.py"))
    assert script["TARGET"].read_text(encoding="utf-8") == script["source"](), "run: python scripts/type_keywords.py"


def test_mypy_refuses_exactly_the_wrong_calls(tmp_path):
    lines = ["import abcdgen", "import numpy as np", *RIGHT, *WRONG]
    program = tmp_path / "calls.py"
    program.write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "crates/abcd-py/python", str(program)]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    refused = {lines[int(number) - 1] for number in re.findall(r"calls\.py:(\d+): error", checked.stdout)}
    assert refused == set(WRONG), checked.stdout + checked.stderr
