"""Asks which of Schelling's parameters decide how many agents stay unhappy."""

import pandas as pd
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample

import throng

names = ["threshold", "occupancy", "size"]
problem = {"num_vars": 3, "names": names, "bounds": [[2, 7], [0.5, 0.95], [40, 60]]}

cases = pd.DataFrame(sample(problem, 128, calc_second_order=False, seed=1), columns=names)
runs = throng.sweep("schelling", cases.astype({"threshold": int, "size": int}), steps=30)

result = analyze(problem, runs["unhappy_fraction"].to_numpy(), calc_second_order=False, seed=1)
indices = pd.DataFrame({"first_order": result["S1"], "total": result["ST"]}, index=names)
print(indices.round(2))
