"""Makes the arrays for node classification, and saves them in one .npz file.

The task is to tell each vertex's community. Lower --xi to make the edges more telling, and lower --noise for the
features. The arrays have the names and shapes that PyTorch Geometric's `Data` takes.
"""

import argparse

import abcdgen
import numpy as np

TRAIN_SHARE = 0.6
VALIDATION_SHARE = 0.2
LEAST_NOISE = 1e-5

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("-n", type=int, default=10_000)
parser.add_argument("--xi", type=float, default=0.3)
parser.add_argument("--features", type=int, default=16, help="the length of each vertex's vector")
parser.add_argument("--noise", type=float, default=1.0, help="the features' standard deviation about their centre")
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("-o", default="nodes.npz")
options = parser.parse_args()

noise = max(options.noise, LEAST_NOISE)
graph = abcdgen.generate(
    n=options.n, xi=options.xi, features=options.features, feature_signal=noise**-2, seed=options.seed
)
rng = np.random.default_rng(options.seed)

# Messages pass both ways, so each edge has two columns.
edges = graph.edges.astype(np.int64)
edge_index = np.ascontiguousarray(np.concatenate([edges, edges[:, ::-1]]).T)
labels = graph.membership.astype(np.int64)

# The generator's noise has variance 1, so this scales it to --noise, and the centres to 1.
assert graph.features is not None
features = graph.features * np.float32(noise)

# Vertices are numbered by degree, so a split by number would train on the hubs.
places = rng.permutation(graph.vertex_count) / graph.vertex_count
train = places < TRAIN_SHARE
test = places >= TRAIN_SHARE + VALIDATION_SHARE
validation = ~train & ~test

np.savez(options.o, edge_index=edge_index, x=features, y=labels, train_mask=train, val_mask=validation, test_mask=test)
print(f"{graph.vertex_count} vertices, {graph.edge_count} edges and {graph.community_count} classes are in {options.o}")
