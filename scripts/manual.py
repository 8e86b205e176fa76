"""Builds the manual as a site with search, in target/manual. It fails if a link or an anchor leads nowhere.

Usage: python scripts/manual.py, and then python -m http.server -d target/manual
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
#: The pages, and what they link to. They keep their places, so that the same links work on the site and in a clone.
SOURCES = [
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "CITATION.cff",
    "LICENSE",
    "docs/**/*.*",
    "examples/*.*",
    "scripts/*.py",
    "crates/*/examples/*.rs",
    "crates/abcd-c/include/*.h",
]


def navigation() -> list[dict[str, Any]]:
    """The README, and then the pages in its two tables of them."""
    manual = (ROOT / "README.md").read_text("utf-8").split("\n## Manual\n")[1]
    entries: list[dict[str, Any]] = [{"Start": "README.md"}]
    for title, table in zip(["Guide", "Reference"], re.findall(r"(?:^\|.*\n)+", manual, re.M), strict=True):
        pages = re.findall(r"^\| \[(.+?)\]\((.+?)\)", table, re.M)
        entries.append({title: [{name.replace("`", ""): path} for name, path in pages]})
    return entries


def build() -> int:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for pattern in SOURCES:
            for source in ROOT.glob(pattern):
                copy = work / "pages" / source.relative_to(ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy)
        config = work / "mkdocs.yml"
        # JSON cannot name a function. This one gives a heading with Greek letters the anchor that it has in a clone.
        slugs = "[{toc: {slugify: !!python/name:markdown.extensions.toc.slugify_unicode '', permalink: true}}]"
        settings = {
            "site_name": "abcd",
            "docs_dir": "pages",
            "site_dir": str(ROOT / "target/manual"),
            "theme": {"name": "readthedocs", "highlightjs": False, "navigation_depth": 2},
            "nav": navigation(),
            "validation": {"omitted_files": "warn", "unrecognized_links": "warn", "anchors": "warn"},
        }
        lines = [f"{key}: {json.dumps(value)}" for key, value in settings.items()]
        config.write_text("\n".join([*lines, f"markdown_extensions: {slugs}"]))
        return subprocess.call([sys.executable, "-m", "mkdocs", "build", "--strict", "--config-file", str(config)])


if __name__ == "__main__":
    sys.exit(build())
