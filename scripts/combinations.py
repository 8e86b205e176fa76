"""Prints docs/combinations.md, by asking the command about each pair of flags.

Usage: python scripts/combinations.py [ABCD] > docs/combinations.md
"""

import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path

#: Each flag with its value. A switch has none.
Flags = dict[str, str]

VERTICES = 600
REFUSED = 2
FILES = {
    "degrees": "10\n" * VERTICES,
    "inside": "6\n" * VERTICES,
    "membership": "".join(f"{vertex % 3 + 1}\n" for vertex in range(VERTICES)),
    "sizes": "200\n" * 3,
    "affinity": "1 2 1.5\n2 3 1.5\n1 3 1.5\n",
}
#: The files that change when the first six vertices are outliers.
BESIDE_OUTLIERS = {
    "inside": "0\n" * 6 + "6\n" * (VERTICES - 6),
    "membership": "0\n" * 6 + "".join(f"{vertex % 3 + 1}\n" for vertex in range(VERTICES - 6)),
    "sizes": "198\n" * 3,
}
MEMBERSHIP = {"--degrees": "degrees", "--membership": "membership"}
#: A row's title, and its flag together with those that it needs.
ROWS: dict[str, Flags] = {
    "`--mu`": {"--mu": "0.2"},
    "`--local`": {"--mu": "0.2", "--local": ""},
    "`--exact-mixing`": {"--mu": "0.2", "--exact-mixing": ""},
    "`--connected`": {"--connected": ""},
    "`--outliers`": {"--outliers": "6"},
    "`--overlap`": {"--overlap": "1.5"},
    "`--shared-vertices`": {"--shared-vertices": "10%"},
    "`--membership`": MEMBERSHIP,
    "`--inside-degrees`": MEMBERSHIP | {"--inside-degrees": "inside"},
    "`--affinity`": {"--sizes": "sizes", "--affinity": "affinity"},
    "`--clustering-coefficient`": {"--clustering-coefficient": "0.2"},
    "`--macro-*`": {"--macro-max-size": "300"},
    "`--weight-mu`": {"--weight-mu": "0.2"},
    "`--features`": {"--features": "4"},
    "`--model chung-lu`": {"--model": "chung-lu"},
    "`--multigraph`": {"--multigraph": ""},
    "`--directed`": {"--directed": ""},
    "`--edge-sizes`": {"--edge-sizes": "0,1,1"},
    "`--steps`": {"--steps": "2"},
    "`--scratch`": {"--scratch": "scratch"},
}
INTRODUCTION = """\
# Which flags combine

Each column has the number of a row. ✓ means that the two work together, E that they do with `--exact-mixing`, and an
empty cell that they are refused. A refusal gives its reason. Each flag is tried with those that it needs, as `--local`
needs `--mu`. `scripts/combinations.py` writes this page from the command's own answers.
"""


def is_accepted(abcd: str, flags: Flags, folder: Path) -> bool:
    words = [word for pair in flags.items() for word in pair if word]
    command = [abcd, "generate", "-n", str(VERTICES), "--dry-run", *words]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if finished.returncode not in (0, REFUSED):
        raise RuntimeError(f"{' '.join(command)}: {finished.stderr}")
    return finished.returncode == 0


def cell(abcd: str, first: Flags, second: Flags, folder: Path) -> str:
    flags = first | second
    # An affinity takes its communities from either file.
    if "--membership" in flags:
        flags.pop("--sizes", None)
    if "--outliers" in flags:
        flags = {flag: f"{value}-with-outliers" if value in BESIDE_OUTLIERS else value for flag, value in flags.items()}
    if is_accepted(abcd, flags, folder):
        return "✓"
    return "E" if is_accepted(abcd, flags | {"--exact-mixing": ""}, folder) else ""


def page(abcd: str) -> str:
    cells = {(title, title): "–" for title in ROWS}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in FILES.items():
            (folder / file).write_text(text)
        for file, text in BESIDE_OUTLIERS.items():
            (folder / f"{file}-with-outliers").write_text(text)
        for title, flags in ROWS.items():
            if not is_accepted(abcd, flags, folder):
                raise RuntimeError(f"{title} is refused by itself")
        for first, second in combinations(ROWS, 2):
            cells[first, second] = cells[second, first] = cell(abcd, ROWS[first], ROWS[second], folder)
    rows = [["", "flag", *(str(number + 1) for number in range(len(ROWS)))], ["--:", "---", *[":-:"] * len(ROWS)]]
    rows += [[str(number), title, *(cells[title, other] for other in ROWS)] for number, title in enumerate(ROWS, 1)]
    return "\n".join([INTRODUCTION, *(f"| {' | '.join(row)} |" for row in rows)]) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(page(sys.argv[1] if len(sys.argv) > 1 else "abcd").encode())
