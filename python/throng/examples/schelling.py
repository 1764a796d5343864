"""Mild preferences make separate neighbourhoods (Schelling, 1971)."""

import throng as tg


class Household(tg.Agent):
    cell: tg.Cell
    is_minority: bool
    is_happy: bool = False

    def look_around(self) -> None:
        near = self.cell.get_neighborhood(self.model.radius).agents
        alike = sum(other.is_minority == self.is_minority for other in near)
        self.is_happy = alike / max(len(near), 1) >= self.model.homophily

    def move_if_unhappy(self) -> None:
        if not self.is_happy:
            self.cell = self.model.grid.select_random_empty_cell()


class Schelling(tg.Model):
    """Households move until enough of their neighbours are like them."""

    width: int = 20
    height: int = 20
    density: float = 0.8
    minority_share: float = 0.5
    homophily: float = 0.4
    radius: int = 1

    def setup(self) -> None:
        self.grid = tg.Grid(self.width, self.height, capacity=1)
        n = self.rng.binomial(self.width * self.height, self.density)
        cells, minority = self.grid.random_cells(n), self.rng.random(n) < self.minority_share
        self.households = Household.create_agents(self, n, cell=cells, is_minority=minority)
        self.households.do(Household.look_around)

    def step(self) -> None:
        self.households.shuffle_do(Household.move_if_unhappy)
        self.households.do(Household.look_around)
        self.running = not self.households.is_happy.all()

    def report(self) -> dict[str, float]:
        return {"happy": self.households.is_happy.sum()}
