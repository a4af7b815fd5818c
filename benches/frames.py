"""Prints a table of the seconds that frames take, into a store and out of a result, beside reading the same data."""

import statistics
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import hypertide
import numpy
import pandas
import polars
import pyarrow

ROWS = 1_000_000


def row(name: str, job: Callable[[], object], file: Path) -> None:
    turns = [[timeit.timeit(each, number=1) for each in (job, partial(hypertide.read, file))] for _ in range(7)]
    seconds, reading = map(statistics.median, zip(*turns, strict=True))
    print(f"| {name} | {seconds:.3f} | {reading:.3f} | {seconds / reading:.2f}× |")


def into_stores(file: Path) -> None:
    authors = numpy.random.default_rng(1).random(ROWS) ** 2 * ROWS // 5
    columns = {"edge": [f"paper {at // 4}" for at in range(ROWS)], "node": [f"author {at:.0f}" for at in authors]}
    frames = {
        "pandas, Python strings": pandas.DataFrame(columns, dtype=object),
        "pandas, Arrow strings": pandas.DataFrame(columns, dtype="string[pyarrow]"),
        "Polars": polars.DataFrame(columns),
        "Arrow": pyarrow.table(columns),
    }
    polars.DataFrame(columns).write_csv(file)
    for name, frame in frames.items():
        row(f"`from_frame`, {name}", partial(hypertide.Hypergraph.from_frame, frame), file)


def out_of_results(file: Path) -> None:
    for ids, prefix in [("integer", ""), ("string", "v")]:
        file.write_text("".join(f"{prefix}{at},{prefix}{at + 1}\n" for at in range(0, ROWS, 2)))
        ranks = hypertide.read(file).pagerank()
        row(f"`to_numpy`, {ids} ids", ranks.to_numpy, file)
        row(f"`to_pandas`, {ids} ids", ranks.to_pandas, file)


hypertide.set_threads(1)
print("| Job | Seconds | Reading the file, s | Against reading |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    into_stores(Path(folder, "pins.csv"))
    out_of_results(Path(folder, "pairs.txt"))
