"""`backend="cuda"`. On Linux these run under the stand-in for NVIDIA's driver, in a process of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import hypertide as ht

WITHOUT_GPU = Path(__file__).parents[2] / "backend-cuda" / "without-gpu"

on_stand_in = pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for the driver needs Linux")

# The folders of NVRTC leave the search path, and its package is found as pip would have put it: on sys.path.
AS_FROM_PIP = """
import os, sys
driver, nvrtc = os.environ["LD_LIBRARY_PATH"].split(":")[:2]
packages = nvrtc.split("/nvidia/")[0]
script = f"import sys; sys.path.append({packages!r})\\n" + sys.argv[1]
os.execve(sys.executable, [sys.executable, "-c", script], os.environ | {"LD_LIBRARY_PATH": driver})
"""

JOB = """
import pickle
import pytest
import hypertide as ht

sets = {"a": ["x", "y", "z"], "b": ["y", "z", "w"], "c": ["x", "w"], "d": ["z", "v"]}
gpu, cpu = (ht.Hypergraph(sets, times=[1, 2, 3, 4], backend=backend) for backend in ("cuda", "cpu"))
assert (gpu.backend, cpu.backend, gpu.copy().backend, gpu.copy(backend="cpu").backend) == ("cuda", "cpu", "cuda", "cpu")
cores = [each.track(ht.Cores()) for each in (gpu, cpu)]
for each in gpu, cpu:
    assert each.apply(ht.Batch().insert(["v", "w", "x"], name="e", time=5)).inserted == ["e"]
assert dict(cores[0].result) == dict(cores[1].result)
for read in (
    lambda h: h.motifs(),
    lambda h: h.temporal(2),
    lambda h: (h.members("e"), h.incident("x"), h.neighbours("d"), h.time("b"), h.to_dict(), dict(h.degrees())),
    lambda h: (dict(h.sizes()), h.during(2, 3).to_dict(), h.dual().to_dict()),
    lambda h: [window["motifs"] for window in (lambda w: (w.track(ht.Motifs()), w)[1])(h.windows(3, 1))],
    lambda h: pickle.loads(pickle.dumps(h)).to_dict(),
):
    assert read(gpu) == read(cpu)
assert {each.backend for each in (gpu.during(2, 3), gpu.dual(), gpu.shuffle(), gpu.windows(3, 1).current)} == {"cuda"}
for on_cpu_only in gpu.clustering, lambda: gpu.instances(1), gpu.lay_out, gpu.line_graph:
    with pytest.raises(ValueError, match=r"only on the CPU: call copy\\(backend='cpu'\\)"):
        on_cpu_only()

graph = ht.Graph([(1, 2), (2, 3), (3, 3)], weights=[0.5, 2, 1], store="blocks", backend="cuda")
assert (graph.backend, graph.neighbours(2), graph.weight(1, 2), graph.edge_count) == ("cuda", [1, 3], 0.5, 2)
assert graph.to_hypergraph().backend == ht.read("examples/recipes.txt", backend="cuda").backend == "cuda"
"""


@on_stand_in
def test_a_store_on_cuda_does_what_one_on_the_cpu_does():
    command = [WITHOUT_GPU, sys.executable, "-c", AS_FROM_PIP, JOB]
    done = subprocess.run(command, cwd=WITHOUT_GPU.parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_backend_that_is_unknown_or_missing_is_named():
    with pytest.raises(ValueError, match="'cpu' or 'cuda', not 'gpu'"):
        ht.Hypergraph([[1, 2]], backend="gpu")
    script = "import hypertide; hypertide.Graph([(1, 2)], backend='cuda')"
    hidden = os.environ | {"LD_LIBRARY_PATH": "", "CUDA_VISIBLE_DEVICES": ""}
    message = subprocess.run([sys.executable, "-c", script], env=hidden, capture_output=True, text=True).stderr
    assert "RuntimeError: no NVIDIA driver" in message or "RuntimeError: there is no CUDA device" in message
