"""The progress bar of a long call. The native module starts, shows and closes it."""

import importlib.util
import os
import sys
import time

_setting: bool | None = None


def set_progress(shown: bool | None) -> None:
    """Turn the progress bar of long calls on or off. None restores the default.

    By default there is one in a notebook or a terminal, unless the environment has `HYPERTIDE_PROGRESS=0`. It appears
    after half a second, and goes when the call ends. It is tqdm's where that is installed.
    """
    global _setting
    _setting = shown


def _is_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def _is_wanted() -> bool:
    if _setting is not None or sys.stderr is None:
        return bool(_setting and sys.stderr)
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    return os.environ.get("HYPERTIDE_PROGRESS") != "0" and (is_terminal or _is_notebook())


class Bar:
    """A bar that nobody sees. `show` takes the units done and their total, which is 0 if it is not known."""

    def show(self, done: int, total: int) -> None:
        pass

    def close(self) -> None:
        pass


class _Text(Bar):
    WIDTH = 30

    def __init__(self) -> None:
        self._started, self._line = time.monotonic(), ""

    def show(self, done: int, total: int) -> None:
        share = min(done / total, 1) if total else 0
        bar = f"[{'#' * int(share * self.WIDTH):<{self.WIDTH}}] {share:4.0%}" if total else "working"
        self._write(f"hypertide: {bar} {time.monotonic() - self._started:.0f} s")

    def close(self) -> None:
        self._write("")
        print(end="\r", file=sys.stderr, flush=True)

    def _write(self, line: str) -> None:
        if line != self._line:
            print(f"\r{line:<{len(self._line)}}", end="", file=sys.stderr, flush=True)
            self._line = line


class _Tqdm(Bar):
    def __init__(self) -> None:
        # Without the widgets, tqdm's bar for notebooks fails, and its plain one works there too.
        has_widgets = _is_notebook() and importlib.util.find_spec("ipywidgets") is not None
        tqdm = importlib.import_module("tqdm.notebook" if has_widgets else "tqdm").tqdm
        self._bar = tqdm(total=100, desc="hypertide", leave=False, miniters=0, bar_format="{l_bar}{bar}| {elapsed}")

    def show(self, done: int, total: int) -> None:
        self._bar.update((min(100 * done // total, 100) if total else 0) - self._bar.n)

    def close(self) -> None:
        self._bar.close()


def start() -> Bar:
    if not _is_wanted():
        return Bar()
    try:
        return _Tqdm()
    except ImportError:
        return _Text()
