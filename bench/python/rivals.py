"""Times Throng beside each rival of docs/performance.md, and writes the times as JSON.

usage: rivals.py PROGRAMS_FOLDER FILE.json. It needs Mesa, Covasim, SUMO and an idle machine.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import compare
import covasim
import in_mesa
import pandas as pd
import twins
from jobs import JOBS

import throng as tg

# Milliseconds for a step of Throng's, and of the rival's.
Times = tuple[float, float]
RUNS = 3


def of_benchmark(programs: Path, case: str) -> Times:
    output = subprocess.check_output(
        [programs / "throng-bench", f"--benchmark_filter=^{case}/", "--benchmark_format=json"],
        env=os.environ | {"OMP_PROC_BIND": "true"},
    )
    (result,) = json.loads(output)["benchmarks"]
    return result["other_ms"] / result["speedup"], result["other_ms"]


def of_twin(name: str, rival: str) -> Times:
    """A model in Python, beside the same in Mesa or in C++."""
    given = compare.sizes(100_000 if rival == "mesa" else 1_000_000)[name]
    ours = getattr(twins, name)(threads=1, **given)
    if rival == "mesa":
        times = compare.times_of(ours, getattr(in_mesa, name)(**given), 3)
    else:
        times = compare.times_of(ours, tg.model(name.lower(), threads=1, **given), 9)
    return compare.medians_in_ms(times)


def of_covasim() -> Times:
    """Both take the people and contacts that Covasim makes, and neither takes any measures."""
    people, days = 200_000, 120
    theirs = covasim.Sim(
        pop_size=people, pop_type="hybrid", pop_infected=100, n_days=days, use_waning=False
    )
    theirs.initialize()
    layers = {
        name: pd.DataFrame({end: theirs.people.contacts[name[0]][end] for end in ("p1", "p2")})
        for name in ("home", "school", "work", "community")
    }
    ours = tg.model("outbreak", load={"age": theirs.people.age}, start=days + 1, **layers)
    seconds = compare.seconds_of(lambda: ours.run(days))
    their_seconds = compare.seconds_of(lambda: theirs.run(verbose=0))
    infected = people - ours.figures["susceptible"], theirs.summary["cum_infections"]
    print("infected in Throng and in Covasim:", *infected)
    return 1e3 * seconds / days, 1e3 * their_seconds / days


def measure(programs: Path, case: str) -> Times:
    kind, _, name = case.partition("/")
    if kind == "target":
        return of_benchmark(programs, case)
    return of_covasim() if kind == "covasim" else of_twin(name, kind)


if __name__ == "__main__":
    programs, output = map(Path, sys.argv[1:])
    # Round by round, so that a slow minute of the machine spoils at most one run of each.
    rounds = [[measure(programs, job.case) for job in JOBS] for _ in range(RUNS)]
    times = {job.case: runs for job, *runs in zip(JOBS, *rounds, strict=True)}
    output.write_text(json.dumps(times))
