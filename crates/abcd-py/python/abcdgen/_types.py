"""The names that signatures use."""

import os
from typing import Any, Literal, TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Format: TypeAlias = Literal["tsv", "csv", "metis", "mtx", "graphml", "npy", "parquet"]
HypergraphFormat: TypeAlias = Literal["tsv", "hif", "hmetis"]
Compression: TypeAlias = Literal["gzip", "zstd"]
Level: TypeAlias = Literal["micro", "macro"]
Outliers: TypeAlias = Literal["class", "singletons", "ignore"]
Unclustered: TypeAlias = Literal["singletons", "class", "none"]
Rows: TypeAlias = list[dict[str, Any]]
