"""Tables of pandas, Polars and Arrow, and times with fractions."""

import datetime
import tracemalloc
from pathlib import Path

import hypertide
import numpy
import pandas
import polars
import pyarrow
import pytest
from hypertide import Batch, Graph, Hypergraph, HypertideWarning

pytestmark = pytest.mark.filterwarnings("error::hypertide.HypertideWarning")

MAIL = Path(__file__).parents[2] / "examples/mail.csv"
START = datetime.datetime(2024, 1, 31)
QUICK = [[1, 2], [3, 4], [2, 3]]
MOMENTS = [START + datetime.timedelta(milliseconds=each) for each in (100, 900, 500)]


def chunked(columns):
    table = pyarrow.table(columns)
    return pyarrow.concat_tables([table.slice(0, 1), table.slice(1)])


@pytest.fixture(
    params=[
        dict,
        pandas.DataFrame,
        lambda columns: pandas.DataFrame(columns).convert_dtypes(),
        lambda columns: pyarrow.table(columns).to_pandas(types_mapper=pandas.ArrowDtype),
        polars.DataFrame,
        chunked,
    ],
    ids=["dict", "pandas", "nullable", "pandas-arrow", "polars", "arrow"],
)
def table(request):
    return request.param


@pytest.mark.parametrize("ids", [["a", "é", "a long name of a vertex"], [7, -1, 2**40], [1.0, 2.5, 3.0]])
def test_every_table_gives_the_same_store(table, ids):
    a, b, c = ids
    columns = dict(edge=[a, b, a], node=[a, b, c], time=[MOMENTS[0], MOMENTS[1], MOMENTS[0]], weight=[2.0, 0.5, 2.0])
    store = Hypergraph.from_frame(table(columns))
    assert {name: set(each) for name, each in store.to_dict().items()} == {a: {a, c}, b: {b}}
    assert (store.time(b), store.time_unit, store.weight(b)) == (1_706_659_200_900, "ms", 0.5)
    graph = Graph.from_frame(table(columns | {"node": [b, c, c]}), "edge", "node", directed=True)
    assert (graph.weight(a, b), graph.weight(b, c), graph.weight(b, a)) == (2, 0.5, None)


def test_categories_and_other_types():
    days = [datetime.date(2024, 1, day) for day in (1, 1, 2)]
    columns = dict(edge=days, node=["x", "y", "x"], time=days)
    for frame in (
        pandas.DataFrame(columns).astype({"node": "category"}),
        polars.DataFrame(columns).cast({"node": polars.Categorical}),
        pyarrow.table(columns | {"node": pyarrow.array(columns["node"]).dictionary_encode()}),
    ):
        store = Hypergraph.from_frame(frame)
        assert store.to_dict() == {days[0]: ["x", "y"], days[2]: ["x"]}
        assert store.time(days[2]) - store.time(days[0]) == 86_400


def test_lists_in_cells_and_names_of_several_columns(table):
    lists = table(dict(member=[7, 7], day=[1, 2], items=[["milk", "tea"], ["milk"]]))
    assert Hypergraph.from_frame(lists, ["member", "day"], "items").to_dict() == {
        (7, 1): ["milk", "tea"],
        (7, 2): ["milk"],
    }
    papers = table(dict(edge=["p", "q"], node=["Lee A.; Kim B.", "Kim B."]))
    assert Hypergraph.from_frame(papers, None, split=";").to_list() == [["Lee A.", "Kim B."], ["Kim B."]]
    with pytest.warns(HypertideWarning, match=r"on row 1.*split="):
        Hypergraph.from_frame(papers)


def test_gaps(table):
    store = Hypergraph.from_frame(table(dict(edge=[1, 2], node=[1, 2], time=[5, None])))
    assert (store.time(1), store.time(2)) == (5, None)
    with pytest.warns(HypertideWarning, match="taken as 1 .once, on row 2"):
        Hypergraph.from_frame(table(dict(edge=[1, 2], node=[1, 2], weight=[5, None])))
    ends = table(dict(source=["a", "b"], target=["c", None]))
    with pytest.raises(ValueError, match="'target' must have no missing values, but row 2"):
        Graph.from_frame(ends)
    graph = Graph.from_frame(ends, missing="")
    assert (graph.vertex_count, graph.edge_count) == (3, 1)
    with pytest.raises(KeyError, match="its columns are"):
        Hypergraph.from_frame(ends)


def test_a_frame_gets_the_warnings_of_its_file(table, tmp_path):
    columns = dict(edge=["p", "p"], node=["a", "NA"], weight=[1, 2], time=["31/01/2024"] * 2)
    pandas.DataFrame(columns).to_csv(tmp_path / "h.csv", index=False)
    with pytest.warns(HypertideWarning) as of_file:
        hypertide.read(tmp_path / "h.csv")
    with pytest.warns(HypertideWarning) as of_frame:
        Hypergraph.from_frame(table(columns))
    causes = [
        [str(each.message).split(" (")[0].split("h.csv: ")[-1] for each in caught] for caught in (of_file, of_frame)
    ]
    assert causes[0] == causes[1] and len(causes[0]) == 3
    with pytest.raises(ValueError, match="row 1.*time_format="):
        Hypergraph.from_frame(table(columns), time="time")
    settled = Hypergraph.from_frame(table(columns), missing="NA", duplicates="sum", time_format="%d/%m/%Y")
    assert (settled.to_dict(), settled.weight("p"), settled.time("p")) == ({"p": ["a"]}, 3, 1_706_659_200)


@pytest.mark.parametrize("library", [polars.DataFrame, pyarrow.table])
def test_no_cell_becomes_a_python_object(library):
    names = [f"name {row}" for row in range(50_000)]
    frame = library(dict(edge=names, node=names, weight=numpy.arange(50_000.0), time=numpy.arange(50_000)))
    tracemalloc.start()
    Hypergraph.from_frame(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000


@pytest.mark.parametrize(
    "times",
    [
        MOMENTS,
        numpy.array(MOMENTS, "datetime64[ns]"),
        list(numpy.array(MOMENTS, "datetime64[ms]")),
        pandas.Series(MOMENTS).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
        polars.Series(MOMENTS),
        [each.isoformat() for each in MOMENTS],
    ],
)
def test_fractions_of_a_second_are_kept(times):
    store = Hypergraph(QUICK, times=times)
    lengths = ["200ms", datetime.timedelta(milliseconds=799), numpy.timedelta64(800, "ms"), pandas.Timedelta("0.8s"), 1]
    assert [store.temporal(length).total for length in lengths] == [0, 0, 1, 1, 1]
    assert store.time(0) == 1_706_659_200_100


def test_batches_keep_fractions_or_say_that_they_cannot():
    batch = Batch()
    for members, time in zip(QUICK, MOMENTS, strict=True):
        batch.insert(members, time=time)
    for store in Hypergraph(), Hypergraph([[9]], times=[START], time_resolution="ms"):
        store.apply(batch)
        assert (store.temporal("200ms").total, store.time_unit) == (0, "ms")
    with pytest.warns(HypertideWarning, match="3 of the batch's times.*time_resolution"):
        Hypergraph([[9]], times=[START]).apply(batch)


@pytest.mark.parametrize("library", ["pandas", "xgi", "hypernetx"])
def test_the_unit_of_time_survives_other_libraries(library):
    for store in hypertide.read(MAIL), Hypergraph(QUICK, times=MOMENTS), Hypergraph(QUICK, times=[0.1, 2, -0.5]):
        back = getattr(Hypergraph, f"from_{library}")(getattr(store, f"to_{library}")())
        assert (back.time_unit, back.time_decimals) == (store.time_unit, store.time_decimals)
        assert [back.time(name) for name in store.to_dict()] == [store.time(name) for name in store.to_dict()]
