"""The package's examples against Mesa's own, which draw other random numbers."""

import ast
import inspect
import random
from pathlib import Path

import numpy as np
import pytest

from throng import examples

theirs = pytest.importorskip("mesa.examples", reason="Mesa 3.3 needs Python 3.11")
SEEDS = 100


def last(*names):
    return lambda model: [model.datacollector.model_vars[name][-1] for name in names]


def meadow(seed):
    from mesa.experimental.devs import ABMSimulator

    return theirs.WolfSheep(seed=seed, simulator=ABMSimulator(), initial_wolves=20)


def network(seed):
    # Its graph comes from Python's own generator.
    random.seed(seed)
    return theirs.VirusOnNetwork(num_nodes=60, initial_outbreak_size=3, seed=seed)


# Ours with its parameters and figures, and theirs with what reads the same figures.
CASES = {
    "wealth": (
        examples.BoltzmannWealth,
        {},
        ["gini"],
        lambda seed: theirs.BoltzmannWealth(seed=seed),
        last("Gini"),
    ),
    "schelling": (
        examples.Schelling,
        {},
        ["happy"],
        lambda seed: theirs.Schelling(seed=seed),
        last("happy"),
    ),
    "virus": (
        examples.VirusOnNetwork,
        {"n": 60, "infected": 3},
        ["infected", "resistant"],
        network,
        last("Infected", "Resistant"),
    ),
    "life": (
        examples.GameOfLife,
        {"width": 16, "height": 16},
        ["alive"],
        lambda seed: theirs.ConwaysGameOfLife(16, 16, seed=seed),
        lambda model: [sum(cell.state for cell in model.agents)],
    ),
    "boids": (
        examples.BoidFlockers,
        {"n": 25, "width": 30, "height": 30, "match": 0.3},
        ["polarisation"],
        lambda seed: theirs.BoidFlockers(25, 30, 30, match=0.3, seed=seed),
        lambda model: [np.hypot(*np.mean([boid.direction for boid in model.agents], axis=0))],
    ),
    "wolves": (
        examples.WolfSheep,
        {"first_wolves": 20},
        ["sheep", "wolves"],
        meadow,
        last("Sheep", "Wolves"),
    ),
}
STOPS = (2, 12)


def figures_of_ours(cls, parameters, names):
    def series(model):
        return [[model.run(stop - model.steps).figures[name] for name in names] for stop in STOPS]

    return np.array([series(cls(seed=seed, **parameters)) for seed in range(SEEDS)])


def figures_of_theirs(make, read):
    def series(model):
        for stop in STOPS:
            while model.steps < stop:
                model.simulator.run_for(1) if hasattr(model, "simulator") else model.step()
            yield read(model)

    return np.array([list(series(make(seed))) for seed in range(SEEDS)])


def errors_apart(one, other):
    """The largest difference of two means, in standard errors."""
    error = np.sqrt((one.var(axis=0) + other.var(axis=0)) / (SEEDS - 1))
    return np.max(abs(one.mean(axis=0) - other.mean(axis=0)) / error)


@pytest.mark.parametrize(
    ("case", "change"),
    [
        ("wealth", {"width": 14}),
        ("schelling", {"homophily": 0.55}),
        ("virus", {"spread": 0.2}),
        ("life", {"density": 0.15}),
        ("boids", {"match": 0.1}),
        ("wolves", {"sheep_gain": 6}),
    ],
)
def test_the_means_are_mesas_and_another_parameter_would_show(case, change):
    cls, parameters, names, make, read = CASES[case]
    expected = figures_of_theirs(make, read)
    assert errors_apart(figures_of_ours(cls, parameters, names), expected) < 3.5
    assert errors_apart(figures_of_ours(cls, parameters | change, names), expected) > 3.5
    ends = {cls(interpret=interpret, **parameters).run(3).state_hash for interpret in (False, True)}
    assert len(ends) == 1


def lines_of_code(*paths):
    """Without comments, docstrings and blank lines, and in one style."""
    trees = [ast.parse(path.read_text()) for path in paths]
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:]
    return sum(bool(line) for tree in trees for line in ast.unparse(tree).split("\n"))


@pytest.mark.parametrize("case", CASES)
def test_none_is_longer_than_mesas(case):
    ours = Path(inspect.getfile(CASES[case][0]))
    folder = Path(inspect.getfile(type(CASES[case][3](1)))).parent
    both = folder / "agents.py", folder / "model.py"
    assert lines_of_code(ours) <= lines_of_code(*both)
    assert ours.read_text().count("\n") <= sum(path.read_text().count("\n") for path in both)
