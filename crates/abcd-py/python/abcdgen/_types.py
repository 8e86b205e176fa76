"""The names that signatures use."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

import numpy as np

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:

    class Unpack:
        """Stands in at run time for `typing.Unpack`, which Python 3.10 lacks."""

        def __class_getitem__(cls, keywords: type) -> Any:
            return Any


_Value = TypeVar("_Value")

Path: TypeAlias = str | os.PathLike[str]
Format: TypeAlias = Literal[
    "tsv", "csv", "metis", "mtx", "graphml", "npy", "parquet", "csr", "sg", "networkit", "parhip", "none"
]
HypergraphFormat: TypeAlias = Literal["tsv", "hif", "hmetis", "none"]
Compression: TypeAlias = Literal["gzip", "zstd"]
Level: TypeAlias = Literal["micro", "macro"]
Outliers: TypeAlias = Literal["class", "singletons", "ignore"]
Unclustered: TypeAlias = Literal["singletons", "class", "none"]
Rows: TypeAlias = list[dict[str, Any]]
Real: TypeAlias = float | np.integer[Any] | np.floating[Any]
Reals: TypeAlias = Iterable[Real] | str
Switch: TypeAlias = bool | np.bool_
#: A file, or what it would hold: an array, a dict, a table or a library's clustering.
Data: TypeAlias = Path | Iterable[Any]
#: One value, several, or the command's text for them.
Swept: TypeAlias = _Value | Iterable[_Value] | str
