"""The names that signatures use."""

import os
from typing import Literal, TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Format: TypeAlias = Literal["tsv", "csv", "metis", "mtx", "graphml", "npy", "parquet"]
Compression: TypeAlias = Literal["gzip", "zstd"]
