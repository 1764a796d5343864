"""Conway's Game of Life."""

import throng as tg


class Square(tg.Cell):
    is_alive: bool = False

    def live_or_die(self) -> None:
        around = sum(other.is_alive for other in self.neighborhood)
        self.is_alive = around == 3 or (around == 2 and self.is_alive)


class GameOfLife(tg.Model):
    """A cell is born with three neighbours, and lives on with two or three."""

    width: int = 50
    height: int = 50
    density: float = 0.2

    def setup(self) -> None:
        self.grid = tg.Grid(self.width, self.height, torus=True, cell=Square)
        self.grid.cells.is_alive = self.rng.random((self.height, self.width)) < self.density

    def step(self) -> None:
        self.grid.cells.do(Square.live_or_die)

    def report(self) -> dict[str, float]:
        return {"alive": self.grid.cells.is_alive.sum()}
