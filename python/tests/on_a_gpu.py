"""For scripts/simulated-gpu: the package's ways to a GPU, at sizes that an interpreter can take."""

import os
import sys
from pathlib import Path

import throng

opened = Path(os.environ["SIMGPU_DEVICE_LOG"])
opened.write_text("")


def hash_of(name, backend, **parameters):
    run = throng.model(name, backend=backend, **parameters)
    run.run(3)
    return run.state_hash


on_cpu = hash_of("boids", "openmp", agents=500, width=40)
assert opened.read_text() == "", "a run on the CPU has opened the GPU"
assert throng.backends()[0] == "cuda"
assert hash_of("boids", "cuda", agents=500, width=40) == on_cpu
assert opened.read_text() != ""
# This one uses Kokkos Kernels.
assert hash_of("epidemic", "cuda", agents=2000) == hash_of("epidemic", "serial", agents=2000)

for debug in (False, True):
    own = throng.program(Path(sys.argv[1]) / "apps/starter/model.cpp", debug=debug)
    assert hash_of(own, "cuda", agents=500) == hash_of(own, "serial", agents=500)

# One that is still there when Python ends.
kept = throng.model("boids", agents=500, width=40)
