"""What rules in Python do, against values that are worked out by hand. Each runs both ways."""

import enum
import math
import traceback

import numpy as np
import pytest

import throng as tg

both_ways = pytest.mark.parametrize("interpret", [False, True])
Stage = enum.Enum("Stage", {"EGG": "egg", "GRUB": "grub", "FLY": "fly"})
COST = {Stage.EGG: 0, Stage.GRUB: 1.5, Stage.FLY: 4}
STEPS = ((1, 0), (0, 1))


class Empty(tg.Model):
    total: float = 0
    count: int = 0
    word: str = "a"


def fresh(interpret, grid=None, **parameters):
    model = Empty(interpret=interpret, **parameters)
    if grid:
        model.grid = grid
    return model


class Faulty(tg.Agent):
    n: int
    small: np.int8 = 0
    boss: "Faulty | None" = None

    def fail(self, how):
        self.small = 1
        if self.n < 2:
            return
        if how == 0:
            self.n = self.n // (self.n - self.n)
        elif how == 1:
            self.n = self.n * 2**62 // 2**62
        elif how == 2:
            self.small = self.n * 100
        elif how == 3:
            self.n = self.random.choice([a for a in self.model.all if a.n < 0]).n
        elif how == 4:
            self.n = self.boss.n
        elif how == 5:
            self.n = round(math.sqrt(-self.n))
        elif how == 6:
            raise KeyError("no such luck")
        else:
            self.n = self.random.randrange(self.n, 2)


@both_ways
def test_exceptions_are_pythons_with_the_line_and_the_first_agent(interpret):
    model = fresh(interpret)
    model.all = agents = Faulty.create_agents(model, 5, n=[0, 1, 1, 2, 3])
    errors = [
        ZeroDivisionError,
        OverflowError,
        OverflowError,
        IndexError,
        AttributeError,
        ValueError,
        KeyError,
        ValueError,
    ]
    for how, error in enumerate(errors):
        line = Faulty.fail.__code__.co_firstlineno + 5 + 2 * how
        with pytest.raises(
            error, match=rf"\(Faulty 3, step 0, .*test_rules.py, line {line}\)"
        ) as caught:
            agents.do(Faulty.fail, how)
        assert (__file__, line) in [frame[:2] for frame in traceback.extract_tb(caught.tb)]
        assert agents.n.tolist() == [0, 1, 1, 2, 3] and not agents.small.any()


class Spot(tg.Cell):
    marks: int = 0
    owner: "Mite | None" = None


class Mite(tg.Agent):
    cell: Spot
    food: int = 0
    seen: int = 0
    home: "Spot | None" = None
    child: "Mite | None" = None

    def feed_the_hungry(self):
        hungry = [a for a in self.cell.agents if a.food < 1]
        for other in hungry:
            other.food += 1
        self.seen = len(hungry)

    def swarm(self, size):
        self.cell.marks += 1
        self.cell.owner, self.home = self, self.model.grid[-1, 0]
        for number in range(size):
            self.child = self.hatch(food=number)
            self.child.seen = len(self.cell.agents)
        self.remove()


@both_ways
def test_a_list_keeps_the_items_that_it_had_when_it_was_made(interpret):
    mites = Mite.create_agents(
        model := fresh(interpret, tg.Grid(2, 2, cell=Spot)), 700, cell=(1, 1)
    )
    mites.shuffle_do("feed_the_hungry")
    assert set(mites.food) == {1} and sorted(mites.seen)[-2:] == [0, 700] and model.agents == 700


@both_ways
def test_a_turn_may_have_any_number_of_children(interpret):
    model = fresh(interpret, tg.Grid(3, 2, torus=True, cell=Spot))
    mites = Mite.create_agents(model, 1, cell=(1, 0))
    mites.shuffle_do(Mite.swarm, size=40)
    assert mites.unique_id.tolist() == list(range(1, 41)) and mites.food.tolist() == list(range(40))
    assert mites.seen.tolist() == list(range(2, 42)) and mites.child.tolist() == [-1, *range(1, 40)]
    assert model.grid.cells.marks.tolist() == [[0, 1, 0], [0, 0, 0]]
    assert set(model.grid.cells.owner.flat) == {-1} and mites.home.tolist() == [[2, 0]] * 40


class Firm(tg.Agent):
    cash: float = 0


class Worker(tg.Agent):
    cell: tg.Cell
    employer: "Firm | None" = None

    def work(self):
        if self.employer is None and self.model.firms:
            self.employer = self.random.choice(self.model.firms)
        if firm := self.employer:
            firm.cash += len(self.cell.agents)
            if firm.cash == 3:
                firm.remove()
                self.model.count += 1


@both_ways
def test_agents_on_a_grid_meet_those_that_have_no_place(interpret):
    model = fresh(interpret, tg.Grid(9, 9, capacity=1))
    workers = Worker.create_agents(model, 31, cell=model.grid.random_cells(31))
    model.firms = Firm.create_agents(model, 4)
    workers.shuffle_do(Worker.work)
    assert (len(model.firms), model.count) == (0, 4) and set(workers.employer) == {-1}


class Insect(tg.Agent):
    stage: Stage = Stage.EGG
    x: float = 0
    GROWTH = 2

    @property
    def cost(self):
        return COST[self.stage] * self.GROWTH

    def grow(self):
        self.x = self.cost + self.model.rates[self.unique_id][1] + sum(a * 2 + b for a, b in STEPS)
        self.stage = Stage.GRUB if self.stage.value == "egg" else Stage.FLY
        self.model.total += 0.1 if self.model.word == "a" else 1


class Moth(Insect):
    GROWTH = 10

    def grow(self):
        super().grow()
        self.x = -self.x


@both_ways
def test_classes_constants_and_parameters(interpret, monkeypatch, tmp_path):
    model = fresh(interpret)
    model.rates = np.arange(20).reshape(10, 2)
    moths = Moth.create_agents(model, 10, stage=["GRUB", Stage.EGG] * 5)
    moths.do(Moth.grow)
    assert moths.x[:2].tolist() == [-19, -6] and moths.stage[:2].tolist() == [Stage.FLY, Stage.GRUB]
    # Turns only add to it, so it is rounded once.
    assert model.total == math.fsum([0.1] * 10)

    def compilations():
        return len(list(tmp_path.rglob("*.so")))

    model.set(word="b")
    model.rates[0, 1] = 100
    assert (moths.do(Moth.grow).x[0], model.total, compilations()) == (-143, 11, 1 - interpret)
    monkeypatch.setitem(COST, Stage.FLY, 5)
    assert (moths.do(Moth.grow).x[0], compilations()) == (-153, 2 - 2 * interpret)


class Drawer(tg.Agent):
    x: float = 0

    def draw(self, k):
        r = self.random
        self.x = (
            r.random(), r.uniform(2, 6), r.randint(1, 6), r.randrange(0, 10, 3), r.gauss(1, 2),
            r.expovariate(4), r.lognormvariate(0, 0.5), r.gammavariate(3, 2), r.betavariate(2, 6),
            r.poisson(30), r.binomial(20, 0.75), r.choices((0, 1, 5), (1, 2, 1))[0],
            sum(r.sample(range(5), 2)), r.choice([1, 2, 6]),
        )[k]  # fmt: skip


def test_draws_have_the_means_and_variances_of_theory():
    theory = [
        (1 / 2, 1 / 12), (4, 4 / 3), (3.5, 35 / 12), (4.5, 11.25), (1, 4), (1 / 4, 1 / 16),
        (math.exp(0.125), math.exp(0.25) * math.expm1(0.25)), (6, 12), (1 / 4, 1 / 48), (30, 30),
        (15, 3.75), (1.75, 3.6875), (4, 3), (3, 14 / 3),
    ]  # fmt: skip
    models = fresh(False), fresh(True)
    many, few = (
        Drawer.create_agents(model, n) for model, n in zip(models, (40_000, 50), strict=True)
    )
    for k, (mean, variance) in enumerate(theory):
        drawn = many.do(Drawer.draw, k).x
        assert abs(drawn.mean() - mean) < 4 * math.sqrt(variance / len(many)), k
        assert drawn.var() == pytest.approx(variance, rel=0.06), k
        assert few.do(Drawer.draw, k).x.tolist() == drawn[:50].tolist()


def functions_of(x, y):
    exact = x**y, (-x) ** 3, math.exp(y), math.log(x), math.log2(x), math.log10(x), math.hypot(x, y)
    return exact + (
        math.sin(y),
        math.cos(y),
        math.atan2(y, x),
        math.tanh(y),
        math.erf(y),
        math.log(x, 3),
        math.sinh(y),
    )


class Calculator(tg.Agent):
    x: float
    y: float
    out: float = 0

    def compute(self, k):
        self.out = functions_of(self.x, self.y)[k]


def test_the_functions_of_math_are_pythons_within_rounding():
    rng, whole = (
        np.random.default_rng(1),
        [(2, 3), (1000, 0), (8, -2), (10, 15), (9, 0.5), (3, 4), (1, math.pi)],
    )
    x, y = np.r_[whole, np.c_[np.exp(rng.uniform(-9, 9, 2000)), rng.uniform(-20, 20, 2000)]].T
    expected = np.array([functions_of(*pair) for pair in zip(x.tolist(), y.tolist(), strict=True)])
    models = fresh(False), fresh(True)
    compiled = Calculator.create_agents(models[0], len(x), x=x, y=y)
    interpreted = Calculator.create_agents(models[1], 50, x=x[:50], y=y[:50])
    for k, column in enumerate(expected.T):
        got = compiled.do(Calculator.compute, k).out
        assert got.tolist()[:50] == interpreted.do(Calculator.compute, k).out.tolist()
        assert got == pytest.approx(column, rel=1e-15, abs=1e-16), k
        if k < 7:
            assert got.tolist()[:7] == column.tolist()[:7], k
            # The C library's log10 is itself often a bit off.
            assert np.mean(got == column) > 0.99 or k == 5, k
        if k == 8:
            assert got[[1, 6]].tolist() == [1, -1]


class Dot(tg.Agent):
    pos: tg.Vec3
    mass: int
    pull: tg.Vec3 = (0, 0, 0)
    spread: float = 0

    def feel(self):
        near, own = self.neighbors(self.model.total), self.mass
        self.pull = sum(self.offset_to(b) for b in near)
        if own > 1:
            self.spread = sum(b.mass / self.distance_to(b) for b in near if b.mass < own)
        self.spread += max((b.mass for b in near), default=-1)


@both_ways
def test_reductions_over_neighbours_are_those_of_all_pairs(interpret):
    model = fresh(interpret, total=2.5)
    model.space = tg.Space(10, 10, 6, torus=True)
    pos, mass = model.rng.uniform(0, 6, (60, 3)) * (1.6, 1.6, 1), model.rng.integers(1, 9, 60)
    # Two on one spot, whose division by 0 Python never comes to.
    pos[1], mass[:2] = pos[0], (1, 0)
    dots = Dot.create_agents(model, 60, pos=pos, mass=mass).do(Dot.feel)
    offsets = (pos[None] - pos[:, None] + (5, 5, 3)) % (10, 10, 6) - (5, 5, 3)
    distances = np.linalg.norm(offsets, axis=2)
    near = (distances < 2.5) & ~np.eye(60, dtype=bool)
    lighter = near & (mass[None] < mass[:, None]) & (mass[:, None] > 1)
    spread = (mass / np.where(lighter, distances, np.inf)).sum(1) + np.where(near, mass, -1).max(1)
    assert dots.pull == pytest.approx((offsets * near[..., None]).sum(1), abs=1e-12)
    assert dots.spread == pytest.approx(spread, rel=1e-12)
    assert interpret or "one search for neighbours" in model.explain()
    dots.mass[0] = 2
    with pytest.raises(ZeroDivisionError, match="Dot 0"):
        dots.do(Dot.feel)


class Ripple(tg.Cell):
    height: float = 0

    def spread(self):
        self.height = 0
        self.height = sum(c.height for c in self.get_neighborhood(1, include_center=True))

    def sow(self):
        if self.height > 0 and self.is_empty:
            Worker(self.model, cell=self)


@both_ways
def test_cells_act_at_once_or_in_turn(interpret):
    model = fresh(interpret, tg.Grid(4, 3, cell=Ripple))
    cells = model.grid.cells
    cells.height[0, 0] = 1
    assert cells.do(Ripple.spread).height.tolist() == [[0, 1, 0, 0], [1, 1, 0, 0], [0, 0, 0, 0]]
    for _ in range(2):
        cells.select(cells.x == 1).shuffle_do(Ripple.sow)
    table = model.table("Worker")
    assert sorted(zip(table["x"], table["y"], strict=True)) == [(1, 0), (1, 1)]


class Kite(tg.Agent):
    cell: tg.Cell
    x: float = 0

    def drift(self):
        self.x = self.model.wind.x + 2 * self.model.wind.y + self.cell.coordinate[0]


@both_ways
def test_a_field_named_x_is_not_the_place_and_a_model_may_hold_a_vector(interpret):
    model = fresh(interpret, tg.Grid(4, 4))
    model.wind = tg.Vec2(0.5, 10)
    kites = Kite.create_agents(model, 2, cell=(3, 1))
    kites.do("drift")
    assert kites.x.tolist() == [23.5, 23.5] and kites.cell.tolist() == [[3, 1]] * 2
