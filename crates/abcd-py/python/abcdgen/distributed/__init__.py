"""Generation on a Dask cluster whose workers share a folder. The graph is the one that one machine would make."""

from ._client import generate

__all__ = ["generate"]
