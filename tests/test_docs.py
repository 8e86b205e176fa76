"""Runs each page's `sh` and `python` blocks, in order, in an empty folder, and follows its links.

A block that takes long, or needs a checkout or a cluster, is marked `shell` or `py` instead.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = {page: page.read_text("utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def scripts():
    for page, text in PAGES.items():
        for language, runner in RUNNERS.items():
            if blocks := re.findall(rf"^```{language}\n(.*?)^```", text, re.S | re.M):
                yield pytest.param([*runner, "\n".join(blocks)], id=f"{page.name}-{language}")


@pytest.mark.parametrize("command", list(scripts()))
def test_the_blocks_run(command, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "HOME": str(tmp_path)}
    finished = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert page == ROOT / "README.md" or f"(docs/{page.name})" in PAGES[ROOT / "README.md"]
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve() if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_table_of_combinations_is_current():
    abcd = Path(sys.executable).parent / "abcd"
    printed = subprocess.check_output([sys.executable, ROOT / "scripts/combinations.py", abcd], encoding="utf-8")
    assert printed == PAGES[ROOT / "docs/combinations.md"], "run scripts/combinations.py"
