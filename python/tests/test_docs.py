"""The samples in the docs and the docstrings run. `test_motifs.py` makes the calls of that for a cluster."""

import doctest
import inspect
import re
import shutil
from pathlib import Path

import hypertide
import pytest
from hypertide import distributed, results

ROOT = Path(__file__).parents[2]


@pytest.mark.filterwarnings("error::hypertide.HypertideWarning")
@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{name}.md" for name in ("graphs", "measures", "python", "streams", "tutorial"))]
)
def test_the_samples_run_and_print_the_text_that_follows_them(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names, compared = (ROOT / page).read_text(encoding="utf-8"), {}, 0
    for sample, printed in re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", text, re.DOTALL):
        exec("" if "dask" in sample else sample, names)
        assert capsys.readouterr().out.split() == printed.split() or not printed
        compared += bool(printed)
    assert compared > 0
    for picture in re.findall(r'save\("(\w+\.svg)"\)\n', text):
        assert "<svg" in (tmp_path / picture).read_text(encoding="utf-8")


def public_names():
    """Each public class, function, method and property, with its name."""
    for module in (hypertide, results, distributed):
        for name in module.__all__:
            item = getattr(module, name)
            if callable(item):
                yield name, item
            for member in dir(item) if inspect.isclass(item) and not issubclass(item, Warning) else ():
                found = inspect.getattr_static(item, member)
                if not member.startswith("_") and hasattr(found, "__get__"):
                    yield f"{name}.{member}", getattr(item, member)


def test_each_public_name_has_a_docstring_of_its_own():
    # A dataclass without one gets its signature.
    assert [name for name, item in public_names() if not item.__doc__ or item.__doc__.startswith(f"{name}(")] == []


def test_the_examples_in_docstrings_run():
    texts = {item.__doc__: name for name, item in [("hypertide", hypertide), *public_names()] if ">>>" in item.__doc__}
    runner = doctest.DocTestRunner()
    for text, name in texts.items():
        runner.run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0))
    assert runner.failures == 0 and len(texts) >= 20
