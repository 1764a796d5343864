"""For scripts/simulated-gpu: the package's ways to a GPU, at sizes that an interpreter can take."""

import os
import runpy
import sys
from pathlib import Path

import throng
from throng import examples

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

# Models in Python. Between them they have every form of a pass, births, deaths, links and lists.
for written, parameters in [
    (examples.BoltzmannWealth, {"n": 300}),
    (examples.GameOfLife, {"width": 20, "height": 12}),
    (examples.VirusOnNetwork, {"n": 300, "infected": 30}),
    (examples.WolfSheep, {}),
    (examples.Schelling, {"width": 10, "height": 10}),
    (runpy.run_path(f"{sys.argv[1]}/bench/python/twins.py")["Boids"], {"agents": 300, "width": 30}),
]:
    assert hash_of(written, "cuda", **parameters) == hash_of(written, "serial", **parameters), (
        written
    )

# One that is still there when Python ends.
kept = throng.model("boids", agents=500, width=40)
