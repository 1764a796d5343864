"""Finds the chances of infection and of recovery that explain an epidemic's curve."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import throng


def curve(infection: float, recovery: float, seed: int) -> NDArray[np.float64]:
    run = throng.model(
        "epidemic", agents=20_000, infected=200, infection=infection, recovery=recovery, seed=seed
    )
    return run.run(60, record=True).history()["infected"].to_numpy(float)


# It stands in for data, so it has a seed that the fit does not know.
observed = curve(infection=0.06, recovery=0.15, seed=99)


def residuals(chances: NDArray[np.float64]) -> NDArray[np.float64]:
    # With one seed for all trials, a small change of a parameter is not drowned in noise.
    return curve(chances[0], chances[1], seed=1) - observed


fit = least_squares(residuals, [0.1, 0.3], bounds=(0.001, 1), diff_step=0.05, max_nfev=20)
infection, recovery = fit.x
print(f"infection {infection:.4f}, recovery {recovery:.4f}")
