"""Writes the manual's tables of models and of passes, by running the programs.

usage: tables.py PROGRAMS_FOLDER, with the Python package on the path.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import throng

ROOT = Path(__file__).resolve().parents[1]
# For any number of cores and any user, with shared memory and loopback only.
MPIRUN = (
    "mpirun --allow-run-as-root --oversubscribe --bind-to none --quiet --timeout 300 "
    "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca plm isolated "
    "--mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0"
)
REFUSAL = re.compile("no such call|cannot be split|needs squares|map of squares")

# As tests/fixtures/passes.cpp calls them, and as the table does.
SPACES = {
    "none": "No space",
    "continuous": "Continuous",
    "squares": "Squares",
    "cubes": "Cubes",
    "hexagons": "Hexagons",
    "fixed": "Fixed network",
    "changing": "Network that changes",
}
PASSES = {
    "act": "[`act`](agents.md), with births",
    "compete": "[`compete`](conflicts.md)",
    "updater": "[`Updater`](schemes.md)",
    "messages": "[Reading messages](messages.md)",
    "see": "[`see` among agents](neighbours.md)",
    "visit": "[`visit`](neighbours.md#go-through-the-neighbours-one-at-a-time)",
    "turns": "[Turns of agents](sequential.md)",
    "cell turns": "[Turns of cells](sequential.md#let-cells-take-turns)",
    "stencil": "[`see` among cells](lattices.md)",
    "diffuse": "[`diffuse`](lattices.md#let-a-field-spread-and-regrow)",
    "deposit": "[`deposit`](lattices.md#add-to-the-cell-under-an-agent)",
    "sight": "[`Sight`](lattices.md#move-to-the-best-cell-in-sight)",
    "substance": "[`Substance`](substances.md)",
    "distances": "[`fill_distances`](maps.md)",
    "add_links": "[`add_links`](bonds.md#link-neighbours)",
    "revise_links": "[`revise_links`](networks.md#change-the-weights)",
}


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
    return "".join(re.sub(r"\|  (?=\|)", "| ", line) + "\n" for line in lines)


def with_table(page: Path, name: str, table: str) -> str:
    """The text of the page, with the table between the comments that name it."""
    start, end = f"<!-- table: {name} -->\n", "<!-- end of table -->"
    before, rest = page.read_text().split(start)
    return f"{before}{start}\n{table}\n{rest[rest.index(end) :]}"


def hash_of(command: Sequence[str | Path]) -> str | None:
    """None if the run is refused."""
    run = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    if run.returncode != 0 and not REFUSAL.search(run.stderr):
        raise RuntimeError(f"{command} has failed: {run.stderr}")
    return json.loads(run.stdout)["state_hash"] if run.returncode == 0 else None


def splits(command: Sequence[str | Path], alone: str | None) -> bool:
    split = hash_of([*MPIRUN.split(), "-n", "2", *command])
    if split not in (None, alone):
        raise RuntimeError(f"{command} has another hash on two ranks")
    return split is not None


def table_of_passes(programs: Path) -> str:
    def verdict(name: str, space: str) -> str:
        command: list[str | Path] = [programs / "throng-passes", "--pass", name, "--space", space]
        alone = hash_of(command)
        return "" if alone is None else "MPI" if splits(command, alone) else "Yes"

    rows = ([title, *(verdict(name, space) for space in SPACES)] for name, title in PASSES.items())
    return markdown(["Pass", *SPACES.values()], rows)


def table_of_models(programs: Path) -> str:
    cases = [line.split()[1:] for line in (ROOT / "tests/hashes.txt").read_text().splitlines()]

    def row(model: str) -> list[str]:
        # Two cases are enough to meet both kinds of Schelling's movement.
        own = [[f"{programs}/throng-{model}", *flags] for name, *flags in cases if name == model]
        verdicts = {splits(command, hash_of(command)) for command in own[:2]}
        sources = "".join(path.read_text() for path in (ROOT / "apps" / model).iterdir())
        parameters = throng.program(model).parameters
        adjustable = [name.replace("_", "-") for name in parameters if parameters[name].adjustable]
        return [
            f"[`{model}`](#{model})",
            "Yes" if "SequentialPass" in sources else "",
            "Yes" if all(verdicts) else "With some flags" if any(verdicts) else "",
            ", ".join(f"`{name}`" for name in adjustable),
        ]

    return markdown(["Model", "Sequential", "MPI", "Adjustable"], map(row, throng.models()))


def pages(programs: Path) -> dict[Path, str]:
    """What each page with such a table should hold."""
    choosing, models = ROOT / "docs/choosing.md", ROOT / "docs/models.md"
    return {
        choosing: with_table(choosing, "passes", table_of_passes(programs)),
        models: with_table(models, "models", table_of_models(programs)),
    }


if __name__ == "__main__":
    for page, text in pages(Path(sys.argv[1])).items():
        page.write_text(text)
