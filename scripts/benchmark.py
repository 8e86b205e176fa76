#!/usr/bin/env python3
"""Prints the Markdown tables of docs/performance.md. Times are of the whole process, and the best of several runs.

The floor is the time to draw and store as many edges (benches/src/floor.rs), divided by the thread count.
"""

import common
from common import show_threads

# Importing a module registers its sections.
from sections import SECTIONS, Bench, analysis, generation, handover, jobs  # noqa: F401


def main() -> None:
    parser = common.new_parser(__doc__, runs=5)
    summaries = [f"  {name:<12}{(measure.__doc__ or name).splitlines()[0]}" for name, measure in SECTIONS.items()]
    parser.epilog = "\n".join(["sections:", *summaries])
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="what to measure (default: all)")
    parser.add_argument("--floor", metavar="PATH", help="the floor binary (default: build it in release)")
    parser.add_argument("--gap", metavar="PATH", help="a kernel of the GAP benchmark suite, for the section loading")
    parser.add_argument("-j", "--threads", type=common.count, default=2, help="(default: %(default)s)")
    parser.add_argument("--scale", type=common.positive, default=1, help="multiplies each n, down to 10k at least")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]}; choose from {', '.join(SECTIONS)}")
    bench = Bench(options)
    print(f"{common.hardware()}. On {show_threads(bench.threads)}, best of {options.runs}.\n")
    for name in options.sections or SECTIONS:
        print(f"## {name}\n", flush=True)
        SECTIONS[name](bench)


if __name__ == "__main__":
    common.run_script(main)
