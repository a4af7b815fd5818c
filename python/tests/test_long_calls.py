"""Long calls share the interpreter."""

import multiprocessing
import os
import signal
import threading

import hypertide
import pytest


def ring(size):
    return hypertide.Graph((vertex, (vertex + 1) % size) for vertex in range(size))


def interrupt_soon():
    # A shell starts background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()


def test_ctrl_c_stops_the_reading_of_a_file_that_does_not_end(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "pipe", "r+b", buffering=0):
        interrupt_soon()
        with pytest.raises(KeyboardInterrupt):
            hypertide.read(tmp_path / "pipe")


def test_ctrl_c_from_another_thread_stops_a_batch_and_undoes_it():
    """The timer's thread runs only if the call has released the GIL. Unstopped, the call takes many minutes."""
    graph = ring(3)
    tracked = graph.track(hypertide.Betweenness())
    batch = hypertide.Batch().insert_many([(vertex, (vertex + 1) % 200_000) for vertex in range(2, 200_000)])
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        graph.apply(batch)
    assert (graph.edge_count, tracked.result.values) == (3, {0: 0, 1: 0, 2: 0})


def largest_component(size):
    return ring(size).components().largest


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_starts_its_own_threads():
    hypertide.set_threads(2)
    assert largest_component(10) == 10
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(largest_component, [50_000]).get(timeout=60) == 50_000
