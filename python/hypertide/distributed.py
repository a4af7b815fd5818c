"""H-motifs on a Dask cluster. Each worker needs this release of the package, and room for the whole hypergraph.

The results equal those of one machine. Dask runs the parts of a worker that dies again elsewhere.
"""

import pickle
from dataclasses import dataclass
from functools import lru_cache
from itertools import cycle
from typing import Any

from . import _analyses, results
from ._stores import Hypergraph

__all__ = ["motifs", "significance"]


@dataclass(frozen=True)
class _Sample(_analyses.Analysis[results.MotifCounts], name="motif_part", result=results.MotifCounts):
    """The counts of one of the random hypergraphs of `Significance`."""

    index: int
    seed: int


@dataclass(frozen=True)
class _Term(_analyses.Analysis[results.MotifCounts], name="motif_part", result=results.MotifCounts):
    """One term of a sum that is six times the counts. It may be negative, which lets all terms cost the same."""

    shard: tuple[int, int]


@lru_cache(maxsize=1)
def _loaded(snapshot: bytes) -> Any:
    return pickle.loads(snapshot)


def _count(snapshot: bytes, part: Any) -> list[int]:
    return list(_loaded(snapshot).compute(part).counts)


def _places(client: Any) -> list[str | None]:
    """A worker for each shard: one for the smallest worker, and more for the others in proportion to their cores.

    A shard runs on all cores of its worker, so more shards would only repeat the work that they share.
    """
    cores: dict[str, int] = client.nthreads()
    fewest = max(1, min(cores.values(), default=1))
    return [worker for worker, count in cores.items() for _ in range(round(count / fewest))] or [None]


def _run(hypergraph: Hypergraph, client: Any, parts: list[Any]) -> list[list[int]]:
    # A task and not scattered data, so that the scheduler can restore it when its worker dies.
    snapshot = client.submit(bytes, pickle.dumps(hypergraph))
    # Left to itself, Dask would keep as many tasks beside the snapshot as that worker has threads.
    tasks = [
        client.submit(_count, snapshot, part, workers=worker, allow_other_workers=worker is not None)
        for part, worker in zip(parts, cycle(_places(client)))
    ]
    return list(client.gather(tasks))


def _shards(client: Any, shards: int | None) -> list[Any]:
    count = len(_places(client)) if shards is None else shards
    if count < 1:
        raise ValueError(f"there must be at least one shard, not {count}")
    return [_Term((index, count)) for index in range(count)]


def _summed(rows: list[list[int]]) -> list[int]:
    return [sum(column) for column in zip(*rows, strict=True)]


def _counts(terms: list[list[int]]) -> list[int]:
    return [sixfold // 6 for sixfold in _summed(terms)]


def motifs(hypergraph: Hypergraph, client: Any, *, shards: int | None = None) -> results.MotifCounts:
    """Count the h-motifs in shards, on the cluster of a `dask.distributed.Client`.

    By default the smallest worker gets one shard, and the others more in proportion to their cores.
    """
    counts = _counts(_run(hypergraph, client, _shards(client, shards)))
    return results.MotifCounts(counts, sum(counts))


def significance(
    hypergraph: Hypergraph, client: Any, samples: int = 5, *, seed: int = 0, shards: int | None = None
) -> results.MotifSignificance:
    """Count the h-motifs in shards, and each random hypergraph as one task."""
    if samples < 1:
        raise ValueError("significance needs at least one random sample")
    rows = _run(hypergraph, client, [_Sample(index, seed) for index in range(samples)] + _shards(client, shards))
    counts, expected = _counts(rows[samples:]), [total / samples for total in _summed(rows[:samples])]
    return results.MotifSignificance(counts, sum(counts), expected)
