"""A detector for `abcd detect`: Leiden at a chosen resolution, which ignores any weights.

It reads a run's edges.tsv, and prints each vertex's cluster.

Needs: pip install igraph
"""

import argparse
import random

import igraph
import numpy as np

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("edges")
parser.add_argument("--resolution", type=float, default=1.0)
parser.add_argument("--seed", type=int, default=1)
options = parser.parse_args()

ends = np.loadtxt(options.edges, np.int64, usecols=(0, 1), ndmin=2)
ids, places = np.unique(ends, return_inverse=True)
graph = igraph.Graph(len(ids), places.reshape(-1, 2).tolist())
random.seed(options.seed)
found = graph.community_leiden("modularity", resolution=options.resolution)
for vertex, cluster in zip(ids, found.membership, strict=True):
    print(vertex, cluster)
