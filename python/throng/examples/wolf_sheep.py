"""Wolves, sheep and grass (after Wilensky, 1997)."""

import throng as tg


class Pasture(tg.Cell):
    bare_for: int = 0

    def regrow(self) -> None:
        self.bare_for = max(self.bare_for - 1, 0)

    def sides(self) -> list["Pasture"]:
        return [cell for cell in self.neighborhood if cell.x == self.x or cell.y == self.y]


class Animal(tg.Agent):
    cell: Pasture
    energy: float

    def die_or_breed(self, fertility: float) -> None:
        if self.energy < 0:
            self.remove()
        elif self.random.random() < fertility:
            self.energy /= 2
            self.hatch()


class Sheep(Animal):
    def graze(self) -> None:
        if safe := [cell for cell in self.cell.sides() if not cell.agents_of(Wolf)]:
            self.cell = self.random.choice([cell for cell in safe if not cell.bare_for] or safe)
        self.energy -= 1
        if not self.cell.bare_for:
            self.energy += self.model.sheep_gain
            self.cell.bare_for = self.model.regrowth + 1
        self.die_or_breed(self.model.sheep_fertility)


class Wolf(Animal):
    def hunt(self) -> None:
        sides = self.cell.sides()
        self.cell = self.random.choice([cell for cell in sides if cell.agents_of(Sheep)] or sides)
        self.energy -= 1
        if prey := self.cell.agents_of(Sheep):
            self.random.choice(prey).remove()
            self.energy += self.model.wolf_gain
        self.die_or_breed(self.model.wolf_fertility)


class WolfSheep(tg.Model):
    """Sheep seek grass and shun wolves, and wolves seek sheep."""

    width: int = 20
    height: int = 20
    first_sheep: int = 100
    first_wolves: int = 50
    sheep_fertility: float = 0.04
    wolf_fertility: float = 0.05
    sheep_gain: float = 4
    wolf_gain: float = 20
    regrowth: int = 30

    def release(self, animal: type[Animal], n: int, gain: float) -> tg.AgentSet:
        energy = self.rng.uniform(0, 2 * gain, n)
        return animal.create_agents(self, n, cell=self.grid.random_cells(n), energy=energy)

    def setup(self) -> None:
        self.grid = tg.Grid(self.width, self.height, torus=True, cell=Pasture)
        waits = self.rng.integers(0, self.regrowth, (self.height, self.width))
        self.grid.cells.bare_for = waits * (self.rng.random(waits.shape) < 0.5)
        self.sheep = self.release(Sheep, self.first_sheep, self.sheep_gain)
        self.wolves = self.release(Wolf, self.first_wolves, self.wolf_gain)

    def step(self) -> None:
        self.sheep.shuffle_do(Sheep.graze)
        self.wolves.shuffle_do(Wolf.hunt)
        self.grid.cells.do(Pasture.regrow)

    def report(self) -> dict[str, float]:
        grass = (self.grid.cells.bare_for == 0).sum()
        return {"sheep": len(self.sheep), "wolves": len(self.wolves), "grass": grass}
