"""ABCD random graphs: planted communities, and power-law degrees and community sizes.

>>> import abcdgen
>>> graph = abcdgen.generate(n=1_000, xi=0.3, seed=1)
>>> graph.vertex_count, graph.edges.shape[1]
(1000, 2)
>>> abcdgen.score(graph, graph.communities)["ami"]
1.0
"""

from . import distributed
from ._benchmark import benchmark
from ._check import check
from ._digraph import Digraph
from ._fit import fit
from ._generate import generate
from ._graph import Graph, Original
from ._hypergraph import Hypergraph
from ._import import import_network
from ._messages import ModelWarning
from ._native import VERSION as _VERSION
from ._plot import Plot
from ._read import read
from ._results import Results
from ._score import score
from ._steps import Changes, Event
from ._sweep import sweep

__version__ = _VERSION
__all__ = [
    "Changes",
    "Digraph",
    "Event",
    "Graph",
    "Hypergraph",
    "ModelWarning",
    "Original",
    "Plot",
    "Results",
    "benchmark",
    "check",
    "distributed",
    "fit",
    "generate",
    "import_network",
    "read",
    "score",
    "sweep",
]
