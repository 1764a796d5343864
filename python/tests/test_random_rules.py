"""Random rules, compiled, against the interpreter and against Python itself.

THRONG_RULE_SEEDS=100:200 tries other seeds.
"""

import os
import random
import re

import numpy as np
import pytest
import random_rules

import throng as tg


def seeds(usual):
    given = os.environ.get("THRONG_RULE_SEEDS")
    return range(*map(int, given.split(":"))) if given else usual


def outcome_of(work):
    try:
        return work()
    except tg.Error:
        raise
    except Exception as error:
        return type(error), re.search(
            r"\((\w+ \d+), step \d+, .*, line (\d+)\)", str(error)
        ).groups()


@pytest.mark.parametrize("seed", seeds([1, 2]))
def test_arithmetic_and_control_flow_are_pythons(module_of, seed):
    module, draws = module_of(random_rules.sums(seed, 14)), random.Random(seed)
    ints, floats = random_rules.INTS[:10] * 3 + random_rules.INTS, random_rules.FLOATS
    rows = [(*draws.choices(ints, k=2), *draws.choices(floats, k=2)) for _ in range(60)]
    models = [type("Rows", (tg.Model,), {})(interpret=i) for i in (True, False)]
    columns = dict(zip("abxy", zip(*rows, strict=True), strict=True))
    sets = [module.Row.create_agents(model, len(rows), **columns) for model in models]

    def computed(agents, row, k):
        one = agents.select(np.arange(len(rows)) == row)
        return outcome_of(lambda: repr(one.do(module.Row.compute, k).out.item()))

    values = 0
    for k, function in enumerate(module.functions):
        for row, arguments in enumerate(rows):
            interpreted, compiled = (computed(agents, row, k) for agents in sets)
            assert compiled == interpreted, (function, arguments)
            if isinstance(compiled, str):
                assert compiled == repr(float(function(*arguments))), (function, arguments)
                values += 1
    assert values > len(rows) * len(module.functions) / 5


@pytest.mark.parametrize("seed", seeds([1, 3, 4, 6, 7, 9, 10, 16, 30, 35, 1001, 1005]))
def test_agents_that_meet_end_as_the_interpreter_leaves_them(module_of, seed):
    garden = module_of(random_rules.lives(seed)).Garden

    def end(sequencing, **options):
        model = garden(seed=seed, **options)
        first = model.state_hash
        model._script.world.state.set_sequencing(sequencing)
        return outcome_of(lambda: (model.run(3).state_hash, model.figures)), first

    expected = end("automatic", interpret=True)
    assert (
        expected[0] != (expected[1], {"total": 0, "vault": 1}) or "THRONG_RULE_SEEDS" in os.environ
    )
    # Rounds take turns out of order wherever the inferred reach lets them.
    for sequencing in ("automatic", "rounds"):
        assert end(sequencing) == expected
