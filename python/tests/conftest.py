import os
from pathlib import Path

import pytest


@pytest.fixture
def data():
    if not os.environ.get("HYPERTIDE_DATA"):
        pytest.skip("needs HYPERTIDE_DATA")
    return Path(os.environ["HYPERTIDE_DATA"]) / "data"
