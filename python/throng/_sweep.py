"""Many runs side by side."""

import itertools
import multiprocessing
import signal
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._errors import Error, InputError
from ._inputs import Inputs, check_names
from ._model import Model, backends, count_of
from ._program import Program, Source, program

if TYPE_CHECKING:
    import pandas

Row = dict[str, Any]
_MOST_RUNS = 10_000_000


@dataclass(frozen=True)
class _Plan:
    program: Program
    fixed: Row
    cases: list[Row]
    steps: int | None
    replicates: int
    seed: int

    def __len__(self) -> int:
        return len(self.cases) * self.replicates

    def row(self, number: int, failure: str | None = None) -> Row:
        case, replicate = self.cases[number // self.replicates], number % self.replicates
        row = {**case, "replicate": replicate, "seed": case.get("seed", self.seed) + replicate}
        if failure is not None:
            return row | {"error": failure}
        try:
            run = Model(self.program, self.fixed | case | {"seed": row["seed"]}).run(self.steps)
            results = {"steps": run.steps, "agents": run.agents, "state_hash": run.state_hash}
            results |= run.figures
        except (Error, MemoryError) as error:
            return row | {"error": str(error)}
        # A result must not hide the parameter of the same name.
        return row | {f"final_{k}" if k in row else k: value for k, value in results.items()}


def _work(
    plan: _Plan, pipe: "Connection[Any, Any]", others: Iterable["Connection[Any, Any]"]
) -> None:
    # The parent ends its workers. If it dies, they see their pipes close.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for other in others:
        other.close()
    try:
        while True:
            pipe.send(plan.row(pipe.recv()))
    except (EOFError, OSError):
        pass


def _in_processes(plan: _Plan, jobs: int) -> Iterator[tuple[int, Row]]:
    """Forked, so that a script needs no guard for `__main__`. A crash loses only its own run."""
    context = multiprocessing.get_context("fork")
    workers: dict[Any, Any] = {}
    running: dict[Any, int] = {}
    waiting = iter(range(len(plan)))

    def hand_out(pipe: Any = None) -> None:
        if (number := next(waiting, None)) is None:
            return
        if pipe is None:
            pipe, theirs = context.Pipe()
            worker = context.Process(target=_work, args=(plan, theirs, [pipe, *workers]))
            worker.start()
            workers[pipe] = worker
            theirs.close()
        running[pipe] = number
        pipe.send(number)

    try:
        for _ in range(jobs):
            hand_out()
        while running:
            pipe: Any
            for pipe in wait(list(running)):
                number = running.pop(pipe)
                try:
                    row = pipe.recv()
                except (EOFError, OSError):
                    workers[pipe].join()
                    row = plan.row(number, f"its process ended with {workers[pipe].exitcode}")
                    pipe = None
                hand_out(pipe)
                yield number, row
    finally:
        for pipe, worker in workers.items():
            worker.kill()
            worker.join()
            pipe.close()


def _is_swept(value: object) -> bool:
    if isinstance(value, list | tuple | range):
        return True
    return getattr(value, "ndim", 0) == 1 and np.asarray(value).dtype.names is None


def sweep(
    source: Source,
    cases: "Iterable[Mapping[str, Any]] | Mapping[str, Any] | pandas.DataFrame | None" = None,
    /,
    *,
    steps: int | None = None,
    replicates: int = 1,
    seed: int = 1,
    jobs: int | None = None,
    progress: bool = True,
    **parameters: Any,
) -> "pandas.DataFrame":
    """Runs a model for every combination of values, and returns a row for each run.

    A keyword whose value is a list, a range or a 1-D array is swept, and the others are fixed.
    `cases` gives the combinations one by one, as the rows of a DataFrame or as dicts. Replicate r
    has the seed `seed` + r. A run that fails has its cause under `error`.
    """
    import pandas
    from tqdm.auto import tqdm

    of = program(source)
    if isinstance(cases, Mapping):
        parameters, cases = {**cases, **parameters}, None
    listed = cases.to_dict("records") if isinstance(cases, pandas.DataFrame) else cases
    given = [{}] if listed is None else [{str(k): v for k, v in c.items()} for c in listed]
    swept = {name: values for name, values in parameters.items() if _is_swept(values)}
    check_names(of, {*swept, *itertools.chain(*given)})
    count = count_of("replicates", replicates, 1) * len(given)
    for values in swept.values():
        count *= len(values)
    if not 0 < count <= _MOST_RUNS:
        raise InputError(f"a sweep has 1 to {_MOST_RUNS:,} runs, and this has {count:,}")
    fixed = Inputs(of, {name: value for name, value in parameters.items() if name not in swept})
    jobs = _core.cores() if jobs is None else count_of("jobs", jobs, 1, 1024)
    # A GPU does not survive a fork, and a pool's worker may have no children.
    forks = jobs > 1 and backends()[0] in ("openmp", "serial")
    forks = forks and not multiprocessing.current_process().daemon
    plan = _Plan(
        of,
        ({"threads": 1} if forks else {}) | fixed.options | fixed.flags,
        [
            case | dict(zip(swept, values, strict=True))
            for case in given
            for values in itertools.product(*swept.values())
        ],
        None if steps is None else count_of("steps", steps),
        int(replicates),
        count_of("seed", seed, 0, 2**64 - 1),
    )
    done = _in_processes(plan, jobs) if forks else ((n, plan.row(n)) for n in range(count))
    rows = dict(tqdm(done, of.name, count, unit="run", disable=not progress))
    table = pandas.DataFrame([rows[number] for number in range(count)])
    if "error" in table and table["error"].notna().all():
        raise InputError(f"every run failed, the first with: {table['error'][0]}")
    errors = table.pop("error") if "error" in table else None
    return table.assign(error=errors)
