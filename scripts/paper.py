#!/usr/bin/env python3
"""Repeats the ABCD paper's experiments with abcdgen and NetworKit's LFR: writes four figures and prints four tables.

Everything is seeded. It runs on one thread, but for the detectors, which run two at a time.
docs/paper.md discusses the results.
"""

import argparse
import importlib.util
import os
import re
from collections.abc import Sequence
from pathlib import Path

import common
from common import Failure

#: Below this, the largest community is often too small for the largest degree, which LFR refuses.
SMALLEST_SCALE = 0.02


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("-o", "--output", type=Path, default=Path(), metavar="DIR", help="for the figures (default: this folder)")
    add("--scale", type=float, default=1, help=f"share of the paper's vertices, {SMALLEST_SCALE} to 1 (default: 1)")
    add(
        "--repeats",
        type=common.count,
        default=30,
        help="graphs of each model to compare; detectors get a sixth (default: %(default)s)",
    )
    add("--seed", type=common.count, default=1, help="(default: %(default)s)")
    add("--page", type=Path, metavar="FILE", help="also replace the tables in this Markdown file")
    options = parser.parse_args()
    if not SMALLEST_SCALE <= options.scale <= 1:
        parser.error(f"--scale must be from {SMALLEST_SCALE} to 1")
    if options.repeats < 2:
        parser.error("--repeats must be at least 2, for a standard deviation")
    if options.page and not options.page.is_file():
        parser.error(f"--page {options.page} is not a file")
    return options


def publish(header: Sequence[str], rows: Sequence[Sequence[str]], page: Path | None) -> None:
    """Prints a table, and puts it in place of the page's table that has the same header."""
    table = common.markdown_table(header, rows)
    print(table, flush=True)
    if page:
        first_line = table.splitlines()[0]
        text, found = re.subn(rf"(?m)^{re.escape(first_line)}\n(\|.*\n)*", lambda _: table, page.read_text("utf-8"))
        if not found:
            raise Failure(f"{page} has no table that starts with {first_line}")
        page.write_text(text, "utf-8")


def main() -> None:
    options = parse_options()
    common.require("igraph", "matplotlib", "networkit", "networkx", "numpy", "scipy")
    if importlib.util.find_spec("abcdgen") is None:
        raise Failure(f"missing abcdgen; install with: pip install {common.SCRIPTS.parent}")
    # NetworKit's graphs depend on its thread count. OpenMP and BLAS read these when they load.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    from experiments import communities, detection, examples, properties

    options.output.mkdir(parents=True, exist_ok=True)
    examples.plot(options.seed, options.output / "mixing.png")

    mixings = communities.measure(options.scale, options.seed)
    communities.plot(mixings, options.output / "communities.png")
    publish(communities.HEADER, communities.rows(mixings), options.page)

    given = properties.sequences(options.scale, options.seed)
    samples = properties.measure(given, options.repeats, options.seed)
    properties.plot(samples, options.output / "properties.png")
    publish(properties.HEADER, properties.rows(samples), options.page)
    publish(properties.CAUSES_HEADER, properties.causes(given, options.seed), options.page)

    scores = detection.measure(options.scale, max(1, options.repeats // 6), options.seed)
    scores.plot().save(options.output / "detection.svg")
    publish(detection.HEADER, detection.rows(scores), options.page)


if __name__ == "__main__":
    common.run_script(main)
