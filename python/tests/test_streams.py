"""Live streams, the models of time, and dates."""

import pickle
import random
from datetime import datetime, timedelta

import hypertide
import numpy
import pandas
import pytest
from hypertide import Bfs, Components, Cores, Graph, Hypergraph, HypertideWarning, Motifs, Stream, Temporal, Truss


def random_events(seed, count=120):
    draw = random.Random(seed)
    times = sorted(draw.randrange(200) for _ in range(count))
    return [draw.sample("abcdefgh", draw.randint(1, 4)) for _ in times], times


@pytest.mark.parametrize("width", [25, "all"])
@pytest.mark.parametrize("at_once", [1, 17])
def test_pushed_events_give_the_windows_of_a_replay_and_of_fresh_stores(width, at_once):
    members, times = random_events(at_once)
    ends = [time + 40 * (place % 5 == 0) for place, time in enumerate(times)]
    stream, closed = Stream(width, 10), []
    for analysis in Motifs(), Truss(), Cores():
        stream.track(analysis)
    for at in range(0, len(times), at_once):
        part = slice(at, at + at_once)
        if at_once == 1:
            closed += stream.push(members[at], times[at], end=ends[at])
        else:
            closed += stream.extend(members[part][::-1], times=times[part][::-1], ends=ends[part][::-1])
    closed += stream.finish()
    whole = Hypergraph(members, times=times, ends=ends)
    frame = whole.windows(width, 10).to_pandas(Motifs(), Truss(), Cores())
    pandas.testing.assert_frame_equal(pandas.DataFrame([window.row() for window in closed]).set_index("time"), frame)
    for window in closed:
        after = -1 if width == "all" else window.end - width
        fresh = Hypergraph(
            [each for each, t, e in zip(members, times, ends, strict=True) if t <= window.end and e > after]
        )
        assert (window["motifs"], window["cores"].values) == (fresh.motifs(), fresh.cores().values)
        assert whole.during(after + 1, window.end).trussness().histogram == window["truss"].histogram


def test_arrays_and_frames_are_pushed_and_old_events_expire_with_their_vertices():
    stream = Stream(10, graph=True)
    reach = stream.track(Bfs(source=1))
    stream.extend(numpy.array([[1, 2], [2, 3]]), times=numpy.array([5, 0]))
    assert reach.result.reached == 3
    (window,) = stream.extend(pandas.DataFrame({"source": [2], "target": [9], "time": [12]}))
    assert (window.end, stream.current.vertices(), window.row()["edges"]) == (12, [1, 2, 9], 2)
    assert stream.reach(30)[0].vertex_count == 0


def test_late_events_are_counted_and_bad_ones_change_nothing():
    stream = Stream("1h", "10m", late="5m")
    stream.extend([[1, 2], [2, 3]], times=["2024-01-01 08:00", "2024-01-01 08:14"])
    assert stream.push([3, 4], datetime(2024, 1, 1, 8, 9)) == []
    assert stream.push([4, 5], numpy.datetime64("2024-01-01T08:16"))[0].edge_count == 2
    with pytest.warns(HypertideWarning, match="left out"):
        stream.push([5, 6], "2024-01-01 08:10")
    with pytest.raises(ValueError, match="event 2 has none"):
        stream.extend([[7], [8]], times=["2024-01-01 08:17", None])
    assert (stream.late, stream.finish()[-1].edge_count, stream.date) == (1, 4, datetime(2024, 1, 1, 8, 20))
    with pytest.raises(ValueError, match="above 0"):
        Stream(0, 1)


def test_a_tracked_length_fixes_the_unit_of_time():
    stream = Stream("all", "1s")
    close = stream.track(Temporal("2s"))
    with pytest.warns(HypertideWarning, match="rounded up"):
        stream.extend([[1, 2]] * 3, times=["2024-01-01 00:00:00", "2024-01-01 00:00:00.5", "2024-01-01 00:00:01.5"])
    stream.finish()
    assert (stream.current.time_unit, close.result.total) == ("s", 1)


def test_old_results_keep_their_ids_while_the_stream_forgets_them():
    stream = Stream(50, 50)
    stream.track(Cores())
    stream.track(Bfs(source=("user", 5990)))
    closed = [
        w
        for t in range(0, 6000, 20)
        for w in stream.extend([[("user", t + i)] for i in range(20)], times=range(t, t + 20))
    ]
    assert set(closed[1]["cores"].values) == {("user", t) for t in range(1, 51)}
    assert stream.finish()[-1]["bfs"].values == {("user", 5990): 0}
    assert len(stream.current._native.snapshot()[1]) < 1500


DAYS = Hypergraph([[day, day + 1] for day in range(100)], times=pandas.date_range("2024-01-10 12:00", periods=100))


@pytest.mark.parametrize(
    ("length", "ends", "counts"),
    [
        ("1mo", ["2024-01-10 12:00", "2024-02-10 12:00"], [1, 31, 29, 31, 8]),
        (pandas.DateOffset(months=1), ["2024-01-10 12:00", "2024-02-10 12:00"], [1, 31, 29, 31, 8]),
        (pandas.offsets.MonthEnd(), ["2024-01-31 23:59:59", "2024-02-29 23:59:59"], [22, 29, 31, 18]),
        (pandas.offsets.MonthBegin(), ["2024-02-01", "2024-03-01"], [22, 29, 31, 18]),
        (pandas.offsets.QuarterEnd(), ["2024-03-31 23:59:59", "2024-06-30 23:59:59"], [82, 18]),
        (pandas.offsets.Week(8, weekday=6), ["2024-01-14 23:59:59", "2024-03-10 23:59:59"], [5, 56, 39]),
        (pandas.offsets.Day(60), ["2024-01-10 12:00", "2024-03-10 12:00"], [1, 60, 39]),
        (timedelta(days=60), ["2024-01-10 12:00", "2024-03-10 12:00"], [1, 60, 39]),
    ],
)
def test_calendar_lengths_give_a_frame_of_dates(length, ends, counts):
    frame = DAYS.windows(length, length).to_pandas(parts=Components())
    assert (list(frame.index[:2]), list(frame["hyperedges"])) == ([pandas.Timestamp(end) for end in ends], counts)
    assert list(frame["parts_largest"]) == [count + 1 for count in counts]


def test_an_offset_that_is_no_length_is_refused():
    with pytest.raises(ValueError, match="neither"):
        DAYS.windows("7d", pandas.offsets.BusinessDay())


def test_ends_stay_integers_and_a_second_loop_warns():
    windows = DAYS.windows("all", "1y", start=datetime(2024, 2, 1), until="2024-03-01")
    assert [(end, windows.date.year, windows.current.hyperedge_count) for end in windows] == [
        (1706745600, 2024, 22),
        (1738368000, 2025, 51),
    ]
    with pytest.warns(HypertideWarning, match="used up"):
        assert list(windows) == []


def test_ends_come_from_frames_and_files_and_survive_copies(tmp_path):
    frame = pandas.DataFrame({"edge": list("ppq"), "node": [1, 2, 3], "start": [1, 1, 4], "end": [6, 6, None]})
    posts = Hypergraph.from_frame(frame)
    posts.write(tmp_path / "posts.csv")
    for each in posts, posts.copy(), pickle.loads(pickle.dumps(posts)), hypertide.read(tmp_path / "posts.csv"):
        assert [list(each.during(time, time).to_dict()) for time in (0, 6, 7)] == [[], ["p", "q"], ["q"]]
    assert hypertide.read(tmp_path / "posts.csv", until=3).vertices() == [1, 2]
    assert Graph([(1, 2), (2, 3)], times=[1, 2], ends=[9, 3]).during(5).to_list() == [(1, 2)]
