"""Imports the libraries that `abcdgen` does not require."""

import importlib
import inspect
import sys
from typing import Any


def optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}; install it with: pip install {package}") from error


class _NoMatplotlibForIgraph:
    """A finder of modules that refuses matplotlib to igraph while igraph is being imported, and to nobody else."""

    def find_spec(self, name: str, *_: object) -> None:
        frame = inspect.currentframe() if name == "matplotlib" else None
        while frame is not None:
            if frame.f_code.co_name == "<module>" and frame.f_globals.get("__name__") == "igraph":
                raise ModuleNotFoundError("matplotlib is kept from igraph in a detector that does not draw", name=name)
            frame = frame.f_back


def keep_matplotlib_from_igraph() -> None:
    """igraph imports matplotlib if it can, which takes more time and memory than most attempts."""
    sys.meta_path.insert(0, _NoMatplotlibForIgraph())
