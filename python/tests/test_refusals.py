"""What rules do not have is refused before anything is compiled, at the user's own line."""

import textwrap

import pytest

import throng as tg

MODEL = """
import enum, math, random
import numpy as np
import throng as tg

Mood = enum.Enum("Mood", "SAD GLAD")
LOG = []

def spiral(n):
    return n and spiral(n - 1)  # here, for recursion

class Patch(tg.Cell):
    food: int = 0

class Ant(tg.Agent):
    cell: Patch
    coins: int = 0
    mood: Mood = Mood.SAD
    v: tg.Vec2 = (0, 0)
    friends: tg.Links["Ant"]

    def rule(self):
{rule}

class Nest(tg.Model):
    count: int = 0

    def setup(self):
        self.grid = tg.Grid(5, 5, cell=Patch, capacity=2)
        self.ants = Ant.create_agents(self, 30, cell=self.grid.random_cells(30))

    def step(self):
        self.ants.{call}(Ant.rule)
"""


def nest_of(module_of, rule, call="shuffle_do"):
    text = MODEL.format(rule=textwrap.indent(rule, " " * 8), call=call)
    return module_of(text).Nest, text.split("\n")


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        ("print(f'{self.coins}')", "interpret=True"),
        ("self.coins = random.randint(0, 3)", "self.random"),
        ("self.coins = np.random.poisson(3)", "self.random"),
        ("self.coins = self.model.rng.integers(3)", "self.random"),
        ("x = np.exp(self.coins)", "math.exp"),
        ("self.coins /= 2", "declare the field as a float"),
        ("self.coin = 1", "declare it in the class"),
        ("x = self.coin", "did you mean 'coins'"),
        ("x = self.model.cuont", "did you mean 'count'"),
        ("x = mth.pi", "did you mean 'math'"),
        ("self.model.count += 0.5", "count: float"),
        ("self.model.total += 1", "declare it in the model's class"),
        ("x = []\nx.append(1)  # here", "comprehension"),
        ("LOG.append(self.coins)", "cannot change"),
        ("x = [1]\nx += [2]  # here", "x = x +"),
        ("x = {}", "constant of the module"),
        ("x = {a.coins for a in self.cell.agents}", "list"),
        ("x = f'{self.coins}'", "Enum"),
        ("x = list(map(abs, (1, 2)))", "comprehension"),
        ("x = (a for a in self.cell.agents)", "brackets"),
        ("self.random.shuffle(self.friends)", "sample"),
        ("self.random.choice()", "missing"),
        ("self.friends = []", "step()"),
        ("self.v.x = 1", "tg.Vec2("),
        ("self.mood = 1", "Mood"),
        ("x = self.mood == 'SAD'", "member of the enum"),
        ("x = self.coins is self.cell.food", "=="),
        ("x = 1 if self.coins else self.cell", "one type"),
        ("x = range(self.coins / 2)", "int()"),
        ("x = 2**64 + 18446744073709551616", "64 bits"),
        ("x = self.neighbors(1)", "tg.Space"),
        ("Ant.create_agents(self.model, 1)", "Ant(self.model"),
        ("Ant(self.model)", "cell="),
        ("x = spiral(self.coins)", "write a loop"),
        ("global LOG", "variable of the model"),
        ("import os", "top of the module"),
        ("del self.coins", "remove()"),
        ("try:  # here\n    pass\nfinally:\n    pass", "`if`"),
        ("match self.coins:  # here\n    case 1:\n        pass", "elif"),
        ("def inner():  # here\n    pass", "lambda"),
    ],
)
def test_a_refusal_has_the_line_and_what_to_write(module_of, tmp_path, rule, advice):
    nest, lines = nest_of(module_of, rule)
    with pytest.raises(tg.CompileError) as caught:
        nest().run(1)
    shown = lines[caught.value.lineno - 1]
    assert "# here" in shown if "# here" in rule or "spiral" in rule else shown.strip() == rule
    assert advice in str(caught.value) and shown.strip() in str(caught.value)
    assert caught.value.filename.endswith(".py") and not (tmp_path / "cache").exists()


@pytest.mark.parametrize("interpret", [False, True])
@pytest.mark.parametrize(
    "rule",
    [
        "self.random.choice(self.model.ants).coins += 1",
        "self.random.choice(self.model.ants).remove()",
        "self.cell.food += 1",
        "self.cell = self.random.choice(self.cell.neighborhood)",
    ],
)
def test_those_who_act_at_once_cannot_change_each_other(module_of, rule, interpret):
    nest, lines = nest_of(module_of, rule, "do")
    with pytest.raises(tg.CompileError, match="shuffle_do") as caught:
        nest(interpret=interpret).run(1)
    assert lines[caught.value.lineno - 1].strip() == rule


@pytest.mark.parametrize(
    ("rule", "how", "line"),
    [
        ("self.coins += 1", "parallel, reach 0", None),
        ("self.model.count += self.coins", "parallel", None),
        ("self.cell.food += 1", "parallel, reach 0 cells", 0),
        ("near = self.cell.neighborhood\nnear[0].neighborhood[0].food = 1", "reach 2 cells", 1),
        (
            "self.cell = self.cell.neighborhood[0]\nx = self.cell.get_neighborhood(3).agents[0]",
            "reach 4 cells",
            1,
        ),
        (
            "for c in self.cell.get_neighborhood(self.model.count + 5):\n    c.food = 1",
            "reach 5 cells",
            1,
        ),
        ("for c in self.cell.neighborhood:\n    self.cell = c\n    break", "reach 1 cell", 1),
        ("for a in self.friends:\n    a.friends[0].coins = 1", "reach 2 links", 1),
        ("self.cell.food = self.random.choice(self.model.ants).coins", "reach 0 cells", 0),
        ("x = 1\nself.random.choice(self.model.ants).coins = x", "on one thread", 1),
        ("while self.coins:\n    self.cell = self.cell.neighborhood[0]", "on one thread", 1),
        ("self.cell = self.model.grid.select_random_empty_cell()", "on one thread", 0),
        ("if self.model.count < 3:\n    self.model.count += 1", "on one thread", 1),
    ],
)
def test_explain_names_the_line_that_decides(module_of, tmp_path, rule, how, line):
    said = nest_of(module_of, rule)[0]().explain().split("\n")
    assert how in said[0] and said[0].startswith("Ant.rule (shuffle_do)")
    assert said[2].strip() == (
        "def rule(self):" if line is None else rule.split("\n")[line].strip()
    )
    assert not (tmp_path / "cache").exists()


def test_a_file_that_is_edited_during_a_run_is_not_read_again(module_of, tmp_path):
    nest = nest_of(module_of, "self.coins += 1")[0]
    (path,) = tmp_path.glob("*.py")
    path.write_text(path.read_text().replace("+= 1", "+= 22"))
    assert set(nest(interpret=True).run(1).ants.coins) == {1}


def test_a_rule_without_its_text_is_refused():
    names = {}
    exec(MODEL.format(rule=" " * 8 + "pass", call="do"), names)
    with pytest.raises(tg.CompileError, match="into a file or a notebook"):
        names["Nest"]().run(1)
