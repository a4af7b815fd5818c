"""H-motifs on a Dask cluster. Each worker needs this release of the package, and room for the whole hypergraph.

The results equal those of one machine. Dask runs the parts of a worker that dies again elsewhere.
"""

import pickle
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from . import _analyses, results
from ._hypergraph import Hypergraph

__all__ = ["motifs", "significance"]


@dataclass(frozen=True)
class _Sample(_analyses.Analysis[results.MotifCounts], name="motif_sample", result=results.MotifCounts):
    """The counts of one of the random hypergraphs of `Significance`."""

    index: int
    seed: int


@lru_cache(maxsize=1)
def _loaded(snapshot: bytes) -> Any:
    return pickle.loads(snapshot)


def _count(snapshot: bytes, part: Any) -> list[int]:
    return list(_loaded(snapshot).compute(part).counts)


def _run(hypergraph: Hypergraph, client: Any, parts: list[Any]) -> list[list[int]]:
    # A task and not scattered data, so that the scheduler can restore it when its worker dies.
    snapshot = client.submit(bytes, pickle.dumps(hypergraph))
    return list(client.gather([client.submit(_count, snapshot, part) for part in parts]))


def _shards(client: Any, shards: int | None) -> list[Any]:
    # A worker runs as many tasks at once as it has threads, which Dask sets to its cores. With a shard for each,
    # all cores are busy. More would only repeat the work that shards share.
    count = max(1, sum(client.nthreads().values())) if shards is None else shards
    if count < 1:
        raise ValueError(f"there must be at least one shard, not {count}")
    return [_analyses.Motifs(shard=(index, count)) for index in range(count)]


def _summed(rows: list[list[int]]) -> list[int]:
    return [sum(column) for column in zip(*rows, strict=True)]


def motifs(hypergraph: Hypergraph, client: Any, *, shards: int | None = None) -> results.MotifCounts:
    """Count the h-motifs in shards, on the cluster of a `dask.distributed.Client`.

    By default there is one shard for each of the workers' threads.
    """
    counts = _summed(_run(hypergraph, client, _shards(client, shards)))
    return results.MotifCounts(counts, sum(counts))


def significance(
    hypergraph: Hypergraph, client: Any, samples: int = 5, *, seed: int = 0, shards: int | None = None
) -> results.MotifSignificance:
    """Count the h-motifs in shards, and each random hypergraph as one task."""
    if samples < 1:
        raise ValueError("significance needs at least one random sample")
    rows = _run(hypergraph, client, [_Sample(index, seed) for index in range(samples)] + _shards(client, shards))
    counts, expected = _summed(rows[samples:]), [total / samples for total in _summed(rows[:samples])]
    return results.MotifSignificance(counts, sum(counts), expected)
