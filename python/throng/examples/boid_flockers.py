"""Flocking (Reynolds, 1987), with one bird acting after another."""

import numpy as np

import throng as tg


class Boid(tg.Agent):
    pos: tg.Vec2
    v: tg.Vec2

    def fly(self) -> None:
        model = self.model
        if flock := self.neighbors(model.vision):
            towards = sum(self.offset_to(b) for b in flock)
            away = -sum(self.offset_to(b) for b in flock if self.distance_to(b) < model.separation)
            along = sum(b.v for b in flock)
            turn = model.cohere * towards + model.separate * away + model.match * along
            self.v = (self.v + turn / len(flock)).normalized()
        self.pos += self.v * model.speed


class BoidFlockers(tg.Model):
    """Each steers towards its neighbours and their heading, and away from the nearest."""

    n: int = 100
    width: float = 100
    height: float = 100
    speed: float = 1
    vision: float = 10
    separation: float = 2
    cohere: float = 0.03
    separate: float = 0.015
    match: float = 0.05

    def setup(self) -> None:
        self.space = tg.Space(self.width, self.height, torus=True)
        pos, v = (
            self.rng.random((self.n, 2)) * self.space.size,
            self.rng.uniform(-1, 1, (self.n, 2)),
        )
        self.boids = Boid.create_agents(self, self.n, pos=pos, v=v)

    def step(self) -> None:
        self.boids.shuffle_do(Boid.fly)

    def report(self) -> dict[str, float]:
        return {"polarisation": float(np.hypot(*self.boids.v.mean(axis=0)))}
