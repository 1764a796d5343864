"""For scripts/cuda-check: prints the C++ of passes in every form, as one file."""

import runpy
import tempfile
from pathlib import Path

import random_rules

from throng import examples

models = [examples.WolfSheep(), examples.GameOfLife(), examples.BoidFlockers()]
with tempfile.TemporaryDirectory() as folder:
    for seed in (3, 1001):
        (path := Path(folder, f"garden{seed}.py")).write_text(random_rules.lives(seed))
        models.append(runpy.run_path(str(path))["Garden"]())
    passes = [each for model in models for each, _ in model._script.world.passes.translated()]
assert {each.plan.form for each in passes} == {"alone", "see", "at once", "in turn"}
for number, each in enumerate(passes):
    text = each.text.replace("throng_pass", f"throng_pass_{number}")
    print(text.replace("translated", f"translated_{number}"))
