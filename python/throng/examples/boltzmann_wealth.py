"""Random gifts make an unequal economy (Dragulescu and Yakovenko, 2000)."""

import numpy as np

import throng as tg


class Giver(tg.Agent):
    cell: tg.Cell
    wealth: int = 1

    def wander_and_give(self) -> None:
        self.cell = self.random.choice(self.cell.neighborhood)
        company = [other for other in self.cell.agents if other is not self]
        if self.wealth > 0 and company:
            self.wealth -= 1
            self.random.choice(company).wealth += 1


class BoltzmannWealth(tg.Model):
    """Each gives a coin to another on its cell."""

    n: int = 100
    width: int = 10
    height: int = 10

    def setup(self) -> None:
        self.grid = tg.Grid(self.width, self.height)
        self.givers = Giver.create_agents(self, self.n, cell=self.grid.random_cells(self.n))

    def step(self) -> None:
        self.givers.shuffle_do(Giver.wander_and_give)

    def report(self) -> dict[str, float]:
        lorenz = np.cumsum(np.sort(self.givers.wealth)) / self.givers.wealth.sum()
        return {"gini": 1 + (1 - 2 * lorenz.sum()) / self.n}
