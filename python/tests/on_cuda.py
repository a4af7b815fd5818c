"""The same calls on both back ends. `test_cuda.py` runs this under the stand-in for the driver."""

import pickle

import hypertide as ht
import pytest


def by_window(hypergraph):
    windows = hypergraph.windows(3, 1)
    motifs = windows.track(ht.Motifs())
    return [motifs.result for _ in windows]


sets = {"a": ["x", "y", "z"], "b": ["y", "z", "w"], "c": ["x", "w"], "d": ["z", "v"]}
gpu, cpu = (ht.Hypergraph(sets, times=[1, 2, 3, 4], backend=backend) for backend in ("cuda", "cpu"))
assert (gpu.backend, cpu.backend, gpu.copy().backend, gpu.copy(backend="cpu").backend) == ("cuda", "cpu", "cuda", "cpu")
cores = [each.track(ht.Cores()) for each in (gpu, cpu)]
for each in gpu, cpu:
    assert each.apply(ht.Batch().add_pins("e", ["v", "w", "x"], time=5)).inserted == ["e"]
assert dict(cores[0].result) == dict(cores[1].result)
for read in (
    lambda h: h.motifs(),
    lambda h: h.temporal(2),
    lambda h: (h.members("e"), h.incident("x"), h.neighbours("d"), h.time("b"), h.to_dict(), dict(h.degrees())),
    lambda h: (dict(h.sizes()), h.during(2, 3).to_dict(), h.dual().to_dict()),
    by_window,
    lambda h: pickle.loads(pickle.dumps(h)).to_dict(),
):
    assert read(gpu) == read(cpu)
assert {each.backend for each in (gpu.during(2, 3), gpu.dual(), gpu.shuffle(), gpu.windows(3, 1).current)} == {"cuda"}
for on_cpu_only in gpu.clustering, lambda: gpu.instances(1), gpu.lay_out, gpu.line_graph:
    with pytest.raises(ValueError, match=r"only on the CPU: call copy\(backend='cpu'\)"):
        on_cpu_only()

graph = ht.Graph([(1, 2), (2, 3), (3, 3)], weights=[0.5, 2, 1], store="blocks", backend="cuda")
assert (graph.backend, graph.neighbours(2), graph.weight(1, 2), graph.edge_count) == ("cuda", [1, 3], 0.5, 2)
assert graph.to_hypergraph().backend == ht.read("examples/recipes.txt", backend="cuda").backend == "cuda"
