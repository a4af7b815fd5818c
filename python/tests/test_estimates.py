import logging
import pickle
import random

import hypertide
import pytest
from hypertide import Batch, Hypergraph


@pytest.fixture(scope="module")
def dense():
    """Far cheaper to sample than to count."""
    draw = random.Random(1)
    return Hypergraph([draw.sample(range(300), draw.randint(1, 40)) for _ in range(20_000)], times=range(20_000))


def test_an_estimate_follows_its_seed_and_says_what_it_is(dense):
    for count in (dense.motifs, lambda **options: dense.temporal(5_000, **options)):
        found = count(estimate=0.2, seed=1)
        assert found.estimated and "estimated=True" in repr(found) and "estimated" in found.plot().svg
        assert found.counts == count(estimate=0.2, seed=1).counts != count(estimate=0.2, seed=2).counts
        assert all(low <= middle < high for low, middle, high in zip(found.low, found.counts, found.high, strict=True))
        assert pickle.loads(pickle.dumps(found)).high == found.high


def test_significance_has_intervals(dense):
    found = dense.significance(2, estimate=0.2)
    intervals = zip(found.significance_low, found.significance, found.significance_high, strict=True)
    assert all(low <= middle <= high and low < high for low, middle, high in intervals)
    assert found.estimated and "estimated" in found.plot().svg


def test_a_cheap_count_is_exact_and_can_be_tracked():
    hypergraph = Hypergraph([[1, 2], [2, 3]])
    tracked = hypergraph.track(hypertide.Motifs(estimate=0.01))
    hypergraph.apply(Batch().insert([3, 1]))
    found, exact = tracked.result, hypergraph.motifs()
    assert found.low == found.counts == found.high == exact.low == exact.counts and not exact.estimated
    assert "Estimated" in hypertide.plot_course([found]).svg
    assert "stimated" not in hypertide.plot_course([exact]).svg


def test_bad_options_are_refused(dense):
    for error in (0, 1, -0.5, float("nan")):
        with pytest.raises(ValueError, match="above 0 and below 1"):
            dense.motifs(estimate=error)
    with pytest.raises(ValueError, match="shard"):
        dense.motifs(estimate=0.1, shard=(0, 2))


def test_a_long_exact_count_suggests_an_estimate(dense):
    class Stop(logging.Handler):
        def emit(self, record):
            raise InterruptedError(record.getMessage())

    logger, handler = logging.getLogger("hypertide"), Stop()
    logger.addHandler(handler)
    try:
        with pytest.raises(InterruptedError, match=r"will take about \d+ \w+; estimate=0.01"):
            dense.significance(10_000)
    finally:
        logger.removeHandler(handler)
