"""Prints the median seconds of a job in the Python package: `read FILE`, or `motifs FILE` from NumPy arrays."""

import statistics
import sys
import timeit

import hypertide

job, path = sys.argv[1:]
members, offsets = hypertide.read(path).to_numpy()
jobs = {
    "read": lambda: hypertide.read(path),
    "motifs": lambda: hypertide.Hypergraph.from_numpy(members, offsets).motifs(),
}
print(statistics.median(timeit.repeat(jobs[job], number=1, repeat=5)))
