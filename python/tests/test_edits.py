import numpy as np
import pandas as pd
import pytest

import throng

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_edits_equal_the_same_edits_to_a_frame():
    dice = np.random.default_rng(1)
    run = throng.model("boids", agents=50, width=30)
    for _ in range(5):
        frame = run.run(2).table().to_pandas().set_index("id").copy()
        changed = frame.sample(7, random_state=dice)[["vx"]] / 2
        run.set_columns(changed)
        frame.loc[changed.index, "vx"] = changed["vx"]
        frame["vy"] = -frame["vy"]
        run.set_columns({"vy": frame["vy"].to_numpy()})
        gone = dice.choice(frame.index, 3, replace=False)
        run.remove_agents(gone)
        ids = run.add_agents({"pos": [(1, 2), (3, 4)]})
        born = pd.DataFrame([[1, 2, 0, 0], [3, 4, 0, 0]], pd.Index(ids, name="id"), frame.columns)
        expected = pd.concat([frame.drop(gone), born])
        assert throng.model("boids", load=expected, width=30).state_hash == run.state_hash
    assert ids.tolist() == [58, 59]


@pytest.mark.parametrize(
    ("name", "population"),
    [
        ("sugarscape", None),
        ("wolfsheep", "sheep"),
        ("axelrod", None),
        ("crowd", None),
        ("predprey", "prey"),
    ],
)
def test_a_checkpoint_after_edits_is_exact(name, population):
    run = throng.model(name).run(3)
    frame = run.table(population).to_pandas()
    run.remove_agents(frame["id"][::3], population)
    run.add_agents(frame[::6].drop(columns="id"), population)
    run.checkpoint("run.h5")
    again = throng.resume("run.h5").run(5)
    assert again.state_hash == run.run(5).state_hash and again.figures == run.figures
    if name == "axelrod":
        assert not set(run.links()["source"]) & set(frame["id"][::3])


def test_a_refused_edit_changes_nothing():
    run, twin = (throng.model("sugarscape").run(2) for _ in range(2))
    frame = run.table().to_pandas()
    for edit, message in [
        (lambda: run.set_columns({"id": [frame["id"][0]], "x": [-1]}), "column 'x'"),
        (lambda: run.set_columns(frame[["sugar"]].sort_values("sugar")), "needs a column 'id'"),
        (lambda: run.set_columns(frame[["id"]].assign(suger=1)), "no column 'suger'.*sugar"),
        (lambda: run.add_agents(frame[["x", "y"]][:1]), "same cell"),
        (lambda: run.add_agents(frame[:1]), "have been given out"),
        (lambda: run.remove_agents([frame["id"][0], 10**6]), "no agent 1000000"),
        (lambda: run.remove_agents(frame["sugar"] > 3), "not a mask"),
        (lambda: throng.model("wolfsheep").remove_agents([1]), "sheep, wolves"),
        (lambda: throng.model("epidemic", agents=50).remove_agents([1]), "graph is fixed"),
    ]:
        with pytest.raises(throng.InputError, match=message):
            edit()
    assert run.run(3).state_hash == twin.run(3).state_hash


def test_enums_come_back_by_name_and_load_again():
    run = throng.model("epidemic", agents=200, infection=0.3).run(4)
    assert run.table().to_pandas()["state"].dtype == np.int32
    frame = run.table().to_pandas(labels=True)
    assert frame["state"].value_counts().to_dict() == run.figures
    frame.to_csv("named.csv", index=False)
    for form in (frame, run.table().to_arrow(labels=True), "named.csv"):
        assert throng.model("epidemic", agents=200, load=form).state_hash == run.state_hash
    with pytest.warns(UserWarning, match="agent 3 has 7, which is none of susceptible"):
        run.set_columns({"id": [3], "state": [7]})
    assert run.table().to_pandas(labels=True)["state"][3] == "7"
