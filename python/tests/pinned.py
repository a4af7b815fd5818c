"""Reads the lists of released names in `release/`, and holds the package to them."""

import inspect
from functools import reduce
from pathlib import Path

import hypertide
from hypertide import distributed, results

FOLDER = Path(__file__).parent / "release"


def names_in(file):
    """Each line is a name under `hypertide`, followed by its parameters if it can be called."""
    return (FOLDER / file).read_text(encoding="utf-8").splitlines()


def assert_kept(line):
    """The name is public, and takes every call that it took. It may have gained optional parameters."""
    name, bracket, parameters = line.partition("(")
    path = name.split(".")
    module = {"results": results, "distributed": distributed}.get(path[0]) if len(path) > 1 else None
    module, path = (module, path[1:]) if module else (hypertide, path)
    assert path[0] in module.__all__
    found = reduce(getattr, path, module)
    if not bracket:
        return

    then = inspect.signature(eval(f"lambda {parameters[:-1]}: None")).parameters
    now = inspect.signature(found).parameters
    for place, old in enumerate(then.values()):
        new = now[old.name]
        assert old.default is old.empty or new.default == old.default
        assert new.kind in (old.kind, old.POSITIONAL_OR_KEYWORD)
        assert old.kind != old.POSITIONAL_OR_KEYWORD or list(now)[place] == old.name
    for added in (new for new in now.values() if new.name not in then):
        assert added.default is not added.empty or added.kind in (added.VAR_POSITIONAL, added.VAR_KEYWORD)
