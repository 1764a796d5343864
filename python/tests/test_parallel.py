import multiprocessing
import os
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import joblib
import pandas as pd
import pytest

import throng


def hash_of_flock(seed):
    # Large enough to start OpenMP's threads.
    return throng.model("boids", agents=40_000, width=300, seed=seed).run(3).state_hash


def test_threads_forks_and_joblib_give_the_same_bits():
    expected = [hash_of_flock(seed) for seed in range(3)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(hash_of_flock, range(3)).get(120) == expected
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(hash_of_flock, range(3))) == expected
    runs = [throng.model("boids", agents=40_000, width=300, seed=seed) for seed in range(3)]
    returned = joblib.Parallel(2, timeout=120)(joblib.delayed(run.run)(3) for run in runs)
    assert [run.state_hash for run in returned] == expected


def test_ctrl_c_leaves_whole_steps_and_other_threads_run_meanwhile():
    run = throng.model("life", size=64)

    def interrupt():
        while run.steps == 0:
            pass
        os.kill(os.getpid(), signal.SIGINT)

    # A job in the background of a shell starts with that signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        run.run(10**12)
    assert run.run(1).state_hash == throng.model("life", size=64).run(run.steps).state_hash


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_sweep_equals_the_programs(jobs, capsys):
    flags = "--size 20 --steps 5 --seed 3 --replicates 2"
    flags += " --sweep threshold=3:5 --sweep occupancy=0.5,0.9"
    subprocess.check_call(
        [f"{os.environ['THRONG_BIN']}/throng-schelling", *flags.split(), "--out", "all.csv"]
    )
    runs = throng.sweep(
        "schelling",
        size=20,
        threshold=range(3, 6),
        occupancy=[0.5, 0.9],
        steps=5,
        seed=3,
        replicates=2,
        jobs=jobs,
    )
    expected = pd.read_csv("all.csv", dtype={"state_hash": str})
    pd.testing.assert_frame_equal(runs.drop(columns="error"), expected.drop(columns="error"))
    assert "12/12" in capsys.readouterr().err


def test_a_sweep_reports_what_fails():
    runs = throng.sweep("boids", [{"agents": 5}, {"agents": -5}], steps=1, progress=False)
    assert runs["final_agents"][0] == 5 and "agents is '-5'" in runs["error"][1]
    with pytest.raises(throng.InputError, match="every run failed.*width"):
        throng.sweep("boids", agents=[5, 6], width=-1, progress=False)
    with pytest.raises(throng.ParameterError, match="did you mean 'agents'"):
        throng.sweep("boids", agent=[5, 6])
    with pytest.raises(throng.InputError, match="10,000,000"):
        throng.sweep("boids", agents=range(10**6), width=range(1, 10**6))


def test_a_sweep_takes_seeds_and_steps_as_it_takes_parameters():
    def hash_of(seed, steps):
        return throng.model("wealth", agents=20, seed=seed).run(steps).state_hash

    for cases, keywords, expected in [
        ({"seed": 42, "steps": 2}, {}, [(42, 2)]),
        (None, {"seed": [3, 7], "steps": range(1, 3)}, [(3, 1), (3, 2), (7, 1), (7, 2)]),
        (pd.DataFrame({"seed": [5.0, 9.0], "steps": [4, 1]}), {}, [(5, 4), (9, 1)]),
    ]:
        runs = throng.sweep("wealth", cases, agents=20, progress=False, **keywords)
        assert runs["seed"].tolist() == [seed for seed, _ in expected]
        assert runs["state_hash"].tolist() == [hash_of(*each) for each in expected]


def test_a_recorded_sweep_has_each_runs_history():
    pairs = [(i, i + 1) for i in range(30)]
    runs = throng.sweep(
        "epidemic", graph=pairs, infection=[0.2, 0.9], steps=6, record=2, progress=False
    )
    for infection, series in runs.groupby("infection"):
        history = (
            throng.model("epidemic", graph=pairs, infection=infection).run(6, record=2).history()
        )
        assert series.set_index("step")[history.columns].equals(history)
    assert len(runs) == 8
