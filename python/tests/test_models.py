import copy
import gc
import json
import pickle
import urllib.request
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import throng


def test_every_model_gives_the_programs_hashes(root):
    seen = set()
    for line in (root / "tests/hashes.txt").read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        expected, name, *words = line.split()
        flags = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
        steps = int(flags.pop("steps"))
        assert throng.model(name, **flags).run(steps).state_hash == expected, line
        seen.add(name)
    assert seen == set(throng.models())


def test_a_stored_checkpoint_of_every_model_resumes_as_in_its_program(root, program):
    for name in throng.models():
        Path("stored.h5").write_bytes(
            (root / f"tests/fixtures/checkpoints-1/{name}.h5").read_bytes()
        )
        expected = program(f"{name} --resume stored.h5 --steps 17")["state_hash"]
        assert throng.resume("stored.h5").run(5).state_hash == expected, name


def test_models_live_side_by_side_on_any_back_end(program):
    runs = [
        throng.model("boids", agents=2000, width=100, seed=7, backend=backend, threads=threads)
        for backend in throng.backends()
        for threads in (1, 2)
    ]
    other = throng.model("boids", agents=10, width=5)
    for _ in range(4):
        for run in [*runs, other]:
            run.run(3)
    expected = program("boids --agents 2000 --width 100 --seed 7 --steps 12")
    assert {run.state_hash for run in runs} == {expected["state_hash"]}
    assert runs[0].figures == {"polarisation": expected["polarisation"]}
    assert (runs[0].steps, runs[0].agents, runs[0].parameters["width"]) == (12, 2000, 100)


def test_a_run_without_steps_ends_where_the_program_does(program):
    run, expected = throng.model("crowd", agents=30).run(), program("crowd --agents 30")
    assert (run.finished, run.steps) == (True, expected["steps"])
    assert run.run(5).steps == expected["steps"]


@pytest.mark.parametrize("name", ["predprey", "sugarscape", "schelling", "wolfsheep"])
def test_the_table_is_what_the_program_saves(program, name):
    program(f"{name} --steps 6 --save end.csv")
    table = throng.model(name).run(6).table()
    frame = table.to_pandas()
    saved = pd.read_csv("end.csv", dtype=dict(frame.dtypes))
    pd.testing.assert_frame_equal(frame, saved)
    pd.testing.assert_frame_equal(pa.table(table).to_pandas(), saved)


def test_arrays_outlive_their_model_and_its_growth():
    run = throng.model("wolfsheep")
    x, grass = run.table("sheep")["x"], run.field("grass")
    before = x.tolist(), grass.tolist()
    run.run(30)
    del run
    gc.collect()
    throng.model("wolfsheep", seed=2).run(5)
    assert (x.tolist(), grass.tolist()) == before
    assert len(throng.model("boids", agents=0).table().to_pandas()) == 0


def test_history_and_changes_equal_the_programs_log(program):
    expected = program("epidemic --agents 500 --steps 9 --set 4:recovery=0.5 --log log.csv")
    run = throng.model("epidemic", agents=500).run(4, record=True)
    with pytest.raises(throng.InputError, match="recovery is '2'"):
        run.set(infection=1, recovery=2)
    run.set(recovery=0.5)
    assert run.run(5, record=True).state_hash == expected["state_hash"]
    log = pd.read_csv("log.csv", index_col="step")
    pd.testing.assert_frame_equal(run.history().loc[log.index], log)
    assert throng.model("life").run(7, record=3).history().index.tolist() == [0, 3, 6, 7]


def test_checkpoints_go_both_ways(program):
    expected = program("sugarscape --rules G,M,R --steps 20")["state_hash"]
    program("sugarscape --rules G,M,R --steps 5 --checkpoint theirs.h5")
    run = throng.resume("theirs.h5").run(5)
    run.checkpoint("ours.h5")
    assert program("sugarscape --resume ours.h5 --steps 20")["state_hash"] == expected
    for twin in [pickle.loads(pickle.dumps(run)), copy.deepcopy(run), run]:
        assert twin.run(10).state_hash == expected
    with pytest.raises(throng.InputError, match="keeps that"):
        throng.resume("ours.h5", width=70)


def test_the_picture_is_a_png_of_its_pixels():
    picture = throng.model("life", size=32).picture(64)
    with open("life.png", "wb") as file:
        file.write(picture._repr_png_())
    assert np.array_equal(np.rint(255 * matplotlib.image.imread("life.png")[..., :3]), picture)
    assert np.asarray(picture).shape == (64, 64, 3) and len(np.unique(picture)) > 3


def test_the_live_view_steers_the_same_model():
    run = throng.model("life", size=32).run(2)
    local = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with run.view(paused=True, block=False, browser=False) as view:
        assert view.url.startswith("http://127.0.0.1:")
        step = urllib.request.Request(view.url.replace("/?", "/step?"), method="POST")
        assert json.load(local.open(step))["step"] == 3
        local.open(urllib.request.Request(view.url.replace("/?", "/stop?"), method="POST"))
        view.wait()
    assert run.run(1).state_hash == throng.model("life", size=32).run(4).state_hash


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: throng.model("boid"), "did you mean 'boids'"),
        (lambda: throng.model("boids", agnets=5), "did you mean 'agents'"),
        (lambda: throng.model("boids", sead=5), "did you mean 'seed'"),
        (lambda: throng.model("boids", steps=5), "call run"),
        (lambda: throng.model("boids", agents=2.5), "agents is '2.5'; it must be a whole number"),
        (lambda: throng.model("boids", backend="abacus"), "no back end 'abacus'"),
        (lambda: throng.model("life").set(size=9), "cannot change during a run"),
        (lambda: throng.model("life").field("cels"), "did you mean 'cells'"),
        (lambda: throng.model("life").run(-1), "steps is -1"),
        (lambda: throng.model("life").history(), "record=True"),
        (lambda: throng.model("life").save("end.doc"), "extension"),
        (lambda: throng.model("missing.cpp"), "cannot read"),
        (lambda: throng.resume(__file__), "not a checkpoint"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(throng.InputError, match=message):
        call()


def test_odd_values_raise_or_work():
    odd = [
        -1,
        0,
        10**30,
        np.nan,
        np.inf,
        "",
        "\0",
        "\udc80",
        b"x",
        1j,
        [],
        [[1], [1, 2]],
        {},
        object(),
        np.zeros((0, 0)),
    ]
    refused = 0
    for name in ["boids", "crowd", "epidemic", "life"]:
        small = {"size": 8} if name == "life" else {"agents": 20}
        for keyword in [*throng.program(name).parameters, "seed", "threads", "load", "origin"]:
            for value in odd:
                try:
                    assert (
                        len(throng.model(name, **small | {keyword: value}).run(1).state_hash) == 16
                    )
                except throng.Error:
                    refused += 1
    assert refused > 400


def test_a_missing_library_comes_with_its_remedy():
    cause = "libhdf5_serial.so.103: cannot open shared object file: No such file or directory"
    assert "apt-get install libhdf5-dev" in throng._loader.remedy_for(cause)


def test_thousands_of_changes_fit_into_a_checkpoint():
    birds = throng.model("boids", agents=2, threads=1)
    for step in range(6000):
        birds.set(radius=1 + step % 7)
        birds.run(1)
    birds.checkpoint("birds.h5")
    assert throng.resume("birds.h5").parameters == birds.parameters
