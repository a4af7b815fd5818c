import json
import os
import random
import signal
from types import SimpleNamespace

import hypertide
import pytest
from dask.distributed import Client, LocalCluster, WorkerPlugin
from hypertide import Batch, Hypergraph, distributed

LOOPBACK = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0")


@pytest.fixture(scope="module")
def hypergraph():
    draw = random.Random(1)
    return Hypergraph([draw.sample(range(60), draw.randint(1, 6)) for _ in range(300)])


def test_a_real_file(data):
    expected = json.loads((data.parent / "expected.jsonl").read_text().splitlines()[0])
    assert hypertide.read(data.parent / expected["run"].split()[1]).motifs().counts == expected["result"]["counts"]


def test_tracked_counts_and_their_picture():
    hypergraph = Hypergraph([[1, 2], [2, 3]])
    motifs = hypergraph.track(hypertide.Motifs())
    hypergraph.apply(Batch().insert([3, 1]))
    assert (motifs.result.counts[22], motifs.result.total) == (1, 1)
    assert motifs.result._repr_svg_().count("<g transform") == 26


def test_counts_for_each_hyperedge(hypergraph):
    by_name = hypergraph.hyperedge_motifs().values
    assert [sum(column) for column in zip(*by_name.values(), strict=True)] == [
        3 * n for n in hypergraph.motifs().counts
    ]
    assert list(Hypergraph({"a": [1], "b": [1], "c": [1, 2]}).hyperedge_motifs().values) == ["a", "c"]


class DiesHalfway(WorkerPlugin):
    """Kills the first worker to start on a shard after it has finished two tasks."""

    def __init__(self, grave):
        self.grave, self.done = grave, 0

    def transition(self, key, start, finish, **details):
        self.done += start == "executing" and finish == "memory"
        if self.done >= 2 and finish == "executing":
            try:
                self.grave.mkdir()
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(hypergraph, tmp_path):
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(DiesHalfway(tmp_path / "killed"))
        assert distributed.motifs(hypergraph, client, shards=8).counts == hypergraph.motifs().counts
        assert (tmp_path / "killed").exists()
        spread, local = distributed.significance(hypergraph, client, 3, seed=7), hypergraph.significance(3, seed=7)
        assert (spread.counts, spread.profile) == (local.counts, local.profile)
        assert sum(value**2 for value in local.profile) == pytest.approx(1)


def test_shards_follow_the_cores_of_the_workers():
    def places(cores):
        return distributed._places(SimpleNamespace(nthreads=lambda: cores))

    assert places({"small": 4, "large": 12}) == ["small", "large", "large", "large"]
    assert places({"one": 16, "other": 16}) == ["one", "other"]
    assert places({}) == [None]


def test_each_worker_gets_a_shard_however_many_threads_it_has(hypergraph):
    with (
        LocalCluster(n_workers=2, threads_per_worker=8, processes=True, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        assert distributed.motifs(hypergraph, client).counts == hypergraph.motifs().counts
        assert list(client.run(lambda: distributed._loaded.cache_info().misses).values()) == [1, 1]
