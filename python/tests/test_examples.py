import re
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


@pytest.mark.parametrize(("page", "steps"), [("README.md", 20), ("docs/python.md", 45)])
def test_the_manuals_scripts(block_of, page, steps):
    Path("script.py").write_text(block_of(page, "python"))
    assert runpy.run_path("script.py")["birds"].steps == steps


def test_all_blocks_of_the_python_page_run_one_after_another(root):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.S)
    Path("script.py").write_text("\n".join(blocks))
    names = runpy.run_path("script.py")
    assert names["meadow"].agents == 3 and names["outbreak"].agents == 4
    assert names["new_ids"].tolist() == [100, 101] and len(names["curves"]) == 3 * 51


def test_all_blocks_of_the_page_on_models_in_python_run(root, module_of, capsys):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python-models.md").read_text(), re.S)
    page = module_of("\n".join(blocks))
    assert page.again.state_hash == page.market.state_hash and len(page.runs) == 4
    assert "parallel, reach 1 cell" in capsys.readouterr().out
    module_of(re.findall(r"```python\n(.*?)```", (root / "README.md").read_text(), re.S)[1])
    assert 5 < int(capsys.readouterr().out) < 40
