"""A virus among linked computers (after Stonedahl and Wilensky, 2008)."""

from enum import Enum

import numpy as np

import throng as tg


class State(Enum):
    SUSCEPTIBLE = 0
    INFECTED = 1
    RESISTANT = 2


class Computer(tg.Agent):
    state: State = State.SUSCEPTIBLE
    peers: tg.Links["Computer"]

    def spread_and_scan(self) -> None:
        if self.state is not State.INFECTED:
            return
        model, chance = self.model, self.random.random
        for peer in self.peers:
            if peer.state is State.SUSCEPTIBLE and chance() < model.spread:
                peer.state = State.INFECTED
        if chance() < model.scanning and chance() < model.recovery:
            self.state = State.RESISTANT if chance() < model.resistance else State.SUSCEPTIBLE


class VirusOnNetwork(tg.Model):
    """The infected pass it on until a scan removes it."""

    n: int = 10
    degree: float = 3
    infected: int = 1
    spread: float = 0.4
    scanning: float = 0.4
    recovery: float = 0.3
    resistance: float = 0.5

    def setup(self) -> None:
        # Each pair is linked with the same chance.
        count = self.rng.binomial(self.n**2, self.degree / self.n)
        one, other = np.divmod(self.rng.choice(self.n**2, count, replace=False), self.n)
        self.computers = Computer.create_agents(self, self.n, peers=np.c_[one, other][one < other])
        self.computers.state[: self.infected] = State.INFECTED

    def step(self) -> None:
        self.computers.shuffle_do(Computer.spread_and_scan)

    def report(self) -> dict[str, float]:
        return {state.name.lower(): (self.computers.state == state).sum() for state in State}
