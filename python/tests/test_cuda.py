"""`backend="cuda"`. On Linux these run under the stand-in for NVIDIA's driver, in a process of their own."""

import os
import subprocess
import sys
from pathlib import Path

import hypertide as ht
import pytest

WITHOUT_GPU = Path(__file__).parents[2] / "backend-cuda" / "without-gpu"

on_stand_in = pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for the driver needs Linux")

# The folders of NVRTC leave the search path, and its package is found as pip would have put it: on sys.path.
AS_FROM_PIP = """
import os, sys
driver, nvrtc = os.environ["LD_LIBRARY_PATH"].split(":")[:2]
paths = {"LD_LIBRARY_PATH": driver, "PYTHONPATH": nvrtc.split("/nvidia/")[0]}
os.execve(sys.executable, [sys.executable, sys.argv[1]], os.environ | paths)
"""


@on_stand_in
def test_a_store_on_cuda_does_what_one_on_the_cpu_does():
    command = [WITHOUT_GPU, sys.executable, "-c", AS_FROM_PIP, Path(__file__).with_name("on_cuda.py")]
    done = subprocess.run(command, cwd=WITHOUT_GPU.parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_backend_that_is_unknown_or_missing_is_named():
    with pytest.raises(ValueError, match="'cpu' or 'cuda', not 'gpu'"):
        ht.Hypergraph([[1, 2]], backend="gpu")
    script = "import hypertide; hypertide.Graph([(1, 2)], backend='cuda')"
    hidden = os.environ | {"LD_LIBRARY_PATH": "", "CUDA_VISIBLE_DEVICES": ""}
    message = subprocess.run([sys.executable, "-c", script], env=hidden, capture_output=True, text=True).stderr
    assert "RuntimeError: no NVIDIA driver" in message or "RuntimeError: there is no CUDA device" in message
