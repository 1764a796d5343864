"""The same three models for Mesa 3, each in the quickest form that its own spaces allow."""

from typing import Any

import mesa
import numpy as np
from mesa.discrete_space import CellAgent, OrthogonalMooreGrid
from scipy.spatial import cKDTree


class Trader(CellAgent):
    def __init__(self, model: Any, cell: Any) -> None:
        super().__init__(model)
        self.cell, self.coins = cell, 1

    def trade(self) -> None:
        self.cell = self.cell.neighborhood.select_random_cell()
        if self.coins > 0 and (mates := [other for other in self.cell.agents if other is not self]):
            self.random.choice(mates).coins += 1
            self.coins -= 1


class Wealth(mesa.Model):
    def __init__(self, agents: int, size: int) -> None:
        super().__init__(seed=1)
        grid = OrthogonalMooreGrid((size, size), torus=True, random=self.random)
        Trader.create_agents(self, agents, self.random.choices(grid.all_cells.cells, k=agents))
        learn_neighborhoods(grid)

    def step(self) -> None:
        self.agents.shuffle_do("trade")


def learn_neighborhoods(grid: Any) -> list[Any]:
    """Mesa keeps each once it has been asked for, which should not count as a step's time."""
    return [cell.neighborhood.cells for cell in grid.all_cells]


class Bird(mesa.Agent):
    def __init__(self, model: Any, row: int) -> None:
        super().__init__(model)
        self.row = row

    def fly(self) -> None:
        model, row = self.model, self.row
        near = [other for other in model.near[row] if other != row]
        offsets = (
            model.pos[near] - model.pos[row] + model.width / 2
        ) % model.width - model.width / 2
        close = offsets[(offsets * offsets).sum(axis=1) < 1]
        steering = (
            0.03 * offsets.sum(axis=0)
            - 0.015 * close.sum(axis=0)
            + 0.05 * model.v[near].sum(axis=0)
        )
        v = model.v[row] + steering / max(len(near), 1)
        model.next_v[row] = v / np.hypot(*v)


class Boids(mesa.Model):
    """Mesa's ContinuousSpace tests all pairs, so this has a k-d tree in its place."""

    def __init__(self, agents: int, width: float) -> None:
        super().__init__(seed=1)
        self.width, self.pos = width, self.rng.uniform(0, width, (agents, 2))
        angle = self.rng.uniform(0, 2 * np.pi, agents)
        self.v = np.c_[np.cos(angle), np.sin(angle)]
        Bird.create_agents(self, agents, list(range(agents)))

    def step(self) -> None:
        self.near = cKDTree(self.pos, boxsize=self.width).query_ball_point(self.pos, 5)
        self.next_v = np.empty_like(self.v)
        self.agents.do("fly")
        self.v, self.pos = self.next_v, (self.pos + self.next_v) % self.width


class Animal(CellAgent):
    def __init__(self, model: Any, cell: Any, energy: float) -> None:
        super().__init__(model)
        self.cell, self.energy = cell, energy

    def walk(self) -> None:
        self.cell = self.cell.neighborhood.select_random_cell()
        self.energy -= 1

    def die_or_breed(self, least_energy: float, fertility: float) -> None:
        if self.energy < least_energy:
            self.remove()
        elif self.random.random() < fertility:
            self.energy /= 2
            type(self)(self.model, self.cell, self.energy)


class Sheep(Animal):
    def graze(self) -> None:
        self.walk()
        if self.model.wait[self.cell.coordinate] == 0:
            self.energy += 5
            self.model.wait[self.cell.coordinate] = 20
        self.die_or_breed(1, 0.2)


class Wolf(Animal):
    def hunt(self) -> None:
        self.walk()
        if prey := [other for other in self.cell.agents if isinstance(other, Sheep)]:
            self.random.choice(prey).remove()
            self.energy += 13
        self.die_or_breed(0, 0.1)


class WolfSheep(mesa.Model):
    """The grass is a NumPy array, which is far quicker than an agent on each cell."""

    def __init__(self, size: int, sheep: int, wolves: int) -> None:
        super().__init__(seed=1)
        grid = OrthogonalMooreGrid((size, size), random=self.random)
        self.wait = self.rng.integers(1, 21, (size, size)) * (self.rng.random((size, size)) < 0.5)
        for animal, n, gain in ((Sheep, sheep, 5), (Wolf, wolves, 13)):
            cells = self.random.choices(grid.all_cells.cells, k=n)
            animal.create_agents(self, n, cells, (1 + self.rng.integers(0, 2 * gain, n)).tolist())
        learn_neighborhoods(grid)

    def step(self) -> None:
        self.agents_by_type[Sheep].shuffle_do("graze")
        self.agents_by_type[Wolf].shuffle_do("hunt")
        np.maximum(self.wait - 1, 0, out=self.wait)
