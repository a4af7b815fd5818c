"""The progress bar of long calls."""

import io
import os
import sys
import threading
import time
import types

import hypertide
import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def long_call(tmp_path, monkeypatch):
    """Reads a file that arrives late, and returns what standard error has got meanwhile."""

    def call(stream):
        os.mkfifo(path := tmp_path / f"{time.monotonic_ns()}.txt")
        threading.Timer(1, path.write_text, ["1,2\n"]).start()
        monkeypatch.setattr(sys, "stderr", stream)
        assert hypertide.read(path).pin_count == 2
        return stream.getvalue()

    monkeypatch.delenv("HYPERTIDE_PROGRESS", raising=False)
    yield call
    hypertide.set_progress(None)


def test_a_terminal_gets_a_bar_with_or_without_tqdm(long_call, monkeypatch):
    assert "hypertide:   0%" in long_call(Terminal())
    monkeypatch.setitem(sys.modules, "tqdm", None)
    shown = long_call(Terminal())
    assert "hypertide: working" in shown and shown.endswith(" \r")


def test_a_notebook_gets_a_bar_and_a_pipe_does_not(long_call, monkeypatch):
    assert long_call(io.StringIO()) == ""
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    assert "hypertide" in long_call(io.StringIO())


def test_the_bar_can_be_turned_off(long_call, monkeypatch):
    hypertide.set_progress(False)
    assert long_call(Terminal()) == ""
    hypertide.set_progress(None)
    monkeypatch.setenv("HYPERTIDE_PROGRESS", "0")
    assert long_call(Terminal()) == ""
