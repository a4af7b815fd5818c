"""Programs that use the estimates, which came after 0.1.0, keep working. These tests are only ever added to."""

import hypertide
import pytest
from pinned import assert_kept, names_in


@pytest.fixture
def triangle():
    """It is so small that each estimate is the exact count."""
    return hypertide.Hypergraph([[1, 2], [2, 3], [3, 1]], times=[1, 2, 3])


@pytest.mark.parametrize("line", names_in("estimates.txt"))
def test_each_name_takes_the_calls_that_it_took(line):
    assert_kept(line)


@pytest.mark.parametrize(
    ("method", "analysis", "arguments"),
    [
        ("motifs", hypertide.Motifs, []),
        ("significance", hypertide.Significance, [2]),
        ("temporal", hypertide.Temporal, [5]),
    ],
)
def test_an_estimate_says_so_and_has_intervals(triangle, method, analysis, arguments):
    exact = getattr(triangle, method)(*arguments)
    assert (exact.estimated, exact.total, exact.low, exact.high) == (False, 1, exact.counts, exact.counts)
    tracked = triangle.track(analysis(*arguments, estimate=0.01, seed=7))
    for found in getattr(triangle, method)(*arguments, estimate=0.01, seed=7), tracked.result:
        assert found.estimated and found.total == 1 and found.low == found.counts == found.high == exact.counts
        assert "estimated" in found.plot().svg.lower()


def test_estimated_significances_have_intervals(triangle):
    found, exact = triangle.significance(2, estimate=0.01, seed=7), triangle.significance(2, seed=7)
    assert found.significance_low == found.significance == found.significance_high == exact.significance


@pytest.mark.parametrize("options", [dict(estimate=0), dict(estimate=1), dict(estimate=0.01, shard=(0, 2))])
def test_bad_arguments_raise_what_they_raised(triangle, options):
    with pytest.raises(ValueError):
        triangle.motifs(**options)
