"""Seeded generators of rules, as the text of a module."""

import random

INTS = [0, 1, -1, 2, 3, -7, 10, 63, 64, 255, 2**31, -(2**31), 2**53 + 1, 2**62, 2**63 - 1]
FLOATS = [0.0, -0.0, 0.5, -0.5, 1.0, 1.5, 2.5, -3.25, 0.1, 2.675, 1e-9, 1e17, 2.0**53, 1e300]


class Writer:
    """Lines of a function. A subclass has the expressions, and the simple statements."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.count = 0

    def pick(self, *choices):
        chosen = self.random.choice(choices)
        return chosen() if callable(chosen) else chosen

    def fresh(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def block(self, depth, in_loop=False, least=1):
        lines = [
            line
            for _ in range(self.random.randint(least, least + 2))
            for line in self.statement(depth, in_loop)
        ]
        return [f"    {line}" for line in lines]

    def statement(self, depth, in_loop):
        kind = self.random.random()
        if depth > 0 and kind < 0.2:
            lines = [f"if {self.test(2)}:", *self.block(depth - 1, in_loop)]
            return lines + self.pick([], lambda: ["else:", *self.block(depth - 1, in_loop)])
        if depth > 0 and kind < 0.35:
            return self.loop(depth - 1) + self.pick(
                [], [], lambda: ["else:", *self.block(0, in_loop)]
            )
        if kind < (0.5 if in_loop else 0.38):
            jump = self.pick("break", "continue", self.leave) if in_loop else self.leave()
            return [f"if {self.test(1)}:", f"    {jump}"]
        return self.simple()


class Sums(Writer):
    """Functions of the ints a and b and the floats x and y."""

    def whole(self, depth):
        if depth <= 0:
            return self.pick("a", "b", "n", lambda: f"({self.random.choice(INTS[:10])})")
        i, f, t = (
            lambda make=make: make(depth - 1) for make in (self.whole, self.number, self.test)
        )
        return self.pick(
            lambda: f"({i()} {self.pick('+', '-', '*', '//', '%', '&', '|', '^')} {i()})",
            lambda: f"({i()} {self.pick('+', '-', '*')} {i()})",
            lambda: f"({i()} {self.pick('<<', '>>')} ({i()} % 70))",
            lambda: f"({i()} ** {self.pick(0, 2, 3)})",
            lambda: f"({self.pick('-', '~', '+')}{i()})",
            lambda: f"{self.pick('int', 'round', 'math.floor', 'math.ceil')}({f()})",
            lambda: f"round({i()}, {self.pick(-1, -2, 1)})",
            lambda: f"{self.pick('min', 'max', 'math.gcd')}({i()}, {i()})",
            lambda: f"abs({i()})",
            lambda: f"({i()} if {t()} else {i()})",
            lambda: f"({i()} {self.pick('and', 'or')} {i()})",
            lambda: f"({t()} + {i()})",
            lambda: f"divmod({i()}, {i()})[{self.pick(0, 1, -1)}]",
            lambda: f"({i()}, {i()}, 5)[{i()} % 4]",
            lambda: f"len({self.items(depth - 1)})",
            lambda: f"sum({self.items(depth - 1)})",
            lambda: f"{self.items(depth - 1)}[{self.pick(0, -1, 2)}]",
            lambda: (
                f"{self.pick('min', 'max')}({self.items(depth - 1)}, "
                f"key=lambda n: {f()}{self.pick('', ', default=3')})"
            ),
            lambda: f"next((n for n in {self.items(depth - 1)} if {t()}), -5)",
        )

    def items(self, depth):
        start = self.pick(
            lambda: f"range({self.whole(0)} % 6)", "range(9, 0, -2)", "(a, b, 4)", "some"
        )
        if depth <= 0:
            return start
        return self.pick(
            start,
            lambda: f"[{self.whole(depth - 1)} for n in {start} if {self.test(depth - 1)}]",
            lambda: (
                f"sorted({self.items(depth - 1)}, key=lambda n: n % 3, "
                f"reverse={self.pick(True, False)})"
            ),
            lambda: f"[n * m for n, m in enumerate({self.items(depth - 1)})][1:]",
            lambda: f"[n - m for n in {start} for m in range(n % 3)]",
        )

    def number(self, depth):
        if depth <= 0:
            return self.pick(
                "x", "y", "z", "z", "a", lambda: f"({self.random.choice(FLOATS[:11])})"
            )
        i, f, t = (
            lambda make=make: make(depth - 1) for make in (self.whole, self.number, self.test)
        )
        return self.pick(
            i,
            lambda: f"({f()} {self.pick('+', '-', '*', '/', '//', '%')} {f()})",
            lambda: f"({f()} {self.pick('+', '-', '*')} {self.pick(f, i)})",
            lambda: f"({i()} / {i()})",
            lambda: f"(-{f()})",
            lambda: f"{self.pick('abs', 'float', 'math.fabs', 'math.sqrt', 'helper')}({f()})",
            lambda: f"round({f()}, {self.pick(-1, 0, 1, 2, 9)})",
            lambda: f"{self.pick('min', 'max', 'math.copysign', 'math.fmod')}({f()}, {f()})",
            lambda: f"({f()} if {t()} else {f()})",
            lambda: f"({f()} {self.pick('and', 'or')} {f()})",
            lambda: f"(maybe {self.pick('or', '+')} {f()})",
        )

    def test(self, depth):
        sign = self.pick("<", "<=", "==", "!=", ">", ">=")
        if depth <= 0:
            return f"({self.number(0)} {sign} {self.pick(self.number(0), self.whole(0))})"
        i, f, t = (
            lambda make=make: make(depth - 1) for make in (self.whole, self.number, self.test)
        )
        return self.pick(
            lambda: f"({f()} {sign} {f()})",
            lambda: f"({i()} {sign} {f()} {self.pick('<', '!=')} {i()})",
            lambda: f"(({i()}, {f()}) {sign} ({i()}, {f()}))",
            lambda: f"({t()} {self.pick('and', 'or')} {t()})",
            lambda: f"(not {f()})",
            lambda: f"({i()} {self.pick('in', 'not in')} {self.items(depth - 1)})",
            lambda: f"{self.pick('any', 'all')}({t()} for n in {self.items(depth - 1)})",
            "(maybe is None)",
        )

    def simple(self):
        return [
            self.pick(
                lambda: f"{self.pick('a', 'b', 'n')} {self.pick('=', '+=', '-=')} {self.whole(2)}",
                lambda: f"z {self.pick('=', '+=', '*=', '/=')} {self.number(2)}",
                lambda: f"x, y = y, float({self.number(2)})",
                lambda: f"some = {self.items(2)}",
                lambda: f"maybe = {self.number(1)} if {self.test(1)} else None",
                lambda: f"late = {self.whole(1)}",
                lambda: f"z = z + (late if {self.test(1)} else 1)",
                lambda: f"z = z + (n := {self.whole(1)}) * n",
            )
        ]

    def leave(self):
        return f"return {self.number(1)}"

    def loop(self, depth):
        if self.random.random() < 0.7:
            return [f"for n in {self.items(1)}:", *self.block(depth, True)]
        left = self.fresh("left")
        head = [f"{left} = 4", f"while {left} > 0 and {self.test(1)}:", f"    {left} -= 1"]
        return head + self.block(depth, True)


def sums(seed, count):
    """`functions` has so many, and Row.compute(k) stores what the k-th gives."""
    writer, lines = Sums(seed), []
    for k in range(count):
        lines += [f"def f{k}(a, b, x, y):", "    n, z, maybe, some = 1, 0, None, [2, 5]"]
        lines += ["    if a > 1:", "        late = 3", *writer.block(2, least=2)]
        lines += [f"    return z + {writer.number(2)}", ""]
    calls = "\n".join(
        f"        if k == {k}:\n            self.out = f{k}(self.a, self.b, self.x, self.y)"
        for k in range(count)
    )
    functions = "\n".join(lines)
    return f"""import math
import throng as tg

def helper(v, by=2):
    if v > 3:
        return v // by
    return v * 0.5

{functions}
functions = [{", ".join(f"f{k}" for k in range(count))}]

class Row(tg.Agent):
    a: int
    b: int
    x: float
    y: float
    out: float = 0

    def compute(self, k):
{calls}
"""


class Lives(Writer):
    """A method for agents that meet on a grid, in a space or on links."""

    def __init__(self, seed, place, is_shuffled, is_bold):
        super().__init__(seed)
        self.place, self.is_shuffled = place, is_shuffled
        # Without the bold statements, most passes stay parallel.
        self.is_bold = is_bold
        self.lists, self.agents = [], []

    def cell(self):
        return self.pick(
            "self.cell",
            "self.random.choice(self.cell.neighborhood)",
            "max(self.cell.get_neighborhood(self.model.sight), key=lambda c: c.food)",
            "min([c for c in self.cell.neighborhood if c.is_empty], key=lambda c: c.food, "
            "default=self.cell)",
            *[f"{name}.cell" for name in self.agents],
        )

    def others(self):
        near = {
            "grid": [
                "self.cell.agents",
                "self.cell.agents_of(Ant)",
                "self.cell.neighborhood.agents",
                "self.cell.get_neighborhood(self.sight, True).agents_of(Bee)",
                lambda: f"{self.cell()}.agents",
            ],
            "space": ["self.neighbors(self.model.sight)"] * 3
            + ["self.neighbors(self.sight)"] * self.is_bold,
            "links": [
                "self.friends",
                "(self.friends + self.rivals)",
                "[b for a in self.rivals for b in a.friends]",
            ],
        }[self.place]
        return self.pick(*near, *self.lists, *["self.model.bees"] * self.is_bold)

    def some(self):
        return self.pick(self.others, lambda: f"[a for a in {self.others()} if {self.about('a')}]")

    def about(self, name):
        return self.pick(
            f"{name}.coins > self.coins",
            f"{name}.mood is Mood.GLAD",
            f"{name} is not self",
            f"isinstance({name}, Ant)",
            f"{name}.coins % 2",
            f"{name}.worth() < 2",
            "self.random.random() < 0.5",
            *[f"self.distance_to({name}) <= 1.5"] * (self.place == "space" and not self.is_bold),
        )

    def number(self):
        return self.pick(
            "self.energy",
            "self.model.steps",
            "self.random.gauss(0, 1)",
            "math.exp(-abs(self.energy)) ** 1.5",
            "self.random.expovariate(2) + self.random.poisson(3)",
            "sum(self.random.choices((1, 2.5, 4), (3, 1, 1), k=2))",
            lambda: f"len({self.some()})",
            lambda: f"sum(a.energy * 0.3 for a in {self.others()} if {self.about('a')})",
            lambda: f"sum(a.coins for a in {self.others()})",
            lambda: f"max((a.energy for a in {self.others()}), default=0)",
            *[f"{name}.energy" for name in self.agents],
            *["self.cell.food"] * (self.place == "grid"),
            *["(self.mate.energy if self.mate else 1)", "self.model.vault"] * self.is_bold,
        )

    def test(self, depth):
        return self.pick(
            self.some,
            "self.random.random() < 0.4",
            "self.mood is Mood.SAD",
            lambda: f"any({self.about('a')} for a in {self.others()})",
            lambda: f"{self.number()} > {self.number()}",
        )

    def change(self, name):
        return self.pick(
            lambda: f"{name}.energy = ({name}.energy + {self.number()}) % 7",
            f"{name}.coins += self.random.randint(-1, 2)",
            f"{name}.mood = self.random.choice((Mood.SAD, Mood.GLAD))",
            f"{name}.mate = self",
        )

    def simple(self):
        kind, own = self.random.random(), ["self", "self", *self.agents * self.is_shuffled]
        if kind < 0.15:
            name, value = self.fresh("near"), self.some()
            self.lists.append(name)
            return [f"{name} = {value}"]
        if kind < 0.35:
            name, among = self.fresh("other"), self.fresh("among")
            pick = self.pick(
                f"self.random.choice({among})",
                f"min({among}, key=lambda a: (a.coins, a.energy))",
                f"self.random.sample({among}, 1)[0]",
            )
            first = [f"{among} = {self.some()}", f"if {among}:", f"    {name} = {pick}"]
            return first + self.with_agent(name, 0, False)
        if kind < 0.5 and self.place == "grid":
            act = [f"self.cell = {self.cell()}"] + [f"{self.cell()}.food += 1"] * self.is_shuffled
            return [self.pick(*act)]
        if kind < 0.5 and self.place == "space":
            near = "self.neighbors(self.model.sight)"
            way = f"sum(self.offset_to(a) for a in {near} if {self.about('a')})"
            return [f"self.v = 0.1 * {way} - self.v / 2", *["self.pos += self.v"] * self.pick(0, 1)]
        if kind < 0.57:
            return ["if self.random.random() < 0.1:", f"    {self.pick(*own)}.remove()"]
        if kind < 0.64:
            child = self.pick(
                "self.hatch()",
                "self.hatch(coins=0).energy = 1",
                *["self.mate = self.hatch()"] * self.is_bold,
            )
            return ["if self.random.random() < 0.1:", f"    {child}"]
        if kind < 0.72:
            return [
                f"self.model.{self.pick('total', *['vault'] * self.is_bold)} += {self.number()}"
            ]
        return [self.change(self.pick(*own))]

    def block(self, depth, in_loop=False, least=1):
        known = list(self.lists)
        lines = super().block(depth, in_loop, least)
        self.lists = known
        return lines

    def with_agent(self, name, depth, in_loop):
        self.agents.append(name)
        lines = self.block(depth, in_loop)
        self.agents.pop()
        return lines

    def leave(self):
        return "return"

    def loop(self, depth):
        name = self.fresh("each")
        return [f"for {name} in {self.some()}:", *self.with_agent(name, depth, True)]


class Flocks(Lives):
    """A method that mostly reduces over its neighbours, so that see() may run it."""

    def others(self):
        return self.pick("self.neighbors(self.model.sight)", *self.lists)

    def about(self, name):
        return self.pick(
            f"{name}.coins >= self.coins",
            f"{name}.energy / ({name}.sight + 1) < 2",
            f"{name}.worth() * {name}.sight",
            f"self.distance_to({name}) < 1.25",
            f"self.offset_to({name}).dot(self.v) > 0",
        )

    def number(self):
        term = self.pick("a.energy", "a.coins", "max(0, a.energy - 2)", "1 / self.distance_to(a)")
        return self.pick(
            "self.random.random()",
            lambda: f"len({self.some()})",
            lambda: f"-sum({term} for a in {self.others()} if {self.about('a')})",
            lambda: f"sum(a.v for a in {self.some()}).x",
            lambda: f"sum(self.offset_to(a) for a in {self.others()}).length()",
            lambda: f"{self.pick('min', 'max')}((a.energy for a in {self.some()}), default=0)",
            lambda: f"{self.pick('min', 'max')}((a.sight for a in {self.some()}), default=7)",
        )

    def simple(self):
        if self.random.random() < 0.8:
            return [f"self.result = self.result / 2 + {self.number()}"]
        name, value = self.fresh("near"), self.some()
        self.lists.append(name)
        return [f"{name} = {value}"]

    def loop(self, depth):
        return ["for _ in range(2):", *self.block(depth, True)]


def lives(seed):
    """The model Garden, with one random rule. From the seed 1000 on, that is one of Flocks."""
    place, is_shuffled = ("grid", "space", "grid", "links")[seed % 4], seed // 4 % 3 != 0
    writer = Lives(seed, place, is_shuffled, is_bold=seed % 5 == 0)
    if seed >= 1000:
        place, is_shuffled, writer = "space", False, Flocks(seed, "space", False, False)
    rule = "\n".join(f"    {line}" for line in writer.block(1, least=2))
    vector = "tg.Vec2f" if seed % 8 == 5 else "tg.Vec2"
    fields, make = {
        "grid": ("cell: Patch", "cell=self.grid.random_cells(n)"),
        "space": (
            f"pos: {vector}\n    v: {vector} = (0.5, 0)",
            "pos=self.rng.uniform(0, 14, (n, 2))",
        ),
        "links": (
            'friends: tg.Links["Insect"]\n    rivals: tg.Links["Insect"]',
            "friends=self.rng.integers(0, n, (n, 2)), rivals=self.rng.integers(0, n, (n // 2, 2))",
        ),
    }[place]
    has_bees = place == "grid" or writer.is_bold
    return f"""import enum
import math
import numpy as np
import throng as tg

Mood = enum.Enum("Mood", "SAD GLAD")

class Patch(tg.Cell):
    food: np.int32 = 0

class Insect(tg.Agent):
    {fields}
    coins: int = 1
    energy: float = 1
    result: float = 0
    sight: int = 1
    mood: Mood = Mood.SAD
    mate: "Insect | None" = None

    def worth(self):
        return self.coins

    def rule(self):
{rule}

class Ant(Insect):
    pass

class Bee(Insect):
    def worth(self):
        return self.energy - super().worth()

class Garden(tg.Model):
    sight: int = 2
    total: float = 0
    vault: float = 1

    def make(self, cls, n):
        energy, sight = self.rng.uniform(0, 5, n), self.rng.integers(0, 3, n)
        return cls.create_agents(
            self, n, {make}, energy=energy, sight=sight
        )

    def setup(self):
        self.grid = tg.Grid(23, 17, torus={seed % 3 != 0}, cell=Patch)
        self.grid.cells.food = self.rng.integers(0, 4, (17, 23))
        self.space = tg.Space(14, 14, torus=True)
        self.ants = self.make(Ant, 120)
        if {place == "space"}:
            self.ants.v = self.rng.normal(size=(120, 2))
        self.bees = {"self.make(Bee, 40)" if has_bees else "None"}

    def step(self):
        self.ants.{"shuffle_do" if is_shuffled else "do"}(Ant.rule)

    def report(self):
        return {{"total": self.total, "vault": self.vault}}
"""
