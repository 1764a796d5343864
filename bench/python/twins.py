"""The programs wealth, boids and wolfsheep in Python, with the same rules and field types."""

import numpy as np

import throng as tg


class Trader(tg.Agent):
    cell: tg.Cell
    coins: tg.int32 = 1

    def trade(self) -> None:
        self.cell = self.random.choice(self.cell.neighborhood)
        mates = [other for other in self.cell.agents if other is not self]
        if self.coins > 0 and mates:
            self.random.choice(mates).coins += 1
            self.coins -= 1


class Wealth(tg.Model):
    agents: int
    size: int

    def setup(self) -> None:
        self.grid = tg.Grid(self.size, self.size, torus=True)
        cells = self.grid.random_cells(self.agents)
        self.traders = Trader.create_agents(self, self.agents, cell=cells)

    def step(self) -> None:
        self.traders.shuffle_do(Trader.trade)


class Bird(tg.Agent):
    pos: tg.Vec2f
    v: tg.Vec2f

    def fly(self) -> None:
        near = self.neighbors(self.model.radius)
        cohere = sum(self.offset_to(b) for b in near)
        separate = sum(self.offset_to(b) for b in near if self.distance_to(b) < 1)
        match = sum(b.v for b in near)
        steering = 0.03 * cohere - 0.015 * separate + 0.05 * match
        self.v = (self.v + steering / max(len(near), 1)).normalized()
        self.pos += self.v


class Boids(tg.Model):
    agents: int
    width: float
    radius: float = 5

    def setup(self) -> None:
        self.space = tg.Space(self.width, self.width, torus=True)
        pos = self.rng.uniform(0, self.width, (self.agents, 2))
        angle = self.rng.uniform(0, 2 * np.pi, self.agents)
        v = np.c_[np.cos(angle), np.sin(angle)]
        self.birds = Bird.create_agents(self, self.agents, pos=pos, v=v)

    def step(self) -> None:
        self.birds.do(Bird.fly)


class Grass(tg.Cell):
    wait: tg.int32 = 0

    def grow(self) -> None:
        self.wait = max(self.wait - 1, 0)


class Animal(tg.Agent):
    cell: Grass
    energy: float

    def walk(self) -> None:
        self.cell = self.random.choice(self.cell.neighborhood)
        self.energy -= 1

    def die_or_breed(self, least_energy: float, fertility: float) -> None:
        if self.energy < least_energy:
            self.remove()
        elif self.random.random() < fertility:
            self.energy /= 2
            self.hatch()


class Sheep(Animal):
    def graze(self) -> None:
        self.walk()
        if self.cell.wait == 0:
            self.energy += 5
            self.cell.wait = self.model.regrowth
        self.die_or_breed(1, 0.2)


class Wolf(Animal):
    def hunt(self) -> None:
        self.walk()
        if prey := self.cell.agents_of(Sheep):
            self.random.choice(prey).remove()
            self.energy += 13
        self.die_or_breed(0, 0.1)


class WolfSheep(tg.Model):
    size: int
    sheep: int
    wolves: int
    regrowth: int = 20

    def release(self, animal: type[Animal], n: int, gain: int) -> tg.AgentSet:
        energy = 1 + self.rng.integers(0, 2 * gain, n)
        return animal.create_agents(self, n, cell=self.grid.random_cells(n), energy=energy)

    def setup(self) -> None:
        self.grid = tg.Grid(self.size, self.size, cell=Grass)
        waits = 1 + self.rng.integers(0, self.regrowth, (self.size, self.size))
        self.grid.cells.wait = waits * (self.rng.random(waits.shape) < 0.5)
        self.flock = self.release(Sheep, self.sheep, 5)
        self.pack = self.release(Wolf, self.wolves, 13)

    def step(self) -> None:
        self.flock.shuffle_do(Sheep.graze)
        self.pack.shuffle_do(Wolf.hunt)
        self.grid.cells.do(Grass.grow)
