"""Times models in Python beside their twins in C++ and in Mesa, and what Python adds to a run.

Its arguments name the parts to run: cpp, mesa, start and pass. Without any, it runs all.
"""

import functools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import twins

import throng as tg


def sizes(agents: int) -> dict[str, dict[str, int]]:
    """The programs' own densities."""
    return {
        "Wealth": {"agents": agents, "size": round((agents / 2) ** 0.5)},
        "Boids": {"agents": agents, "width": round((agents * 2) ** 0.5)},
        "WolfSheep": {
            "size": round((agents * 6.25) ** 0.5),
            "sheep": agents * 3 // 5,
            "wolves": agents * 2 // 5,
        },
    }


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def times_of(one: Any, other: Any, steps: int) -> list[tuple[float, float]]:
    """They take their steps by turns, so that both meet the same noise."""
    return [(seconds_of(one.step), seconds_of(other.step)) for _ in range(steps + 1)][1:]


def medians_in_ms(times: list[tuple[float, float]]) -> tuple[float, float]:
    first, second = (1e3 * statistics.median(each) for each in zip(*times, strict=True))
    return first, second


def compare(title: str, one: Any, other: Any, steps: int) -> None:
    times = times_of(one, other, steps)
    ratios = sorted(a / b for a, b in times)
    first, second = medians_in_ms(times)
    spread = f"from {ratios[len(ratios) // 4]:.2f} to {ratios[-1 - len(ratios) // 4]:.2f}"
    print(
        f"{title}: {statistics.median(ratios):.2f}, {spread} ({first:.2f} and {second:.2f} ms)",
        flush=True,
    )


def beside_cpp() -> None:
    for threads in sorted({1, tg.model("life", size=8).threads}):
        for name, given in sizes(1_000_000).items():
            ours = getattr(twins, name)(threads=threads, **given)
            title = f"{name}, threads={threads}, time over the C++ program's (at most 1.3)"
            compare(title, ours, tg.model(name.lower(), threads=threads, **given), 15)


def beside_mesa() -> None:
    import in_mesa

    for name, given in sizes(100_000).items():
        theirs, ours = getattr(in_mesa, name)(**given), getattr(twins, name)(threads=1, **given)
        compare(f"{name}, Mesa's time over that of one thread (at least 100)", theirs, ours, 5)


def starts() -> None:
    for name, given in sizes(1000).items():
        command = [sys.executable, "-c", f"import twins; twins.{name}(**{given}).run(1)"]
        with tempfile.TemporaryDirectory() as cache:
            places: Any = {
                "cwd": Path(__file__).parent,
                "env": os.environ | {"XDG_CACHE_HOME": cache},
            }
            # As a fork, it is not confined to the core that OpenMP may have bound this thread to.
            start = functools.partial(
                subprocess.check_call, command, preexec_fn=os.getpid, **places
            )
            first, *later = (seconds_of(start) for _ in range(6))
        print(f"{name}, seconds to the first step: {first:.1f} (under 15)")
        print(f"{name}, the same later: {statistics.median(later):.2f} (under 0.5)")


def passes() -> None:
    model = twins.WolfSheep(size=2, sheep=0, wolves=0, threads=1).run(1)
    calls: dict[str, Callable[[], object]] = {
        "do": lambda: model.grid.cells.do(twins.Grass.grow),
        "shuffle_do": lambda: model.flock.shuffle_do(twins.Sheep.graze),
    }
    for name, call in calls.items():
        best = min(seconds_of(lambda c=call: [c() for _ in range(2000)]) for _ in range(9))  # type: ignore[misc]
        print(f"microseconds of a {name} with next to no work (under 20): {best / 2e-3:.1f}")


if __name__ == "__main__":
    parts = {"cpp": beside_cpp, "mesa": beside_mesa, "start": starts, "pass": passes}
    for part in sys.argv[1:] or parts:
        parts[part]()
