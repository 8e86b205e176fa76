"""Imports the libraries that `abcdgen` does not require."""

import importlib
import time
from dataclasses import dataclass
from typing import Any


@dataclass
class Times:
    seconds: float = 0.0
    cpu_seconds: float = 0.0


#: What those imports have taken so far. A detector's times leave it out.
IMPORT_TIMES = Times()


def optional(module: str) -> Any:
    start = time.perf_counter()
    processor_start = time.process_time()
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}; install it with: pip install {package}") from error
    finally:
        IMPORT_TIMES.seconds += time.perf_counter() - start
        IMPORT_TIMES.cpu_seconds += time.process_time() - processor_start
