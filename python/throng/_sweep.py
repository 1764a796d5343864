"""Many runs side by side."""

import itertools
import multiprocessing
import pickle
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._errors import Error, InputError
from ._inputs import OPTIONS, check_names, converted
from ._model import backends, started
from ._numbers import count_of
from ._program import Program, Source, program
from ._scripts.parameters import OPTIONS as SCRIPT_OPTIONS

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
    record: int

    def __len__(self) -> int:
        return len(self.cases) * self.replicates

    def run(self, number: int, failure: str | None = None) -> "_Outcome":
        case, replicate = dict(self.cases[number // self.replicates]), number % self.replicates
        seed = case.get("seed", self.seed) + replicate
        row = {**case, "replicate": replicate, "seed": seed}
        if failure is not None:
            return _Outcome([row], failure)
        steps = self.steps if "steps" in self.program.parameters else case.pop("steps", self.steps)
        try:
            run = started(self.program, self.fixed | case | {"seed": seed}).run(
                steps, record=self.record
            )
            ending = {"steps": run.steps, "agents": run._run.agents(), "state_hash": run.state_hash}
            series = [{"step": step} | figures for step, figures in run._history.items()]
            results = series if self.record else [ending | run.figures]
        except (Error, MemoryError) as error:
            return _Outcome([row], str(error))
        except Exception as error:
            if self.program.definition is None:
                raise
            return _Outcome([row], f"{type(error).__name__}: {error}")
        # A result must not hide a parameter of the same name, or the cause of a failure.
        names = {name: f"final_{name}" for name in (*row, "error")}
        return _Outcome([row | {names.get(k, k): v for k, v in each.items()} for each in results])


@dataclass(frozen=True)
class _Outcome:
    rows: list[Row]
    failure: str | None = None


def _in_workers(plan: _Plan, jobs: int, note: Callable[[int, _Outcome], None]) -> None:
    """Forked, so that a script needs no guard for `__main__`. A crash loses only its own run."""

    def work(number: int) -> bytes:
        try:
            return pickle.dumps(plan.run(number))
        except Exception as error:
            traceback.print_exc()
            return pickle.dumps(plan.run(number, repr(error)))

    def done(number: int, answer: bytes, cause: str) -> None:
        note(number, pickle.loads(answer) if answer else plan.run(number, f"its process {cause}"))

    _core.in_workers(len(plan), jobs, work, done)


def _is_swept(of: Program, name: str, value: Any) -> bool:
    if not isinstance(value, list | tuple | range):
        return getattr(value, "ndim", 0) == 1 and np.asarray(value).dtype.names is None
    own = of.parameters.get(name.replace("-", "_"))
    if of.definition and own and isinstance(own.default, list | tuple):
        return all(isinstance(each, list | tuple) for each in value)
    if not value or not (own.accepts == "TEXT" and not own.default if own else name == "load"):
        return True
    # For a file, pairs, rows of cells and records are the parts of one input.
    first = value[0]
    parts = list(first.values()) if isinstance(first, Mapping) else first
    return not (isinstance(parts, list | tuple) and parts and np.isscalar(parts[0]))


def _checked(of: Program, case: Row) -> Row:
    limits = {"seed": 2**64 - 1} | ({} if "steps" in of.parameters else {"steps": 2**63 - 1})
    return case | {n: count_of(n, case[n], 0, most) for n, most in limits.items() if n in case}


def _table_of(outcomes: list[_Outcome]) -> "pandas.DataFrame":
    import pandas

    if all(outcome.failure is not None for outcome in outcomes):
        raise InputError(f"every run failed, the first with: {outcomes[0].failure}")
    table = pandas.DataFrame([row for outcome in outcomes for row in outcome.rows])
    failures = [outcome.failure for outcome in outcomes for _ in outcome.rows]
    errors = [np.nan if cause is None else cause for cause in failures] if any(failures) else None
    return table.rename(columns={"error": "given_error"}).assign(error=errors)


def sweep(
    source: Source,
    cases: "Iterable[Mapping[str, Any]] | Mapping[str, Any] | pandas.DataFrame | None" = None,
    /,
    *,
    steps: int | Iterable[int] | None = None,
    replicates: int = 1,
    seed: int | Iterable[int] | None = None,
    record: Any = None,
    jobs: int | None = None,
    progress: bool = True,
    **parameters: Any,
) -> "pandas.DataFrame":
    """Runs a model for every combination of values, and returns a row for each run.

    A keyword whose value is a list, a range or a 1-D array is swept, and the others are fixed.
    `cases` gives the combinations one by one, as the rows of a DataFrame or as dicts. Replicate r
    has the seed `seed` + r, from 1 on by default. With `record`, there is a row for each step of
    each run, or for every so many. A run that fails has its cause under `error`.
    """
    import pandas
    from tqdm.auto import tqdm

    of = program(source)
    if isinstance(cases, Mapping):
        parameters, cases = {**cases, **parameters}, None
    if record is not None and "record" in of.parameters:
        parameters, record = parameters | {"record": record}, None
    # These two belong to the run, whether they come as keywords or in the dict.
    of_runs = {"seed": parameters.pop("seed", 1), "steps": None}
    if "steps" not in of.parameters:
        of_runs["steps"] = parameters.pop("steps", None)
    of_runs |= {
        name: value for name, value in (("seed", seed), ("steps", steps)) if value is not None
    }
    for name in [name for name, value in of_runs.items() if _is_swept(of, name, value)]:
        parameters[name] = of_runs.pop(name)
    listed = cases.to_dict("records") if isinstance(cases, pandas.DataFrame) else cases
    given = [{}] if listed is None else [{str(k): v for k, v in c.items()} for c in listed]
    swept = {name: values for name, values in parameters.items() if _is_swept(of, name, values)}
    options = OPTIONS if of.definition is None else SCRIPT_OPTIONS
    check_names(of, {*parameters, *itertools.chain(*given)}, also=(*options, "steps"))
    count = count_of("replicates", replicates, 1) * len(given)
    for values in swept.values():
        count *= len(values)
    if not 0 < count <= _MOST_RUNS:
        raise InputError(f"a sweep has 1 to {_MOST_RUNS:,} runs, and this has {count:,}")
    fixed = {
        name: value if of.definition else converted(name, value)
        for name, value in parameters.items()
        if name not in swept
    }
    jobs = _core.cores() if jobs is None else count_of("jobs", jobs, 1, 1024)
    # A GPU does not survive a fork, and a pool's worker has only its share of the cores.
    forks = jobs > 1 and backends()[0] in ("openmp", "serial")
    forks = forks and not multiprocessing.current_process().daemon
    plan = _Plan(
        of,
        ({"threads": 1} if forks else {}) | {n: v for n, v in fixed.items() if v is not None},
        [
            _checked(of, case | dict(zip(swept, values, strict=True)))
            for case in given
            for values in itertools.product(*swept.values())
        ],
        None if of_runs.get("steps") is None else count_of("steps", of_runs["steps"]),
        int(replicates),
        count_of("seed", of_runs.get("seed", 1), 0, 2**64 - 1),
        count_of("record", record or 0),
    )
    outcomes: dict[int, _Outcome] = {}
    with tqdm(None, of.name, count, unit="run", disable=not progress) as bar:

        def note(number: int, outcome: _Outcome) -> None:
            outcomes[number] = outcome
            bar.update()

        if forks:
            _in_workers(plan, jobs, note)
        else:
            for number in range(count):
                note(number, plan.run(number))
    return _table_of([outcomes[number] for number in range(count)])
