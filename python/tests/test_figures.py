"""Pictures as SVG and through matplotlib."""

import datetime
import subprocess
import sys
from xml.etree import ElementTree

import hypertide
import pytest
from every_result import IDS, every_result
from hypertide import Graph, Hypergraph
from matplotlib.figure import Figure
from matplotlib.text import Text


def words(plot):
    return {element.text for element in ElementTree.fromstring(plot.svg).iter() if element.tag.endswith("text")}


def drawn(draw):
    """Axes that something has been drawn on, and that have been rendered."""
    ax = Figure().subplots()
    assert draw(ax=ax) is ax
    ax.figure.draw_without_rendering()
    return ax


@pytest.mark.parametrize("name", every_result())
def test_each_result_is_drawn_both_ways_with_the_same_names_on_its_axes(name):
    result = every_result()[name]
    ax = drawn(result.plot)
    assert ax.has_data() and ax.get_title() in words(result.plot())
    assert not ax.axison or {ax.get_xlabel(), ax.get_ylabel()} <= words(result.plot()) - {None}


@pytest.mark.parametrize("name", ["pagerank", "truss"])
def test_ids_stay_text(name):
    result, labels = every_result()[name], set(map(str, IDS))
    texts = [text for text in drawn(result.plot).findobj(Text) if text.get_text() in labels]
    assert {text.get_text() for text in texts} == labels <= words(result.plot())
    assert not any(text.get_parse_math() for text in texts)


def test_a_picture_is_saved_as_its_name_says(tmp_path):
    for name, mark in [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<svg")]:
        every_result()["temporal"].plot().save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(mark)


def test_without_matplotlib_there_is_svg_and_a_clear_error(tmp_path):
    script = """import sys; sys.modules["matplotlib"] = None; import hypertide
plot = hypertide.Hypergraph([[1, 2]]).plot(); plot.save("a.svg"); plot.save("a.png")"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert "pip install matplotlib" in run.stderr and [path.name for path in tmp_path.iterdir()] == ["a.svg"]


def test_several_profiles_share_a_figure():
    profiles = {name: Hypergraph.power_law(20, 30, seed=seed).significance() for seed, name in enumerate(["_a", "$b$"])}
    ax = drawn(lambda ax: hypertide.plot_profiles(profiles, ax=ax))
    assert [list(line.get_ydata()) for line in ax.lines] == [each.profile for each in profiles.values()]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(profiles)
    with pytest.raises(TypeError, match="significance"):
        hypertide.plot_profiles([Hypergraph().motifs()])


def test_a_time_series_has_dates_and_the_highest_vertices():
    days = ["2021-03-01", "2022-03-01", "2023-03-01", "2024-03-01"]
    windows = Graph([("hub", leaf) for leaf in "abcd"], times=days).windows("900d", "200d")
    ranks = windows.track(hypertide.PageRank())
    history = {end: ranks.result for end in windows}
    shown = words(hypertide.plot_course(history))
    assert {"2022-01", "2023-01", "hub", "PageRank"} <= shown and "iterations" not in shown
    line = drawn(lambda ax: hypertide.plot_course(history, ax=ax)).lines[0]
    assert line.get_xdata()[0].item() == datetime.datetime(2021, 3, 1)
    assert list(line.get_ydata()) == [each["hub"] for each in history.values()]
    # Keys that are not the ends of the windows are not taken for dates, unless they are dates.
    assert "time" in words(hypertide.plot_course(dict(enumerate(history.values()))))
    assert "2024-03-02" in words(hypertide.plot_course({datetime.date(2024, 3, day): ranks.result for day in (1, 9)}))
    with pytest.raises(ValueError, match="no field 'rank'"):
        hypertide.plot_course(history, fields=["rank"])


def test_only_a_small_hypergraph_is_drawn():
    assert {"1", "2", "alone"} <= words(Graph([(1, 2)], vertices=["alone"]).plot())
    large = Hypergraph([range(500), range(500), range(500)], times=[0, 1, 2])
    with pytest.raises(ValueError, match="500 vertices and 3 hyperedges are too many"):
        large.plot()
    assert "pins" in words(large.truss(k_out=0).plot())
    assert next(large.instances(96, delta=2))._repr_svg_() is None
