"""The samples in the docs run. That for a cluster needs one, and `test_motifs.py` makes the same calls."""

import doctest
import json
import re
from pathlib import Path

import hypertide
import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_samples_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    samples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    exec("".join(sample for sample in samples if "dask" not in sample), {})
    assert sum(json.loads(capsys.readouterr().out.splitlines()[0])) == 1134


@pytest.mark.parametrize("module", [hypertide, hypertide._batch])
def test_the_samples_in_docstrings_run(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0 and failed == 0
