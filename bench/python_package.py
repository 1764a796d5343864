"""What Python adds to a run. Its argument is the folder of the programs, such as build/bin."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import throng


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def run_over_program() -> float:
    command = [f"{sys.argv[1]}/throng-boids", "--steps", "100", "--json"]
    # As a fork, it is not confined to the core that OpenMP may have bound this thread to.
    theirs = float(
        json.loads(subprocess.check_output(command, preexec_fn=os.getpid))["ms_per_step"]
    )
    birds = throng.model("boids")
    return 10 * seconds_of(lambda: birds.run(100)) / theirs


def microseconds_a_call() -> float:
    cells, steps = throng.model("life", size=8), 20_000
    singly = seconds_of(lambda: [cells.run(1) for _ in range(steps)])
    return 1e6 * (singly - seconds_of(lambda: cells.run(steps))) / steps


def table_over_copy(birds: throng.Model) -> float:
    frame = birds.table().to_pandas()
    return seconds_of(lambda: birds.table().to_pandas()) / seconds_of(frame.copy)


million = throng.model("boids", agents=1_000_000, width=1414).run(2)
measures: dict[str, Callable[[], float]] = {
    "time of run() over the program's (at most 1.02)": run_over_program,
    "microseconds that run(1) adds (under 20)": microseconds_a_call,
    "time to pandas over a copy of the DataFrame (under 3)": lambda: table_over_copy(million),
}
for name, measure in measures.items():
    values = sorted(measure() for _ in range(9))
    print(f"{name}: {statistics.median(values):.2f}, from {values[0]:.2f} to {values[-1]:.2f}")
