import runpy
from pathlib import Path

import pytest


def test_the_plot(root):
    world = runpy.run_path(root / "python/examples/plot_run.py")["world"]
    assert len(world.history()) == 301
    assert Path("predprey.png").read_bytes().startswith(b"\x89PNG")


def test_calibration_recovers_the_known_parameters(root):
    names = runpy.run_path(root / "python/examples/calibrate_epidemic.py")
    assert (names["infection"], names["recovery"]) == pytest.approx((0.06, 0.15), rel=0.1)


def test_the_threshold_matters_most_and_the_size_hardly(root):
    total = runpy.run_path(root / "python/examples/sobol_schelling.py")["indices"]["total"]
    assert total["threshold"] > 0.7 > total["occupancy"] > total["size"]
    assert total["size"] < 0.05
