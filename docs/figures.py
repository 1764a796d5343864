"""Writes measured times into the README, performance.md with its plot, and the page of targets.

usage: figures.py RIVALS.json TARGETS.json..., as contributing/targets.md says. Of a case that is
in several files of targets, the last counts.
"""

import json
import runpy
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from tables import ROOT, markdown, with_table

JOBS = runpy.run_path(str(ROOT / "bench/python/jobs.py"))["JOBS"]


class Result(NamedTuple):
    job: Any
    ms: float
    """Of the run with the median speed-up."""
    speedups: list[float]
    """In rising order."""

    @property
    def speedup(self) -> float:
        return self.speedups[len(self.speedups) // 2]


def rounded(number: float, digits: int = 2) -> str:
    value = float(f"{number:.{digits}g}")
    return f"{value:,.0f}" if value >= 10 ** (digits - 1) else f"{value:#.{digits}g}"


def result_of(job: Any, runs: list[list[float]]) -> Result:
    runs = sorted(runs, key=lambda run: run[1] / run[0])
    return Result(job, runs[len(runs) // 2][0], [theirs / ours for ours, theirs in runs])


def plot(results: list[Result], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(9, 6), layout="constrained")
    for place, result in enumerate(sorted(results, key=lambda result: result.speedup)):
        speedup, colour = result.speedup, "#2b6cb0" if result.speedup >= 1 else "#c05621"
        label = f"{result.job.title} | {result.job.rival}"
        axes.barh(label, speedup - 1, left=1, color=colour)
        axes.text(1.08 * max(speedup, 1), place, rounded(speedup), va="center", size=9)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlabel="Times as fast as the rival")
    axes.margins(x=0.1, y=0.01)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(labelsize=9)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)


def table_of_targets(files: Sequence[Path]) -> str:
    cases = {
        case["name"].partition("/iterations")[0]: case
        for file in files
        for case in json.loads(file.read_text())["benchmarks"]
        if "speedup" in case
    }
    for job in JOBS:
        cases.pop(job.case, None)

    def row(name: str, case: dict[str, Any]) -> list[str]:
        name = name.removeprefix("target/")
        ratio = rounded(case["speedup"], 3)
        is_met = case["speedup"] >= case["target"]
        times = rounded(case["real_time"], 3), rounded(case["other_ms"], 3)
        return [f"`{name}`", *times, ratio if is_met else f"**{ratio}**", f"{case['target']:.3g}"]

    header = ["Case", "ms", "The yardstick's ms", "Speed-up", "Target"]
    return markdown(header, (row(*each) for each in cases.items()))


def main(rivals: Path, *targets: Path) -> None:
    runs = json.loads(rivals.read_text())
    results = [result_of(job, runs[job.case]) for job in JOBS]
    plot(results, ROOT / "docs/performance.png")
    headline = markdown(
        ["Job", "Rival", "Threads of each", "Times as fast"],
        (
            [each.job.title, each.job.rival, each.job.threads, rounded(each.speedup)]
            for each in results
            if each.job.is_headline
        ),
    )
    jobs = markdown(
        ["Job", "ms a step", "Rival", "Threads of each", "Times as fast", "Lowest and highest"],
        (
            [each.job.title, rounded(each.ms), each.job.rival, each.job.threads]
            + [rounded(each.speedup), f"{rounded(each.speedups[0])}, {rounded(each.speedups[-1])}"]
            for each in results
        ),
    )
    for page, name, table in (
        (ROOT / "README.md", "headline", headline),
        (ROOT / "docs/performance.md", "jobs", jobs),
        (ROOT / "docs/contributing/targets.md", "targets", table_of_targets(targets)),
    ):
        page.write_text(with_table(page, name, table))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
