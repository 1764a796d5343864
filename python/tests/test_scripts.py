"""A model in Python is a Model: its columns, runs, checkpoints, sweeps, pictures and live view."""

import copy
import enum
import gc
import io
import json
import pickle
import signal
import subprocess
import sys
import threading
import urllib.parse
import urllib.request
import weakref
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import throng as tg

Health = enum.Enum("Health", "WELL ILL")


class Person(tg.Agent):
    cell: tg.Cell
    age: np.int16
    health: Health = Health.WELL
    v: tg.Vec2 = (0, 0)
    source: "Person | None" = None
    friends: tg.Links["Person"]

    def live(self):
        for friend in self.friends:
            if friend.health is Health.ILL and self.random.random() < self.model.beta:
                self.health, self.source = Health.ILL, friend
        self.cell = self.random.choice(self.cell.neighborhood)
        if self.random.random() < 0.02:
            self.remove()


class Town(tg.Model):
    """A small epidemic."""

    n: int = 60
    beta: float = 0.3

    def setup(self):
        self.grid, self.diary = tg.Grid(8, 6), []
        cells, friends = self.grid.random_cells(self.n), nx.cycle_graph(self.n)
        self.people = Person.create_agents(
            self, self.n, cell=cells, age=np.arange(self.n), friends=friends
        )
        self.people.health[:3] = Health.ILL
        self.elders = self.people.select(self.people.age > 50)

    def step(self):
        self.people.do(Person.live)
        Person.create_agents(self, 1, cell=self.grid.random_cells(1), age=self.random.randrange(9))
        self.diary.append(len(self.elders))

    def report(self):
        return {"ill": (self.people.health == Health.ILL).sum()}


@pytest.fixture
def town():
    return Town(interpret=True)


def test_columns_are_read_assigned_and_changed_in_place(town):
    people = town.people
    people.age += 1
    people.age[people.age > 58] = 0
    np.add.at(people.age, [0, 0], 5)
    people.v[:, 1] = 2
    people.v[3][0] = 7
    town.elders.health = "ILL"
    people.source = np.where(people.age == 2, 5, -1)
    assert people.age[[0, 1, 57, 58]].tolist() == [11, 2, 58, 0] and people.v[3].tolist() == [7, 2]
    assert town.figures == {"ill": 12} and people.source[:3].tolist() == [-1, 5, -1]
    copied = people.age[people.age > 3]
    copied += 100
    people.remove(people.age == 6)
    assert people.age.max() == 58 and len(people) == 59 and set(people.source) == {-1}


def test_an_old_column_is_not_written_back(town):
    ages = town.people.age
    town.run(1)
    with pytest.raises(tg.InputError, match="as it was earlier"):
        ages[0] = 1


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("age", 0.5, "no whole number"),
        ("age", 40_000, "not from -32768 to 32767"),
        ("age", [1, 2], r"shape \(60,\)"),
        ("age", "old", "no number"),
        ("health", "DEAD", "none of WELL, ILL"),
        ("cell", (8, 0), "not on the grid"),
        ("source", 999, "no Person has the id 999"),
        ("friends", [(0, 60)], "numbered from 0 to 59"),
        ("friends", pd.DataFrame({"a": [0], "b": [1], "c": [2]}), "'source' and 'target'"),
    ],
)
def test_a_bad_column_is_refused_and_changes_nothing(town, field, value, cause):
    before = town.state_hash
    with pytest.raises(tg.InputError, match=f"Person.{field}: .*{cause}"):
        setattr(town.people, field, value)
    with pytest.raises(tg.InputError, match=cause):
        Person.create_agents(town, 60, **{"cell": (0, 0), "age": 1, field: value})
    assert town.state_hash == before


def test_links_come_in_any_form(town):
    pairs = [(0, 1), (2, 1), (1, 0), (3, 3)]
    frame = pd.DataFrame(pairs, columns=["Target", "Source"]).assign(weight=1)
    for links in (pairs, np.array(pairs, float), frame, nx.Graph(pairs)):
        town.people.friends = links
        assert town.people.friends.tolist() == [[0, 1], [1, 0], [1, 2], [2, 1]]
    town.people.friends = nx.DiGraph([(2, 1)])
    assert town.people.friends.tolist() == [[2, 1]]


def test_a_dataframe_goes_out_and_comes_back(town):
    table = town.run(4).people.to_pandas()
    assert list(table) == ["id", "x", "y", "age", "health", "vx", "vy", "source"]
    assert list(table.health.cat.categories) == ["WELL", "ILL"] and 0 < table.source.count() < len(
        table
    )
    other = Town(n=0)
    with pytest.warns(UserWarning, match="did you mean 'source'"):
        text = table.drop(columns="id").rename(columns={"source": "sorce"}).to_csv(index=False)
        again = Person.from_dataframe(other, pd.read_csv(io.StringIO(text))).to_pandas()
    pd.testing.assert_frame_equal(
        again.drop(columns=["id", "source"]), table.drop(columns=["id", "source"])
    )


def test_mistakes_in_a_model_are_named():
    with pytest.raises(tg.ParameterError, match="did you mean 'beta'"):
        Town(bta=1)
    with pytest.raises(tg.InputError, match="n is 1.5; it must be a whole number"):
        Town(n=1.5)

    class Forgetful(Town):
        def setup(self):
            self.grid = tg.Grid(2, 2, capacity=1)
            Person.create_agents(self, self.n, cell=self.grid.random_cells(self.n))

    with pytest.raises(tg.InputError, match="Person.age has no value"):
        Forgetful(n=4)
    with pytest.raises(tg.InputError, match="room for 4"):
        Forgetful(n=5)


def test_a_checkpoint_and_a_pickle_go_on_to_the_same_bits(town):
    town.run(3, record=True).set(beta=0.9)
    town.checkpoint("town.h5")
    others = [tg.resume("town.h5"), tg.resume("town.h5", Town, interpret=True)]
    others += [pickle.loads(pickle.dumps(town)), copy.deepcopy(town)]
    town.run(4)
    for other in others:
        assert type(other) is Town and other.parameters == {"n": 60, "beta": 0.9}
        assert (other.run(4).state_hash, other.diary, other.steps) == (
            town.state_hash,
            town.diary,
            7,
        )
    assert others[2].history().equals(town.history()) and list(town.history()) == ["agents", "ill"]


def test_the_checkpoint_of_the_first_release_still_opens(root):
    resumed = tg.resume(root / "tests/fixtures/python/town.h5", Town, interpret=True)
    assert (resumed.steps, resumed.state_hash, resumed.diary) == (3, "7b394872e0adb483", [8, 8, 8])


def test_a_sweep_gives_the_runs_that_one_would_make(town):
    runs = tg.sweep(Town, beta=[0.1, 0.3], n=[60, -1], replicates=2, steps=3, progress=False)
    good = runs[runs.error.isna()]
    assert len(good) == 4 and good.state_hash.iloc[2] == town.run(3).state_hash


def test_the_model_can_be_stepped_and_stopped_as_in_mesa():
    class Brief(tg.Model):
        def step(self):
            self.running = self.steps < 5

    model = Brief()
    model.step()
    assert (model.steps, model.finished, model.run(50).steps, model.finished) == (1, False, 5, True)


def test_ctrl_c_waits_for_the_end_of_the_step_and_an_exception_ends_the_run():
    class Touchy(tg.Model):
        done: int = 0

        def step(self):
            if self.steps == 2:
                signal.raise_signal(signal.SIGINT)
            self.done += 1 // (self.steps != 4)

    model = Touchy()
    with pytest.raises(KeyboardInterrupt):
        model.run(10)
    assert model.steps == model.done == 2
    with pytest.raises(ZeroDivisionError):
        model.run(10)
    with pytest.raises(tg.Error, match="cannot go on"):
        model.run(1)


def test_a_model_is_freed_on_any_thread_while_another_steps(town):
    doomed = [Town(interpret=True)]
    watch = weakref.ref(doomed[0])

    class Waiting(tg.Model):
        def step(self):
            thread = threading.Thread(target=lambda: (doomed.clear(), gc.collect()), daemon=True)
            thread.start()
            thread.join(20)
            self.has_waited = not thread.is_alive()

    assert Waiting().run(1).has_waited and watch() is None


def test_the_picture_and_the_tables_show_the_agents(town):
    town.people.cell = (7, 5)
    town.elders.remove(np.ones(9, bool))
    town.people.health = Health.WELL
    pixels = town.picture(80).pixels.astype(int)
    assert pixels.shape == (60, 80, 3) and pixels[55, 75].sum() > 400 > pixels[5, 5].sum()
    assert town.table("people").to_pandas(labels=True).health.tolist() == ["WELL"] * 51
    with pytest.raises(tg.InputError, match="not on the grid"):
        town.set_columns({"id": [0], "x": [8]})
    town.set_columns({"id": [0], "x": [1]})
    assert town.people.cell[:2].tolist() == [[1, 5], [7, 5]]


def test_the_live_view_steps_steers_and_restarts_it(town):
    first = town.state_hash
    with town.view(paused=True, block=False, browser=False) as view:
        address = urllib.parse.urlsplit(view.url)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def ask(path, query="", method="POST"):
            url = address._replace(path=path, query=f"{address.query}&{query}").geturl()
            return opener.open(urllib.request.Request(url, method=method), timeout=20).read()

        ask("/set", "name=beta&value=0.5")
        state = json.loads(ask("/step"))
        assert (state["model"], state["description"], state["step"]) == (
            "Town",
            "A small epidemic.",
            1,
        )
        assert town.beta == 0.5 and len(town.diary) == 1 and "ill" in json.dumps(state)
        assert ask("/frame", "width=64&height=48", "GET").startswith(b"\x89PNG")
        ask("/reset")
        assert (town.state_hash, town.steps, town.diary, town.beta) == (first, 0, [], 0.5)
    assert town.run(2).state_hash == Town(beta=0.5, interpret=True).run(2).state_hash


DEBUGGED = """
import throng as tg

class Counter(tg.Agent):
    n: int = 41

    def count(self):
        self.n += 1
        print("it has", self.n)
        breakpoint()
        self.n = 0

class Once(tg.Model):
    def setup(self):
        Counter.create_agents(self, 1).do(Counter.count)

Once(interpret=True)
"""


def test_the_interpreter_has_print_and_pdb_and_needs_no_compiler(tmp_path):
    Path("debugged.py").write_text(DEBUGGED)
    said = subprocess.check_output(
        [sys.executable, "debugged.py"], input="p self.n * 2\nc\n", text=True
    )
    assert "it has 42" in said and "debugged.py(1" in said and "84" in said
    assert not (tmp_path / "cache").exists()


def test_classes_in_the_cells_of_a_jupyter_kernel():
    from jupyter_client.manager import start_new_kernel

    cell = """import math
import throng as tg
class Counter(tg.Agent):
    n: float = 0
    def count(self):
        self.n += math.floor(STEP)
class Tally(tg.Model):
    def setup(self):
        self.all = Counter.create_agents(self, 3)
    def step(self):
        self.all.do(Counter.count)
"""
    manager, client = start_new_kernel()
    said = []

    def run(code):
        hook = lambda message: said.append(message["content"].get("text", ""))  # noqa: E731
        return client.execute_interactive(code, output_hook=hook, timeout=200)["content"]

    try:
        for code in (
            "STEP = 2",
            cell,
            "print(Tally().run(2).all.n.sum())",
            cell.replace("+=", "-="),
        ):
            assert run(code)["status"] == "ok"
        assert run("print(Tally(interpret=True).run(2).all.n.sum())")["status"] == "ok"
        assert "".join(said).split() == ["12.0", "-12.0"]
        run(cell.replace("STEP)", "len({}))"))
        assert "line 6" in run("Tally().run(1)")["evalue"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
