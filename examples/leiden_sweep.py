"""Sweeps xi, scores Leiden against the planted communities by adjusted mutual information, and plots the curve.

Needs: pip install igraph
"""

import argparse

import abcdgen

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("-n", type=int, default=10_000)
parser.add_argument("-o", default="leiden.svg")
options = parser.parse_args()

results = abcdgen.benchmark(["leiden"], n=options.n, xi="0.1:0.9:0.1", repeats=3, seed=1)
print(results)
results.plot().save(options.o)
