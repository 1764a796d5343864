"""Says in words how a pass runs."""

from typing import Any

from .compiled import MOST_HOPS, Compiled

_UNITS = {"cells": "cell", "links": "link"}


def explanation(compiled: Compiled, numbers: list[Any]) -> str:
    plan, request = compiled.plan, compiled.plan.builder.request
    reach, line = compiled.reach(numbers)
    if plan.loop:
        how, (line, why) = "on one thread", plan.loop
    elif plan.form == "in turn" and plan.metric == "links" and reach > MOST_HOPS:
        how, why = "on one thread", f"a turn goes over more than {MOST_HOPS} links"
    elif plan.form == "in turn":
        unit = f" {_UNITS[plan.metric]}{'s' * (reach != 1)}" if plan.metric in _UNITS else ""
        how, why = f"parallel, reach {reach:g}{unit}", "a turn goes furthest here"
    elif plan.form == "see":
        how, line = "parallel, all at once", plan.builder.first_look
        why = f"one search for neighbours gives its {len(plan.builder.terms)} reductions"
    elif plan.not_for_see:
        how, line = "parallel, all at once", plan.not_for_see[0]
        why = f"it meets its neighbours one by one, which is slower, since {plan.not_for_see[1]}"
    elif plan.form == "alone" and not (plan.reach.interaction or compiled.inputs.copied_kinds):
        how, line, why = "parallel, reach 0", None, "each changes only itself"
    else:
        how, line, why = "parallel, all at once", None, "no turn sees what another one changes"
    line = line or plan.entry.line
    name = f"{request.actor.name}.{request.function.__name__}"
    call = "shuffle_do" if request.is_shuffled else "do"
    return f"{name} ({call}): {how}\n  {line}: {why}\n    {line.text}"
