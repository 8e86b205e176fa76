"""Generates a graph on a Dask cluster. Any other flag is one of `abcd generate`'s flags for the graph."""

import argparse
import json
import sys

from .. import _native
from .._optional import optional
from . import generate


def main() -> int:
    parser = argparse.ArgumentParser("python -m abcdgen.distributed", description=__doc__, allow_abbrev=False)
    parser.add_argument("--scheduler", required=True, metavar="ADDRESS", help="such as tcp://head:8786")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the run folder")
    parser.add_argument("--scratch", required=True, metavar="DIR", help="a folder that all workers share")
    parser.add_argument("--memory", metavar="SIZE", help="a budget for each worker")
    parser.add_argument("--format", default="tsv")
    parser.add_argument("--compress", choices=["gzip", "zstd"])
    parser.add_argument("--parts", type=int, metavar="N")
    parser.add_argument("--first-id", type=int, choices=[0, 1])
    parser.add_argument("--force", action="store_true", help="replace an earlier run")
    known, flags = parser.parse_known_args()
    options = vars(known)
    try:
        parameters = json.loads(_native.options(flags))
        if "-" in parameters.values():
            raise ValueError("workers cannot read standard input; give the sequence as a file that they all see")
        with optional("distributed").Client(options.pop("scheduler")) as client:
            manifest = generate(client, progress=sys.stderr.isatty(), **options, **parameters)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr)
        return 130
    except (ValueError, ImportError, OSError, RuntimeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, (ValueError, FileExistsError)) else 1
    print(json.dumps(manifest, indent=2))
    return 0


if __name__ == "__main__":
    sys.exit(main())
